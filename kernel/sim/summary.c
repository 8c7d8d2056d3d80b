/* The figures of a run, gathered from all ranks. */
#include "base/hash.h"
#include "base/system.h"
#include "sim/sim.h"

static double share(double part, double whole)
{
    return whole > 0 ? fmin(fmax(part / whole, 0), 1) : 0;
}

static double efficiency_of(const pdes_sim *sim, const struct rank *rank)
{
    if (is_virtual(sim))
        return share(pd_virtual_busy(&sim->machine.endpoints[rank->number]), sim->machine.finish);
    double waited = 0;
    for (int cause = 0; sim->homes > 1 && cause < WAIT_CAUSES; cause++)
        waited += rank->waited[cause];
    return share(sim->seconds - waited, sim->seconds);
}

static struct account account_of(const pdes_sim *sim, uint32_t hosted, uint64_t peak_rss_kib)
{
    struct account account;
    memset(&account, 0, sizeof account); /* its padding is sent too */
    account.summary.peak_rss_kib = peak_rss_kib;
    account.failed = has_failed(&sim->failure);
    account.end = INFINITY;
    account.paused_at = sim->paused_at;
    account.failed_at = KEY_NEVER;
    if (hosted >= sim->kept || sim->ranks == NULL)
        return account;
    const struct rank *const rank = &sim->ranks[hosted];
    account.counters = rank->counters;
    account.pending = rank->list.count - rank->list.cancelled;
    account.dropped_spans = rank->dropped_spans;
    account.rules_hash = rank->channels.rules_hash;
    account.last_event = rank->lp.now;
    account.end = rank->end;
    if (sim->plan.keeps_journals && has_failed(&rank->failure))
        account.failed_at = key_max(pd_line_key(rank), rank->floor);
    account.seconds = sim->seconds;
    account.summary.lps = rank->process_map.count;
    account.summary.events = rank->counters.events;
    account.summary.undone = rank->counters.undone;
    account.summary.nulls = rank->counters.nulls;
    account.summary.efficiency = efficiency_of(sim, rank);
    return account;
}

void pd_adopt_failure(pdes_sim *sim)
{
    for (uint32_t i = 0; i < sim->hosted && !has_failed(&sim->failure); i++)
        if (has_failed(&sim->ranks[i].failure))
            sim->failure = sim->ranks[i].failure;
}

void pd_summarise(pdes_sim *sim)
{
    const uint64_t peak_rss_kib = pd_peak_rss_kib(&sim->peak_memory);
    if (is_virtual(sim)) {
        for (uint32_t i = 0; i < sim->summary.ranks; i++)
            sim->accounts[i] = account_of(sim, i, peak_rss_kib);
    } else {
        const struct account mine = account_of(sim, 0, peak_rss_kib);
        pd_world_share(sim->world, &mine, sizeof mine, sim->accounts);
    }

    /* Every working rank takes part in every reduction and rescue. */
    pdes_summary summary = {
        .digest = sim->past.digest,
        .events = sim->past.events,
        .remote_events = sim->past.remote_events,
        .nulls = sim->past.nulls,
        .time = sim->summary.time,
        .ended = sim->summary.ended,
        .paused = sim->summary.paused,
        .ranks = sim->summary.ranks,
        .rescues = sim->accounts->counters.rescues,
        .reductions = sim->accounts->counters.reductions,
        .virtual_time = is_virtual(sim) ? sim->past.virtual_time + sim->machine.finish : NAN};
    bool failed = false;
    sim->end = INFINITY;
    sim->rules_hash = 0;
    for (const struct account *account = sim->accounts; account < sim->accounts + summary.ranks;
         account++) {
        failed |= account->failed;
        summary.digest += account->counters.digest;
        summary.events += account->counters.events;
        summary.remote_events += account->counters.remote_events;
        summary.undone += account->counters.undone;
        summary.nulls += account->counters.nulls;
        summary.moves += account->counters.moves;
        sim->rules_hash += account->rules_hash;
        summary.pending += account->pending;
        sim->last_event = key_max(sim->last_event, account->last_event);
        sim->end = fmin(sim->end, account->end);
        summary.seconds = fmax(summary.seconds, account->seconds);
    }
    summary.last_event_time = sim->last_event.time;
    summary.seconds += sim->past.seconds;
    sim->digest = summary.digest;
    summary.digest = hash_add(hash_add(hash_add(1, sim->plan.options.seed), summary.digest), 1);
    sim->summary = summary;
    if (failed)
        pd_world_agree(sim->world, &sim->failure);
}

const pdes_summary *pdes_sim_summary(const pdes_sim *sim)
{
    return sim != NULL ? &sim->summary : NULL;
}

const pdes_rank_summary *pdes_sim_rank_summary(const pdes_sim *sim, uint32_t rank)
{
    return sim != NULL && rank < sim->summary.ranks ? &sim->accounts[rank].summary : NULL;
}
