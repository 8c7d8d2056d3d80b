#include "queueing/stations/job_log.h"

#include <inttypes.h>

static const char *const outcomes[] = {[FATE_SERVED] = "served",
                                       [FATE_DROPPED] = "dropped",
                                       [FATE_BALKED] = "balked",
                                       [FATE_ABANDONED] = "abandoned"};

static const char *class_name(const struct node *node, const struct ticket *ticket)
{
    const uint32_t job_class = node_visits(node)[ticket->class_index].job_class;
    const char *const name = node->layout->network->classes[job_class].name;
    return name ? name : "";
}

void job_log_stay(pdes_lp *lp, const struct node *node, const struct held_job *job, double time,
                  enum fate fate)
{
    const double wait = fate == FATE_SERVED ? job->waited : time - job->arrived;
    if (node->layout->first_numbers)
        pdes_log(lp, "%" PRIu32 "\t%s\t%s\t%.15g\t%.15g\t%.15g\t%s", job->ticket.tag,
                 class_name(node, &job->ticket), node->station->name, job->arrived,
                 wait > 0 ? wait : 0, time, outcomes[fate]);
}

void job_log_passage(pdes_lp *lp, const struct node *node, const struct ticket *ticket, double time,
                     enum fate fate)
{
    if (node->layout->first_numbers)
        pdes_log(lp, "%" PRIu32 "\t%s\tsystem\t%.15g\t\t%.15g\t%s", ticket->tag,
                 class_name(node, ticket), ticket->born, time, outcomes[fate]);
}

void job_log_ahead(pdes_lp *lp, const struct node *node, const struct held_job *job)
{
    job_log_stay(lp, node, job, job->key, FATE_SERVED);
    if (node->classes[job->ticket.class_index].stage.ends_cycle)
        job_log_passage(lp, node, &job->ticket, job->key, FATE_SERVED);
}
