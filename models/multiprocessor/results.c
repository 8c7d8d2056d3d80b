#include "multiprocessor/results.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const count_names[COUNTS] = {"reads",        "writes",   "read_misses",
                                                "write_misses", "upgrades", "invalidations",
                                                "writebacks",   "holds",    "retries"};

/* Of one processor, or the sum of all. */
struct account {
    struct processor_record record;
    struct stalls stalls;
};

struct results {
    const struct machine *machine;
    struct account *accounts;
    uint32_t account_count;
    struct bus_record bus;
    struct timeline *timeline; /* NULL unless the bus has kept one */
    bool out_of_memory;
    uint64_t end;
    bool paused; /* at `end`, with cycles booked beyond it */
};

static void gather(const pdes_record *record, void *context)
{
    struct results *const results = context;
    const struct stalls *const stalls = record->data;
    switch ((enum record_kind)record->kind) {
    case RECORD_BUS:
        results->bus = *(const struct bus_record *)record->data;
        break;
    case RECORD_STALLS:
        for (size_t i = 0; i < results->machine->workload.processors; i++)
            results->accounts[i].stalls = stalls[i];
        break;
    case RECORD_TIMELINE:
        results->timeline = malloc(record->size);
        results->out_of_memory = results->timeline == NULL;
        if (results->timeline != NULL)
            memcpy(results->timeline, record->data, record->size);
        break;
    case RECORD_PROCESSOR:
        results->accounts[results->account_count++].record =
            *(const struct processor_record *)record->data;
        break;
    }
}

static uint64_t find_end(const struct results *results)
{
    if (results->machine->workload.scheduled)
        return results->bus.end;
    uint64_t end = 0;
    for (uint32_t i = 0; i < results->account_count; i++)
        if (results->accounts[i].record.end > end)
            end = results->accounts[i].record.end;
    return end;
}

/* How much of what has been booked lies beyond the pause. */
static uint64_t overhang(const struct results *results, struct stretch stretch)
{
    return machine_span(results->machine, stretch.from > results->end ? stretch.from : results->end,
                        stretch.to);
}

/* The processor was busy whenever it did nothing else. */
static void cut_account(const struct results *results, struct account *account)
{
    account->record.busy = results->end;
    for (size_t use = 0; use <= USE_IDLE; use++) {
        account->stalls.cycles[use] -= overhang(results, account->stalls.latest[use]);
        account->record.busy -= account->stalls.cycles[use];
    }
}

/* Adds the time from when the processor last had something to run. */
static void close_account(const struct results *results, struct account *account)
{
    struct stalls *const stalls = &account->stalls;
    const uint64_t since = stalls->waits ? stalls->waiting_since : account->record.end;
    const enum use use = stalls->waits ? stalls->waiting_for : USE_IDLE;
    if (since < results->end)
        stalls->cycles[use] += results->end - since;
    if (results->timeline != NULL)
        timeline_add(results->timeline, use, since, results->end);
}

static struct account add_up(struct results *results, const pdes_app_run *run)
{
    struct account sum = {0};
    results->end = find_end(results);
    results->paused = run->incomplete && run->time < (double)results->end;
    if (results->paused) {
        results->end = (uint64_t)ceil(run->time);
        results->bus.busy -= overhang(results, (struct stretch){0, results->bus.free_at});
    }
    for (uint32_t i = 0; i < results->account_count; i++) {
        struct account *const account = &results->accounts[i];
        close_account(results, account);
        if (results->paused)
            cut_account(results, account);
        for (size_t count = 0; count < COUNTS; count++)
            sum.record.counts[count] += account->record.counts[count];
        for (size_t use = 0; use <= USE_IDLE; use++)
            sum.stalls.cycles[use] += account->stalls.cycles[use];
        sum.record.busy += account->record.busy;
    }
    return sum;
}

static double share_of_run(const struct results *results, uint64_t cycles)
{
    return results->end > 0 ? (double)cycles / (double)results->end : NAN;
}

