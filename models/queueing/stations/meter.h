/* What is measured of one class at one station. */
#ifndef QUEUEING_STATIONS_METER_H
#define QUEUEING_STATIONS_METER_H

#include "pdes.h"
#include "queueing/stations/histogram.h"

/* The times that jobs took, for their mean, their rate and their percentiles. */
struct passage {
    pdes_tally tally;
    struct histogram histogram;
};

struct levels {
    pdes_average jobs, busy;
};

struct stays {
    pdes_average waiting;
    pdes_tally wait;
    struct passage response;
};

/* A part that cannot occur at the station is NULL. */
struct meter {
    struct levels *levels;
    struct stays *stays;
    bool has_more; /* levels: `blocked`, or those of a watch */
    pdes_average *blocked;
    pdes_tally *drops;
    pdes_tally *passes;     /* through a station that takes no time */
    struct passage *system; /* of jobs that leave the network here, or end a cycle */
    char *block;            /* holds them all */
};

enum meter_parts {
    METER_LEVELS = 1,
    METER_STAYS = 2,
    METER_BLOCKED = 4,
    METER_DROPS = 8,
    METER_PASSES = 16,
    METER_SYSTEM = 32
};

/* Gives a meter these parts, measuring from `warmup`. Like the other functions here that
 * return bool, it is false if memory is short. */
bool meter_open(struct meter *meter, unsigned parts, double warmup);
void meter_free(struct meter *meter);
/* In a `carry` handler, for a meter that is open. */
void meter_carry(pdes_lp *lp, struct meter *meter);
/* Adds the parts that both have, as of time `end`. */
bool meter_merge(struct meter *meter, const struct meter *other, double end);

static inline bool passage_add(struct passage *passage, double time, double value, double warmup)
{
    pdes_tally_add(&passage->tally, time, value);
    return time < warmup || histogram_add(&passage->histogram, value);
}

#endif
