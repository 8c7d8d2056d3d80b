#include "property/trial.h"

#include "property/witness.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

typedef struct trial {
    script given;
    pdes_sim *sim;
    uint64_t visits; /* records or spans seen so far */
    verdict outcome;
} trial;

PDES_PRINTF(3, 4) static void require(trial *run, bool holds, const char *format, ...)
{
    if (holds || !verdict_agrees(&run->outcome))
        return;
    run->outcome.differs = true;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(run->outcome.text, sizeof run->outcome.text, format, arguments);
    va_end(arguments);
}

static void require_equal(trial *run, const char *what, double actual, double expected)
{
    require(run, actual == expected, "%s: expected %.17g, got %.17g, after running to %.17g", what,
            expected, actual, run->given.until);
}

static bool succeeds(trial *run, pdes_status status)
{
    if (status != PDES_OK) {
        run->outcome.status = status;
        snprintf(run->outcome.text, sizeof run->outcome.text, "%s", pdes_sim_error(run->sim));
    }
    return status == PDES_OK;
}

static void hear_witness(const pdes_record *record, void *context)
{
    trial *const run = context;
    const char *const complaint = record->data;
    require_equal(run, "LP of the next record", record->lp, (double)run->visits++);
    require(run, complaint[0] == '\0', "LP %" PRIu32 " %s", record->lp, complaint);
}

static void check_summary(trial *run, const stage_end *expected, double paused)
{
    const pdes_summary *const summary = pdes_sim_summary(run->sim);
    const double until = run->given.until;
    require_equal(run, "events", (double)summary->events, (double)expected->events);
    require_equal(run, "pending", (double)summary->pending, (double)expected->pending);
    require_equal(run, "last event time", summary->last_event_time, expected->last_event_time);
    require_equal(run, "time", summary->time,
                  isinf(until) ? fmax(paused, expected->last_event_time) : until);
    double events = 0;
    for (uint32_t rank = 0; rank < summary->ranks; rank++)
        events += (double)pdes_sim_rank_summary(run->sim, rank)->events;
    require_equal(run, "events of all ranks", events, (double)expected->events);
    run->outcome.digest = summary->digest;
}

static void run_stage(trial *run, uint32_t stage)
{
    const double paused = run->given.until;
    run->given.until = run->given.plot->stages[stage];
    run->visits = 0;
    if (!succeeds(run, pdes_sim_run(run->sim, run->given.until)) ||
        !succeeds(run, pdes_sim_collect(run->sim, hear_witness, run)))
        return;
    require_equal(run, "records", (double)run->visits, run->given.plot->lp_count);
    check_summary(run, &run->given.past->stages[stage], paused);
}

static void count_event_span(const pdes_span *span, void *context)
{
    trial *const run = context;
    require(run, span->begin <= span->end, "a span ends before it begins");
    run->visits += span->kind == PDES_SPAN_EVENT;
}

static void check_trace(trial *run)
{
    uint64_t dropped = 0;
    run->visits = 0;
    if (succeeds(run, pdes_sim_trace(run->sim, count_event_span, run, &dropped)) && dropped == 0)
        require_equal(run, "event spans", (double)run->visits, run->given.past->count);
}

static void check_explanation(trial *run)
{
    const char *const explanation = pdes_sim_explain(run->sim);
    if (explanation == NULL)
        run->outcome = (verdict){.status = PDES_NO_MEMORY, .text = "no memory for an explanation"};
    else
        require(run, explanation[0] != '\0', "the explanation is empty");
}

/* Null messages would need 2^53 laps to reach a vast epoch. This policy is another one that also
 * knows that nothing happens before then. */
typedef struct head_start {
    pdes_policy policy;
    const pdes_policy *inner;
    double epoch;
} head_start;

static double bound_from_epoch(const pdes_channel_view *channel, double now, void *context)
{
    const head_start *const start = context;
    return fmax(start->epoch, start->inner->bound(channel, now, start->inner->context));
}

verdict trial_run(pdes_world *world, const scenario *plot, const history *past, const setup *way)
{
    pdes_options options = way->options;
    head_start start = {.inner = options.policy, .epoch = plot->epoch};
    if (plot->epoch > 0 && start.inner != NULL && start.inner->bound != NULL) {
        start.policy = *start.inner;
        start.policy.bound = bound_from_epoch;
        start.policy.context = &start;
        options.policy = &start.policy;
    }

    trial run = {.given = {.plot = plot, .past = past}};
    pdes_model *const model = setup_build_model(way, plot, &witness_type, &run.given);
    run.sim = pdes_sim_create(world, model, &options);
    for (uint32_t stage = 0; stage < plot->stage_count && verdict_agrees(&run.outcome); stage++)
        if (way->pauses >> stage & 1 || stage + 1 == plot->stage_count)
            run_stage(&run, stage);
    if (options.trace_limit > 0 && verdict_agrees(&run.outcome))
        check_trace(&run);
    if (options.explain && verdict_agrees(&run.outcome))
        check_explanation(&run);
    pdes_sim_destroy(run.sim);
    pdes_model_destroy(model);
    return run.outcome;
}
