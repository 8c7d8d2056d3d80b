/* The end of a leg: measurements go to rank 0, and its order comes back. */
#include "sim/sim.h"

/* A virtual move takes so many reductions, and half a null for each item that goes or comes. */
enum { REDUCTIONS_IN_A_MOVE = 32, ITEM_BYTES = 128 };

/* A process grows by this much for its transports and code. */
static const double OTHER_BYTES = 8 << 20;

/* Sleepers are asked this often whether they want the run to stop. */
static const double MEETING_SECONDS = 0.5;

/* Ranks may be busy at different times within a lookahead, and a shorter leg would make them take
 * turns. But none is let last more than so many ticks for that. */
static const double LOOKAHEADS_IN_A_LEG = 2, MOST_TICKS = 256;

static double clock_of(const pdes_sim *sim)
{
    return is_virtual(sim) ? pd_virtual_latest(&sim->machine)
                           : pd_wall_seconds() - sim->origin - sim->note_seconds;
}

bool pd_leg_is_overdue(const pdes_sim *sim, double clock)
{
    return sim->balancer != NULL && clock > sim->balancer->overdue;
}

double pd_count_items(const struct rank *rank)
{
    enum { CHANNELS_IN_AN_ITEM = 4 };
    const uint32_t lps = rank->process_map.count;
    const double bytes =
        lps > 0
            ? (double)((const char *)rank->processes[lps - 1].state - (const char *)rank->states)
            : 0;
    return lps + (double)rank->list.count + (double)rank->channels.count / CHANNELS_IN_AN_ITEM +
           bytes / ITEM_BYTES;
}

static double reduction_seconds(const pdes_sim *sim)
{
    return sim->costs.null.high + sim->costs.latency * ceil(log2(sim->plan.blocks.homes));
}

double pd_virtual_move_seconds(const pdes_sim *sim, double items)
{
    return REDUCTIONS_IN_A_MOVE * reduction_seconds(sim) + items * sim->costs.null.high;
}

/* ---- Measurements ---- */

static double *by_rank(const pdes_sim *sim, size_t figure)
{
    return sim->balancer->readings + sim->plan.blocks.count + figure * sim->plan.blocks.homes;
}

static double *totals_of(const pdes_sim *sim)
{
    return by_rank(sim, 3);
}

static void take_readings(pdes_sim *sim)
{
    double *const totals = totals_of(sim);
    for (struct rank *rank = sim->ranks; rank < sim->ranks + sim->hosted; rank++) {
        struct meter *const meter = &rank->meter;
        const struct mark now = {meter->work, rank->counters.events, rank->counters.undone};
        const double events = (double)(now.events - meter->reviewed.events);
        const double undone = (double)(now.undone - meter->reviewed.undone);
        by_rank(sim, 0)[rank->number] =
            (now.work - meter->reviewed.work) * (undone > 0 ? events / (events + undone) : 1);
        by_rank(sim, 1)[rank->number] = sim->usage.awake;
        by_rank(sim, 2)[rank->number] = sim->usage.running;
        totals[TOTAL_EVENTS] += events;
        totals[TOTAL_ITEMS] += pd_count_items(rank);
        totals[TOTAL_FAILURES] += has_failed(&rank->failure);
        meter->reviewed = now;
    }
    /* What `carry` handlers have on the heap shows only in the size of the process. */
    totals[TOTAL_BYTES] = fmax(totals[TOTAL_ITEMS] * ITEM_BYTES,
                               pd_resident_bytes() - sim->balancer->first_bytes - OTHER_BYTES);
    sim->usage = (struct usage){0};
}

/* ---- On rank 0 ---- */

static struct outlook outlook_of(const pdes_sim *sim, const struct order *order, double clock)
{
    const double items = totals_of(sim)[TOTAL_ITEMS];
    const double time_left = fmin(sim->until, order->end) - order->time;
    if (is_virtual(sim))
        return (struct outlook){clock, time_left, pd_virtual_move_seconds(sim, 0),
                                items * sim->costs.null.high};
    return (struct outlook){clock, time_left, sim->balancer->move_seconds,
                            sim->balancer->item_seconds * order->bytes / ITEM_BYTES};
}

/* A leg ends at a simulated time, so that no rank runs far ahead and all measure the same stretch.
 * If the run then slows down, it is ended by the clock. */
static void plan_leg(pdes_sim *sim, struct order *order, const struct leg *last)
{
    enum { MOST_GROWTH = 8 };
    struct balancer *const balancer = sim->balancer;
    const double seconds = pd_leg_seconds(&balancer->judge);
    const double stride = last->time * fmin(seconds / last->seconds, MOST_GROWTH);
    const double lookahead = order->moves ? INFINITY : sim->plan.least_lookahead;
    const double least = lookahead < INFINITY ? LOOKAHEADS_IN_A_LEG * lookahead : 0;
    order->until = fmax(order->time + fmax(stride, least), just_after(order->time));
    const double needed = least > 0 ? least / last->time * last->seconds : 0;
    /* The pace before a move says little of that after it. */
    balancer->overdue =
        (order->moves ? 0.8 : 2) * fmax(seconds, fmin(needed, MOST_TICKS * balancer->judge.tick));
    if (!(balancer->overdue > 0))
        balancer->overdue = INFINITY;
}

