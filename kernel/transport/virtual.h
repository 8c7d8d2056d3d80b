/* A machine of many ranks inside one process. Each rank has a clock that its work advances, and the
 * one whose clock is behind is stepped next, so a run repeats exactly. Under `shuffle`, random
 * delays and refusals take the place of the machine's timing, and time passes within a step. */
#ifndef KERNEL_VIRTUAL_H
#define KERNEL_VIRTUAL_H

#include "base/failure.h"
#include "transport/agenda.h"
#include "transport/transport.h"

struct parcel;

/* One rank's end of the machine. */
struct endpoint {
    struct transport transport;
    struct virtual_machine *machine;
    uint32_t number;
    uint32_t *peers; /* by link, ascending; owned */
    uint32_t link_count;
    struct failure *failure;

    double clock;
    double step_start;           /* a step sees what has arrived by then; `shuffle` moves it on */
    struct parcel *first, *last; /* in order of arrival */
    struct parcel *reserved, *reading;
    double sum_time; /* when the sum reaches it; INFINITY until all have contributed */

    pdes_random event_costs, other_costs; /* apart, so that all policies meet the same events */
    double busy;
    /* Work after the run's last event is no part of the run, so it is put aside until another. */
    double busy_since_event;
    uint64_t events_seen;
};

struct virtual_machine {
    pdes_machine costs;
    bool shuffle;
    pdes_random chance;
    struct endpoint *endpoints;
    uint32_t size, count; /* the first `count` of them work */
    struct agenda agenda;

    struct census gathering, sum;
    uint32_t contributions;
    double latest_contribution, latest_arrival;

    uint64_t events;
    double finish; /* when the last event ended */
};

/* `machine` must be zeroed, and be freed even if this fails. The caller then gives each endpoint
 * its `peers` and `failure`. */
bool pd_virtual_init(struct virtual_machine *machine, uint32_t count, const pdes_machine *costs,
                     const pdes_options *options);
void pd_virtual_free(struct virtual_machine *machine);

/* The latest clock of the working ranks. */
double pd_virtual_latest(const struct virtual_machine *machine);
/* At a pause: the first `count` ranks go on together, `delay` after that. */
void pd_virtual_gather(struct virtual_machine *machine, uint32_t count, double delay);

/* Has the rank stepped at `time`, or when its present work ends. */
void pd_virtual_wake(struct endpoint *endpoint, double time);
/* When a batch or a sum next reaches the rank; INFINITY if none is on its way. */
double pd_virtual_next_news(const struct endpoint *endpoint);
/* A random time, mostly short and now and then very long; 0 without `shuffle`. */
double pd_virtual_jitter(struct virtual_machine *machine);
/* How long the rank has worked up to `finish`. */
double pd_virtual_busy(const struct endpoint *endpoint);

#endif
