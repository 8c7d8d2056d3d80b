/* Balancing through the library, on real ranks. Started by a script, with the name of one check. */
#include <setjmp.h>

#include "kernel/expect.h"
#include "kernel/named_check.h"
#include "kernel/trial.h"

enum { LPS = 12, HOARD = 4096 };

struct hoarder {
    unsigned char *hoard;
    pdes_timer timeout;
};

/* What the handlers and callbacks of this process are to get wrong. */
static struct {
    pdes_status on_arrival;
    uint64_t arrivals;
} plot;

static void start(pdes_lp *lp, void *state)
{
    ((struct hoarder *)state)->hoard = calloc(HOARD, 1);
    if (pdes_self(lp) == 0)
        pdes_schedule(lp, 1, 0, NULL, 0);
}

/* One token goes round, so no two ranks ever work at once. */
static void pass_on(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct hoarder *const own = state;
    EXPECT(event->kind == 0);
    pdes_cancel(lp, own->timeout);
    own->timeout = pdes_schedule(lp, 2 * LPS, 1, NULL, 0);
    pdes_send(lp, pdes_self(lp), 1, 0, own->hoard, 100);
}

static void carry(pdes_lp *lp, void *state)
{
    struct hoarder *const own = state;
    own->hoard = pdes_carry_block(lp, own->hoard, HOARD);
    PDES_CARRY(lp, own->timeout);
    plot.arrivals += pdes_arriving(lp);
    if (pdes_arriving(lp) && plot.on_arrival != PDES_OK)
        pdes_fail(lp, plot.on_arrival, "no room here");
}

static void destroy(void *state)
{
    free(((struct hoarder *)state)->hoard);
}

/* The token changes ranks at each hop, if they are dealt in turn. */
static pdes_model *ring_of(uint32_t lps, bool movable)
{
    const pdes_lp_type type = {.size = sizeof type,
                               .state_size = sizeof(struct hoarder),
                               .start = start,
                               .event = pass_on,
                               .destroy = destroy,
                               .carry = movable ? carry : NULL};
    pdes_model *const model = pdes_model_create();
    pdes_model_add_lps(model, &type, lps, "hoarder", NULL);
    add_ring(model, lps, 0);
    return model;
}

static uint32_t in_turn(pdes_lp_id lp, uint32_t ranks, const void *context)
{
    (void)context;
    return lp % ranks;
}

static pdes_options with_balance(pdes_balance balance)
{
    return (pdes_options){.size = sizeof(pdes_options), .balance = balance, .keep_affinity = true};
}

static bool is_folded(const pdes_sim *sim)
{
    return pdes_sim_rank_summary(sim, 0)->lps == LPS;
}

static void run_on(pdes_sim *sim, double time)
{
    EXPECT(pdes_sim_run(sim, pdes_sim_summary(sim)->time + time) == PDES_OK);
}

static void expect_the_answer_of_one_rank(const pdes_sim *sim)
{
    const pdes_summary *const summary = pdes_sim_summary(sim);
    const struct outcome alone =
        run_model(NULL, ring_of(LPS, true), with_balance(PDES_BALANCE_OFF), summary->time);
    EXPECT(alone.summary.digest == summary->digest && alone.summary.events == summary->events);
}

/* The script's time-out ends a run that never folds. */
static bool a_lone_token_ends_up_on_one_rank(pdes_world *world)
{
    const pdes_options options = with_balance(PDES_BALANCE_AUTO);
    pdes_model *const model = ring_of(LPS, true);
    pdes_sim *const sim = pdes_sim_create(world, model, &options);
    do
        run_on(sim, 1000);
    while (!is_folded(sim));
    EXPECT(pdes_sim_summary(sim)->moves >= LPS / 2);
    run_on(sim, 1000);
    expect_the_answer_of_one_rank(sim);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    return true;
}

