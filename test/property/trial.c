#include "property/trial.h"

#include "property/diary.h"
#include "property/witness.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Null messages alone would need 2^53 laps to reach a vast epoch. This policy is another one that
 * also knows that nothing happens before then. */
typedef struct head_start {
    pdes_policy policy;
    pdes_policy inner;
    double epoch;
} head_start;

typedef struct trial {
    diary notes; /* first, since the callbacks of both have one context */
    script given;
    setup way;
    head_start start;
    char policy_name[MIXTURE_NAME_SIZE];
    pdes_world *world;
    pdes_model *model;
    pdes_sim *sim;
    double until, time; /* of the latest run, and after it */
    diary *book;        /* NULL without notes */
    uint64_t visits;    /* records or spans seen so far */
    verdict outcome;

    dice travels;
    uint32_t journeys;
    uint32_t patience;  /* questions until it wants a pause; 0 for never */
    uint64_t inherited; /* events that the simulation was restored with */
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
            expected, actual, run->until);
}

static bool succeeds(trial *run, pdes_status status)
{
    if (status != PDES_OK) {
        run->outcome.status = status;
        snprintf(run->outcome.text, sizeof run->outcome.text, "%s", pdes_sim_error(run->sim));
    }
    return status == PDES_OK;
}

static double bound_from_epoch(const pdes_channel_view *channel, double now, void *context)
{
    const head_start *const start = context;
    return fmax(start->epoch, start->inner.bound(channel, now, start->inner.context));
}

static bool refuse(const pdes_progress *progress, void *context)
{
    (void)progress;
    (void)context;
    return false;
}

/* One rank is enough to stop all. Only as many ranks work as there are LPs. */
static bool is_to_stop(const pdes_world *world, const scenario *plot, const mishap *fault)
{
    const uint32_t size = pdes_world_size(world);
    const uint32_t working = size < plot->lp_count ? size : plot->lp_count;
    return fault->kind == MISHAP_STOP && pdes_world_rank(world) == fault->choice % working;
}

static bool is_out_of_patience(const pdes_progress *progress, void *context)
{
    (void)progress;
    trial *const run = context;
    return run->patience > 0 && --run->patience == 0;
}

static bool is_travelling(const trial *run)
{
    return run->way.movable && run->way.checkpoint != NULL && run->way.travel_seed % 2 == 0;
}

static void create(trial *run)
{
    const scenario *const plot = run->given.plot;
    const setup *const way = &run->way;
    pdes_options options = way->options;
    head_start *const start = &run->start;
    *start = (head_start){.inner = setup_policy(way, run->policy_name), .epoch = plot->epoch};
    if (way->mixture_seed != 0)
        options.policy = &start->inner;
    if (plot->epoch > 0 && start->inner.bound != NULL && !start->inner.windows) {
        start->policy = start->inner;
        start->policy.bound = bound_from_epoch;
        start->policy.context = start;
        options.policy = &start->policy;
    }
    if (is_to_stop(run->world, plot, &way->fault))
        options.progress = refuse;
    if (way->takes_notes) {
        options.log = options.sample = diary_hear;
        options.sample_interval = plot->sample_interval;
        options.follow = way->ignored != 0 ? diary_follows : NULL;
    }
    options.should_pause = is_travelling(run) ? is_out_of_patience : NULL;
    options.context = run;
    run->model = setup_build_model(way, plot, &witness_type, &run->given);
    run->sim = pdes_sim_create(run->world, run->model, &options);
}

static void destroy(const trial *run)
{
    pdes_sim_destroy(run->sim);
    pdes_model_destroy(run->model);
}

/* Saves the simulation, and goes on with a new one. */
static bool travel(trial *run)
{
    verdict *const outcome = &run->outcome;
    outcome->status = pdes_sim_save(run->sim, run->way.checkpoint, NULL, 0, outcome->text);
    if (outcome->status != PDES_OK)
        return false;
    const pdes_summary before = *pdes_sim_summary(run->sim);
    const uint32_t version = run->way.version;
    destroy(run);
    setup_redraw(&run->way, run->given.plot, &run->travels);
    run->patience = 0;
    create(run);
    if (!succeeds(run, pdes_sim_restore(run->sim, run->way.checkpoint)))
        return false;
    const pdes_summary *const after = pdes_sim_summary(run->sim);
    require(run,
            after->digest == before.digest && after->events == before.events &&
                after->pending == before.pending && after->time == before.time &&
                after->last_event_time == before.last_event_time && after->ended == before.ended,
            "restored at time %.17g, the summary is another", before.time);
    run->inherited = run->way.version == version ? before.events : 0;
    return verdict_agrees(outcome);
}

