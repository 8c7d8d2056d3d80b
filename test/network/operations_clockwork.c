/* Pools, impatience, shifts and breakdowns with constant times, against timetables worked out from
 * the manual's rules. */
#include "network/from_text.h"

#include <math.h>
#include <string.h>

static const struct how ONCE = {.replications = 1};

START_TEST(a_backlog_is_measured_from_its_start_to_its_last_job)
{
    static const struct how ways[] = {
        {.seed = 1}, {.replications = 1}, {.auto_warmup = true}, {.precision = 0.01}};
    const json_t *const report = run(stations("  desk: {jobs: 20, service: 1, to: out}"), ways[_i]);
    is_exactly(report, "system/response", 10.5);
    is_exactly(report, "desk/response", 10.5);
    is_exactly(report, "system/jobs", 10.5);
    is_exactly(report, "desk/utilization", 1);
    ck_assert(figure(report, "warmup") == 0 && figure(report, "simulated_time") == 20);
    ck_assert(!has_note(report, "warm-up"));
}
END_TEST

START_TEST(a_warm_up_that_outlasts_a_backlog_gets_a_note)
{
    ck_assert(has_note(
        run(stations("  desk: {jobs: 20, service: 1, to: out}"), (struct how){.warmup = 30}),
        "drained at time 20"));
}
END_TEST

START_TEST(jobs_that_cannot_leave_do_not_drain)
{
    const json_t *const report =
        run(stations("  desk: {jobs: 2, service: {exponential: 1}, to: desk}"), (struct how){0});
    ck_assert_double_eq(figure(report, "precision_reached"), 1);
    agrees(report, "desk/response", 2);
}
END_TEST

/* Batches of 3 come at 2, 4 and 6, the last cut to 1; or only those before 6. */
START_TEST(a_source_stops_after_its_jobs_or_at_its_time)
{
    const json_t *const report =
        run(stations("  in: {type: source, interarrival: 2, batch: 3, %s, to: desk}\n"
                     "  desk: {service: 1, to: out}\nperiods: {every: 4, until: 12}",
                     _i ? "until: 6" : "jobs: 7"),
            ONCE);
    is_exactly(report, "system/response", _i ? 15.0 / 6 : 18.0 / 7);
    ck_assert_double_eq(figure(report, "simulated_time"), _i ? 8 : 9);
    is_exactly(report, "desk@0-4/arrivals", 0.75);
    is_exactly(report, "desk@0-4/wait", 1);
    is_exactly(report, "desk@0-4/jobs", 5.0 / 4);
    is_exactly(report, "desk@4-8/wait", 2);
    is_exactly(report, "desk@8-12/utilization", _i ? 0 : 0.25);
    ck_assert(isnan(result(report, "system/response").ci95));
}
END_TEST

/* Each has jobs at `desk` from the start, and gives their mean response and the end of the run. */
static const struct {
    const char *keys;
    double response, end;
} timetables[] = {
    /* Two leave at 2. Both that follow finish at 4, beyond the shift. The last waits until 10. */
    {"jobs: 5, service: 2, servers: {from: {0: 2, 3: 0}, repeat: 10}", 24.0 / 5, 12},
    /* A server whose shift ends with a service starts no other. */
    {"jobs: 2, service: 3, servers: {from: {0: 1, 3: 0}, repeat: 10}", 8, 13},
    /* Nobody works before 5. */
    {"jobs: 2, service: 1, servers: {from: {5: 1}}", 6.5, 7},
    /* Sharing stops with the shift: each has had 1.5 by 3. */
    {"jobs: 2, service: 2, discipline: ps, servers: {from: {0: 1, 3: 0}, repeat: 10}", 11, 11},
    /* Down from 3 to 4 and from 7 to 8. The second job resumes first, and leaves at 5. */
    {"jobs: 4, service: 2, breakdowns: {uptime: 3, repair: 1}", 24.0 / 4, 10},
    {"jobs: 3, servers: 2, service: 4, breakdowns: {uptime: 3, repair: 1, together: yes}", 20.0 / 3,
     10},
    /* Served at 0, 2 and 4, the last just as its patience ends. */
    {"jobs: 5, service: 2, patience: 4", 4, 6},
    {"jobs: 5, service: 2, patience: 3, discipline: sjf", 3, 4}};

