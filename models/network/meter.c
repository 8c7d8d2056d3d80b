#include "network/meter.h"

#include <stdlib.h>

static void *part(unsigned wanted, size_t size, bool *good)
{
    void *const bytes = wanted ? calloc(1, size) : NULL;
    if (wanted && !bytes)
        *good = false;
    return bytes;
}

bool meter_open(struct meter *meter, unsigned parts, double warmup)
{
    bool good = true;
    meter->levels = part(parts & METER_LEVELS, sizeof *meter->levels, &good);
    meter->stays = part(parts & METER_STAYS, sizeof *meter->stays, &good);
    meter->blocked = part(parts & METER_BLOCKED, sizeof *meter->blocked, &good);
    meter->drops = part(parts & METER_DROPS, sizeof *meter->drops, &good);
    meter->passes = part(parts & METER_PASSES, sizeof *meter->passes, &good);
    meter->system = part(parts & METER_SYSTEM, sizeof *meter->system, &good);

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
    return good;
}

void meter_free(struct meter *meter)
{
    if (meter->stays)
        free(meter->stays->response.histogram.bins);
    if (meter->system)
        free(meter->system->histogram.bins);
    free(meter->levels);
    free(meter->stays);
    free(meter->blocked);
    free(meter->drops);
    free(meter->passes);
    free(meter->system);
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
