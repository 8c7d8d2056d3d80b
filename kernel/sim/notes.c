/* Delivering the ranks' journals to the callbacks on rank 0. The working ranks do it at a pause. */
#include "sim/sim.h"

enum { NOTES_PER_WATCH = 1 << 12 };

struct delivery {
    pdes_sim *sim;
    struct key last;
    double reached;
    uint64_t count;
};

/* A rank that has failed still gives what it has. */
static void fill(void *context, struct feed *feed, size_t enough)
{
    const struct delivery *const delivery = context;
    if (!pd_journal_take(&delivery->sim->ranks[feed->number], delivery->last, delivery->reached,
                         &feed->items, enough))
        pd_fail_memory(&delivery->sim->merge.failure);
}

/* The samples of a stretch without events can be so many that the user loses patience. */
static void watch(pdes_sim *sim)
{
    if (has_failed(&sim->failure) || has_failed(&sim->ranks->failure))
        return;
    pd_watch(sim, pd_wall_seconds());
    if (has_failed(&sim->ranks->failure))
        sim->merge.failure = sim->ranks->failure;
}

static void show(void *context, const struct item *item)
{
    struct delivery *const delivery = context;
    pdes_sim *const sim = delivery->sim;
    if (item->kind == NOTE_FAILURE) {
        sim->merge.broken = true;
        return;
    }
    const pdes_options *const options = &sim->plan.options;
    void (*const callback)(const pdes_note *, void *) =
        item->kind == NOTE_LINE ? options->log : options->sample;
    if (callback == NULL || key_before(item->key, sim->first_note))
        return;
    const struct phrase name = pd_lp_name(sim->plan.model, item->lp);
    const double *const value = (const void *)(item + 1);
    callback(&(const pdes_note){.time = item->key.time,
                                .lp = item->lp,
                                .lp_name = name.text,
                                .text = (const char *)(value + 1),
                                .value = *value},
             options->context);
    if (item->kind == NOTE_SAMPLE && ++delivery->count % NOTES_PER_WATCH == 0)
        watch(sim);
}

static void deliver(pdes_sim *sim, struct key last, double reached)
{
    if (sim->hosted == 0 || sim->lost_notes)
        return;
    struct delivery delivery = {.sim = sim, .last = last, .reached = reached};
    const struct stream stream = {.fill = fill,
                                  .show = show,
                                  .context = &delivery,
                                  .ahead = MERGE_AHEAD / 4,
                                  .processes = is_virtual(sim) ? 1 : sim->plan.placement.ranks,
                                  .hosted = sim->hosted};
    sim->lost_notes = true; /* and so it stays if a callback throws */
    sim->lost_notes = !pd_merge(&sim->merge, sim->world, stream);
    if (has_failed(&sim->merge.failure) && !has_failed(&sim->ranks->failure))
        sim->ranks->failure = sim->merge.failure;
}

void pd_deliver_notes_before(pdes_sim *sim, double time)
{
    if (!sim->plan.keeps_journals) {
        sim->ranks->pause = INFINITY;
        return;
    }
    const double start = pd_wall_seconds();
    deliver(sim, (struct key){time, TIE_SAMPLE, UINT64_MAX}, time);
    sim->note_seconds += pd_wall_seconds() - start;
}

/* A sample that fails may lie beyond the last event, which is then the time of the summary. */
void pd_deliver_last_notes(pdes_sim *sim)
{
    struct key last = KEY_NEVER;
    for (uint32_t i = 0; has_failed(&sim->failure) && i < sim->plan.placement.ranks; i++)
        last = key_min(last, sim->accounts[i].failed_at);
    deliver(sim, last, sim->summary.time);
}
