/* Handing out the ranks' timelines. */
#include "sim/sim.h"

/* A rank's spans follow this. */
struct preface {
    uint64_t count, dropped;
};

static void show(const pdes_sim *sim, const struct span *span,
                 void (*visit)(const pdes_span *span, void *context), void *context)
{
    const struct phrase name =
        span->lp != PDES_NONE ? pd_lp_name(sim->plan.model, span->lp) : (struct phrase){""};
    visit(&(const pdes_span){.kind = span->kind,
                             .rank = span->rank,
                             .begin = span->begin,
                             .end = span->end,
                             .time = span->time,
                             .peer = span->peer,
                             .name = name.text},
          context);
}

pdes_status pdes_sim_trace(pdes_sim *sim, void (*visit)(const pdes_span *span, void *context),
                           void *context, uint64_t *dropped)
{
    if (sim == NULL)
        return PDES_NO_MEMORY;
    if (!sim->built)
        return sim->failure.status;

    struct failure failure = {0};
    struct buffer all = {0};
    for (const struct rank *rank = sim->ranks; rank != NULL && rank < sim->ranks + sim->hosted;
         rank++) {
        const struct preface preface = {rank->spans.size / sizeof(struct span),
                                        rank->dropped_spans};
        if (!pd_buffer_append(&all, &preface, sizeof preface) ||
            !pd_buffer_append(&all, rank->spans.data, rank->spans.size))
            pd_fail_memory(&failure);
    }
    uint64_t missing = 0;
    if (pd_world_join(sim->world, &all, &failure)) {
        const void *const end = (const char *)all.data + all.size;
        for (const void *place = all.data; place != end;) {
            const struct preface *const preface = place;
            const struct span *const spans = (const void *)(preface + 1);
            for (uint64_t i = 0; i < preface->count; i++)
                show(sim, &spans[i], visit, context);
            missing += preface->dropped;
            place = spans + preface->count;
        }
    } else if (!has_failed(&sim->failure)) {
        sim->failure = failure;
    }
    pd_buffer_free(&all);
    if (dropped != NULL)
        *dropped = missing;
    return failure.status;
}
