/* Networks of constant times, whose every event can be worked out by hand. */
#include "network/harness.h"

#include <string.h>

/* A job every `gap`, from time `gap` on, each served for `service`. */
static struct network regular_queue(struct network_station queue, double gap, double service)
{
    struct network network = {0};
    add_class(&network, NULL, 0);
    add_single(&network, queue);
    serve(&network, IN, 0, add_constant(&network, gap));
    serve(&network, QUEUE, 0, add_constant(&network, service));
    return network;
}

/* A long job runs from 0 and needs 10. Short ones take the server at 3, 6, 9 and 12 for 1 each, and
 * each cancels the timer of the long one, which ends at 14. */
START_TEST(an_interrupted_job_resumes_where_it_was_stopped)
{
    struct network network = {0};
    add_single(&network, (struct network_station){.discipline = NETWORK_PREEMPTIVE});
    const uint32_t slow = add_class(&network, "long", 0);
    const uint32_t quick = add_class(&network, "short", 1);
    serve(&network, IN, quick, add_constant(&network, 3));
    serve(&network, QUEUE, quick, add_constant(&network, 1));
    serve(&network, QUEUE, slow, add_constant(&network, 10));
    network_add_population(
        &network, (struct network_population){.station = QUEUE, .job_class = slow, .count = 1});

    const json_t *const report = run_once(&network, (struct how){.until = 15});
    is_exactly(report, "system/long/response", 14);
    is_exactly(report, "queue/long/wait", 4);
    is_exactly(report, "queue/long/utilization", 10.0 / 15);
    is_exactly(report, "queue/short/response", 1);
    is_exactly(report, "system/inside", 0);
}
END_TEST

/* Ten jobs start, and one leaves each unit of time. At 4.5 six are still there. */
START_TEST(the_warm_up_resets_statistics_and_keeps_the_jobs)
{
    struct network network = regular_queue((struct network_station){.discipline = _i}, 1000, 1);
    network_add_population(&network, (struct network_population){.station = QUEUE, .count = 10});
    const json_t *const report = run_once(&network, (struct how){.until = 12.5, .warmup = 4.5});
    is_exactly(report, "queue/jobs", (6 * 0.5 + 5 + 4 + 3 + 2 + 1) / 8);
    is_exactly(report, "queue/waiting", (5 * 0.5 + 4 + 3 + 2 + 1) / 8);
    is_exactly(report, "queue/utilization", 5.5 / 8);
    is_exactly(report, "queue/throughput", 6.0 / 8);
    is_exactly(report, "queue/response", 7.5);
    is_near(report, "queue/response_p50", 7, 0.016);
}
END_TEST

/* By 10.5 ten jobs have come. Those that left the queue at 3, 5, 7 and 9 then travel for 4. */
START_TEST(jobs_left_at_the_end_are_reported_also_on_links)
{
    struct network network = regular_queue((struct network_station){.discipline = _i}, 1, 2);
    network.routes[1].delay = 4;
    const json_t *const report = run_once(&network, (struct how){.until = 10.5});
    is_exactly(report, "in/throughput", 10 / 10.5);
    is_exactly(report, "queue/inside", 6);
    is_exactly(report, "system/inside", 8);
    is_exactly(report, "system/throughput", 2 / 10.5);
}
END_TEST

START_TEST(what_happens_exactly_at_the_end_is_not_counted)
{
    struct network network = regular_queue((struct network_station){.discipline = _i}, 2, 1);
    const json_t *const report = run_once(&network, (struct how){.until = 5});
    is_exactly(report, "queue/throughput", 1.0 / 5);
    is_exactly(report, "queue/inside", 1);
}
END_TEST

START_TEST(a_departure_makes_room_for_an_arrival_at_the_same_instant)
{
    struct network network =
        regular_queue((struct network_station){.discipline = _i, .capacity = 1}, 1, 1);
    is_exactly(run_once(&network, (struct how){.until = 100}), "queue/drops", 0);
}
END_TEST

START_TEST(a_full_load_of_clockwork_is_stable)
{
    struct network network = regular_queue((struct network_station){0}, 0.1, 0.1);
    const json_t *const report = run_once(&network, (struct how){0});
    is_near(report, "queue/response", 0.1, 1e-6);
    ck_assert(!has_row(report, "queue/unstable"));
    ck_assert_double_eq(figure(report, "precision_reached"), 1);
}
END_TEST

/* Jobs come at 10, 20, ... and go left and right in turn. */
START_TEST(replayed_values_are_taken_in_turn_and_start_over)
{
    struct network network = {0};
    add_class(&network, NULL, 0);
    const uint32_t in =
        add_served(&network, STATION("in", .kind = NETWORK_SOURCE), add_constant(&network, 10));
    const uint32_t queue =
        add_served(&network, STATION("queue", .servers = 1),
                   network_add_distribution(&network, DISTRIBUTION(REPLAY, 1, 2, 6)));
    lead(&network, in, queue, 1);
    lead_by(&network, queue, add_plain(&network, "left", NETWORK_SINK), NETWORK_ROUND_ROBIN);
    lead_by(&network, queue, add_plain(&network, "right", NETWORK_SINK), NETWORK_ROUND_ROBIN);

    is_exactly(run(&network, (struct how){.until = 19}), "queue/response", 1);
    is_exactly(run(&network, (struct how){.until = 29}), "queue/response", 1.5);
    const json_t *const report = run_once(&network, (struct how){.until = 59});
    is_exactly(report, "queue/response", (1 + 2 + 6 + 1 + 2) / 5.0);
    is_exactly(report, "left/throughput", 3.0 / 59);
}
END_TEST

