/* A whole command: jobs go round a ring of four queues with exponential service of mean 1. Mean
 * value analysis gives the response at a queue, which at --tmin 0 is jobs + 3/4. */
#include <pdes_app.h>

enum { QUEUES = 4 };

struct parameters {
    uint64_t jobs;
    double tmin;
};

static const pdes_app_option options[] = {
    {"jobs", "N", "that start at each queue", "2", offsetof(struct parameters, jobs), 1, 1e6,
     .type = PDES_APP_COUNT},
    {"tmin", "T", "from a queue to the next", "0.1", .offset = offsetof(struct parameters, tmin)},
    {0}};

struct queue {
    double free_at;
    pdes_tally responses;
};

static void start(pdes_lp *lp, void *state)
{
    const pdes_app_run *const run = pdes_context(lp);
    pdes_tally_restart(&((struct queue *)state)->responses, run->warmup);
    for (uint64_t i = 0; i < ((const struct parameters *)run->parameters)->jobs; i++)
        pdes_schedule(lp, 0, 0, NULL, 0);
}

static void serve(pdes_lp *lp, void *state, const pdes_event *job)
{
    const struct parameters *const given = ((const pdes_app_run *)pdes_context(lp))->parameters;
    struct queue *const queue = state;
    const double begin = queue->free_at > job->time ? queue->free_at : job->time;
    queue->free_at = begin + pdes_random_exponential(pdes_stream(lp), 1);
    pdes_tally_add(&queue->responses, job->time, queue->free_at - job->time);
    pdes_send_at(lp, pdes_self(lp), queue->free_at + given->tmin, 0, NULL, 0);
}

static void report(pdes_lp *lp, const void *state)
{
    pdes_report(lp, 0, &((const struct queue *)state)->responses, sizeof(pdes_tally));
}

static void build(pdes_app *app, pdes_model *model)
{
    const struct parameters *const given = pdes_app_current(app)->parameters;
    const pdes_lp_type type = {sizeof type, sizeof(struct queue), start, serve, .report = report};
    pdes_model_add_lps(model, &type, QUEUES, "queue", pdes_app_current(app));
    for (pdes_lp_id i = 0; i < QUEUES; i++) /* channel i starts at queue i */
        pdes_model_add_channel(model, i, (i + 1) % QUEUES, given->tmin, PDES_ORDERED);
}

static void merge(const pdes_record *record, void *all)
{
    pdes_tally_merge(all, record->data);
}

static void measure(pdes_app *app)
{
    pdes_tally all = {0};
    pdes_app_collect(app, merge, &all);
    pdes_app_result(app, "queue", NULL, "response", pdes_tally_mean(&all));
}

int main(int argc, char **argv)
{
    const pdes_app_command command = {.size = sizeof command,
                                      .options = options,
                                      .option_size = sizeof *options,
                                      .parameters_size = sizeof(struct parameters),
                                      .flags = PDES_APP_STEADY,
                                      .build = build,
                                      .measure = measure};
    return pdes_app_main(&command, argc, argv);
}
