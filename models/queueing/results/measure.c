/* Turns what the stations report into rows as it streams by, and keeps only the system's totals. */
#include "queueing/results/deadlock.h"
#include "queueing/results/finding_rows.h"
#include "queueing/results/overload.h"
#include "queueing/results/periods.h"
#include "queueing/results/pictures.h"
#include "queueing/results/pool_deadlock.h"
#include "queueing/simulate.h"
#include "queueing/stations/details.h"

#include <math.h>
#include <stdlib.h>

/* Jobs, beyond those of the start, at which a run is ended to save the memory. */
static const int64_t MOST_IF_UNSTABLE = 250000;
static const int64_t MOST_INSIDE = 20000000;

/* A class, or all of them, in the whole system. */
struct total {
    struct meter meter;
    pdes_estimate travelling;
    pdes_average present; /* each job once, if the layout counts entries */
    struct fates fates;
    int64_t inside;
    bool unstable;
};

/* Whatever waits behind an unstable class is unstable too: all classes up to its priority. */
struct backlog {
    uint32_t station; /* the latest that is unstable, or PDES_NONE */
    int32_t priority;
};

struct gathering {
    const struct network_context *subject;
    struct row_writer writer;
    double end;
    struct total *totals;   /* [class], and then for all */
    struct total *current;  /* of the last share */
    struct passage passage; /* that awaits its bins */
    struct waits waits;
    struct claims claims;
    struct periods periods;
    pdes_estimate *of_drivers;
    size_t next_driver_row;
    int64_t initial;
    struct backlog backlog;
    bool short_of_memory;
};

/* However the two are correlated, the sum's interval is no wider than this. */
static pdes_estimate sum_of(pdes_estimate a, pdes_estimate b)
{
    return (pdes_estimate){a.mean + b.mean, a.ci95 + b.ci95};
}

static void take_travel(struct gathering *gathering, const struct travel *travel)
{
    struct total *const total = &gathering->totals[travel->job_class];
    total->travelling = sum_of(total->travelling, travel->jobs);
}

static void add_to_total(struct gathering *gathering, struct meter meter)
{
    if (!meter_merge(&gathering->current->meter, &meter, gathering->end))
        gathering->short_of_memory = true;
}

static bool is_unstable(const struct gathering *gathering)
{
    return gathering->backlog.station != PDES_NONE;
}

static void mark_unstable(struct gathering *gathering, const struct network_visit *visit)
{
    const struct network *const network = gathering->subject->layout.network;
    const int32_t priority = network_ranks(&network->stations[visit->station])
                                 ? network->classes[visit->job_class].priority
                                 : INT32_MAX;
    if (gathering->backlog.station != visit->station || priority > gathering->backlog.priority)
        gathering->backlog = (struct backlog){visit->station, priority};
}

static void take_summary(struct gathering *gathering, uint32_t station,
                         const struct summary *summary)
{
    const struct network *const network = gathering->subject->layout.network;
    bool unstable = gathering->backlog.station == station;
    if (unstable && summary->job_class != PDES_NONE) {
        unstable = network->classes[summary->job_class].priority <= gathering->backlog.priority;
        gathering->totals[summary->job_class].unstable |= unstable;
    }
    rows_write_station(&gathering->writer, station, summary, unstable);
}

static void take_share(struct gathering *gathering, const struct share *share)
{
    const struct network_context *const subject = gathering->subject;
    const struct network_visit *const visit = &subject->layout.network->visits[share->visit];
    gathering->current = &gathering->totals[visit->job_class];
    gathering->current->inside += share->balance;
    gathering->initial += share->initial;
    pdes_average_merge(&gathering->current->meter.levels->jobs, &share->levels.jobs,
                       gathering->end);
    if (overload_is_evident(&subject->layout, subject->loads, share, gathering->end))
        mark_unstable(gathering, visit);
}

