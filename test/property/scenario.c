#include "property/scenario.h"

#include <math.h>

static double draw_step(const scenario *plot, dice *rolled)
{
    switch (plot->grain) {
    case GRAIN_TENTHS:
        return 0.1 * (1 + dice_below(rolled, 9));
    case GRAIN_SMOOTH:
        return 0.125 + dice_below(rolled, UINT32_MAX) * 0x1p-32;
    case GRAIN_VAST:
        return 0.5 * (1 + dice_below(rolled, 7));
    default:
        return 1 + dice_below(rolled, 3);
    }
}

double scenario_delay(const scenario *plot, dice *rolled)
{
    if (dice_below(rolled, 10) < (plot->grain == GRAIN_INSTANT ? 9 : 4))
        return plot->grain == GRAIN_TENTHS && dice_one_in(rolled, 2) ? 1e-30 : 0;
    const double step = draw_step(plot, rolled);
    return dice_one_in(rolled, 20) ? 8 * step : step;
}

static double draw_lookahead(const scenario *plot, dice *rolled)
{
    const bool none = plot->grain == GRAIN_INSTANT ||
                      (plot->features & HAS_ZERO_LOOKAHEAD && dice_one_in(rolled, 2));
    return none ? 0 : draw_step(plot, rolled);
}

static void draw_roles(scenario *plot, dice *rolled)
{
    const uint32_t most = dice_one_in(rolled, 50) ? MOST_LPS : dice_one_in(rolled, 5) ? 20 : 6;
    plot->lp_count = 1 + dice_below(rolled, most);
    for (uint32_t lp = 0; lp < plot->lp_count; lp++) {
        role *const part = &plot->roles[lp];
        part->fuel = 2 + dice_below(rolled, 600 / most);
        part->source = plot->features & HAS_SOURCES && dice_one_in(rolled, plot->lp_count);
        /* A long source is held back even with buffers of the usual size. Among many ranks, the
         * nulls for so long a run would take minutes. */
        if (part->source)
            part->fuel = dice_one_in(rolled, 100) && plot->lp_count <= 12 ? 12000 : 150;
        else if (plot->features & HAS_IDLE_LPS && dice_one_in(rolled, 3))
            part->fuel = 0;
    }
}

static void add_wire(scenario *plot, wire added, dice *rolled)
{
    role *const sender = &plot->roles[added.from];
    sender->ports[sender->port_count++] = plot->wire_count;
    added.min_delay = draw_lookahead(plot, rolled);
    plot->wires[plot->wire_count++] = added;
}

/* Joins two LPs, which may be the same, in one of the scenario's ways if there is room. */
static void join(scenario *plot, uint32_t from, uint32_t to, dice *rolled)
{
    static const enum feature needed[] = {HAS_UNORDERED, HAS_ORDERED, HAS_HANDSHAKES};
    if (plot->roles[to].source || plot->roles[from].port_count + 2 > MOST_PORTS ||
        plot->roles[to].port_count == MOST_PORTS)
        return;
    wire added = {.from = from, .to = to};
    for (int attempt = 0; attempt < 8; attempt++) {
        added.kind = (enum wire_kind)dice_below(rolled, WIRE_REQUEST + 1);
        if (plot->features & needed[added.kind])
            break;
    }
    added.limit = dice_one_in(rolled, 2) ? 1 : dice_below(rolled, 5);
    add_wire(plot, added, rolled);
    if (added.kind == WIRE_REQUEST)
        add_wire(plot, (wire){.kind = WIRE_REPLY, .from = to, .to = from}, rolled);
}

/* Connects `count` LPs among themselves. */
static void draw_island(scenario *plot, uint32_t first, uint32_t count, dice *rolled)
{
    for (uint32_t i = 0; i < count && plot->features & HAS_RING; i++)
        join(plot, first + i, first + (i + 1) % count, rolled);
    for (uint32_t joins = dice_below(rolled, 2 * count + 2); joins > 0; joins--) {
        const uint32_t from = first + dice_below(rolled, count);
        join(plot, from, first + dice_below(rolled, count), rolled);
    }
    while (plot->features & HAS_MESHES && plot->mesh_count < MOST_MESHES &&
           dice_one_in(rolled, 2)) {
        mesh_range *const mesh = &plot->meshes[plot->mesh_count++];
        mesh->count = dice_one_in(rolled, 2) ? count : 1 + dice_below(rolled, count);
        mesh->first = first + dice_below(rolled, count - mesh->count + 1);
        mesh->min_delay = draw_lookahead(plot, rolled);
    }
}

/* Whole times, so that pauses fall exactly on events; even ones, so that vast times differ. */
static void draw_stages(scenario *plot, dice *rolled)
{
    plot->stage_count = 1 + dice_below(rolled, MOST_STAGES);
    double until = plot->epoch - 2;
    for (uint32_t stage = 0; stage < plot->stage_count; stage++) {
        const bool last = stage + 1 == plot->stage_count;
        until += 2 * (1 + dice_below(rolled, last ? 20 : 4));
        plot->stages[stage] = last && !dice_one_in(rolled, 3) ? INFINITY : until;
    }
}

void scenario_draw(scenario *plot, uint64_t seed)
{
    dice rolled = {seed};
    *plot = (scenario){.seed = seed, .features = dice_below(&rolled, ALL_FEATURES + 1)};
    plot->grain = dice_one_in(&rolled, 4) ? GRAIN_WHOLE : (enum grain)dice_below(&rolled, GRAINS);
    plot->epoch = plot->grain == GRAIN_VAST ? 0x1p53 - 2 : 0;
    draw_roles(plot, &rolled);
    const uint32_t split = plot->features & HAS_ISLANDS ? dice_below(&rolled, plot->lp_count) : 0;
    draw_island(plot, split, plot->lp_count - split, &rolled);
    if (split > 0)
        draw_island(plot, 0, split, &rolled);
    draw_stages(plot, &rolled);
}