/* Each time, some LPs change ranks and all are carried. */
static bool memory_stays_flat_over_ten_thousand_moves(pdes_world *world)
{
    enum { MOVES = 10000, SETTLED = 1000, SLACK_KIB = 512 };
    pdes_options options = with_balance(PDES_BALANCE_ON);
    options.shuffle = true;
    options.virtual_ranks = pdes_world_size(world) == 1 ? 4 : 0;
    pdes_model *const model = ring_of(LPS, true);
    pdes_sim *const sim = pdes_sim_create(world, model, &options);
    uint64_t settled = 0;
    for (uint64_t moves = 0, moved = 0; moves < MOVES; moved = pdes_sim_summary(sim)->moves) {
        run_on(sim, 2);
        moves += pdes_sim_summary(sim)->moves > moved;
        settled = moves <= SETTLED ? peak_kib(sim, world) : settled;
    }
    printf("from %llu KiB to %llu\n", (unsigned long long)settled,
           (unsigned long long)peak_kib(sim, world));
    EXPECT(peak_kib(sim, world) < settled + SLACK_KIB);
    expect_the_answer_of_one_rank(sim);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    return true;
}

static bool a_move_without_memory_leaves_the_run_whole(pdes_world *world)
{
    pdes_options options = with_balance(PDES_BALANCE_ON);
    options.shuffle = true;
    plot.on_arrival = pdes_world_rank(world) == 0 ? PDES_NO_MEMORY : PDES_OK;
    pdes_model *const model = ring_of(LPS, true);
    pdes_sim *const sim = pdes_sim_create(world, model, &options);
    run_on(sim, 300);
    EXPECT(plot.arrivals > 0 || pdes_world_rank(world) > 0);
    expect_the_answer_of_one_rank(sim);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    return true;
}

static bool a_mistake_in_a_move_fails_all_ranks(pdes_world *world)
{
    pdes_options options = with_balance(PDES_BALANCE_ON);
    options.shuffle = true;
    plot.on_arrival = pdes_world_rank(world) == 1 ? PDES_INVALID : PDES_OK;
    const struct outcome outcome = run_model(world, ring_of(LPS, true), options, INFINITY);
    return outcome.status == PDES_INVALID && strcmp(outcome.message, "no room here") == 0;
}

static void burst(pdes_lp *lp, void *state, const pdes_event *event)
{
    enum { BURST = 900 };
    (void)state;
    if (event->kind == 0)
        pdes_schedule(lp, 1, 0, NULL, 0);
    for (int i = 0; event->kind == 0 && i < BURST; i++)
        pdes_schedule(lp, 0, 1, NULL, 0);
}

static void start_bursts(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, 1, 0, NULL, 0);
}

/* A rank may make 1,000 events at an instant, and each of two LPs makes 900. */
static bool folded_ranks_may_make_the_events_of_both(pdes_world *world)
{
    const pdes_lp_type type = {
        .size = sizeof type, .start = start_bursts, .event = burst, .movable = true};
    pdes_options options = with_balance(PDES_BALANCE_ON);
    options.virtual_ranks = 2;
    options.machine = &(const pdes_machine){sizeof(pdes_machine), .event = {1, 1}, .latency = 1e5};
    pdes_model *const model = pdes_model_create();
    pdes_model_add_lps(model, &type, 2, "lp", NULL);
    add_ring(model, 2, 0);
    pdes_model_set_depth_limit(model, 10);
    pdes_sim *const sim = pdes_sim_create(world, model, &options);
    run_on(sim, 5000);
    const bool folded = pdes_sim_rank_summary(sim, 0)->lps == 2;
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    return folded;
}

/* ---- A rank that sleeps ---- */

static enum { WISH_NONE, WISH_PAUSE, WISH_STOP, WISH_LEAP } wish;
static jmp_buf way_out;

static bool wants_pause(const pdes_progress *progress, void *context)
{
    (void)progress;
    (void)context;
    if (wish == WISH_LEAP)
        longjmp(way_out, 1);
    return wish == WISH_PAUSE;
}

static bool goes_on(const pdes_progress *progress, void *context)
{
    (void)progress;
    (void)context;
    return wish != WISH_STOP;
}

