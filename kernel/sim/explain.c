/* pdes_sim_explain(): where the time went, in words. */
#include <inttypes.h>

#include "sim/cycle.h"
#include "sim/load.h"
#include "transport/exchange.h"

/* Of more ranks than these, only the busiest and the few that waited longest are shown. */
enum { MOST_RANKS = 4, MOST_CAUSES = 3 };

/* Shares of the run, and counts for each event, from which advice is given. */
static const double WELL_USED = 0.8, UNBALANCED = 1.5, MANY_NULLS = 0.5, MANY_RESCUES = 0.01;
static const double FEW_EVENTS_PER_EXCHANGE = 50, DEAR_EVENT = 0.5e-6;

static const char *const cause_words[WAIT_CAUSES] = {
    [WAIT_LINK] = "for a neighbour",
    [WAIT_WINDOW] = "for the next window",
    [WAIT_HELD] = "held back, having run far ahead of a receiver",
    [WAIT_FINISHED] = "with nothing left to do",
    [WAIT_ASLEEP] = "asleep, without LPs"};

struct cause {
    double waited;
    const struct link *link;
    bool on_handshake;
    const char *words; /* if there is no link */
};

/* Keeps the longest waits, longest first. */
static void consider(struct cause *longest, struct cause cause)
{
    for (int i = 0; i < MOST_CAUSES; i++) {
        if (cause.waited > longest[i].waited) {
            const struct cause shorter = longest[i];
            longest[i] = cause;
            cause = shorter;
        }
    }
}

static bool print_cause(struct buffer *text, const pdes_model *model, const struct cause *cause)
{
    const struct link *const link = cause->link;
    if (link == NULL)
        return pd_buffer_print(text, "%s", cause->words);
    return pd_buffer_print(
        text, "for rank %" PRIu32 " on %s", link->peer,
        pd_route_name(model, cause->on_handshake ? link->opened : link->input.route).text);
}

static bool print_rank(struct buffer *text, const pdes_sim *sim, const struct rank *rank)
{
    struct cause longest[MOST_CAUSES] = {{0}};
    double waited = 0;
    for (int cause = 0; cause < WAIT_CAUSES; cause++) {
        waited += rank->waited[cause];
        if (cause != WAIT_LINK)
            consider(longest,
                     (struct cause){.waited = rank->waited[cause], .words = cause_words[cause]});
    }
    for (const struct link *link = rank->links; link < rank->links + rank->link_map.count; link++)
        for (int side = 0; side < 2; side++)
            consider(longest, (struct cause){link->waited[side], link, side == 1, NULL});

    /* The waits include the moments after the last event; the share of the run does not. */
    const double share = 1 - sim->accounts[rank->number].summary.efficiency;
    const double length = is_virtual(sim) ? sim->summary.virtual_time : sim->seconds;
    const uint32_t lps = rank->process_map.count;
    bool printed =
        pd_buffer_print(text, "rank %" PRIu32 " (", rank->number) &&
        (lps == 1
             ? pd_buffer_print(text, "%s", pd_lp_name(sim->plan.model, rank->processes->id).text)
             : pd_buffer_print(text, "%" PRIu32 " LPs", lps)) &&
        pd_buffer_print(text, ") waited %.3g%s, %.0f%% of the run\n",
                        length > 0 ? share * length : waited, is_virtual(sim) ? "" : " s",
                        100 * share);
    for (int i = 0; printed && i < MOST_CAUSES; i++) {
        const double percent = waited > 0 ? 100 * share * longest[i].waited / waited : 0;
        if (percent >= 0.5)
            printed = pd_buffer_print(text, "  %3.0f%% ", percent) &&
                      print_cause(text, sim->plan.model, &longest[i]) &&
                      pd_buffer_print(text, "\n");
    }
    return printed;
}

