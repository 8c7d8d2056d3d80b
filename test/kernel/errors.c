/* Mistakes in handlers, descriptions and options each give one message that names the cause. */
#include <string.h>

#include "kernel/mistakes.h"
#include "support/suite.h"

static void expect(struct outcome outcome, pdes_status status, const char *words)
{
    ck_assert_msg(strstr(outcome.message, words) != NULL, "\"%s\" lacks \"%s\"", outcome.message,
                  words);
    ck_assert_int_eq(outcome.status, status);
}

static void expect_invalid(pdes_model *model, pdes_options options, const char *words)
{
    expect(run_model(NULL, model, options, 1), PDES_INVALID, words);
}

/* In other simulators this surfaces late, at the receiver, and only across ranks. */
START_TEST(a_broken_rule_is_caught_at_the_send_on_one_rank_as_on_many)
{
    const struct mistake *const mistake = &mistakes[_i];
    const struct outcome alone = run_model(NULL, model_with(mistake), options_for(0, 0), INFINITY);
    expect(alone, mistake->status, mistake->words);
    for (int policy = 0; policy < POLICIES; policy++) {
        pdes_options options = options_for(policy, 4);
        options.shuffle = policy % 2 == 0;
        expect(run_model(NULL, model_with(mistake), options, INFINITY), alone.status,
               alone.message);
    }
}
END_TEST

static void loop(pdes_lp *lp, void *state)
{
    (void)state;
    pdes_schedule(lp, 0, 0, NULL, 0);
}

static void keep_looping(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)event;
    loop(lp, state);
}

START_TEST(the_default_depth_limit_grows_with_the_model)
{
    const struct outcome outcome =
        run_model(NULL, model_of(3, loop, keep_looping), options_for(0, 0), 1);
    expect(outcome, PDES_ENDLESS_LOOP, "a chain of 100003 events");
}
END_TEST

START_TEST(a_mistake_in_the_description_is_kept_until_the_run)
{
    const pdes_options options = options_for(0, 0);
    pdes_model *model = model_of(2, NULL, ignore_event);
    ck_assert_uint_eq(pdes_model_add_channel(model, 0, 2, 1, PDES_ORDERED), PDES_NONE);
    ck_assert_uint_eq(pdes_model_add_mesh(model, 0, 2, 1), PDES_NONE);
    expect_invalid(model, options, "a channel names LP 2, but only 2 LPs have been added");

    model = model_of(2, NULL, ignore_event);
    pdes_model_add_handshake(model, 1, 0, 1, -0.5, 1);
    expect_invalid(model, options, "a handshake from lp[1] has the minimum delay -0.5");

    model = model_of(2, NULL, ignore_event);
    pdes_model_add_mesh(model, 1, UINT32_MAX, 1);
    expect_invalid(model, options, "a mesh names LP 4294967295");

    model = model_of(2, NULL, ignore_event);
    pdes_model_set_weight(model, 0, 2, NAN);
    expect_invalid(model, options, "must be finite and positive");

    expect_invalid(model_of(0, NULL, ignore_event), options, "a call adds at least 1");
    expect_invalid(model_of(UINT32_MAX, NULL, ignore_event), options, "at most 2147483647");
    expect_invalid(model_of(1, NULL, NULL), options, "has no event handler");
    expect(run_model(NULL, NULL, options, 1), PDES_NO_MEMORY, "out of memory");
}
END_TEST

START_TEST(a_mistake_in_the_options_is_named)
{
    pdes_options options = {0};
    expect_invalid(token_ring(2, 1), options, "set the `size` of a pdes_options");
    options = options_for(0, 0);
    options.shuffle = true;
    expect_invalid(token_ring(2, 1), options, "needs virtual ranks");
    expect_invalid(token_ring(2, 1), options_for(0, PDES_MAX_VIRTUAL_RANKS + 1), "limit of 65536");
    options = options_for(0, 2);
    options.machine = &(const pdes_machine){.size = sizeof(pdes_machine), .event = {2, 1}};
    expect_invalid(token_ring(2, 1), options, "low <= high");
    expect(run_model(NULL, token_ring(2, 1), options_for(0, 0), NAN), PDES_INVALID,
           "cannot run until");

    pdes_model *const model = model_of(6000, NULL, ignore_event);
    pdes_model_add_mesh(model, 0, 6000, 1);
    expect_invalid(model, options_for(0, PDES_RANK_PER_LP), "at most 5792 virtual ranks");
}
END_TEST

START_TEST(options_of_other_versions_are_read_as_far_as_they_go)
{
    struct {
        pdes_options known;
        uint64_t future;
    } newer = {.known = {.size = sizeof newer}};
    pdes_model *const model = token_ring(2, 1);
    for (newer.future = 0; newer.future < 2; newer.future++) {
        pdes_sim *const sim = pdes_sim_create(NULL, model, &newer.known);
        ck_assert_int_eq(pdes_sim_run(sim, 3), newer.future == 0 ? PDES_OK : PDES_INVALID);
        pdes_sim_destroy(sim);
    }
    const pdes_options older = {.size = offsetof(pdes_options, policy), .work = NAN};
    ck_assert_int_eq(run_model(NULL, model, older, 3).status, PDES_OK);
}
END_TEST

static void meddle(pdes_lp *lp, const void *state)
{
    (void)state;
    const int way = *(const int *)pdes_context(lp);
    if (way == 0)
        pdes_send(lp, 0, 1, 0, NULL, 0);
    else if (way == 1)
        pdes_schedule(lp, 1, 0, NULL, 0);
    else if (way == 2)
        pdes_promise_time(lp, 0, 9);
    else
        pdes_cancel(lp, (pdes_timer){0});
}

START_TEST(a_report_handler_may_only_report)
{
    const pdes_lp_type type = {.size = sizeof type, .event = ignore_event, .report = meddle};
    pdes_model *const model = pdes_model_create();
    pdes_model_add_lps(model, &type, 1, "meddler", &_i);
    add_ring(model, 1, 1);
    expect_invalid(model, options_for(0, 0), "in its report handler, which may only report");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_broken_rule_is_caught_at_the_send_on_one_rank_as_on_many, 0,
                        mistake_count);
    tcase_add_test(tests, the_default_depth_limit_grows_with_the_model);
    tcase_add_test(tests, a_mistake_in_the_description_is_kept_until_the_run);
    tcase_add_test(tests, a_mistake_in_the_options_is_named);
    tcase_add_test(tests, options_of_other_versions_are_read_as_far_as_they_go);
    tcase_add_loop_test(tests, a_report_handler_may_only_report, 0, 4);
}
