/* Pools. The node holds the jobs that wait, each class in a line of its own, and its `busy` servers
 * are the units in use. No job waits that would fit. */
#include "queueing/stations/holding.h"
#include "queueing/stations/impatience.h"
#include "queueing/stations/records.h"
#include "queueing/stations/watch.h"

#include <math.h>
#include <stdlib.h>

static const double ROUNDING = 1 + 1e-12; /* ten tenths of a unit fit into one */

/* The subject of a claim that has been put off. */
enum { SECOND_TRY = 1 };

struct borrowers {
    struct job_list line;
    int64_t holders; /* below 0 for an instant, if a return overtakes an exchange */
    double takes, limit;
    bool turns_away;
};

struct pool {
    const struct curve *shifts;
    double units, most_units, shift_end;
    struct borrowers classes[];
};

static double units_in_use(const struct node *node)
{
    double used = 0;
    for (uint32_t i = 0; i < node->class_count; i++)
        used += node->classes[i].busy;
    return used;
}

static bool fits(const struct node *node, uint32_t index, double used, double units)
{
    const struct borrowers *const borrowers = &node->pool->classes[index];
    return borrowers->takes == 0 ||
           (used + borrowers->takes <= units * ROUNDING &&
            node->classes[index].busy + borrowers->takes <= borrowers->limit * ROUNDING);
}

static void update(pdes_lp *lp, struct node *node, uint32_t index)
{
    struct class_state *const class_state = &node->classes[index];
    const struct borrowers *const borrowers = &node->pool->classes[index];
    const double now = pdes_now(lp);
    class_state->busy = (double)borrowers->holders * borrowers->takes;
    pdes_average_set(&class_state->meter.levels->jobs, now, class_state->held);
    pdes_average_set(&class_state->meter.levels->busy, now, class_state->busy);
    pdes_average_set(&class_state->meter.stays->waiting, now, class_state->held);
    pdes_average_set(&class_state->watch->outcomes->holders, now, (double)borrowers->holders);
    watch_levels(class_state, now);
}

static struct move move_of(const struct held_job *job)
{
    return (struct move){job->from_visit, job->to_visit};
}

static void grant(pdes_lp *lp, struct node *node, struct held_job job)
{
    const struct layout *const layout = node->layout;
    const uint32_t index = job.ticket.class_index;
    if (node->impatience)
        impatience_end(lp, node, job.order);
    job.waited = pdes_now(lp) - job.arrived;
    node_leave(lp, node, &job, pdes_now(lp));
    node->pool->classes[index].holders++;
    update(lp, node, index);

    if (holding_claim_next(lp, layout, &(struct claim){job.ticket, move_of(&job)}, pdes_self(lp),
                           0))
        return;
    const uint32_t station = layout->network->visits[job.to_visit].station;
    job.ticket.class_index = job.to_visit - layout->network->first_visit[station];
    pdes_send(lp, contacts_channel(&layout->contacts, lp, station), 0, MESSAGE_JOB, &job.ticket,
              sizeof job.ticket);
}

static bool goes_before(const struct node *node, uint32_t a, uint32_t b)
{
    const int32_t priority_a = node->classes[a].stage.priority;
    const int32_t priority_b = node->classes[b].stage.priority;
    return priority_a != priority_b ? priority_a > priority_b
                                    : job_list_at(&node->pool->classes[a].line, 0)->order <
                                          job_list_at(&node->pool->classes[b].line, 0)->order;
}

/* The class whose first job would be next if there were so many units; PDES_NONE if none fits. */
static uint32_t next_class(const struct node *node, double units)
{
    const double used = units_in_use(node);
    uint32_t best = PDES_NONE;
    for (uint32_t i = 0; node->held > 0 && i < node->class_count; i++)
        if (node->pool->classes[i].line.count > 0 && fits(node, i, used, units) &&
            (best == PDES_NONE || goes_before(node, i, best)))
            best = i;
    return best;
}

static void grant_all_that_fit(pdes_lp *lp, struct node *node)
{
    for (uint32_t index; (index = next_class(node, node->pool->units)) != PDES_NONE;)
        grant(lp, node, job_list_take(&node->pool->classes[index].line, 0));
}

static uint32_t index_of(const pdes_lp *lp, const struct node *node, uint32_t job_class)
{
    const struct network *const network = node->layout->network;
    return network_find_visit(network, pdes_self(lp), job_class) -
           network->first_visit[pdes_self(lp)];
}

static void lose(pdes_lp *lp, struct node *node, const struct held_job *job, enum fate fate)
{
    holding_give_up(lp, node->layout, move_of(job));
    node_lose(lp, node, job, fate);
}

static void take_claim(pdes_lp *lp, struct node *node, const pdes_event *event)
{
    const struct claim *const claim = event->data;
    const uint32_t index =
        index_of(lp, node, node->layout->network->visits[claim->move.to].job_class);
    struct borrowers *const borrowers = &node->pool->classes[index];
    struct held_job job = {.ticket = claim->ticket,
                           .arrived = event->time,
                           .from_visit = claim->move.from,
                           .to_visit = claim->move.to};
    job.ticket.class_index = index;

    const bool waits = !fits(node, index, units_in_use(node), node->pool->units);
    if (waits && (borrowers->turns_away || impatience_may_balk(node, index))) {
        /* Units that a service gives back at this instant are one event away, and come first. */
        if (subject_of(event) != SECOND_TRY) {
            pdes_schedule(lp, 0, message_about(MESSAGE_CLAIM, SECOND_TRY), claim, sizeof *claim);
            return;
        }
        if (borrowers->turns_away || impatience_balks(lp, node, index)) {
            lose(lp, node, &job, borrowers->turns_away ? FATE_DROPPED : FATE_BALKED);
            return;
        }
    }
    job.order = node->serial++;
    node_enter(node, &node->classes[index]);
    if (!waits) {
        grant(lp, node, job);
        return;
    }
    if (node->impatience)
        impatience_begin(lp, node, index, job.order);
    if (!job_list_append(&borrowers->line, &job))
        node_out_of_memory(lp, node);
    update(lp, node, index);
}

