/* Putting the ranks' timelines on one axis, and handing them out. */
#include "sim/sim.h"

enum { SPANS_PER_ITEM = 256 };

struct tracing {
    pdes_sim *sim;
    void (*visit)(const pdes_span *span, void *context);
    void *context;
};

static bool needs_alignment(const pdes_sim *sim)
{
    return whole_team(sim) != NULL && is_tracing(sim->ranks);
}

void pd_trace_begin_run(pdes_sim *sim)
{
    if (needs_alignment(sim))
        sim->alignment.before = pd_team_clock_offset(whole_team(sim));
}

/* From this rank's wall clock to that of rank 0. Clocks drift, so both ends of a run count. */
static double on_first_clock(struct clock_offset before, struct clock_offset after, double time)
{
    const double drift = after.offset - before.offset;
    return time + before.offset +
           (drift != 0 ? drift * (time - before.at) / (after.at - before.at) : 0);
}

/* On the shared axis a run lasts from the first rank's start to the last one's end, and follows the
 * run before it without a gap. */
void pd_trace_end_run(pdes_sim *sim, double began)
{
    if (!needs_alignment(sim))
        return;
    struct alignment *const alignment = &sim->alignment;
    const struct clock_offset before = alignment->before;
    const struct clock_offset after = pd_team_clock_offset(whole_team(sim));
    double ends[] = {-on_first_clock(before, after, began),
                     on_first_clock(before, after, sim->origin + sim->seconds)};
    pd_team_greatest(whole_team(sim), ends, 2);
    const double origin = -ends[0] - alignment->elapsed;
    alignment->elapsed = ends[1] - origin;

    const struct buffer *const spans = &sim->ranks->spans;
    for (; alignment->spans < spans->size / sizeof(struct span); alignment->spans++) {
        struct span *const span = (struct span *)spans->data + alignment->spans;
        span->begin = on_first_clock(before, after, sim->origin + span->begin) - origin;
        span->end = on_first_clock(before, after, sim->origin + span->end) - origin;
    }
}

static void fill(void *context, struct feed *feed, size_t enough)
{
    pdes_sim *const sim = ((const struct tracing *)context)->sim;
    const struct rank *const rank = &sim->ranks[feed->number];
    const size_t most = SPANS_PER_ITEM * sizeof(struct span);
    while (feed->cursor < rank->spans.size && feed->items.size < enough) {
        const size_t left = rank->spans.size - feed->cursor;
        const struct item item = {.key = {.serial = rank->number},
                                  .size = left < most ? left : most};
        if (!item_append(&feed->items, item, (const char *)rank->spans.data + feed->cursor)) {
            pd_fail_memory(&sim->merge.failure);
            return;
        }
        feed->cursor += item.size;
    }
}

static void show(void *context, const struct item *item)
{
    const struct tracing *const tracing = context;
    const struct span *const spans = (const void *)(item + 1);
    for (const struct span *span = spans; span < spans + item->size / sizeof *span; span++) {
        const struct phrase name = span->lp != PDES_NONE
                                       ? pd_lp_name(tracing->sim->plan.model, span->lp)
                                       : (struct phrase){""};
        tracing->visit(&(const pdes_span){.kind = span->kind,
                                          .rank = span->rank,
                                          .begin = span->begin,
                                          .end = span->end,
                                          .time = span->time,
                                          .peer = span->peer,
                                          .name = name.text},
                       tracing->context);
    }
}

/* Without an audience, all ranks are shown the spans afterwards. */
static pdes_status trace(struct tracing tracing, const pdes_audience *audience, uint64_t *dropped)
{
    pdes_sim *const sim = tracing.sim;
    if (sim == NULL)
        return PDES_NO_MEMORY;
    pd_finish_abandoned(sim);
    if (!sim->built)
        return sim->failure.status;

    const struct stream stream = {.fill = fill, .show = show, .context = &tracing};
    const pdes_status status = audience != NULL ? pd_visit(sim, VISIT_SPANS, *audience, stream)
                                                : pd_visit_afterwards(sim, VISIT_SPANS, stream);
    if (dropped != NULL) {
        *dropped = 0;
        for (uint32_t i = 0; i < sim->summary.ranks; i++)
            *dropped += sim->accounts[i].dropped_spans;
    }
    return status;
}

pdes_status pdes_sim_trace_to(pdes_sim *sim, pdes_audience audience,
                              void (*visit)(const pdes_span *span, void *context), void *context,
                              uint64_t *dropped)
{
    return trace((struct tracing){sim, visit, context}, &audience, dropped);
}

pdes_status pdes_sim_trace(pdes_sim *sim, void (*visit)(const pdes_span *span, void *context),
                           void *context, uint64_t *dropped)
{
    return trace((struct tracing){sim, visit, context}, NULL, dropped);
}
