/* What speculation promises, on models in which it is plain what must be undone. All ranks are
 * virtual, so handlers can count their calls in a static variable, which no undo takes back. */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/trial.h"
#include "support/suite.h"

enum { EAGER, SLOW }; /* the LPs, and their ranks */
enum kind { TICK, NEWS, ALARM };

static struct {
    unsigned events[2], saves, slips, blocks;
    double slow_time, longest_lead;
    char log[200];
} seen;

static void begin(void)
{
    memset(&seen, 0, sizeof seen);
}

/* EAGER and SLOW, with a channel without lookahead to the first. */
static pdes_model *pair_of(pdes_lp_type eager, pdes_lp_type slow)
{
    pdes_model *const model = pdes_model_create();
    eager.size = slow.size = sizeof eager;
    pdes_model_add_lps(model, &eager, 1, "eager", NULL);
    pdes_model_add_lps(model, &slow, 1, "slow", NULL);
    pdes_model_add_channel(model, SLOW, EAGER, 0, PDES_UNORDERED);
    return model;
}

static void keep_line(const pdes_note *line, void *context)
{
    (void)context;
    const size_t length = strlen(seen.log);
    (void)snprintf(seen.log + length, sizeof seen.log - length, "%s;", line->text);
}

/* Without latency a step has one event, so handlers are called in the order of the ranks' clocks.
 */
static pdes_options speculating(void)
{
    static const pdes_machine machine = {.size = sizeof machine, .event = {1e-6, 1e-6}};
    return (pdes_options){.size = sizeof(pdes_options),
                          .policy = pdes_policy_find("speculate"),
                          .machine = &machine,
                          .virtual_ranks = 2};
}

/* ---- News at time 2 that takes a second to work out, and an alarm at time 3 ---- */

enum slip {
    SLIP_FAIL,
    SLIP_SEND,
    SLIP_LOOP,
    SLIP_END,
    SLIP_LOG,
    SLIP_CANCEL,
    SLIP_FLOOD,
    SLIPS,
    SLIP_JUMP
};
static enum slip slip;
static jmp_buf landing;

struct listener {
    pdes_timer tick;
    bool informed;
};

static void await_news(pdes_lp *lp, void *state)
{
    pdes_schedule(lp, 3, ALARM, NULL, 0);
    ((struct listener *)state)->tick = pdes_schedule(lp, 4, TICK, NULL, 0);
}

/* More than an attempt may keep, which the handler must not notice. */
static void flood(pdes_lp *lp)
{
    for (int i = 0; i < 20000; i++)
        ck_assert(pdes_cancel(lp, pdes_schedule(lp, 1, TICK, NULL, 0)));
}

static void slip_up(pdes_lp *lp, const struct listener *listener)
{
    seen.slips++;
    if (slip == SLIP_FAIL)
        pdes_fail(lp, PDES_FAILED, "no news");
    else if (slip == SLIP_SEND)
        pdes_schedule(lp, -1, TICK, NULL, 0);
    else if (slip == SLIP_LOOP)
        pdes_schedule(lp, 0, ALARM, NULL, 0);
    else if (slip == SLIP_END)
        pdes_end(lp, 10);
    else if (slip == SLIP_LOG)
        pdes_log(lp, "no news");
    else if (slip == SLIP_CANCEL)
        pdes_cancel(lp, listener->tick);
    else if (slip == SLIP_FLOOD)
        flood(lp);
    else
        longjmp(landing, 1);
}

static void listen_for_news(pdes_lp *lp, void *state, const pdes_event *event)
{
    struct listener *const listener = state;
    listener->informed |= event->kind == NEWS;
    if (event->kind == ALARM && !listener->informed)
        slip_up(lp, listener);
    else
        pdes_log(lp, "%g", event->time);
}

static void tick_at_1(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, 1, TICK, NULL, 0);
}

static void work_out_news(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)state;
    (void)event;
    pdes_spend(lp, 1);
    pdes_send(lp, 0, 1, NEWS, NULL, 0);
}