START_TEST(jobs_routed_at_one_instant_see_each_other_in_the_queues)
{
    struct network network = {0};
    add_class(&network, NULL, 0);
    const uint32_t router = add_plain(&network, "router", NETWORK_ROUTER);
    const uint32_t out = add_plain(&network, "out", NETWORK_SINK);
    for (int i = 0; i < 3; i++) {
        const char name[] = {(char)('a' + i), '\0'};
        const uint32_t queue =
            add_served(&network, STATION(name, .servers = 1), add_constant(&network, 5));
        lead_by(&network, router, queue, NETWORK_SHORTEST_QUEUE);
        lead(&network, queue, out, 1);
    }
    network_add_population(&network, (struct network_population){.station = router, .count = 30});
    const json_t *const report = run_once(&network, (struct how){.until = 1});
    is_exactly(report, "a/inside", 10);
    is_exactly(report, "b/inside", 10);
    is_exactly(report, "c/inside", 10);
}
END_TEST

/* The one place is taken for the 2 of the journey and the 1 of the service. */
START_TEST(a_job_on_its_way_to_a_blocking_queue_has_its_place)
{
    struct network network =
        regular_queue((struct network_station){.capacity = 1, .full = NETWORK_BLOCK}, 0.5, 1);
    network.routes[0].delay = 2;
    const json_t *const report = run_once(&network, (struct how){.until = 330, .warmup = 30});
    is_exactly(report, "system/throughput", 1.0 / 3);
    is_exactly(report, "queue/jobs", 1.0 / 3);
}
END_TEST

START_TEST(a_full_queue_that_feeds_itself_is_no_deadlock)
{
    struct network network = {0};
    const uint32_t queue =
        add_served(&network, STATION("queue", .capacity = 2, .full = NETWORK_BLOCK),
                   add_constant(&network, 1));
    add_closed_class(&network, NULL, queue, 2);
    lead(&network, queue, queue, 1);
    is_exactly(run_once(&network, (struct how){.until = 20.5, .warmup = 10.5}), "system/response",
               2);
}
END_TEST

/* Two full queues wait for each other from time 3 on, while a third, apart, goes on working. */
START_TEST(a_deadlock_is_reported_with_its_cycle_and_time)
{
    const struct how ways[] = {
        {.until = 1000}, {.until = 1e15}, {.seed = 1}, {.until = 1000, .replications = 3}};
    struct network network = regular_queue((struct network_station){0}, 1, 0.5);
    const uint32_t a = add_served(&network, STATION("a", .capacity = 1, .full = NETWORK_BLOCK),
                                  add_constant(&network, 2));
    const uint32_t b = add_served(
        &network, STATION("b", .capacity = 1, .full = NETWORK_BLOCK, .discipline = NETWORK_SHARING),
        add_constant(&network, 3));
    lead(&network, a, b, 1);
    lead(&network, b, a, 1);
    network_add_population(&network, (struct network_population){.station = a, .count = 1});
    network_add_population(&network, (struct network_population){.station = b, .count = 1});

    char message[PDES_MESSAGE_SIZE];
    ck_assert_ptr_null(try_run(&network, ways[_i], message));
    ck_assert_msg(strstr(message, "deadlock at time 3: the full queues a -> b -> a"), "%s",
                  message);
    network_free(&network);
}
END_TEST

/* At the end every queue of the line is full and blocked, but the last is at work. */
START_TEST(a_blocked_line_is_no_deadlock)
{
    struct network network = {0};
    add_class(&network, NULL, 0);
    add_source(&network, "in", 10);
    for (uint32_t i = 1; i <= 4; i++) {
        const char name[] = {(char)('0' + i), '\0'};
        add_served(&network, STATION(name, .capacity = 1, .full = NETWORK_BLOCK),
                   add_constant(&network, i == 4 ? 1000 : 1));
    }
    add_plain(&network, "out", NETWORK_SINK);
    for (uint32_t i = 0; i <= 4; i++)
        lead(&network, i, i + 1, 1);
    const json_t *const report = run_once(&network, (struct how){.until = 200, .warmup = 100});
    is_exactly(report, "1/blocked", 1);
    is_exactly(report, "system/inside", 4);
}
END_TEST

void add_tests(TCase *tests)
{
    /* Loops go over disciplines. */
    const int one_at_a_time = NETWORK_RANDOM_ORDER + 1;
    const int all = NETWORK_LCFS_PREEMPTIVE + 1;
    tcase_add_test(tests, an_interrupted_job_resumes_where_it_was_stopped);
    tcase_add_loop_test(tests, the_warm_up_resets_statistics_and_keeps_the_jobs, 0, one_at_a_time);
    tcase_add_loop_test(tests, the_warm_up_resets_statistics_and_keeps_the_jobs, NETWORK_PRIORITY,
                        all);
    tcase_add_loop_test(tests, jobs_left_at_the_end_are_reported_also_on_links, 0, one_at_a_time);
    tcase_add_loop_test(tests, what_happens_exactly_at_the_end_is_not_counted, 0, all);
    tcase_add_loop_test(tests, a_departure_makes_room_for_an_arrival_at_the_same_instant, 0, all);
    tcase_add_test(tests, a_full_load_of_clockwork_is_stable);
    tcase_add_test(tests, replayed_values_are_taken_in_turn_and_start_over);
    tcase_add_test(tests, jobs_routed_at_one_instant_see_each_other_in_the_queues);
    tcase_add_test(tests, a_job_on_its_way_to_a_blocking_queue_has_its_place);
    tcase_add_test(tests, a_full_queue_that_feeds_itself_is_no_deadlock);
    tcase_add_loop_test(tests, a_deadlock_is_reported_with_its_cycle_and_time, 0, 4);
    tcase_add_test(tests, a_blocked_line_is_no_deadlock);
}
