/* The LPs' reports, in LP order. */
#include "sim/sim.h"

struct collection {
    pdes_sim *sim;
    void (*visit)(const pdes_record *record, void *context);
    void *context;
};

void pdes_report(pdes_lp *lp, uint32_t kind, const void *data, size_t size)
{
    struct rank *const rank = rank_of(lp);
    const pdes_lp_id id = lp->process->id;
    const char *const mistake =
        rank->report == NULL || rank->journal.sampling || rank->luggage != NULL
            ? "outside its report handler"
        : size > PDES_MAX_RECORD   ? "with more than 2 GiB"
        : size > 0 && data == NULL ? "with a null pointer"
                                   : NULL;
    if (mistake != NULL)
        pd_fail(&rank->failure, PDES_INVALID, "%s calls pdes_report() %s",
                pd_lp_name(rank->plan->model, id).text, mistake);
    else if (!item_append(rank->report, (struct item){{.serial = id}, id, kind, size}, data))
        pd_fail_memory(&rank->failure);
}

bool pd_report_lp(pdes_sim *sim, struct rank *rank, uint32_t position, struct buffer *records)
{
    pd_inspect(rank, position, sim->summary.time, records);
    if (has_failed(&rank->failure))
        sim->merge.failure = rank->failure;
    return !has_failed(&rank->failure);
}

static void fill(void *context, struct feed *feed, size_t enough)
{
    pdes_sim *const sim = ((const struct collection *)context)->sim;
    struct rank *const rank = &sim->ranks[feed->number];
    while (feed->cursor < rank->process_map.count && feed->items.size < enough &&
           pd_report_lp(sim, rank, (uint32_t)feed->cursor, &feed->items))
        feed->cursor++;
}

static void show(void *context, const struct item *item)
{
    const struct collection *const collection = context;
    const pdes_record record = record_of(item);
    collection->visit(&record, collection->context);
}

pdes_status pdes_sim_collect_to(pdes_sim *sim, pdes_audience audience,
                                void (*visit)(const pdes_record *record, void *context),
                                void *context)
{
    if (!pd_ensure_started(sim))
        return status_of(sim);
    struct collection collection = {sim, visit, context};
    pd_visit(sim, VISIT_RECORDS, audience,
             (struct stream){.fill = fill, .show = show, .context = &collection});
    return sim->failure.status;
}

pdes_status pdes_sim_collect(pdes_sim *sim, void (*visit)(const pdes_record *record, void *context),
                             void *context)
{
    if (!pd_ensure_started(sim))
        return status_of(sim);
    struct collection collection = {sim, visit, context};
    pd_visit_afterwards(sim, VISIT_RECORDS,
                        (struct stream){.fill = fill, .show = show, .context = &collection});
    return sim->failure.status;
}