/* The run would never end by itself. */
static pdes_status run_with_wish(pdes_world *world, unsigned of_last_rank)
{
    pdes_options options = with_balance(PDES_BALANCE_AUTO);
    options.should_pause = wants_pause;
    options.progress = goes_on;
    pdes_model *const model = ring_of(LPS, true);
    pdes_sim *const sim = pdes_sim_create(world, model, &options);
    wish = WISH_NONE;
    do
        run_on(sim, 1000);
    while (!is_folded(sim));
    wish = pdes_world_rank(world) + 1 == pdes_world_size(world) ? of_last_rank : WISH_NONE;
    volatile pdes_status status = PDES_FAILED;
    if (setjmp(way_out) == 0)
        status = pdes_sim_run(sim, INFINITY);
    EXPECT(status != PDES_OK || pdes_sim_summary(sim)->paused);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    return status;
}

static bool a_sleeper_can_end_the_run(pdes_world *world)
{
    return run_with_wish(world, WISH_PAUSE) == PDES_OK &&
           run_with_wish(world, WISH_STOP) == PDES_STOPPED &&
           run_with_wish(world, WISH_LEAP) == PDES_FAILED;
}

static bool follow_and_leap(pdes_lp_id lp, const char *name, void *calls_left)
{
    (void)lp;
    (void)name;
    if (--*(volatile int *)calls_left == 0)
        longjmp(way_out, 1);
    return false;
}

static void ignore_note(const pdes_note *note, void *context)
{
    (void)note;
    (void)context;
}

static bool fails_by_a_leap(pdes_world *world, int calls)
{
    static int calls_left;
    calls_left = pdes_world_rank(world) + 1 == pdes_world_size(world) ? calls : -1;
    pdes_options options = with_balance(PDES_BALANCE_ON);
    options.shuffle = true;
    options.log = ignore_note;
    options.follow = follow_and_leap;
    options.context = &calls_left;
    pdes_model *const model = ring_of(LPS, true);
    pdes_sim *const sim = pdes_sim_create(world, model, &options);
    if (setjmp(way_out) == 0)
        while (pdes_sim_run(sim, pdes_sim_summary(sim)->time + 2) == PDES_OK)
            continue;
    const bool failed = pdes_sim_run(sim, INFINITY) == PDES_FAILED && says(sim, "did not return");
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    return failed;
}

/* Some of these calls come as the rank is woken. */
static bool a_leap_out_of_a_move_fails_all_ranks(pdes_world *world)
{
    for (int calls = 5; calls < 50; calls += 4)
        EXPECT(fails_by_a_leap(world, calls));
    return true;
}

/* ---- LPs that stay ---- */

static void note_warning(const char *message, void *count)
{
    puts(message);
    ++*(int *)count;
}

static bool has_no_warning(const pdes_progress *progress, void *count)
{
    (void)progress;
    return *(const int *)count == 0;
}

/* WHY names the reason. It runs until it is warned. */
static bool stay_until_warned(pdes_world *world)
{
    const char *const why = getenv("WHY");
    int warnings = 0;
    if (why == NULL)
        return false;
    pdes_options options =
        with_balance(strcmp(why, "off") == 0 ? PDES_BALANCE_WARN : PDES_BALANCE_AUTO);
    options.policy = pdes_policy_find(strcmp(why, "policy") == 0 ? "window" : "auto");
    options.progress = has_no_warning;
    options.warning = note_warning;
    options.context = &warnings;
    pdes_model *const model =
        ring_of(strcmp(why, "few") == 0 ? pdes_world_size(world) : LPS, strcmp(why, "type") != 0);
    if (strcmp(why, "placed") == 0)
        pdes_model_set_placement(model, in_turn, NULL);
    const struct outcome outcome = run_model(world, model, options, INFINITY);
    return outcome.status == PDES_STOPPED && outcome.summary.moves == 0;
}

int main(int argc, char **argv)
{
    static const struct named_check checks[] = {CHECK(a_lone_token_ends_up_on_one_rank),
                                                CHECK(memory_stays_flat_over_ten_thousand_moves),
                                                CHECK(a_move_without_memory_leaves_the_run_whole),
                                                CHECK(a_mistake_in_a_move_fails_all_ranks),
                                                CHECK(a_sleeper_can_end_the_run),
                                                CHECK(a_leap_out_of_a_move_fails_all_ranks),
                                                CHECK(folded_ranks_may_make_the_events_of_both),
                                                CHECK(stay_until_warned)};
    return run_named_check(checks, sizeof checks / sizeof *checks, argc == 2 ? argv[1] : "");
}