START_TEST(shifts_breakdowns_and_patience_keep_their_timetables)
{
    const json_t *const report = run(stations("  desk: {%s, to: out}", timetables[_i].keys), ONCE);
    is_exactly(report, "system/response", timetables[_i].response);
    ck_assert_double_eq(figure(report, "simulated_time"), timetables[_i].end);
    is_exactly(report, "system/inside", 0);
}
END_TEST

START_TEST(utilization_is_of_the_servers_on_duty)
{
    const json_t *const report =
        run(stations("  in: {type: source, interarrival: 1, to: desk}\n"
                     "  desk: {service: 0.5, servers: {values: [1, 4], every: 5}, to: out}"),
            (struct how){.until = 110, .warmup = 10, .replications = 1});
    is_exactly(report, "desk/servers", 2.5);
    is_exactly(report, "desk/utilization", 0.2);
    is_exactly(report, "desk@0-5/utilization", 0.5);
    is_exactly(report, "desk@5-10/utilization", 0.125);
    is_exactly(report, "desk@5-10/servers", 4);
}
END_TEST

START_TEST(an_automatic_run_lasts_whole_cycles)
{
    const json_t *const report =
        run(stations("  in: {type: source, rate: {values: [1, 3], every: 7}, to: desk}\n"
                     "  desk: {service: 0.2, servers: {values: [1, 2, 1], every: 2}, to: out}"),
            (struct how){.precision = 0.1, .replications = 2});
    ck_assert_double_gt(figure(report, "warmup"), 0);
    ck_assert_double_eq(fmod(figure(report, "warmup"), 42), 0);
    ck_assert_double_eq(fmod(figure(report, "simulated_time"), 42), 0);
}
END_TEST

START_TEST(jobs_that_a_schedule_leaves_behind_get_a_note)
{
    const json_t *const report =
        run(stations("  desk: {jobs: 5, service: 2, servers: {from: {0: 1, 3: 0}}, to: out,\n"
                     "    breakdowns: {uptime: 50, repair: 1}}"),
            ONCE);
    is_exactly(report, "system/inside", 3);
    ck_assert(has_note(report, "3 jobs never left"));
}
END_TEST

/* Jobs of length 10 come at 0, 1 and 2 to two servers. The third interrupts the first until 11, or
 * the second until 10. */
START_TEST(preemptive_lcfs_interrupts_the_oldest_unless_told_otherwise)
{
    const json_t *const report = run(
        stations("  in: {type: source, to: desk, classes: {later: {interarrival: 1, jobs: 2}}}\n"
                 "  desk: {servers: 2, discipline: preemptive-lcfs, service: 10, to: out, classes: "
                 "{first: {jobs: 1}}%s}\n"
                 "classes: [first, later]",
                 _i ? ", interrupt: newest" : ""),
        ONCE);
    is_exactly(report, "system/first/response", _i ? 10 : 19);
    is_exactly(report, "system/later/response", _i ? 14 : 10);
}
END_TEST

/* With one unit, the second job starts at 3, when the first has left both stations. */
START_TEST(a_unit_is_held_across_stations)
{
    const json_t *const report = run(
        stations("  pool: {type: pool, units: 1}\n"
                 "  a: {jobs: 2, holds: pool, service: 1, to: b}\n"
                 "  b: {holds: pool, service: 2, to: c}\n  c: {type: delay, service: 4, to: out}"),
        ONCE);
    is_exactly(report, "system/response", 8.5);
    is_exactly(report, "pool/wait", 1.5);
    is_exactly(report, "pool/utilization", 0.6);
    is_exactly(report, "system/jobs", 1.7);
}
END_TEST

/* Of 3 units, `large` takes 2. The second large one is passed by a small one at 0. At 1 the urgent
 * one goes first and then the other small one; at 2 the large one. */