static void check_pause(trial *run)
{
    const pdes_summary *const summary = pdes_sim_summary(run->sim);
    uint64_t before = 0;
    while (before < run->given.events && run->given.past->entries[before].time < summary->time)
        before++;
    require(run, summary->time < run->until, "it pauses at its goal");
    require_equal(run, "events at a pause", (double)summary->events, (double)before);
}

/* Real ranks are dear to set up, so they make only the first of their journeys. */
static bool travels_now(trial *run, uint32_t odds)
{
    return is_travelling(run) && dice_one_in(&run->travels, odds) &&
           (run->world == NULL || run->journeys++ == 0);
}

static bool run_with_pauses(trial *run)
{
    for (uint32_t pauses = 0;; pauses++) {
        const uint32_t most = run->way.options.shuffle ? 1000 : 4;
        run->patience = 1 + dice_below(&run->travels, dice_one_in(&run->travels, 4) ? 4 : most);
        run->patience *= run->world == NULL || pauses < 2;
        if (!succeeds(run, pdes_sim_run(run->sim, run->until)))
            return false;
        run->patience = 0;
        const bool paused = pdes_sim_summary(run->sim)->paused;
        if (paused)
            check_pause(run);
        if (travels_now(run, paused ? 2 : 3) && !travel(run))
            return false;
        if (!paused)
            return true;
    }
}

static void hear_witness(const pdes_record *record, void *context)
{
    trial *const run = context;
    const char *const complaint = record->data;
    require_equal(run, "LP of the next record", record->lp, (double)run->visits++);
    require(run, complaint[0] == '\0', "LP %" PRIu32 " %s", record->lp, complaint);
}

static void check_summary(trial *run, const stage_end *expected)
{
    const pdes_summary *const summary = pdes_sim_summary(run->sim);
    require_equal(run, "events", (double)summary->events, (double)expected->events);
    require_equal(run, "pending", (double)summary->pending, (double)expected->pending);
    require_equal(run, "last event time", summary->last_event_time, expected->last_event_time);
    require_equal(run, "time", summary->time, run->time);
    require_equal(run, "ended", summary->ended, expected->end < run->until);
    double events = (double)run->inherited;
    for (uint32_t rank = 0; rank < summary->ranks; rank++)
        events += (double)pdes_sim_rank_summary(run->sim, rank)->events;
    require_equal(run, "events of all ranks", events, (double)expected->events);
    run->outcome.digest = summary->digest;
}

/* Only rank 0 hears the notes. */
static void check_notes(trial *run)
{
    diary *const book = run->book;
    if (book == NULL)
        return;
    diary_close(book);
    pdes_world_broadcast(run->world, book->complaint, sizeof book->complaint);
    require(run, book->complaint[0] == '\0', "%s", book->complaint);
}

static void run_stage(trial *run, uint32_t stage)
{
    const stage_end *const expected = &run->given.past->stages[stage];
    run->until = run->given.plot->stages[stage];
    run->time = reference_time(run->given.plot, run->given.past, stage, run->time);
    run->given.events = expected->events;
    run->visits = 0;
    if (run->book != NULL) {
        run->book->events = expected->events;
        run->book->time = run->time;
    }
    if (!run_with_pauses(run) || !succeeds(run, pdes_sim_collect(run->sim, hear_witness, run)))
        return;
    require_equal(run, "records", (double)run->visits, run->given.plot->lp_count);
    check_summary(run, expected);
    check_notes(run);
}

static bool mishap_comes_by(const script *given, uint32_t stage)
{
    /* A stop can come at any moment. */
    return given->fault.kind == MISHAP_STOP ||
           (given->fault.kind != MISHAP_NONE &&
            given->fault.entry < given->past->stages[stage].events);
}