/* Only other results are made of these, so they do not lengthen a run. */
static void take_detail(const struct gathering *gathering, uint32_t station,
                        const struct detail_record *detail)
{
    const struct network *const network = gathering->subject->layout.network;
    pdes_app_row *const row = pdes_app_result(
        gathering->writer.app, network->stations[station].name,
        detail->job_class == PDES_NONE ? NULL : network->classes[detail->job_class].name,
        detail_names[detail->detail], detail->estimate);
    row->exact = row->minor = true;
}

static void take_watched(struct gathering *gathering, const pdes_record *record)
{
    switch (record->kind) {
    case RECORD_PRESENT:
        pdes_average_merge(&gathering->current->present, record->data, gathering->end);
        break;
    case RECORD_FATES:
        fates_merge(&gathering->current->fates, record->data);
        break;
    case RECORD_FINDINGS:
        finding_rows_write(&gathering->writer, record->lp, record->data,
                           gathering->backlog.station == record->lp);
        break;
    case RECORD_PERIODS:
        periods_write_station(&gathering->periods, record->lp, record->data);
        break;
    default:
        periods_add_to_system(&gathering->periods, record->data);
    }
}

static void gather(const pdes_record *record, void *context)
{
    struct gathering *const gathering = context;
    switch (record->kind) {
    case RECORD_SUMMARY:
        take_summary(gathering, record->lp, record->data);
        break;
    case RECORD_SHARE:
        take_share(gathering, record->data);
        break;
    case RECORD_DROPS:
        pdes_tally_merge(gathering->current->meter.drops, record->data);
        break;
    case RECORD_SYSTEM:
        gathering->passage = *(const struct passage *)record->data;
        break;
    case RECORD_BINS:
        gathering->passage.histogram.bins = (uint64_t *)record->data;
        add_to_total(gathering, (struct meter){.system = &gathering->passage});
        break;
    case RECORD_TRAVEL:
        take_travel(gathering, record->data);
        break;
    case RECORD_DETAIL:
        take_detail(gathering, record->lp, record->data);
        break;
    case RECORD_BLOCKAGE:
        if (!waits_add(&gathering->waits,
                       (struct wait_for){record->lp, *(const struct blockage *)record->data}))
            gathering->short_of_memory = true;
        break;
    case RECORD_CLAIM:
        gathering->short_of_memory |= !claims_add(&gathering->claims, record->data);
        break;
    case RECORD_DRIVER:
        for (size_t i = 0; i < record->size / sizeof(pdes_estimate); i++)
            gathering->of_drivers[gathering->next_driver_row++] =
                ((const pdes_estimate *)record->data)[i];
        break;
    default:
        take_watched(gathering, record);
    }
}

/* Where jobs are forked and also switch, only the class in which they end is known. */
static pdes_estimate jobs_in(const struct gathering *gathering, const struct total *total,
                             const struct summary *summary)
{
    if (!gathering->subject->layout.counts_entries)
        return sum_of(pdes_average_mean(&total->meter.levels->jobs, gathering->end),
                      total->travelling);
    if (summary->job_class == PDES_NONE || !gathering->subject->rows.switches)
        return pdes_average_mean(&total->present, gathering->end);
    const pdes_estimate rate = summary->values[MEASURE_THROUGHPUT],
                        time = summary->values[MEASURE_RESPONSE];
    return rate.mean > 0 ? (pdes_estimate){rate.mean * time.mean,
                                           rate.mean * time.ci95 + rate.ci95 * time.mean}
                         : (pdes_estimate){0, NAN};
}

static void write_total(struct gathering *gathering, const struct total *total, uint32_t job_class,
                        bool unstable)
{
    struct summary summary = {.job_class = job_class};
    summarise_passage(&summary, total->meter.system, gathering->end);
    summary.values[MEASURE_JOBS] = jobs_in(gathering, total, &summary);
    summary.values[MEASURE_DROPS] = pdes_tally_rate(total->meter.drops, gathering->end);
    summary.values[MEASURE_INSIDE] = (pdes_estimate){(double)total->inside, NAN};
    rows_write_system(&gathering->writer, &summary, unstable);
    if (!gathering->subject->layout.counts_fates)
        return;
    struct findings findings = {.job_class = job_class};
    fates_summarise(&findings, &total->fates, gathering->end);
    finding_rows_write(&gathering->writer, PDES_NONE, &findings, unstable);
}

