/* Faults that users of other parallel simulators have met, each ruled out under every policy. A
 * late lookahead violation is in errors.c. */
#include <stdlib.h>
#include <string.h>

#include "kernel/trial.h"
#include "support/suite.h"

enum { BURST = 200000 };

static void start_burst(pdes_lp *lp, void *state)
{
    (void)state;
    if (pdes_self(lp) != 1)
        return;
    for (uint32_t i = 0; i < BURST; i++)
        pdes_send(lp, 1, 1, 0, NULL, 0);
    unsigned char *const bytes = malloc(PDES_MAX_PAYLOAD / 16);
    ck_assert_ptr_nonnull(bytes);
    for (size_t size = 1; size <= PDES_MAX_PAYLOAD / 16; size = 3 * size / 2 + 1) {
        memset(bytes, (int)(size % 251), size);
        pdes_send(lp, 1, 2, 1, bytes, size);
    }
    free(bytes);
}

static void count_burst(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)lp;
    struct notes *const notes = state;
    const unsigned char *const bytes = event->data;
    bool whole = (uintptr_t)bytes % 8 == 0;
    for (size_t i = 0; i < event->size; i++)
        whole &= bytes[i] == event->size % 251;
    notes->values[event->kind] += whole;
}

START_TEST(nothing_is_sized_by_hand)
{
    pdes_model *const model = model_of(2, start_burst, count_burst);
    add_ring(model, 2, 1);
    const struct outcome outcome = run_model(NULL, model, options_for(_i, 2), INFINITY);
    ck_assert_double_eq(outcome.notes.values[0], BURST);
    ck_assert_double_eq(outcome.notes.values[1], (double)(outcome.summary.events - BURST));
    ck_assert_double_gt(outcome.notes.values[1], 30);
}
END_TEST

static void start_holding(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, 1 + pdes_self(lp), 0, NULL, 0);
}

static void keep_holding(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)state;
    (void)event;
    pdes_schedule(lp, 2, 0, NULL, 0);
}

/* Two LPs that could send to each other, and never do. */
static pdes_model *quiet_pair(double min_delay)
{
    pdes_model *const model = model_of(2, start_holding, keep_holding);
    add_ring(model, 2, min_delay);
    return model;
}

struct warnings {
    int count;
    bool names_all;
};

static void note_warning(const char *message, void *context)
{
    struct warnings *const warnings = context;
    warnings->count++;
    warnings->names_all = strstr(message, "try the policy auto") != NULL &&
                          strstr(message, "channel 0 (lp[0] -> lp[1]), then channel 1") != NULL;
}

static struct warnings warnings_for(int policy, double min_delay, double until)
{
    struct warnings warnings = {0};
    pdes_options options = options_for(policy, 2);
    options.warning = note_warning;
    options.context = &warnings;
    ck_assert_int_eq(run_model(NULL, quiet_pair(min_delay), options, until).status, PDES_OK);
    return warnings;
}

START_TEST(a_crawl_gets_one_warning_that_names_the_cycle)
{
    const struct warnings crawling = warnings_for(0, 1e-5, 9);
    ck_assert_int_eq(crawling.count, 1);
    ck_assert(crawling.names_all);
    ck_assert_int_eq(warnings_for(0, 0.5, 9).count, 0);
    ck_assert_int_eq(warnings_for(4, 1e-5, 9).count, 0);
}
END_TEST

/* A null message gains one minimum delay, so a rank must hear 10 / 0.01 of them to reach time 10.
 */
START_TEST(the_backstop_does_not_help_a_policy_that_is_merely_slow)
{
    for (int stuck = 0; stuck < 2; stuck++) {
        pdes_model *const model = quiet_pair(stuck ? 0 : 0.01);
        const pdes_summary summary = run_model(NULL, model, options_for(0, 2), 10.5).summary;
        ck_assert_uint_eq(summary.events, 10);
        ck_assert_uint_eq(summary.rescues, stuck ? 10 : 0);
        ck_assert(stuck || summary.nulls >= 1000);
    }
}
END_TEST

static void hold_or_fail(pdes_lp *lp, void *state, const pdes_event *event)
{
    keep_holding(lp, state, event);
    if (pdes_self(lp) == 0 && event->time > 40)
        pdes_fail(lp, PDES_STOPPED, "got there");
}

/* LP 2 never waits, so the ranks never all stand still. */
START_TEST(a_stuck_cycle_is_not_starved_by_a_part_that_runs_for_ever)
{
    pdes_model *const model = model_of(3, start_holding, hold_or_fail);
    add_ring(model, 2, 0);
    ck_assert_int_eq(run_model(NULL, model, options_for(_i, 3), INFINITY).status, PDES_STOPPED);
}
END_TEST

enum { TICKS = 5000 };

static void start_ticking(pdes_lp *lp, void *state)
{
    if (pdes_self(lp) == 0)
        start_holding(lp, state);
}

static void tick_for_a_while(pdes_lp *lp, void *state, const pdes_event *event)
{
    if (event->serial + 1 < TICKS)
        keep_holding(lp, state, event);
}

/* LP 0 works, and listens to a ring of three LPs that have nothing to do but send nulls. It needs
 * at most two from each for a tick, and on the paper's machine a tick costs 3 and a null 0.75. */
START_TEST(an_idle_cycle_does_not_bury_a_busy_rank_in_nulls)
{
    pdes_model *const model = model_of(4, start_ticking, tick_for_a_while);
    for (pdes_lp_id idle = 1; idle <= 3; idle++) {
        pdes_model_add_channel(model, idle, idle % 3 + 1, 1, PDES_ORDERED);
        pdes_model_add_channel(model, idle, 0, 1, PDES_ORDERED);
    }
    pdes_options options = options_for(0, 4);
    options.machine = pdes_machine_find("paper");
    const pdes_summary summary = run_model(NULL, model, options, INFINITY).summary;
    ck_assert_uint_eq(summary.events, TICKS);
    ck_assert_double_lt(summary.virtual_time, 2 * TICKS * (3 + 6 * 0.75));
}
END_TEST

