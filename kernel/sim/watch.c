/* Looking after a run while it goes: progress, and warnings. */
#include <inttypes.h>
#include <stdio.h>

#include "sim/cycle.h"

static const double PROGRESS_SECONDS = 0.05;

/* A run crawls when it has paid many nulls or rescues, and many for each event. */
enum { MANY_NULLS = 200000, NULLS_PER_EVENT = 100, MANY_RESCUES = 20000, EVENTS_PER_RESCUE = 10 };

/* A rank is silent when it has held up a reduction for this long, and for several times this rank's
 * own longest step, since events may be slow. The roll is called well before. */
static const double ROLL_SECONDS = 5, SILENCE_SECONDS = 15, STEPS_OF_SILENCE = 4;

/* A long run meets a few random delays that are too small to count. */
enum { EVENTS_PER_LOST_DELAY = 1000000 };

static void warn_of_crawl(pdes_sim *sim)
{
    const struct census *const totals = &sim->ranks->backstop.last;
    const uint64_t rescues = sim->ranks->counters.rescues;
    const bool by_nulls =
        totals->nulls >= MANY_NULLS && totals->nulls / NULLS_PER_EVENT >= totals->events;
    if (!by_nulls && !(rescues >= MANY_RESCUES && rescues >= totals->events / EVENTS_PER_RESCUE))
        return;
    sim->warned_of_crawl = true;

    struct buffer text = {0};
    struct cycle cycle;
    const bool written =
        pd_buffer_print(&text,
                        "the policy %s is crawling, with %" PRIu64 " %s for %" PRIu64 " events; ",
                        sim->plan.policy.name, by_nulls ? totals->nulls : rescues,
                        by_nulls ? "null messages" : "rescues", totals->events) &&
        (sim->plan.placement.ranks > CYCLE_MANY_RANKS ||
         (pd_describe_cycle(&sim->plan, &sim->plan.arcs, &text, &cycle) &&
          pd_buffer_print(&text, "; "))) &&
        pd_buffer_print(&text, "try %s",
                        sim->plan.policy.windows ? "fewer ranks, or the policy window"
                                                 : "the policy auto");
    sim->plan.options.warning(written ? text.data : "the run is crawling; try the policy auto",
                              sim->plan.options.context);
    pd_buffer_free(&text);
}

/* Sets `pause_wanted`, or fails the run, if the user's callbacks say so. */
static void ask_user(pdes_sim *sim, double seconds, double time, struct failure *failure)
{
    const pdes_options *const options = &sim->plan.options;
    const struct census *const last = &sim->ranks->backstop.last;
    const pdes_progress progress = {.time = time,
                                    .seconds = sim->past.seconds + seconds,
                                    .events = sim->past.events + sim->asleep.events + last->events,
                                    .nulls = sim->past.nulls + sim->asleep.nulls + last->nulls};
    if (options->should_pause != NULL && !sim->pause_wanted)
        sim->pause_wanted = options->should_pause(&progress, options->context);
    if (options->progress == NULL || seconds < sim->next_progress)
        return;
    sim->next_progress = seconds + PROGRESS_SECONDS;
    if (!options->progress(&progress, options->context))
        pd_fail(failure, PDES_STOPPED, "the run was stopped at time %s", pd_number(time).text);
}

void pd_watch(pdes_sim *sim, double now)
{
    struct rank *const rank = sim->ranks;
    if (rank->number == 0 && sim->plan.options.warning != NULL && !sim->warned_of_crawl &&
        sim->balancer == NULL)
        warn_of_crawl(sim);

    if (has_failed(&rank->failure))
        return;
    const double seconds = now - sim->origin;
    ask_user(sim, seconds, rank->backstop.earliest.time, &rank->failure);
    const bool overdue = !is_virtual(sim) && pd_leg_is_overdue(sim, seconds - sim->note_seconds);
    if ((sim->pause_wanted || overdue) && sim->halt == INFINITY)
        pd_ask_for_halt(rank);
    if (rank->number == 0)
        pd_ask_for_advice(sim, seconds);
}

void pd_watch_asleep(pdes_sim *sim, double time)
{
    ask_user(sim, pd_wall_seconds() - sim->origin, time, &sim->failure);
}

void pd_watch_for_silence(pdes_sim *sim, double silence)
{
    struct rank *const rank = sim->ranks;
    if (silence < ROLL_SECONDS || rank->transport->call_roll == NULL)
        return;
    const struct absence absence = rank->transport->call_roll(rank->transport, ROLL_SECONDS);
    if (absence.count == 0 || sim->warned_of_silence || sim->plan.options.warning == NULL ||
        silence < fmax(SILENCE_SECONDS, STEPS_OF_SILENCE * sim->longest_step))
        return;
    sim->warned_of_silence = true;
    struct phrase others = {""};
    if (absence.count > 1)
        (void)snprintf(others.text, sizeof others.text, ", like %" PRIu32 " more,",
                       absence.count - 1);
    char message[PDES_MESSAGE_SIZE];
    (void)snprintf(message, sizeof message,
                   "rank %" PRIu32
                   "%s has been silent for %.0f s: its host or the link to it may be "
                   "down, or it is stopped or in a very long event; the run waits for it",
                   absence.first, others.text, silence);
    sim->plan.options.warning(message, sim->plan.options.context);
}

void pd_warn_of_rounding(pdes_sim *sim)
{
    uint64_t lost = 0;
    const struct counters *first = NULL;
    for (uint32_t i = 0; i < sim->summary.ranks; i++) {
        const struct counters *const counters = &sim->accounts[i].counters;
        lost += counters->lost_delays;
        if (counters->lost_delays > 0 && (first == NULL || counters->lost_at < first->lost_at))
            first = counters;
    }
    if (first == NULL || lost <= sim->summary.events / EVENTS_PER_LOST_DELAY ||
        pdes_world_rank(sim->world) != 0 || sim->warned_of_rounding ||
        sim->plan.options.warning == NULL)
        return;
    sim->warned_of_rounding = true;
    char message[PDES_MESSAGE_SIZE];
    (void)snprintf(message, sizeof message,
                   "a delay of %s at time %s was lost to rounding, since times there are %g apart; "
                   "count time from the start of the run, or in larger steps",
                   pd_number(first->lost_delay).text, pd_number(first->lost_at).text,
                   nextafter(first->lost_at, INFINITY) - first->lost_at);
    sim->plan.options.warning(message, sim->plan.options.context);
}
