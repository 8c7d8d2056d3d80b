/* The judge, on a machine of paper whose best arrangement is known: a leg takes as long as its
 * slowest rank, and several ranks also pay a fixed time for each event. */
#include "balance/judge.h"
#include "support/suite.h"

#include <math.h>

enum { MOST_HOMES = 8, BLOCKS = 256 };

static const double TICK = 1e-3, MOVE = 2e-3, EVENT = 1e-6;

struct world {
    uint32_t homes;
    double speeds[MOST_HOMES]; /* 0 for 1 */
    /* For each event, in events: what the ranks wait, and what is left of it if they speculate. */
    double waiting, speculating;
    double crowding;                           /* as much again for each rank over two */
    double (*heat)(double place, double time); /* the cost of an event there, in events */
    double density;                            /* events in a unit of time */
};

struct run {
    struct world world;
    struct judge judge;
    double clock, time, events;
    uint32_t moves;
};

static double even(double place, double time)
{
    (void)place;
    (void)time;
    return 1;
}

static double hot_start(double place, double time)
{
    (void)time;
    return place < 0.25 ? 4 : 0;
}

static double hot_quarter(double place, double time)
{
    return fmod(place - time + 1e6, 1) < 0.25 ? 4 : 0;
}

static void begin(struct run *run, struct world world)
{
    *run = (struct run){.world = world};
    run->world.heat = world.heat != NULL ? world.heat : even;
    run->world.density = world.density > 0 ? world.density : 1e6;
    ck_assert(pd_judge_init(&run->judge, BLOCKS, world.homes, TICK, world.speculating > 0));
}

static void run_leg(struct run *run)
{
    const struct world *const world = &run->world;
    const struct arrangement *const present = &run->judge.present;
    double samples[BLOCKS];
    double work[MOST_HOMES] = {0};
    double awake[MOST_HOMES] = {0};
    double running[MOST_HOMES] = {0};
    double longest = 0;
    for (uint32_t block = 0; block < BLOCKS; block++) {
        const uint32_t rank = present->owners[block];
        if (rank >= present->ranks)
            ck_abort_msg("a block has gone to a rank that sleeps");
        samples[block] = EVENT * world->heat((block + 0.5) / BLOCKS, run->time) / BLOCKS;
        work[rank] += samples[block] / (world->speeds[rank] > 0 ? world->speeds[rank] : 1);
        longest = fmax(longest, work[rank]);
    }
    if (present->ranks > 1)
        longest += EVENT * ((present->speculates ? world->speculating : world->waiting) +
                            world->crowding * (present->ranks - 2));
    const double seconds = pd_leg_seconds(&run->judge);
    const double events = seconds / longest;
    for (uint32_t rank = 0; rank < present->ranks; rank++) {
        work[rank] *= events;
        awake[rank] = seconds;
        running[rank] = seconds * (world->speeds[rank] > 0 ? world->speeds[rank] : 1);
    }
    run->clock += seconds;
    run->events += events;
    run->time += events / world->density;
    const struct leg leg = {seconds, events, events / world->density, samples, work,
                            awake,   running};
    enum idea idea = NO_IDEA;
    const enum ruling ruling =
        pd_judge_leg(&run->judge, &leg, (struct outlook){run->clock, INFINITY, MOVE, 0}, &idea);
    const bool moves = (ruling == RULING_TRY || ruling == RULING_TAKE_BACK) && idea != IDEA_SWITCH;
    run->clock += moves ? MOVE : 0;
    run->moves += moves;
}

/* Over one rank of full speed. */
static double speedup_over(struct run *run, double seconds)
{
    const double clock = run->clock;
    const double events = run->events;
    while (run->clock < clock + seconds)
        run_leg(run);
    return (run->events - events) * EVENT / (run->clock - clock);
}

static const struct {
    struct world world;
    double best;
} worlds[] = {
    {{2, .waiting = 0.05}, 1 / 0.55},
    {{2, .waiting = 0.7}, 1},
    {{2, .waiting = 20}, 1},
    {{8, .waiting = 20}, 1},
    {{8, .waiting = 0.1, .crowding = 0.5}, 1 / 0.6},
    {{5, .waiting = 0.01}, 1 / 0.21},
    {{2, .waiting = 1, .speculating = 0.1}, 1 / 0.6},
    {{2, .waiting = 4, .speculating = 1}, 1},
    {{2, .speeds = {1, 0.5}}, 1.5},
    {{4, .speeds = {0.5, 1, 1, 0.25}}, 2.75},
    {{4, .heat = hot_start}, 4},
    {{2, .heat = hot_quarter}, 2},
    {{8, .heat = hot_quarter, .density = 4e6}, 8},
};

START_TEST(a_run_of_two_seconds_comes_within_a_tenth_of_the_best_arrangement)
{
    struct run run;
    begin(&run, worlds[_i].world);
    const double speedup = speedup_over(&run, 2);
    ck_assert_double_gt(speedup, 0.9 * worlds[_i].best);
    ck_assert_double_le(speedup, 1.001 * worlds[_i].best);
    pd_judge_free(&run.judge);
}
END_TEST

START_TEST(ranks_that_are_well_used_are_left_alone)
{
    struct run run;
    begin(&run, (struct world){4, .waiting = 0.02});
    speedup_over(&run, 100);
    ck_assert_uint_eq(run.moves, 0);
    pd_judge_free(&run.judge);
}
END_TEST

START_TEST(trials_go_on_but_get_ever_rarer)
{
    struct run run;
    begin(&run, (struct world){2, .waiting = 20, .speculating = 5});
    ck_assert_double_gt(speedup_over(&run, 10), 0.97);
    const uint32_t early = run.moves;
    speedup_over(&run, 980);
    const uint32_t before = run.moves;
    ck_assert_double_gt(speedup_over(&run, 300), 0.999);
    ck_assert_uint_gt(run.moves, before);
    ck_assert_uint_lt(run.moves - before, early / 4);
    pd_judge_free(&run.judge);
}
END_TEST

/* If the events get no denser, nothing shows the change, and only a blind trial finds it. */
START_TEST(lps_spread_again_when_ranks_begin_to_pay)
{
    struct run run;
    begin(&run, (struct world){4, .waiting = 10});
    speedup_over(&run, 5);
    run.world.waiting = 0;
    run.world.density *= _i == 0 ? 100 : 1;
    ck_assert_double_gt(speedup_over(&run, _i == 0 ? 2 : 8), 0.85 * 4);
    run.world.waiting = 10;
    ck_assert_double_gt(speedup_over(&run, 2), 0.85);
    pd_judge_free(&run.judge);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_run_of_two_seconds_comes_within_a_tenth_of_the_best_arrangement, 0,
                        sizeof worlds / sizeof *worlds);
    tcase_add_test(tests, ranks_that_are_well_used_are_left_alone);
    tcase_add_test(tests, trials_go_on_but_get_ever_rarer);
    tcase_add_loop_test(tests, lps_spread_again_when_ranks_begin_to_pay, 0, 2);
}