static struct outcome run_listener(event_handler *slow_event, uint32_t ranks)
{
    const pdes_lp_type eager = {.state_size = sizeof(struct listener),
                                .start = await_news,
                                .event = listen_for_news,
                                .may_end = true,
                                .end_notice = 10,
                                .movable = true,
                                .speculative = true};
    pdes_model *const model =
        pair_of(eager, (pdes_lp_type){.start = tick_at_1, .event = slow_event});
    pdes_model_set_depth_limit(model, 3);
    pdes_options options = speculating();
    options.virtual_ranks = ranks;
    options.log = keep_line;
    begin();
    pdes_sim *const sim = pdes_sim_create(NULL, model, &options);
    if (setjmp(landing) == 0)
        pdes_sim_run(sim, 100);
    struct outcome outcome = {.status = pdes_sim_run(sim, 100)};
    outcome.summary = *pdes_sim_summary(sim);
    (void)snprintf(outcome.message, sizeof outcome.message, "%s", pdes_sim_error(sim));
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    return outcome;
}

START_TEST(nothing_is_left_of_an_event_that_is_undone)
{
    slip = (enum slip)_i;
    const struct outcome outcome = run_listener(work_out_news, 2);
    ck_assert_uint_gt(seen.slips, 0);
    ck_assert_msg(outcome.status == PDES_OK, "%s", outcome.message);
    ck_assert_str_eq(seen.log, "2;3;4;");
    ck_assert_uint_eq(outcome.summary.events, 4);
    ck_assert_uint_eq(outcome.summary.pending, 0);
    ck_assert_uint_ge(outcome.summary.undone, seen.slips);
    ck_assert(!outcome.summary.ended);
}
END_TEST

START_TEST(what_an_event_did_too_early_stands_if_nothing_overtakes_it)
{
    static const pdes_status statuses[SLIPS] = {[SLIP_FAIL] = PDES_FAILED,
                                                [SLIP_SEND] = PDES_BROKEN_PROMISE,
                                                [SLIP_LOOP] = PDES_ENDLESS_LOOP};
    static const char *const logs[SLIPS] = {"", "", "", "4;", "no news;4;", "", "4;"};
    slip = (enum slip)_i;
    const struct outcome alone = run_listener(ignore_event, 1);
    const struct outcome outcome = run_listener(ignore_event, 2);
    ck_assert_int_eq(outcome.status, statuses[slip]);
    ck_assert_str_eq(outcome.message, alone.message);
    ck_assert_str_eq(seen.log, logs[slip]);
    ck_assert(outcome.summary.ended == (slip == SLIP_END));
    ck_assert(outcome.status != PDES_OK || outcome.summary.digest == alone.summary.digest);
}
END_TEST

START_TEST(a_jump_out_of_an_attempt_fails_the_run_and_says_so)
{
    slip = SLIP_JUMP;
    const struct outcome outcome = run_listener(work_out_news, 2);
    ck_assert_int_eq(outcome.status, PDES_FAILED);
    ck_assert_ptr_nonnull(strstr(outcome.message, "might never have happened"));
    ck_assert_double_lt(outcome.summary.last_event_time, 3);
}
END_TEST

static void refuse_to_be_saved(pdes_lp *lp, void *state)
{
    (void)state;
    seen.saves++;
    pdes_fail(lp, PDES_FAILED, "not now");
}

START_TEST(an_lp_that_cannot_be_saved_waits_instead)
{
    const pdes_lp_type eager = {.start = tick_at_1,
                                .event = ignore_event,
                                .carry = refuse_to_be_saved,
                                .speculative = true};
    begin();
    pdes_model *const model =
        pair_of(eager, (pdes_lp_type){.start = tick_at_1, .event = work_out_news});
    const struct outcome outcome = run_model(NULL, model, speculating(), 100);
    ck_assert_msg(outcome.status == PDES_OK, "%s", outcome.message);
    ck_assert_uint_gt(seen.saves, 0);
    ck_assert_uint_eq(outcome.summary.events, 3);
}
END_TEST

/* ---- Two clocks that tick once in a unit of time. SLOW takes long, and may send news ---- */

static size_t block_size;
static bool sends_news;

static void tick_eagerly(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)state;
    seen.events[EAGER]++;
    seen.longest_lead = fmax(seen.longest_lead, event->time - seen.slow_time);
    if (event->kind == TICK)
        pdes_schedule(lp, 1, TICK, NULL, 0);
}