/* At time 1, LP 3 sends "a" and "b" to LP 0, and pokes LP 1, which then sends "c"; LP 2 sends "d".
 * By (depth, sender, serial) they arrive as d, a, b, c. */
static void start_ties(pdes_lp *lp, void *state)
{
    (void)state;
    if (pdes_self(lp) >= 2)
        pdes_schedule(lp, 1, 0, NULL, 0);
}

static void handle_ties(pdes_lp *lp, void *state, const pdes_event *event)
{
    double *const values = ((struct notes *)state)->values;
    if (pdes_self(lp) == 0) {
        values[1 + (int)values[0]++] = event->kind;
    } else if (pdes_self(lp) == 3) {
        pdes_mesh_send(lp, 0, 1, 0, 0, NULL, 0);
        pdes_mesh_send(lp, 0, 0, 0, 'a', NULL, 0);
        pdes_mesh_send(lp, 0, 0, 1e-30, 'b', NULL, 0);
    } else {
        pdes_mesh_send(lp, 0, 0, 0, pdes_self(lp) == 1 ? 'c' : 'd', NULL, 0);
    }
}

START_TEST(zero_delay_events_have_one_order_on_any_number_of_ranks)
{
    uint64_t digest = 0;
    for (uint32_t ranks = 0; ranks <= 5; ranks++) {
        pdes_model *const model = model_of(4, start_ties, handle_ties);
        pdes_model_add_mesh(model, 0, 4, 0);
        const struct outcome outcome = run_model(NULL, model, options_for(_i, ranks), INFINITY);
        for (int i = 0; i < 4; i++)
            ck_assert_double_eq(outcome.notes.values[1 + i], "dabc"[i]);
        ck_assert(ranks == 0 || outcome.summary.digest == digest);
        digest = outcome.summary.digest;
    }
}
END_TEST

static uint32_t on_the_last_rank(pdes_lp_id lp, uint32_t ranks, const void *context)
{
    (void)lp;
    (void)context;
    return ranks - 1;
}

START_TEST(ranks_with_nothing_on_them_do_no_harm)
{
    ck_assert_uint_eq(run_model(NULL, token_ring(2, 1), options_for(_i, 9), 7).summary.events, 6);
    pdes_model *const model = token_ring(4, 1);
    pdes_model_set_placement(model, on_the_last_rank, NULL);
    ck_assert_uint_eq(run_model(NULL, model, options_for(_i, 3), 7).summary.events, 6);
    ck_assert_int_eq(run_model(NULL, pdes_model_create(), options_for(_i, 3), INFINITY).status,
                     PDES_OK);
}
END_TEST

START_TEST(the_end_time_is_right_when_no_channel_crosses_ranks)
{
    for (uint32_t ranks = 0; ranks <= 3; ranks++) {
        const pdes_options options = options_for(_i, ranks);
        pdes_summary summary =
            run_model(NULL, model_of(3, start_holding, ignore_event), options, INFINITY).summary;
        ck_assert_double_eq(summary.time, 3);
        summary = run_model(NULL, model_of(3, start_holding, ignore_event), options, 8).summary;
        ck_assert_double_eq(summary.time, 8);
        ck_assert_double_eq(summary.last_event_time, 3);
    }
}
END_TEST

static void start_together(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_send_at(lp, pdes_self(lp), 4, 0, NULL, 0);
    pdes_schedule_at(lp, 4, 0, NULL, 0);
    pdes_schedule_at(lp, nextafter(4, 0), 0, NULL, 0);
}

START_TEST(no_event_exactly_at_the_limit_runs_until_the_run_goes_on)
{
    pdes_model *const model = model_of(5, start_together, ignore_event);
    add_ring(model, 5, 1);
    for (uint32_t ranks = 0; ranks <= 5; ranks++) {
        const pdes_options options = options_for(_i, ranks);
        pdes_sim *const sim = pdes_sim_create(NULL, model, &options);
        ck_assert_int_eq(pdes_sim_run(sim, 4), PDES_OK);
        ck_assert_uint_eq(pdes_sim_summary(sim)->events, 5);
        ck_assert_uint_eq(pdes_sim_summary(sim)->pending, 10);
        ck_assert_int_eq(pdes_sim_run(sim, nextafter(4, 5)), PDES_OK);
        ck_assert_uint_eq(pdes_sim_summary(sim)->events, 15);
        pdes_sim_destroy(sim);
    }
    pdes_model_destroy(model);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, nothing_is_sized_by_hand, 0, POLICIES);
    tcase_add_test(tests, a_crawl_gets_one_warning_that_names_the_cycle);
    tcase_add_test(tests, the_backstop_does_not_help_a_policy_that_is_merely_slow);
    tcase_add_test(tests, an_idle_cycle_does_not_bury_a_busy_rank_in_nulls);
    tcase_add_loop_test(tests, zero_delay_events_have_one_order_on_any_number_of_ranks, 0,
                        POLICIES);
    tcase_add_loop_test(tests, a_stuck_cycle_is_not_starved_by_a_part_that_runs_for_ever, 0,
                        POLICIES);
    tcase_add_loop_test(tests, ranks_with_nothing_on_them_do_no_harm, 0, POLICIES);
    tcase_add_loop_test(tests, the_end_time_is_right_when_no_channel_crosses_ranks, 0, POLICIES);
    tcase_add_loop_test(tests, no_event_exactly_at_the_limit_runs_until_the_run_goes_on, 0,
                        POLICIES);
}