static void count_holder(pdes_lp *lp, struct node *node, uint32_t job_class, int change)
{
    if (job_class == PDES_NONE)
        return;
    const uint32_t index = index_of(lp, node, job_class);
    node->pool->classes[index].holders += change;
    update(lp, node, index);
}

static void abandon(pdes_lp *lp, struct node *node, const pdes_event *event)
{
    const uint64_t order = *(const uint64_t *)event->data;
    const uint32_t index = subject_of(event);
    struct job_list *const line = &node->pool->classes[index].line;
    const uint32_t place = job_list_find(line, order);
    if (place == PDES_NONE)
        return;
    const struct held_job job = job_list_take(line, place);
    impatience_end(lp, node, order);
    lose(lp, node, &job, FATE_ABANDONED);
    update(lp, node, index);
}

/* Only while a change of shift can help a job, so that a run which is stuck or done comes to an
 * end.
 */
static void set_timer(pdes_lp *lp, struct node *node)
{
    const struct pool *const pool = node->pool;
    const bool needed = pool->shifts && next_class(node, pool->most_units) != PDES_NONE;
    node_set_timer(lp, node, needed ? pool->shift_end : INFINITY);
}

void pool_event(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct node *const node = state;
    struct pool *const pool = node->pool;
    if (event->time >= pool->shift_end) {
        pool->units = curve_step_at(pool->shifts, event->time, &pool->shift_end)->value;
        grant_all_that_fit(lp, node);
    }
    if (message_of(event) == MESSAGE_CLAIM) {
        take_claim(lp, node, event);
    } else if (message_of(event) == MESSAGE_RETURN) {
        const struct exchange *const exchange = event->data;
        count_holder(lp, node, exchange->old_class, -1);
        count_holder(lp, node, exchange->new_class, 1);
        grant_all_that_fit(lp, node);
    } else if (message_of(event) == MESSAGE_DEADLINE) {
        abandon(lp, node, event);
    } else {
        node->wake = NAN;
    }
    set_timer(lp, node);
}

static bool equip(pdes_lp *lp, struct node *node)
{
    const struct network *const network = node->layout->network;
    const struct network_visit *const visits = node_visits(node);
    struct pool *const pool = node->pool =
        calloc(1, sizeof *pool + node->class_count * sizeof *pool->classes);
    if (!pool)
        return node_out_of_memory(lp, node);
    pool->shifts = network_trait_curve(network, visits, NETWORK_SHIFTS);
    pool->units = network_trait_value(network, visits, NETWORK_UNITS, INFINITY);
    pool->most_units = network_most_units(network, visits);
    pool->shift_end = pool->shifts ? 0 : INFINITY;
    for (uint32_t i = 0; i < node->class_count; i++)
        pool->classes[i] = (struct borrowers){
            .takes = network_trait_value(network, &visits[i], NETWORK_TAKES, 1),
            .limit = network_trait_value(network, &visits[i], NETWORK_LIMIT, INFINITY),
            .turns_away = network_trait_value(network, &visits[i], NETWORK_TURNS_AWAY, 0) != 0};
    node->wake = INFINITY;
    return true;
}

void pool_start(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (node_start(lp, node) && node->class_count > 0)
        equip(lp, node);
}

void pool_carry(pdes_lp *lp, void *state)
{
    struct node *const node = state;
    if (!node_carry(lp, node) || node->class_count == 0 || (pdes_arriving(lp) && !equip(lp, node)))
        return;
    PDES_CARRY(lp, node->timer);
    PDES_CARRY(lp, node->wake);
    PDES_CARRY(lp, node->pool->units);
    PDES_CARRY(lp, node->pool->shift_end);
    for (uint32_t i = 0; i < node->class_count; i++) {
        PDES_CARRY(lp, node->pool->classes[i].holders);
        if (!job_list_carry(lp, &node->pool->classes[i].line)) {
            node_out_of_memory(lp, node);
            return;
        }
    }
}

void pool_free(struct node *node)
{
    for (uint32_t i = 0; node->pool && i < node->class_count; i++)
        free(node->pool->classes[i].line.jobs);
    free(node->pool);
}

/* A job that may give up is never stuck, and one that holds nothing is in nobody's way. */
void pool_report_claims(pdes_lp *lp, const struct node *node)
{
    const struct network *const network = node->layout->network;
    for (uint32_t i = 0; i < node->class_count; i++) {
        const struct job_list *const line = &node->pool->classes[i].line;
        if (network_trait_times(network, &node_visits(node)[i], NETWORK_PATIENCE))
            continue;
        for (uint32_t place = 0; place < line->count; place++) {
            const struct held_job *const job = job_list_at(line, place);
            const struct open_claim claim = {job->arrived, job->ticket.family, move_of(job),
                                             pdes_self(lp)};
            uint32_t pools[NETWORK_MAX_HOLDS];
            if (holding_list(network, claim.move, claim.pool, pools) > 0)
                pdes_report(lp, RECORD_CLAIM, &claim, sizeof claim);
        }
    }
}