static void tick_slowly(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)state;
    seen.events[SLOW]++;
    seen.slow_time = event->time;
    pdes_spend(lp, 1e-3);
    pdes_schedule(lp, 1, TICK, NULL, 0);
    if (sends_news)
        pdes_send(lp, 0, 0.5, NEWS, NULL, 0);
}

static void start_with_block(pdes_lp *lp, void *state)
{
    *(void **)state = calloc(block_size, 1);
    seen.blocks++;
    tick_at_1(lp, state);
}

static void carry_block(pdes_lp *lp, void *state)
{
    *(void **)state = pdes_carry_block(lp, *(void **)state, block_size);
    seen.blocks += pdes_arriving(lp);
    seen.saves += !pdes_arriving(lp);
}

static void free_block(void *state)
{
    seen.blocks -= *(void **)state != NULL;
    free(*(void **)state);
}

static pdes_model *clocks(size_t size, bool news, bool speculative)
{
    begin();
    block_size = size;
    sends_news = news;
    return pair_of((pdes_lp_type){.state_size = sizeof(void *),
                                  .start = start_with_block,
                                  .event = tick_eagerly,
                                  .destroy = free_block,
                                  .carry = carry_block,
                                  .speculative = speculative},
                   (pdes_lp_type){.start = tick_at_1, .event = tick_slowly});
}

static pdes_summary run_clocks(pdes_model *model, pdes_options options, double until)
{
    const struct outcome outcome = run_model(NULL, model, options, until);
    ck_assert_msg(outcome.status == PDES_OK, "%s", outcome.message);
    ck_assert_uint_eq(seen.blocks, 0);
    return outcome.summary;
}

/* Before time 101 each clock ticks 100 times, and the news arrives 100 times. */
START_TEST(only_types_that_opt_in_are_run_ahead_and_each_vain_call_is_counted)
{
    const bool opts_in = _i;
    const pdes_summary summary = run_clocks(clocks(8, true, opts_in), speculating(), 101);
    ck_assert_uint_eq(summary.events, 300);
    ck_assert_uint_eq(seen.events[SLOW], 100);
    ck_assert_uint_eq(seen.events[EAGER], 200 + summary.undone);
    ck_assert(opts_in ? summary.undone > 0 : summary.undone == 0 && seen.saves == 0);
}
END_TEST

START_TEST(no_other_named_policy_runs_ahead)
{
    pdes_options options = options_for(_i, 2);
    options.balance = PDES_BALANCE_OFF;
    ck_assert_uint_eq(run_clocks(clocks(8, true, true), options, 101).undone, 0);
    ck_assert_uint_eq(seen.saves, 0);
}
END_TEST

/* Nothing is ever undone, so nothing but the limits holds the rank back. */
START_TEST(the_lead_grows_until_it_has_2048_events_or_5_mib)
{
    const size_t size = _i ? 128 << 10 : 8;
    const double most = _i ? 40 : 2048;
    run_clocks(clocks(size, false, true), speculating(), _i ? 1000 : 40000);
    ck_assert_double_gt(seen.longest_lead, most / 2);
    ck_assert_double_le(seen.longest_lead, most + 2);
}
END_TEST

/* All but the first few events of a lead would be overtaken. */
START_TEST(the_lead_shrinks_where_much_is_undone)
{
    const pdes_summary summary = run_clocks(clocks(8, true, true), speculating(), 2001);
    ck_assert_uint_le(summary.undone, summary.events / 2);
}
END_TEST

START_TEST(a_state_above_256_kib_is_not_saved_again)
{
    const pdes_summary summary = run_clocks(clocks(300 << 10, true, true), speculating(), 101);
    ck_assert_uint_eq(seen.saves, 1);
    ck_assert_uint_eq(summary.undone, 0);
}
END_TEST

/* On this machine only a null costs anything, besides the events. A reduction costs one, and a
 * state of 10,000 bytes three. Each undo here puts the LP back once for one event or more. */
