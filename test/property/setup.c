#include "property/setup.h"

#include <inttypes.h>
#include <stdio.h>

static const char *const policy_names[POLICIES] = {"met",    "net",  "hcl",
                                                   "window", "auto", "speculate"};

static const pdes_machine *draw_machine(dice *rolled)
{
    static const pdes_machine distant = {
        .size = sizeof distant, .event = {0, 1}, .null = {0, 3}, .message = {0, 1}, .latency = 20};
    return dice_one_in(rolled, 3) ? &distant
                                  : pdes_machine_find(dice_one_in(rolled, 2) ? "paper" : "cluster");
}

setup setup_plain(const scenario *plot)
{
    return (setup){.options = {.size = sizeof(pdes_options), .seed = plot->seed},
                   .takes_notes = plot->seed % 4 == 0};
}

static setup draw(const scenario *plot, uint32_t turn, dice rolled)
{
    setup way = setup_plain(plot);
    pdes_options *const options = &way.options;
    if (turn < POLICIES)
        options->policy = pdes_policy_find(policy_names[turn]);
    else
        way.mixture_seed = dice_roll(&rolled) | 1;
    options->virtual_ranks = dice_one_in(&rolled, plot->shape == SHAPE_STAR ? 2 : 4)
                                 ? PDES_RANK_PER_LP
                                 : 2 + dice_below(&rolled, 6);
    options->machine = draw_machine(&rolled);
    options->shuffle = !dice_one_in(&rolled, 3);
    options->shuffle_seed = dice_roll(&rolled);
    options->explain = dice_one_in(&rolled, 8);
    options->trace_limit = dice_one_in(&rolled, 8) ? 1 + dice_below(&rolled, 2000) : 0;
    way.layout = (enum layout)dice_below(&rolled, LAYOUTS);
    way.layout_seed = dice_roll(&rolled);
    way.pauses = dice_below(&rolled, 1 << MOST_STAGES);
    way.sends_first = dice_below(&rolled, plot->lp_count);
    way.takes_notes = dice_one_in(&rolled, 3);
    way.ignored = dice_one_in(&rolled, 2) ? dice_roll(&rolled) : 0;
    const uint32_t moments[] = {0, 1 + dice_below(&rolled, 20), ASKS_IN_REPORTS, ASKS_NEVER};
    way.asks_after = moments[dice_below(&rolled, sizeof moments / sizeof *moments)];
    way.movable = !dice_one_in(&rolled, 3) || turn == SPECULATIVE_TURN;
    way.travel_seed = dice_roll(&rolled);
    way.cautious = dice_one_in(&rolled, 4) ? 1 + dice_below(&rolled, 2) : 0;
    options->balance = dice_one_in(&rolled, 2) ? PDES_BALANCE_ON
                                               : (pdes_balance)dice_below(&rolled, PDES_BALANCE_ON);
    return way;
}

setup setup_draw(const scenario *plot, uint32_t turn)
{
    return draw(plot, turn, dice_for(plot->seed, MOST_LPS + turn));
}

void setup_redraw(setup *way, const scenario *plot, dice *rolled)
{
    const uint32_t turn = dice_below(rolled, TURNS);
    const setup other = draw(plot, turn, (dice){dice_roll(rolled)});
    way->options.policy = other.options.policy;
    way->mixture_seed = other.mixture_seed;
    way->layout = other.layout;
    way->layout_seed = other.layout_seed;
    if (way->options.virtual_ranks > 0) {
        way->options.virtual_ranks = dice_one_in(rolled, 8) ? 1 : other.options.virtual_ranks;
        way->options.machine = other.options.machine;
        way->options.balance = other.options.balance;
        way->options.shuffle = other.options.shuffle;
        way->options.shuffle_seed = other.options.shuffle_seed;
    }
    /* What has been injected cannot be run again. */
    way->version += plot->injection_count == 0 && dice_one_in(rolled, 16);
}

void setup_add_mishap(setup *way, const scenario *plot, mishap fault)
{
    way->fault = fault;
    /* This decides the LPs' names, which must be the same in errors that are compared. */
    if (fault.kind != MISHAP_NONE)
        way->sends_first = fault.choice % plot->lp_count;
}

pdes_policy setup_policy(const setup *way, char name[MIXTURE_NAME_SIZE])
{
    if (way->mixture_seed != 0)
        return mixture_draw(&(dice){way->mixture_seed}, name);
    return way->options.policy != NULL ? *way->options.policy : *pdes_policy_find("auto");
}