static void ask_judge(pdes_sim *sim, struct order *order, double clock)
{
    struct balancer *const balancer = sim->balancer;
    struct judge *const judge = &balancer->judge;
    const struct leg leg = {clock - balancer->began,
                            totals_of(sim)[TOTAL_EVENTS],
                            order->time - balancer->time,
                            balancer->readings,
                            by_rank(sim, 0),
                            by_rank(sim, 1),
                            by_rank(sim, 2)};
    enum idea idea = NO_IDEA;
    const enum ruling ruling = pd_judge_leg(judge, &leg, outlook_of(sim, order, clock), &idea);
    pd_story_add(&balancer->story, judge, ruling, idea, order->time);
    order->ranks = judge->present.ranks;
    order->speculates = judge->may_speculate ? judge->present.speculates : order->speculates;
    order->moves = (ruling == RULING_TRY || ruling == RULING_TAKE_BACK) && idea != IDEA_SWITCH;
    if (order->moves)
        memcpy(balancer->owners, judge->present.owners,
               sim->plan.blocks.count * sizeof *balancer->owners);
    plan_leg(sim, order, &leg);
}

static struct order decide(pdes_sim *sim, double time, double clock)
{
    struct balancer *const balancer = sim->balancer;
    const struct rank *const rank = sim->ranks;
    if (rank->link_map.count > 0)
        balancer->by_windows = rank->race.by_windows;
    struct order order;
    memset(&order, 0, sizeof order); /* its padding is sent too */
    order.by_windows = balancer->by_windows;
    order.lost_notes = sim->lost_notes;
    order.speculates = sim->plan.speculates;
    order.time = time;
    order.end = rank->backstop.last.end;
    order.bytes = totals_of(sim)[TOTAL_BYTES];
    order.until = INFINITY;
    balancer->overdue = INFINITY;
    if (totals_of(sim)[TOTAL_FAILURES] > 0)
        return order;
    if (balancer->given_up)
        balancer->overdue = MEETING_SECONDS;
    else if (sim->plan.options.shuffle)
        pd_order_at_random(sim, &order);
    else
        ask_judge(sim, &order, clock);
    order.meets =
        order.moves || (!is_virtual(sim) && sim->plan.placement.ranks < sim->plan.blocks.homes &&
                        clock > balancer->met + MEETING_SECONDS);
    return order;
}

/* Corrects the greater of the two parts of a move's cost. The first move onto a number of ranks
 * also makes their team, so one slow move counts for little. */
static void learn_cost(struct balancer *balancer, uint32_t from, uint32_t to, double seconds)
{
    const double expected = move_seconds(&balancer->judge.outlook, from, to);
    *(expected < 2 * balancer->move_seconds ? &balancer->move_seconds : &balancer->item_seconds) *=
        fmin(fmax(seconds / expected, 0.5), 2);
}

static void begin_leg(pdes_sim *sim, const struct order *order, uint32_t ranks_before,
                      double halted)
{
    struct balancer *const balancer = sim->balancer;
    balancer->time = order->time;
    balancer->began = clock_of(sim);
    balancer->overdue += balancer->began;
    balancer->met = order->meets ? balancer->began : balancer->met;
    if (order->moves && !is_virtual(sim) && !sim->plan.options.shuffle)
        learn_cost(balancer, ranks_before, order->ranks, balancer->began - halted);
}

bool pd_review(pdes_sim *sim, double time)
{
    struct balancer *const balancer = sim->balancer;
    const bool leads = sim->ranks->number == 0;
    const uint32_t ranks = sim->plan.placement.ranks;
    const size_t count = (size_t)(totals_of(sim) + TOTALS - balancer->readings);
    take_readings(sim);
    pd_team_sum(sim->team, balancer->readings, (int)count);
    const double clock = clock_of(sim);
    struct order order = leads ? decide(sim, time, clock) : (struct order){0};
    pd_team_broadcast(sim->team, &order, sizeof order);
    memset(balancer->readings, 0, count * sizeof *balancer->readings);
    if (is_virtual(sim))
        pd_virtual_gather(&sim->machine, ranks, ranks > 1 ? 2 * reduction_seconds(sim) : 0);

    balancer->until = order.until;
    sim->plan.speculates = order.speculates;
    const bool sound = !order.meets || pd_call_meeting(sim, order);
    if (leads)
        begin_leg(sim, &order, ranks, clock);
    return sound;
}
