#include "queueing/stations/meter.h"

#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

/* A part's place in the meter's block, or NULL while there is no block. Aligned, the head of each
 * tally and average takes one cache line instead of two. */
static void *place(const struct meter *meter, size_t *used, unsigned wanted, size_t size)
{
    if (!wanted)
        return NULL;
    void *const part = meter->block ? meter->block + *used : NULL;
    *used += (size + CACHE_LINE - 1) / CACHE_LINE * CACHE_LINE;
    return part;
}

/* Returns the size of the block. */
static size_t place_parts(struct meter *meter, unsigned parts)
{
    size_t used = 0;
    meter->levels = place(meter, &used, parts & METER_LEVELS, sizeof *meter->levels);
    meter->stays = place(meter, &used, parts & METER_STAYS, sizeof *meter->stays);
    meter->blocked = place(meter, &used, parts & METER_BLOCKED, sizeof *meter->blocked);
    meter->drops = place(meter, &used, parts & METER_DROPS, sizeof *meter->drops);
    meter->passes = place(meter, &used, parts & METER_PASSES, sizeof *meter->passes);
    meter->system = place(meter, &used, parts & METER_SYSTEM, sizeof *meter->system);
    return used;
}

static void restart(const struct meter *meter, double warmup)
{
    if (meter->levels) {
        pdes_average_restart(&meter->levels->jobs, warmup);
        pdes_average_restart(&meter->levels->busy, warmup);
    }
    if (meter->stays) {
        pdes_average_restart(&meter->stays->waiting, warmup);
        pdes_tally_restart(&meter->stays->wait, warmup);
        pdes_tally_restart(&meter->stays->response.tally, warmup);
    }
    if (meter->blocked)
        pdes_average_restart(meter->blocked, warmup);
    if (meter->drops)
        pdes_tally_restart(meter->drops, warmup);
    if (meter->passes)
        pdes_tally_restart(meter->passes, warmup);
    if (meter->system)
        pdes_tally_restart(&meter->system->tally, warmup);
}

bool meter_open(struct meter *meter, unsigned parts, double warmup)
{
    *meter = (struct meter){0};
    const size_t size = place_parts(meter, parts);
    if (size == 0)
        return true;
    meter->block = aligned_alloc(CACHE_LINE, size);
    if (!meter->block)
        return false;
    memset(meter->block, 0, size);
    place_parts(meter, parts);
    meter->has_more = meter->blocked != NULL;
    restart(meter, warmup);
    return true;
}

void meter_free(struct meter *meter)
{
    if (meter->stays)
        free(meter->stays->response.histogram.bins);
    if (meter->system)
        free(meter->system->histogram.bins);
    free(meter->block);
}

static void carry_passage(pdes_lp *lp, struct passage *passage)
{
    PDES_CARRY(lp, passage->tally);
    histogram_carry(lp, &passage->histogram);
}

void meter_carry(pdes_lp *lp, struct meter *meter)
{
    if (meter->levels)
        PDES_CARRY(lp, *meter->levels);
    if (meter->stays) {
        PDES_CARRY(lp, meter->stays->waiting);
        PDES_CARRY(lp, meter->stays->wait);
        carry_passage(lp, &meter->stays->response);
    }
    if (meter->blocked)
        PDES_CARRY(lp, *meter->blocked);
    if (meter->drops)
        PDES_CARRY(lp, *meter->drops);
    if (meter->passes)
        PDES_CARRY(lp, *meter->passes);
    if (meter->system)
        carry_passage(lp, meter->system);
}

static bool merge_passages(struct passage *passage, const struct passage *other)
{
    pdes_tally_merge(&passage->tally, &other->tally);
    return histogram_merge(&passage->histogram, &other->histogram);
}

bool meter_merge(struct meter *meter, const struct meter *other, double end)
{
    if (meter->levels && other->levels) {
        pdes_average_merge(&meter->levels->jobs, &other->levels->jobs, end);
        pdes_average_merge(&meter->levels->busy, &other->levels->busy, end);
    }
    if (meter->stays && other->stays) {
        pdes_average_merge(&meter->stays->waiting, &other->stays->waiting, end);
        pdes_tally_merge(&meter->stays->wait, &other->stays->wait);
        if (!merge_passages(&meter->stays->response, &other->stays->response))
            return false;
    }
    if (meter->blocked && other->blocked)
        pdes_average_merge(meter->blocked, other->blocked, end);
    if (meter->drops && other->drops)
        pdes_tally_merge(meter->drops, other->drops);
    if (meter->passes && other->passes)
        pdes_tally_merge(meter->passes, other->passes);
    return !meter->system || !other->system || merge_passages(meter->system, other->system);
}
