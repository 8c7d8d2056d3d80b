/* Fails each allocation of a whole simulation in turn: building the model, creating, running,
 * collecting, tracing and explaining. PDES_MEMORY_CASES sets the number of scenarios. */
#include "property/allocator.h"
#include "property/scratch.h"
#include "property/trial.h"
#include "support/suite.h"

#include <stdlib.h>
#include <string.h>

enum { QUICK_SCENARIOS = POLICIES };

/* The scenario with this number among those of moderate size that need several kinds of memory.
 * Two in three are sure to have rules. */
static history find_scenario(scenario *plot, int number)
{
    for (uint64_t seed = (uint64_t)number << 32;; seed++) {
        scenario_draw(plot, seed);
        const history past = reference_run(plot);
        if (plot->features & HAS_LARGE_PAYLOADS && plot->lp_count >= 3 && plot->lp_count <= 12 &&
            (number % 3 == 0 || plot->numbered_count + 4 <= plot->wire_count) && past.count >= 50 &&
            past.count <= 300)
            return past;
        free(past.entries);
    }
}

/* With checkpoints in `folder`, unless that is NULL. */
static verdict run(const scenario *plot, const history *past, setup way, const char *folder)
{
    verdict outcome = {0};
    if (folder != NULL)
        outcome.status = pdes_checkpoint_open(&way.checkpoint, NULL, folder, outcome.text);
    if (outcome.status == PDES_OK)
        outcome = trial_run(NULL, plot, past, &way);
    pdes_checkpoint_close(way.checkpoint);
    return outcome;
}

static void fail_each_allocation(const scenario *plot, const history *past, const setup *way,
                                 const char *folder, bool for_good)
{
    allocator_refuse(SIZE_MAX, SIZE_MAX);
    const verdict unhindered = run(plot, past, *way, folder);
    const size_t requests = allocator_stop().requested;
    ck_assert_msg(verdict_agrees(&unhindered), "%s", unhindered.text);
    ck_assert_uint_gt(requests, 10);

    for (size_t failing = 0; failing < requests; failing++) {
        allocator_refuse(failing, for_good ? SIZE_MAX : failing);
        const verdict outcome = run(plot, past, *way, folder);
        const allocations totals = allocator_stop();
        const bool said_so = outcome.status == PDES_NO_MEMORY && strstr(outcome.text, "memory");
        const bool coped = verdict_agrees(&outcome) && outcome.digest == unhindered.digest;
        ck_assert_msg(totals.refused > 0 && totals.leaked == 0 && (said_so || coped),
                      "from allocation %zu on: %zu refused, %zu leaked, status %d, \"%s\"", failing,
                      totals.refused, totals.leaked, (int)outcome.status, outcome.text);
    }
}

static void fail_in_scenario(int number, bool virtual_ranks)
{
    scenario plot;
    const history past = find_scenario(&plot, number);
    setup way = virtual_ranks ? setup_draw(&plot, (uint32_t)number % POLICIES) : setup_plain(&plot);
    way.options.explain = true;
    way.options.trace_limit = 200;
    way.asks_after = number % 2 == 0 ? ASKS_IN_REPORTS : 2;
    way.takes_notes = number % 2 == 0;
    fail_each_allocation(&plot, &past, &way, NULL, false);
    fail_each_allocation(&plot, &past, &way, NULL, true);
    free(past.entries);
}

START_TEST(one_rank_reports_each_failed_allocation_and_leaks_nothing)
{
    fail_in_scenario(_i, false);
}
END_TEST

START_TEST(virtual_ranks_report_each_failed_allocation_and_leak_nothing)
{
    fail_in_scenario(_i, true);
}
END_TEST

static bool holds_a_save(const char *folder)
{
    char message[PDES_MESSAGE_SIZE];
    pdes_checkpoint *checkpoint = NULL;
    size_t size = 0;
    ck_assert_int_eq(pdes_checkpoint_open(&checkpoint, NULL, folder, message), PDES_OK);
    const bool holds = pdes_checkpoint_label(checkpoint, &size) != NULL;
    pdes_checkpoint_close(checkpoint);
    return holds;
}

START_TEST(moves_and_checkpoints_report_each_failed_allocation_and_leak_nothing)
{
    scenario plot;
    const history past = find_scenario(&plot, _i);
    setup way = setup_draw(&plot, (uint32_t)_i % POLICIES);
    char folder[SCRATCH_SIZE];
    scratch_make(folder, false);
    way.movable = way.options.shuffle = true;
    way.options.explain = false;
    way.options.virtual_ranks = 2;
    for (way.travel_seed = 0; !holds_a_save(folder); way.travel_seed += 2)
        ck_assert_int_eq(run(&plot, &past, way, folder).status, PDES_OK);
    way.travel_seed -= 2;
    fail_each_allocation(&plot, &past, &way, folder, false);
    scratch_remove(folder);
    free(past.entries);
}
END_TEST

void add_tests(TCase *tests)
{
    const char *const wanted = getenv("PDES_MEMORY_CASES");
    const int count = wanted != NULL ? (int)strtol(wanted, NULL, 10) : QUICK_SCENARIOS;
    tcase_add_loop_test(tests, one_rank_reports_each_failed_allocation_and_leaks_nothing, 0, count);
    tcase_add_loop_test(tests, virtual_ranks_report_each_failed_allocation_and_leak_nothing, 0,
                        count);
    tcase_add_loop_test(tests, moves_and_checkpoints_report_each_failed_allocation_and_leak_nothing,
                        0, count / POLICIES);
}
