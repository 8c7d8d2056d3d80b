#include "policy/race.h"

#include <math.h>

/* A fair lap has at least this many events, reductions and lookaheads. To be fairer still it lasts
 * a share of the run so far, up to so many reductions. */
enum { LAP_EVENTS = 1024, LAP_READINGS = 4, LAP_LOOKAHEADS = 2, LONGEST_LAP = 512 };
static const double LAP_SHARE = 1.0 / 24;

/* Reductions can come every half microsecond, so a long lap is looked at only once in so many. */
enum { GLANCE = 16 };

/* A lap ends early when it lags by this share, where the other would have had this many events. */
static const double CLEAR_SHARE = 0.3, CLEAR_EVENTS = 64;

/* The next trial comes after so many times what the last one cost, doubling with each defeat. A
 * narrow result counts as the loss of this share. */
static const double FIRST_PATIENCE = 32, LEAST_LOSS = 0.05;
enum { MOST_DOUBLINGS = 4 };

/* Nulls keep processors busy that could rest, and a virtual machine pays for every one. With this
 * many for each event, a lap counts as twice as long. */
static const double WASTEFUL_NULLS = 1024;

static bool lap_is_over(const struct race *race, struct reading now, double lookahead)
{
    const double length = now.clock - race->lap.clock;
    const double events = (double)(now.events - race->lap.events);
    const double time = now.time - race->lap.time;
    if (length <= 0 || time < LAP_LOOKAHEADS * lookahead)
        return false;

    const double expected = race->rival.events * length;
    const bool lags = expected >= CLEAR_EVENTS &&
                      expected - events > fmax(CLEAR_SHARE * expected, 3 * sqrt(expected)) &&
                      time <= (1 - CLEAR_SHARE) * race->rival.time * length;
    const bool may_crawl = race->next_trial == 0 && !race->on_trial &&
                           (now.standstill || (double)(now.nulls - race->lap.nulls) > 4 * events);
    return lags || may_crawl ||
           (events >= LAP_EVENTS && race->readings >= LAP_READINGS &&
            (length >= LAP_SHARE * (now.clock - race->origin) || race->readings >= LONGEST_LAP));
}

/* Of one measure, from -1 when it is nothing beside the rival's to 1 when the rival's is. */
static double lead_of(double own, double rival)
{
    return own == rival ? 0 : own < rival ? own / rival - 1 : 1 - rival / own;
}

/* Bounds that all ride on events cost nothing, and windows would hold few events each. */
static bool is_unbeatable(const struct race *race, struct reading now, double lookahead)
{
    enum { FULL_WINDOW = 64 };
    return !race->by_windows && now.nulls == race->lap.nulls && !race->stood_still &&
           (double)(now.events - race->lap.events) * lookahead <
               FULL_WINDOW * (now.time - race->lap.time);
}

static void begin_lap(struct race *race, struct reading now)
{
    race->lap = now;
    race->readings = 0;
    race->stood_still = false;
    race->settled = true;
}

void pd_race_update(struct race *race, struct reading now, double lookahead)
{
    if (race->origin == 0)
        race->origin = now.clock;
    race->readings++;
    race->stood_still |= now.standstill;
    if (!race->settled)
        begin_lap(race, now);
    if ((race->readings > GLANCE && race->readings % GLANCE != 0) ||
        !lap_is_over(race, now, lookahead))
        return;

    const double length = now.clock - race->lap.clock;
    const double events = (double)(now.events - race->lap.events);
    const double counted =
        length * (1 + (double)(now.nulls - race->lap.nulls) / WASTEFUL_NULLS / (events + 1));
    struct pace pace = {events / counted, (now.time - race->lap.time) / counted};
    /* One bad lap should not cost the lead. */
    if (!race->on_trial && race->next_trial > 0)
        pace =
            (struct pace){(pace.events + race->own.events) / 2, (pace.time + race->own.time) / 2};
    race->own = pace;
    const double lead =
        (lead_of(pace.events, race->rival.events) + lead_of(pace.time, race->rival.time)) / 2;
    const bool beaten = lead < 0;
    if (race->on_trial) {
        race->defeats = beaten ? race->defeats + (race->defeats < MOST_DOUBLINGS) : 0;
        race->next_trial = now.clock + ldexp(FIRST_PATIENCE, (int)race->defeats) *
                                           fmax(fabs(lead), LEAST_LOSS) * length;
    }
    const bool changes =
        beaten || (now.clock >= race->next_trial && !is_unbeatable(race, now, lookahead));
    race->on_trial = changes && !race->on_trial;
    begin_lap(race, now);
    if (changes) {
        race->by_windows = !race->by_windows;
        race->own = race->rival;
        race->rival = pace;
        race->settled = false;
    }
}
