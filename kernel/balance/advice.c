/* Where LPs cannot or may not move, the user is told if one rank would be faster. */
#include <inttypes.h>
#include <stdio.h>

#include "sim/sim.h"

/* The ranks are looked at after this long, and then each time that the run has doubled. */
static const double FIRST_LOOK = 0.4;

/* Events take longer on several ranks than on one, so the true loss is greater than it seems. */
static const double CLEARLY_SLOWER = 1.25;

void pd_ask_for_advice(pdes_sim *sim, double seconds)
{
    if (!sim->advises || seconds < fmax(FIRST_LOOK, 2 * sim->advised))
        return;
    sim->advised = seconds;
    pd_ask_for_pause(sim->ranks, 0);
}

static void warn(const pdes_sim *sim, double factor)
{
    const char *cure = NULL;
    const char *const reason = pd_why_fixed(sim, &cure);
    const char *const immovable = pdes_model_immovable(sim->plan.model);
    struct phrase name = {""};
    if (immovable != NULL)
        (void)snprintf(name.text, sizeof name.text, ", that of '%.100s'", immovable);
    char message[PDES_MESSAGE_SIZE];
    (void)snprintf(message, sizeof message,
                   "one rank would be at least %.*f times as fast as these %" PRIu32
                   ", and LPs stay where they are because %s%s; use fewer ranks, or %s",
                   factor < 10, factor, sim->plan.placement.ranks, reason, name.text, cure);
    sim->plan.options.warning(message, sim->plan.options.context);
}

void pd_advise(pdes_sim *sim)
{
    if (!sim->advises)
        return;
    double work = sim->ranks->meter.work + (sim->ranks->number == 0 ? sim->note_seconds : 0);
    pd_team_sum(sim->team, &work, 1);
    const double seconds = pd_wall_seconds() - sim->origin;
    if (sim->ranks->number != 0 || sim->advised == 0 || sim->advised == INFINITY ||
        !(seconds > CLEARLY_SLOWER * work && work > 0) || sim->plan.options.warning == NULL)
        return;
    sim->advised = INFINITY;
    warn(sim, seconds / work);
}
