#include "queueing/stations/details.h"

#include <stdlib.h>

#include "queueing/stations/records.h"

const char *const detail_names[] = {"kept_out", "tasks",  "task_response", "task_rate",
                                    "occupied", "forked", "fork_response", "sink_response"};

struct details {
    pdes_tally stays; /* of offers at a queue, or of tasks at a join */
    pdes_tally spans;
    pdes_average tasks, occupied, forked;
    uint32_t task_count, forked_count;
};

bool details_open(struct node *node)
{
    if (!node->layout->network->detailed ||
        (node->station->kind != NETWORK_JOIN && !network_blocks(node->station)))
        return true;
    node->details = calloc((size_t)node->class_count + 1, sizeof *node->details);
    for (uint32_t i = 0; node->details && i <= node->class_count; i++) {
        struct details *const details = &node->details[i];
        pdes_tally_restart(&details->stays, node->warmup);
        pdes_tally_restart(&details->spans, node->warmup);
        pdes_average_restart(&details->tasks, node->warmup);
        pdes_average_restart(&details->occupied, node->warmup);
        pdes_average_restart(&details->forked, node->warmup);
    }
    return node->details != NULL;
}

void details_carry(pdes_lp *lp, struct node *node)
{
    if (node->details)
        pdes_carry(lp, node->details, (node->class_count + 1) * sizeof *node->details);
}

/* Leads from the details of a class to those of all classes, and from them to NULL. */
static struct details *wider(const struct node *node, const struct details *details)
{
    struct details *const all = &node->details[node->class_count];
    return details == all ? NULL : all;
}

static void update(struct details *details, double now)
{
    pdes_average_set(&details->tasks, now, details->task_count);
    pdes_average_set(&details->occupied, now, details->task_count > 0);
    pdes_average_set(&details->forked, now, details->forked_count);
}

void details_admit(struct node *node, uint32_t class_index, double now, double offered)
{
    for (struct details *each = &node->details[class_index]; each; each = wider(node, each))
        pdes_tally_add(&each->stays, now, now - offered);
}

void details_fork(struct node *node, uint32_t class_index, double now)
{
    for (struct details *each = &node->details[class_index]; each; each = wider(node, each)) {
        each->forked_count++;
        update(each, now);
    }
}

void details_task(struct node *node, uint32_t class_index, double now, bool stays)
{
    for (struct details *each = &node->details[class_index]; each; each = wider(node, each)) {
        each->task_count += stays;
        update(each, now);
        if (!stays)
            pdes_tally_add(&each->stays, now, 0);
    }
}

void details_join(struct node *node, uint32_t class_index, double now, struct reunion reunion)
{
    for (struct details *each = &node->details[class_index]; each; each = wider(node, each)) {
        for (uint32_t i = 0; i < reunion.tasks; i++)
            pdes_tally_add(&each->stays, now, reunion.mean_stay);
        if (reunion.since_fork >= 0) {
            pdes_tally_add(&each->spans, now, reunion.since_fork);
            each->forked_count--;
        }
        each->task_count -= reunion.tasks;
        update(each, now);
    }
}

static void report(pdes_lp *lp, uint32_t job_class, enum detail detail, pdes_estimate estimate)
{
    const struct detail_record record = {estimate, detail, job_class};
    pdes_report(lp, RECORD_DETAIL, &record, sizeof record);
}

static void report_class(pdes_lp *lp, const struct node *node, const struct details *details,
                         uint32_t job_class)
{
    const double end = pdes_now(lp);
    const pdes_estimate stay = pdes_tally_mean(&details->stays);
    if (node->station->kind != NETWORK_JOIN) {
        const pdes_estimate rate = pdes_tally_rate(&details->stays, end);
        report(lp, job_class, DETAIL_KEPT_OUT,
               rate.mean > 0 ? (pdes_estimate){rate.mean * stay.mean,
                                               rate.mean * stay.ci95 + rate.ci95 * stay.mean}
                             : (pdes_estimate){0, 0});
        return;
    }
    report(lp, job_class, DETAIL_TASKS, pdes_average_mean(&details->tasks, end));
    report(lp, job_class, DETAIL_TASK_RESPONSE, stay);
    report(lp, job_class, DETAIL_TASK_RATE, pdes_tally_rate(&details->stays, end));
    report(lp, job_class, DETAIL_OCCUPIED, pdes_average_mean(&details->occupied, end));
    report(lp, job_class, DETAIL_FORKED, pdes_average_mean(&details->forked, end));
    report(lp, job_class, DETAIL_FORK_RESPONSE, pdes_tally_mean(&details->spans));
}

static void report_sink(pdes_lp *lp, const struct node *node)
{
    pdes_tally all = {0};
    pdes_tally_restart(&all, node->warmup);
    for (uint32_t i = 0; i < node->class_count; i++) {
        const pdes_tally *const times = &node->classes[i].meter.system->tally;
        report(lp, node_visit(lp, node, i)->job_class, DETAIL_SINK_RESPONSE,
               pdes_tally_mean(times));
        pdes_tally_merge(&all, times);
    }
    report(lp, PDES_NONE, DETAIL_SINK_RESPONSE, pdes_tally_mean(&all));
}

void details_report(pdes_lp *lp, const struct node *node)
{
    if (node->layout->network->detailed && node->station->kind == NETWORK_SINK)
        report_sink(lp, node);
    for (uint32_t i = 0; node->details && i <= node->class_count; i++)
        report_class(lp, node, &node->details[i],
                     i < node->class_count ? node_visit(lp, node, i)->job_class : PDES_NONE);
}
