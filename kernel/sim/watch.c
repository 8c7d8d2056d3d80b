/* Looking after a run while it goes: progress, and the warning that it crawls. */
#include <inttypes.h>

#include "sim/sim.h"

static const double PROGRESS_SECONDS = 0.05;

/* A run crawls when it has paid many nulls or rescues, and many for each event. */
enum { MANY_NULLS = 200000, NULLS_PER_EVENT = 100, MANY_RESCUES = 20000, EVENTS_PER_RESCUE = 10 };

static void warn_of_crawl(pdes_sim *sim)
{
    const struct census *const totals = &sim->ranks->backstop.last;
    const uint64_t rescues = sim->ranks->counters.rescues;
    const bool by_nulls =
        totals->nulls >= MANY_NULLS && totals->nulls / NULLS_PER_EVENT >= totals->events;
    if (!by_nulls && !(rescues >= MANY_RESCUES && rescues >= totals->events / EVENTS_PER_RESCUE))
        return;
    sim->warned = true;

    struct buffer text = {0};
    double lookahead = 0;
    const bool written =
        pd_buffer_print(&text,
                        "the policy %s is crawling, with %" PRIu64 " %s for %" PRIu64 " events; ",
                        sim->plan.policy.name, by_nulls ? totals->nulls : rescues,
                        by_nulls ? "null messages" : "rescues", totals->events) &&
        pd_describe_cycle(&sim->plan, &text, &lookahead) &&
        pd_buffer_print(&text, "; try %s",
                        sim->plan.policy.windows ? "fewer ranks, or the policy window"
                                                 : "the policy auto");
    sim->plan.options.warning(written ? text.data : "the run is crawling; try the policy auto",
                              sim->plan.options.context);
    pd_buffer_free(&text);
}

void pd_watch(pdes_sim *sim, double now)
{
    struct rank *const rank = sim->ranks;
    const pdes_options *const options = &sim->plan.options;
    if (rank->number == 0 && options->warning != NULL && !sim->warned)
        warn_of_crawl(sim);

    const double seconds = now - sim->origin;
    if (options->progress == NULL || seconds < sim->next_progress || has_failed(&rank->failure))
        return;
    sim->next_progress = seconds + PROGRESS_SECONDS;
    const pdes_progress progress = {.time = rank->backstop.earliest.time,
                                    .seconds = seconds,
                                    .events = rank->backstop.last.events,
                                    .nulls = rank->backstop.last.nulls};
    if (!options->progress(&progress, options->context))
        pd_fail(&rank->failure, PDES_STOPPED, "the run was stopped at time %s",
                pd_number(progress.time).text);
}
