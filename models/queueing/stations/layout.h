/* A finished network as a model: one LP for each station, numbered alike. */
#ifndef QUEUEING_STATIONS_LAYOUT_H
#define QUEUEING_STATIONS_LAYOUT_H

#include "queueing/description/calendar.h"
#include "queueing/stations/contacts.h"
#include "queueing/stations/stage.h"
#include "support/app.h"

/* Of a distribution; a long replay makes them too slow to work out at each use. */
struct moments {
    double minimum, mean, variance;
};

struct layout {
    const struct network *network;
    struct moments *moments; /* [distribution] */
    double least_mean;       /* of all positive times */
    bool levels_only;        /* measure only jobs and busy servers, and only at queues */
    struct contacts contacts;

    /* What is watched: see watch.h. */
    struct calendar calendar;
    bool station_periods; /* stations have results by period, as `system` has */
    bool counts_fates;
    bool counts_entries; /* jobs are forked, so the stations' do not add up to the system's */
    bool runs_dry;       /* the run ends with its last event */
    /* If each job is logged, [visit]: the number of the first that starts there; else NULL. Those
     * of the start come first, and then the streams of the sources take numbers in turn. */
    uint32_t *first_numbers;
    uint32_t stream_count;
};

static inline bool layout_has_periods_at(const struct layout *layout,
                                         const struct network_station *station)
{
    return layout->station_periods && (network_serves(station) || station->kind == NETWORK_POOL);
}

/* False if memory is short. Free it either way. */
bool layout_create(struct layout *layout, const struct network *network);
/* Then, for all the results of a network, from a run that goes to `until`. */
bool layout_watch(struct layout *layout, double until, bool logs);
void layout_free(struct layout *layout);

/* A command's `build`. The context of the run is a layout, or a struct that starts with one. */
void layout_build(pdes_app *app, pdes_model *model);

#endif