static void run_into_mishap(trial *run)
{
    const mishap *const fault = &run->given.fault;
    const pdes_status expected = mishap_status(fault);
    run->until = INFINITY;
    run->given.events = run->given.past->count;
    if (run->book != NULL) {
        run->book->events = fault->entry + 1;
        run->book->time = run->given.past->entries[fault->entry].time;
        run->book->has_gaps = pdes_sim_summary(run->sim)->ranks > 1;
        run->book->astray = fault->kind == MISHAP_LOOP || fault->kind == MISHAP_STOP;
    }
    const pdes_status status = pdes_sim_run(run->sim, INFINITY);
    require(run, status == expected, "expected status %d, got %d: %s", (int)expected, (int)status,
            pdes_sim_error(run->sim));
    require(run,
            pdes_sim_run(run->sim, INFINITY) == status &&
                pdes_sim_collect(run->sim, hear_witness, run) == status,
            "the failure is not final");
    check_notes(run);
    if (verdict_agrees(&run->outcome))
        snprintf(run->outcome.text, sizeof run->outcome.text, "%s", pdes_sim_error(run->sim));
}

/* A failure shows in the run that follows. */
static void inject_before(trial *run, uint32_t stage)
{
    const scenario *const plot = run->given.plot;
    for (uint32_t i = 0; i < plot->injection_count; i++) {
        const injection *const added = &plot->injections[i];
        if (added->stage != stage)
            continue;
        /* A copy, since the `start` handlers may run first. */
        unsigned char payload[MOST_INJECTED_PAYLOAD];
        if (added->size > 0)
            memcpy(payload, payload_of(added->kind, added->size), added->size);
        pdes_sim_inject(run->sim, added->to, run->given.past->injected_at[i], added->kind, payload,
                        added->size);
    }
}

static void run_stages(trial *run, const setup *way)
{
    const scenario *const plot = run->given.plot;
    for (uint32_t stage = 0; stage < plot->stage_count && verdict_agrees(&run->outcome); stage++) {
        inject_before(run, stage);
        if (plot->injection_count > 0 && travels_now(run, 4) && !travel(run))
            return;
        if (mishap_comes_by(&run->given, stage)) {
            run_into_mishap(run);
            return;
        }
        if (way->pauses >> stage & 1 || stage + 1 == plot->stage_count || plot->injection_count > 0)
            run_stage(run, stage);
    }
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
    if (succeeds(run, pdes_sim_trace(run->sim, count_event_span, run, &dropped)) && dropped == 0 &&
        run->given.fault.kind == MISHAP_NONE)
        require_equal(run, "event spans", (double)(run->inherited + run->visits),
                      run->given.past->count);
}

static void check_explanation(trial *run)
{
    const char *const explanation = pdes_sim_explain(run->sim);
    if (explanation == NULL)
        run->outcome = (verdict){.status = PDES_NO_MEMORY, .text = "no memory for an explanation"};
    else
        require(run, explanation[0] != '\0', "the explanation is empty");
}

verdict trial_run(pdes_world *world, const scenario *plot, const history *past, const setup *way)
{
    /* Flow control begins anew when LPs move. */
    lead leads[MOST_LPS] = {0};
    const bool leads_count = way->options.shuffle && plot->roles[0].source && !way->movable;
    trial run = {
        .notes = {.plot = plot, .past = past, .ignored = way->ignored},
        .given = {.plot = plot,
                  .past = past,
                  .fault = way->fault,
                  .asks_after = way->asks_after,
                  .fails_off_history = way->fault.kind == MISHAP_NONE &&
                                       way->options.policy == pdes_policy_find("speculate"),
                  .leads = leads_count ? leads : NULL},
        .way = *way,
        .world = world,
        .travels = {way->travel_seed}};
    run.book = way->takes_notes ? &run.notes : NULL;
    create(&run);
    run_stages(&run, way);
    if (way->options.trace_limit > 0 && verdict_agrees(&run.outcome))
        check_trace(&run);
    if (way->options.explain && verdict_agrees(&run.outcome))
        check_explanation(&run);
    destroy(&run);
    return run.outcome;
}