static void write_system(struct gathering *gathering)
{
    const struct rows *const rows = &gathering->subject->rows;
    const uint32_t classes = rows->network->class_count;
    struct total *const all = gathering->current = &gathering->totals[classes];
    for (const struct total *total = gathering->totals; total < all; total++) {
        add_to_total(gathering, total->meter);
        all->travelling = sum_of(all->travelling, total->travelling);
        all->inside += total->inside;
        pdes_average_merge(&all->present, &total->present, gathering->end);
        fates_merge(&all->fates, &total->fates);
    }
    write_total(gathering, all, PDES_NONE, is_unstable(gathering));

    /* The jobs of an unstable queue may go on in another class. */
    const bool spreads = is_unstable(gathering) && rows->switches;
    for (uint32_t i = 0; rows->by_class && i < classes; i++)
        write_total(gathering, &gathering->totals[i], i, spreads || gathering->totals[i].unstable);
}

static void draw_responses(pdes_app *app, const struct network *network, const struct total *totals)
{
    pictures_draw_responses(app, &totals[network->class_count].meter.system->histogram);
    pdes_app_picture *const plot = network->class_count > 1 ? pictures_compare_classes(app) : NULL;
    for (uint32_t i = 0; plot && i < network->class_count; i++)
        pictures_add_class(plot, network->classes[i].name, &totals[i].meter.system->histogram);
}

static bool overflows(const struct gathering *gathering)
{
    const struct total *const all =
        &gathering->totals[gathering->subject->layout.network->class_count];
    return all->inside - gathering->initial >
           (is_unstable(gathering) ? MOST_IF_UNSTABLE : MOST_INSIDE);
}

void network_measure(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct network_context *const subject = run->context;
    const struct network *const network = subject->layout.network;
    struct gathering gathering = {
        .subject = subject,
        .writer = {.app = app, .rows = &subject->rows},
        .end = run->time,
        .totals = pdes_app_allocate(app, (size_t)network->class_count + 1, sizeof(struct total)),
        .of_drivers =
            pdes_app_allocate(app, subject->rows.driver_row_count + 1, sizeof(pdes_estimate)),
        .backlog = {.station = PDES_NONE}};
    if (!gathering.totals || !gathering.of_drivers ||
        !periods_open(&gathering.periods, app, &subject->layout))
        return;
    for (uint32_t i = 0; i <= network->class_count && !gathering.short_of_memory; i++)
        gathering.short_of_memory = !meter_open(
            &gathering.totals[i].meter, METER_LEVELS | METER_DROPS | METER_SYSTEM, run->warmup);

    if (!gathering.short_of_memory && pdes_app_collect(app, gather, &gathering)) {
        write_system(&gathering);
        periods_write_system(&gathering.periods);
        draw_responses(app, network, gathering.totals);
        rows_write_drivers(&gathering.writer, gathering.of_drivers);
        /* The jobs of an unstable queue may be awaited at a join. */
        if (is_unstable(&gathering))
            rows_mark_joins_unstable(app, &subject->rows);
        if (overflows(&gathering))
            pdes_app_cut_short(app);
    }
    if (gathering.short_of_memory)
        app_out_of_memory(app);
    char message[PDES_MESSAGE_SIZE];
    pdes_status status = deadlock_check(network, &gathering.waits, message);
    if (status == PDES_OK)
        status =
            pool_deadlock_check(network, &gathering.claims, run->summary->pending == 0, message);
    if (status != PDES_OK)
        pdes_app_fail(app, status, "%s", message);

    for (uint32_t i = 0; i <= network->class_count; i++)
        meter_free(&gathering.totals[i].meter);
    free(gathering.waits.items);
    free(gathering.claims.items);
}