static bool print_advice(struct buffer *text, const pdes_sim *sim, struct cycle cycle,
                         struct load load)
{
    const double lookahead = cycle.lookahead;
    const pdes_summary *const summary = &sim->summary;
    const uint32_t ranks = sim->plan.placement.ranks;
    const double events = fmax(1, (double)summary->events);
    double efficiency = 0;
    for (uint32_t i = 0; i < ranks; i++)
        efficiency += sim->accounts[i].summary.efficiency / ranks;
    /* What balancing has seen to needs no advice, so only its last arrangement counts. */
    const bool fixed = sim->balancer == NULL;
    if (!fixed && sim->balancer->judge.profile.stint.seconds > 0)
        efficiency = busy_ranks(sim->balancer->judge.profile.stint) / ranks;
    const bool divisible = fixed && ranks > 1 && sim->plan.model->lp_count > ranks;
    const bool load_moves =
        divisible && efficiency < WELL_USED && load.at_a_time > UNBALANCED * load.overall;
    const bool waits = ranks > 1 && efficiency < WELL_USED && !load_moves;
    const double exchanges = (double)summary->nulls + (double)summary->reductions * ranks;
    const bool built_in_auto = sim->plan.policy.windows && sim->plan.policy.silent != NULL;
    const struct {
        bool applies;
        const char *words;
    } advice[] = {
        {sim->homes == 1, "more ranks, real or virtual: one rank never waits"},
        {ranks < sim->homes,
         "longer minimum delays, or a larger model: in the end, some ranks were of no use"},
        {load_moves, "balancing, or a placement that interleaves the LPs: the load moves, and the "
                     "ranks take turns at being busy"},
        {!built_in_auto && (double)summary->nulls > MANY_NULLS * events,
         "the policy auto: null messages are a large part of the work"},
        {!built_in_auto && (double)summary->rescues > 10 + MANY_RESCUES * events,
         "the policy auto: this one often cannot advance without a rescue"},
        {efficiency < WELL_USED && cycle.least_used < INFINITY &&
             cycle.least_used > 2 * cycle.slackest.delay,
         "a longer minimum delay, if the model can keep to it: the one below was never approached"},
        {waits && fixed && sim->plan.may_speculate && !sim->plan.speculates &&
             events < FEW_EVENTS_PER_EXCHANGE * exchanges && load.work > DEAR_EVENT * events,
         "the policy speculate: events are dear, and few of them are known to be safe at a time"},
        {lookahead == 0, "a minimum delay on the cycle below, or its LPs on one rank"},
        {divisible && load.overall > UNBALANCED, "balancing, or weights or a placement in the "
                                                 "model: one rank has far more work than the mean"},
        {waits && lookahead > 0 && lookahead < INFINITY &&
             events < FEW_EVENTS_PER_EXCHANGE * exchanges,
         "longer minimum delays or promises on the cycle below: few events fit between two "
         "exchanges"},
        {waits && (fixed || ranks == sim->homes),
         "fewer ranks, or a larger model: the ranks spend much of the run waiting"},
        {sim->homes < summary->ranks, "as many ranks as there are LPs: the others only sleep"},
    };
    const size_t before = text->size;
    for (size_t i = 0; i < sizeof advice / sizeof *advice; i++)
        if (advice[i].applies && !pd_buffer_print(text, "try %s\n", advice[i].words))
            return false;
    return text->size > before || pd_buffer_print(text, "try more ranks: these are well used\n");
}

/* ---- Many ranks ---- */

static double efficiency_of(const pdes_sim *sim, uint32_t rank)
{
    return sim->accounts[rank].summary.efficiency;
}

/* The busiest rank, which is the one that the others wait for, and then the idlest. */
static void choose_ranks(const pdes_sim *sim, uint32_t chosen[MOST_RANKS])
{
    for (int i = 0; i < MOST_RANKS; i++) {
        const double sign = i == 0 ? -1 : 1;
        chosen[i] = PDES_NONE;
        for (uint32_t rank = 0; rank < sim->plan.placement.ranks; rank++) {
            bool taken = false;
            for (int j = 0; j < i; j++)
                taken |= chosen[j] == rank;
            if (!taken && (chosen[i] == PDES_NONE ||
                           sign * efficiency_of(sim, rank) < sign * efficiency_of(sim, chosen[i])))
                chosen[i] = rank;
        }
    }
}

/* `waits` has WAIT_CAUSES numbers for each rank. */
static bool print_totals(struct buffer *text, const pdes_sim *sim, const struct buffer *waits)
{
    const uint32_t ranks = sim->plan.placement.ranks;
    double by_cause[WAIT_CAUSES] = {0};
    double waited = 0;
    for (size_t i = 0; i < waits->size / sizeof(double); i++) {
        by_cause[i % WAIT_CAUSES] += ((const double *)waits->data)[i];
        waited += ((const double *)waits->data)[i];
    }
    double share = 0;
    for (uint32_t rank = 0; rank < ranks; rank++)
        share += (1 - efficiency_of(sim, rank)) / ranks;
    bool printed = pd_buffer_print(text, "%" PRIu32 " ranks waited %.0f%% of the run on average",
                                   ranks, 100 * share);
    const char *separator = ": ";
    for (int cause = 0; printed && waited > 0 && cause < WAIT_CAUSES; cause++) {
        const double percent = 100 * share * by_cause[cause] / waited;
        if (percent >= 0.5) {
            printed = pd_buffer_print(text, "%s%.0f%% %s", separator, percent, cause_words[cause]);
            separator = "; ";
        }
    }
    return printed && pd_buffer_print(text, "\nthe busiest rank, and the %d that waited longest:\n",
                                      MOST_RANKS - 1);
}