START_TEST(a_pool_serves_by_priority_and_passes_jobs_that_do_not_fit)
{
    const json_t *const report =
        run(stations(
                "  pool: {type: pool, units: 3, classes: {large: {takes: 2}, urgent: {takes: 2}}}\n"
                "  use: {type: delay, holds: pool, service: 1, to: out, classes: {large: {jobs: "
                "2}, small: {jobs: 2}, urgent: {jobs: 1}}}\n"
                "classes: {large: , small: , urgent: {priority: 1}}"),
            ONCE);
    is_exactly(report, "pool/large/wait", 1);
    is_exactly(report, "pool/small/wait", 0.5);
    is_exactly(report, "pool/urgent/wait", 1);
}
END_TEST

START_TEST(a_unit_that_comes_back_at_the_instant_of_an_arrival_is_free)
{
    const json_t *const report =
        run(stations("  in: {type: source, interarrival: 1, jobs: 10, to: use}\n"
                     "  pool: {type: pool, units: 1, when-full: drop}\n  use: {holds: pool, "
                     "service: 1, to: out}"),
            ONCE);
    is_exactly(report, "system/share_lost", 0);
}
END_TEST

/* One job at a time takes 3, since its tasks share its unit; with a unit for each task, 2 + 3. */
START_TEST(tasks_share_the_units_of_their_fork)
{
    const char *const holds = _i ? "" : ", holds: pool";
    const json_t *const report =
        run(stations("  pool: {type: pool, units: 1}\n"
                     "  start: {type: delay, jobs: 2, service: 0, to: split}\n  split: {type: "
                     "fork, to: disk%s}\n"
                     "  disk: {type: delay, count: 2, holds: pool, service: 1 + i, to: meet}\n"
                     "  meet: {type: join, to: out%s}",
                     holds, holds),
            ONCE);
    ck_assert_double_eq(figure(report, "simulated_time"), _i ? 10 : 6);
}
END_TEST

START_TEST(a_pool_follows_its_schedule)
{
    const json_t *const report =
        run(stations("  pool: {type: pool, units: {from: {0: 1, 3: 0, 7: 2}}}\n"
                     "  use: {type: delay, jobs: 4, holds: pool, service: 2, to: out}"),
            ONCE);
    is_exactly(report, "pool/wait", (0 + 2 + 7 + 7) / 4.0);
}
END_TEST

#define CROSSING(left_keys)                                                                        \
    "  left: {type: pool, units: 1" left_keys "}\n  right: {type: pool, units: 1}\n"               \
    "  a: {jobs: 1, holds: left, service: 1, to: both}\n  b: {jobs: 1, holds: right, service: 2, " \
    "to: both}\n"                                                                                  \
    "  both: {holds: [left, right], service: 1, to: out}\n"

/* Whether the run drains, or the rest of the network works on. */
START_TEST(a_deadlock_on_pools_is_named)
{
    char message[PDES_MESSAGE_SIZE];
    ck_assert_ptr_null(
        try_run(stations(CROSSING("") "%s", _i ? "  in: {type: source, rate: 1, to: out}" : ""),
                (struct how){.until = _i * 100, .replications = 1}, message));
    ck_assert_msg(
        strstr(message, "deadlock at time 2: ") &&
            (strstr(message, "left -> right -> left") || strstr(message, "right -> left -> right")),
        "%s", message);
}
END_TEST

/* At 5 the two still wait for each other. The one gives up at 12, and the other is done at 13. */
START_TEST(patience_ends_a_deadlock)
{
    is_exactly(
        run(stations(CROSSING(", patience: 10")), (struct how){.until = 5, .replications = 1}),
        "system/inside", 2);
    const json_t *const report = run(stations(CROSSING(", patience: 10")), ONCE);
    is_exactly(report, "system/response", 13);
    is_exactly(report, "system/time_to_loss", 12);
    is_exactly(report, "left/share_abandoned", 0.5);
}
END_TEST

/* One waits for the other, which will finish. */
START_TEST(waiting_with_units_in_hand_is_no_deadlock)
{
    const json_t *const report =
        run(stations("  left: {type: pool, units: 2}\n  right: {type: pool, units: 2}\n"
                     "  a: {jobs: 1, holds: left, service: 1, to: both}\n  b: {jobs: 1, holds: "
                     "right, service: 1, to: both}\n"
                     "  both: {jobs: 1, holds: [left, right], service: 10, to: out}"),
            (struct how){.until = 5, .replications = 1});
    is_exactly(report, "left/inside", 1);
    is_exactly(report, "right/inside", 1);
}
END_TEST