static void report_account(pdes_app *app, const struct results *results, const char *at,
                           const struct account *account, uint32_t processors)
{
    const struct processor_record *const record = &account->record;
    if (results->machine->parameters->order == ORDER_TIME) {
        pdes_app_value(app, at, NULL, "utilization",
                       share_of_run(results, record->busy) / processors);
        pdes_app_value(app, at, NULL, "busy", (double)record->busy);
        for (size_t use = 0; use <= USE_IDLE; use++)
            pdes_app_value(app, at, NULL, use_names[use], (double)account->stalls.cycles[use]);
    }
    for (size_t count = 0; count < COUNTS; count++)
        pdes_app_value(app, at, NULL, count_names[count], (double)record->counts[count]);
}

static void report_rows(pdes_app *app, const struct results *results, const struct account *sum)
{
    const struct machine *const machine = results->machine;
    const bool timed = machine->parameters->order == ORDER_TIME;
    if (timed) {
        pdes_app_value(app, "system", NULL, "cycles", (double)results->end);
        pdes_app_value(app, "system", NULL, "power", share_of_run(results, sum->record.busy));
    }
    report_account(app, results, "system", sum, results->account_count);
    if (results->bus.forced > 0)
        pdes_app_note(app,
                      "Threads took locks in another order than the trace's, and blocked each "
                      "other. A lock that was held was granted all the same, %" PRIu64 " time%s.",
                      results->bus.forced, results->bus.forced == 1 ? "" : "s");
    if (machine->parameters->mode != MODE_TRACE) {
        pdes_app_value(app, "system", NULL, "hit_ratio", machine->overall.hit);
        pdes_app_value(app, "system", NULL, "read_ratio", machine->overall.read);
        pdes_app_value(app, "system", NULL, "dirty_ratio", machine->overall.dirty);
    }
    if (timed)
        pdes_app_value(app, "bus", NULL, "utilization", share_of_run(results, results->bus.busy));
    pdes_app_value(app, "bus", NULL, "transactions", (double)results->bus.transactions);

    for (uint32_t i = 0; i < results->account_count; i++) {
        char name[sizeof "cpu4294967295"];
        snprintf(name, sizeof name, "cpu%" PRIu32, workload_label(&machine->workload, i));
        report_account(app, results, name, &results->accounts[i], 1);
    }
}

static void show_timeline(pdes_app *app, const struct results *results, FILE *stream)
{
    struct timeline *const timeline = results->timeline;
    if (timeline == NULL) {
        if (results->machine->keeps_timeline && results->machine->parameters->order == ORDER_TIME)
            pdes_app_note(app, "There is no plot: the run that made the checkpoint kept no "
                               "timeline, as it had neither --format html nor --timeline.");
        return;
    }
    timeline_reach(timeline, results->end);
    const uint64_t end = results->end - (results->paused ? results->end % timeline->interval : 0);
    timeline_draw(timeline, app, results->account_count, end);
    if (stream == NULL)
        return;
    timeline_write(timeline, stream, results->account_count, end);
    const uint64_t wanted = results->machine->parameters->interval;
    if (wanted != 0 && timeline->interval != wanted)
        pdes_app_note(app,
                      "The timeline has %" PRIu64 " cycles in a row, to fit in %" PRIu64 " rows.",
                      timeline->interval, timeline->row_count);
}

bool results_report(pdes_app *app, const struct machine *machine, FILE *timeline,
                    double *references)
{
    struct results results = {
        .machine = machine,
        .accounts = pdes_app_allocate(app, machine->workload.processors, sizeof *results.accounts)};
    const bool good = results.accounts != NULL && pdes_app_collect(app, gather, &results) &&
                      (!results.out_of_memory || app_out_of_memory(app));
    if (good) {
        const struct account sum = add_up(&results, pdes_app_current(app));
        *references = (double)(sum.record.counts[COUNT_READS] + sum.record.counts[COUNT_WRITES]);
        report_rows(app, &results, &sum);
        show_timeline(app, &results, timeline);
    }
    free(results.timeline);
    return good;
}