/* ---- The whole ---- */

/* What rank 0 needs of the others. */
struct evidence {
    struct buffer arcs, waits, busiest, others;
    struct load load;
};

static bool gather(pdes_sim *sim, struct evidence *evidence, struct failure *failure)
{
    uint32_t chosen[MOST_RANKS];
    choose_ranks(sim, chosen);
    const bool few = sim->plan.placement.ranks <= MOST_RANKS;
    for (uint32_t i = 0; i < sim->hosted; i++) {
        const struct rank *const rank = &sim->ranks[i];
        bool kept = pd_buffer_append(&evidence->waits, rank->waited, sizeof rank->waited);
        for (int j = 0; kept && j < MOST_RANKS; j++)
            if (chosen[j] == rank->number)
                kept =
                    print_rank(j == 0 && !few ? &evidence->busiest : &evidence->others, sim, rank);
        if (!kept)
            pd_fail_memory(failure);
    }
    return pd_gather_arcs(sim, &evidence->arcs, failure) &&
           pd_gather_load(sim, &evidence->load, failure) &&
           pd_world_exchange(sim->world, &evidence->waits, 1, failure) &&
           pd_world_exchange(sim->world, &evidence->busiest, 1, failure) &&
           pd_world_exchange(sim->world, &evidence->others, 1, failure);
}

static bool print_lines(struct buffer *text, const struct buffer *lines)
{
    return lines->size == 0 ||
           pd_buffer_print(text, "%.*s", (int)lines->size, (const char *)lines->data);
}

static bool print_cycle(struct buffer *text, const pdes_sim *sim, const struct buffer *present)
{
    if (sim->plan.placement.ranks > 1 || sim->balancer == NULL ||
        sim->balancer->story.cycle.size == 0)
        return print_lines(text, present);
    return pd_buffer_print(text, "at first ") && print_lines(text, &sim->balancer->story.cycle);
}

static bool print_all(struct buffer *text, const pdes_sim *sim, struct evidence *evidence)
{
    struct buffer of_cycle = {0};
    struct cycle cycle;
    const bool printed =
        pd_describe_cycle(&sim->plan, &evidence->arcs, &of_cycle, &cycle) &&
        (sim->balancer == NULL || sim->plan.options.shuffle ||
         pd_story_print(text, &sim->balancer->story, &sim->balancer->judge)) &&
        print_advice(text, sim, cycle, evidence->load) && print_cycle(text, sim, &of_cycle) &&
        pd_buffer_print(text, "\n") &&
        (cycle.least_used == INFINITY ||
         pd_buffer_print(text,
                         "%s has a minimum delay of %g, and the least really used there was %g\n",
                         pd_route_name(sim->plan.model, cycle.slackest.route).text,
                         cycle.slackest.delay, cycle.least_used)) &&
        (sim->plan.placement.ranks <= MOST_RANKS || print_totals(text, sim, &evidence->waits)) &&
        print_lines(text, &evidence->busiest) && print_lines(text, &evidence->others);
    pd_buffer_free(&of_cycle);
    return printed;
}

const char *pdes_sim_explain(pdes_sim *sim)
{
    if (sim == NULL)
        return NULL;
    pd_finish_abandoned(sim);
    if (!sim->started || !sim->plan.options.explain)
        return NULL;
    struct buffer *const text = &sim->explanation;
    struct failure failure = {0};
    struct evidence evidence = {0};
    text->size = 0;
    if (gather(sim, &evidence, &failure) && pdes_world_rank(sim->world) == 0 &&
        !print_all(text, sim, &evidence))
        pd_fail_memory(&failure);
    pd_buffer_free(&evidence.arcs);
    pd_buffer_free(&evidence.waits);
    pd_buffer_free(&evidence.busiest);
    pd_buffer_free(&evidence.others);

    size_t size = text->size + 1;
    pdes_world_broadcast(sim->world, &size, sizeof size);
    if (!pd_buffer_reserve(text, size))
        pd_fail_memory(&failure);
    const bool explained = pd_world_agree(sim->world, &failure);
    if (explained)
        pdes_world_broadcast(sim->world, text->data, size);
    pd_summarise(sim);
    return explained ? text->data : NULL;
}