/* Two of low priority wait. One of high priority, which balks at 2, does not count them. */
START_TEST(balking_can_count_only_those_ahead)
{
    const json_t *const report =
        run(stations("  in: {type: source, to: desk, classes: {high: {interarrival: 1, jobs: 1}}}\n"
                     "  desk: {discipline: priority, service: 5, balk: 2, balk-counts: %s, to: "
                     "out, classes: {low: {jobs: 3}}}\n"
                     "classes: {low: , high: {priority: 1}}",
                     _i ? "ahead" : "all"),
            ONCE);
    is_exactly(report, "desk/high/share_lost", _i ? 0 : 1);
}
END_TEST

START_TEST(an_overloaded_pool_or_failing_queue_is_unstable_but_not_an_impatient_one)
{
    static const char *const desks[] = {"holds: pool, type: delay",
                                        "servers: 2, breakdowns: {uptime: 1, repair: 1}",
                                        "servers: {values: [2, 0], every: 5}", "patience: 100"};
    const json_t *const report =
        run(stations("  in: {type: source, rate: 1.5, to: desk}\n  pool: {type: pool, units: 1}\n"
                     "  desk: {service: 1, to: out, %s}",
                     desks[_i]),
            (struct how){.until = 5000, .replications = 1});
    ck_assert_int_eq(has_note(report, _i == 0 ? "Pool 'pool' is unstable" : "is unstable"), _i < 3);
}
END_TEST

START_TEST(a_join_without_a_fork_points_to_pools)
{
    const json_t *const report = run(
        stations("  a: {jobs: 1, service: 1, to: %s}\n  split: {type: fork, tasks: 2, to: meet}\n"
                 "  meet: {type: join, to: out}",
                 _i ? "split" : "meet"),
        ONCE);
    ck_assert_int_eq(has_note(report, "type pool"), !_i);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_backlog_is_measured_from_its_start_to_its_last_job, 0, 4);
    tcase_add_test(tests, a_warm_up_that_outlasts_a_backlog_gets_a_note);
    tcase_add_test(tests, jobs_that_cannot_leave_do_not_drain);
    tcase_add_loop_test(tests, a_source_stops_after_its_jobs_or_at_its_time, 0, 2);
    tcase_add_loop_test(tests, shifts_breakdowns_and_patience_keep_their_timetables, 0,
                        COUNT(timetables));
    tcase_add_test(tests, utilization_is_of_the_servers_on_duty);
    tcase_add_test(tests, an_automatic_run_lasts_whole_cycles);
    tcase_add_test(tests, jobs_that_a_schedule_leaves_behind_get_a_note);
    tcase_add_loop_test(tests, preemptive_lcfs_interrupts_the_oldest_unless_told_otherwise, 0, 2);
    tcase_add_test(tests, a_unit_is_held_across_stations);
    tcase_add_test(tests, a_pool_serves_by_priority_and_passes_jobs_that_do_not_fit);
    tcase_add_test(tests, a_unit_that_comes_back_at_the_instant_of_an_arrival_is_free);
    tcase_add_loop_test(tests, tasks_share_the_units_of_their_fork, 0, 2);
    tcase_add_test(tests, a_pool_follows_its_schedule);
    tcase_add_loop_test(tests, a_deadlock_on_pools_is_named, 0, 2);
    tcase_add_test(tests, patience_ends_a_deadlock);
    tcase_add_test(tests, waiting_with_units_in_hand_is_no_deadlock);
    tcase_add_loop_test(tests, balking_can_count_only_those_ahead, 0, 2);
    tcase_add_loop_test(
        tests, an_overloaded_pool_or_failing_queue_is_unstable_but_not_an_impatient_one, 0, 4);
    tcase_add_loop_test(tests, a_join_without_a_fork_points_to_pools, 0, 2);
}