void setup_describe(const setup *way, char *text, size_t size)
{
    static const char *const layouts[LAYOUTS] = {"automatic", "weighted", "round-robin",
                                                 "scattered"};
    const pdes_options *const options = &way->options;
    char ranks[32] = "real ranks";
    if (options->virtual_ranks == PDES_RANK_PER_LP)
        snprintf(ranks, sizeof ranks, "a virtual rank per LP");
    else if (options->virtual_ranks > 0)
        snprintf(ranks, sizeof ranks, "%" PRIu32 " virtual ranks", options->virtual_ranks);
    char name[MIXTURE_NAME_SIZE];
    snprintf(text, size, "policy %s, %s, %s placement%s%s%s%s%s", setup_policy(way, name).name,
             ranks, layouts[way->layout], options->shuffle ? ", shuffled" : "",
             options->balance == PDES_BALANCE_ON ? ", balanced" : "",
             !way->movable             ? ""
             : way->checkpoint != NULL ? ", at first"
                                       : ", movable",
             way->takes_notes ? ", with notes" : "",
             way->fault.kind != MISHAP_NONE ? ", with a mishap" : "");
}

static uint32_t place(pdes_lp_id lp, uint32_t ranks, const void *context)
{
    const setup *const way = context;
    dice rolled = dice_for(way->layout_seed, lp);
    return way->layout == LAYOUT_ROUND_ROBIN ? lp % ranks : dice_below(&rolled, ranks);
}

static pdes_order order_of(const wire *channel)
{
    return channel->kind == WIRE_ORDERED ? PDES_ORDERED : PDES_UNORDERED;
}

static void connect(pdes_ports *ports, pdes_lp_id lp, const void *context)
{
    const scenario *const plot = context;
    for (uint32_t place = 0; place < plot->roles[lp].port_count; place++) {
        const wire *const added = &plot->wires[plot->roles[lp].ports[place]];
        if (added->by_rule && added->kind == WIRE_REQUEST)
            pdes_connect_handshake(ports, added->to, added[0].min_delay, added[1].min_delay,
                                   added->limit);
        else if (added->by_rule && added->kind != WIRE_REPLY)
            pdes_connect(ports, added->to, added->min_delay, order_of(added));
    }
}

/* From the last to the first, since rules may come in any order. */
static void add_rules(pdes_model *model, const scenario *plot)
{
    for (uint32_t end = plot->lp_count, first = end; first-- > 0;) {
        const uint32_t rule = plot->roles[first].rule;
        if (first > 0 && plot->roles[first - 1].rule == rule)
            continue;
        if (rule > 0)
            pdes_model_add_rule(model, first, end - first, connect, plot);
        end = first;
    }
}

static void add_routes(pdes_model *model, const scenario *plot)
{
    for (const wire *added = plot->wires; added < plot->wires + plot->wire_count; added++) {
        if (added->by_rule)
            continue;
        if (added->kind == WIRE_REQUEST)
            pdes_model_add_handshake(model, added->from, added->to, added[0].min_delay,
                                     added[1].min_delay, added->limit);
        else if (added->kind != WIRE_REPLY)
            pdes_model_add_channel(model, added->from, added->to, added->min_delay,
                                   order_of(added));
    }
    for (const mesh_range *mesh = plot->meshes; mesh < plot->meshes + plot->mesh_count; mesh++)
        pdes_model_add_mesh(model, mesh->first, mesh->count, mesh->min_delay);
}

pdes_model *setup_build_model(const setup *way, const scenario *plot, const pdes_lp_type *type,
                              const void *context)
{
    pdes_model *const model = pdes_model_create();
    pdes_lp_type usual = *type;
    usual.may_end = plot->end_odds > 0;
    usual.end_notice = plot->end_notice;
    usual.carry = way->movable ? usual.carry : NULL;
    usual.version = way->version;
    pdes_lp_type eager = usual;
    eager.sends_first = true;
    usual.speculative = way->movable && !(way->cautious & 1);
    eager.speculative = way->movable && !(way->cautious & 2);
    if (way->sends_first > 0)
        pdes_model_add_lps(model, &eager, way->sends_first, "eager", context);
    pdes_model_add_lps(model, &usual, plot->lp_count - way->sends_first, "actor", context);
    add_routes(model, plot);
    add_rules(model, plot);
    for (uint32_t lp = 0; lp < plot->lp_count && way->layout == LAYOUT_WEIGHTED; lp++)
        pdes_model_set_weight(model, lp, 1, 0.01 + plot->roles[lp].fuel);
    /* No chain of the scenario's own events is this long. */
    if (way->fault.kind == MISHAP_LOOP)
        pdes_model_set_depth_limit(model, scenario_fuel(plot) + 1);
    if (way->layout >= LAYOUT_ROUND_ROBIN)
        pdes_model_set_placement(model, place, way);
    return model;
}