START_TEST(a_virtual_machine_charges_for_saving_and_for_undone_events)
{
    const pdes_machine machine = {
        .size = sizeof machine, .event = {1e-5, 1e-5}, .null = {_i * 1e-6, _i * 1e-6}};
    pdes_options options = speculating();
    options.machine = &machine;
    pdes_model *const model = clocks(10000, true, true);
    pdes_sim *const sim = pdes_sim_create(NULL, model, &options);
    ck_assert_int_eq(pdes_sim_run(sim, 101), PDES_OK);
    const pdes_summary *const summary = pdes_sim_summary(sim);
    const pdes_rank_summary *const rank = pdes_sim_rank_summary(sim, EAGER);
    const double busy = rank->efficiency * summary->virtual_time;
    const double nulls = (busy - 1e-5 * (double)(rank->events + rank->undone)) / 1e-6;
    ck_assert_uint_gt(rank->undone, 0);
    ck_assert_double_ge(nulls, _i * 3.0 * seen.saves - 0.5);
    ck_assert_double_le(
        nulls,
        _i * (3.0 * (double)(seen.saves + rank->undone) + (double)summary->reductions) + 0.5);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
}
END_TEST

enum { PARCEL = 256 << 10, PENDING = 2000 };

static void await_alarm(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, 1500, ALARM, NULL, 0);
    for (int i = 0; i < PENDING; i++)
        pdes_schedule(lp, 1e6, TICK, NULL, 0);
}

static void post_parcel(pdes_lp *lp, void *state, const pdes_event *event)
{
    static const char parcel[PARCEL];
    (void)state;
    if (event->kind == ALARM)
        pdes_schedule(lp, 1e6, TICK, parcel, sizeof parcel);
}

/* Each piece of news undoes the alarm. The list drops no cancelled event while it has more others.
 */
START_TEST(the_payloads_of_undone_events_do_not_pile_up)
{
    const pdes_lp_type eager = {
        .start = await_alarm, .event = post_parcel, .movable = true, .speculative = true};
    const pdes_options options = speculating();
    sends_news = true;
    pdes_model *const model =
        pair_of(eager, (pdes_lp_type){.start = tick_at_1, .event = tick_slowly});
    pdes_sim *const sim = pdes_sim_create(NULL, model, &options);
    ck_assert_int_eq(pdes_sim_run(sim, 1), PDES_OK);
    const uint64_t before = pdes_sim_rank_summary(sim, EAGER)->peak_rss_kib;
    ck_assert_int_eq(pdes_sim_run(sim, 1501), PDES_OK);
    ck_assert_uint_gt(pdes_sim_summary(sim)->undone, 200);
    ck_assert_uint_lt(pdes_sim_rank_summary(sim, EAGER)->peak_rss_kib - before,
                      100 * PARCEL / 1024);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
}
END_TEST

/* ---- Mistakes ---- */

START_TEST(a_speculative_type_must_be_movable)
{
    const pdes_lp_type type = {.event = ignore_event, .speculative = true};
    const struct outcome outcome = run_model(NULL, pair_of(type, type), speculating(), 1);
    ck_assert_int_eq(outcome.status, PDES_INVALID);
    ck_assert_ptr_nonnull(strstr(outcome.message, "the type of eager is speculative"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, nothing_is_left_of_an_event_that_is_undone, 0, SLIPS);
    tcase_add_loop_test(tests, what_an_event_did_too_early_stands_if_nothing_overtakes_it, 0,
                        SLIPS);
    tcase_add_loop_test(tests, only_types_that_opt_in_are_run_ahead_and_each_vain_call_is_counted,
                        0, 2);
    tcase_add_loop_test(tests, no_other_named_policy_runs_ahead, 0, POLICIES);
    tcase_add_loop_test(tests, the_lead_grows_until_it_has_2048_events_or_5_mib, 0, 2);
    tcase_add_test(tests, a_jump_out_of_an_attempt_fails_the_run_and_says_so);
    tcase_add_test(tests, an_lp_that_cannot_be_saved_waits_instead);
    tcase_add_test(tests, the_payloads_of_undone_events_do_not_pile_up);
    tcase_add_test(tests, the_lead_shrinks_where_much_is_undone);
    tcase_add_test(tests, a_state_above_256_kib_is_not_saved_again);
    tcase_add_loop_test(tests, a_virtual_machine_charges_for_saving_and_for_undone_events, 0, 2);
    tcase_add_test(tests, a_speculative_type_must_be_movable);
}
