/* Where the work lies, and ways to share it out. An *arrangement* gives each block of LPs
 * (model/blocks.h) to a rank. Nothing here talks to other ranks, or reads a clock. */
#ifndef KERNEL_PROFILE_H
#define KERNEL_PROFILE_H

#include "pdes.h"

struct arrangement {
    uint32_t ranks;   /* the first so many work, and the others sleep */
    uint32_t stripes; /* stretches of the line of blocks that each of them has */
    bool speculates;
    uint32_t *owners; /* by block */
};

/* What the ranks measured between two reviews. Times are by the machine's clock. */
struct leg {
    double seconds, events;
    double time;           /* simulated, that it gained */
    const double *samples; /* by block: in proportion to its part of its rank's work */
    const double *work;    /* by rank: the time spent on events */
    const double *awake;   /* the time in which it wanted a processor */
    const double *running; /* and had one */
};

/* Sums over the legs of one arrangement, in which the older ones fade. */
struct stint {
    double seconds, events, time;
    double work;   /* of all ranks */
    double uneven; /* by how much the busiest rank's was above its due, leg by leg */
};

struct profile {
    uint32_t blocks, homes;
    struct stint stint;
    double *costs;                  /* by block: its work on a processor of its own */
    double *work, *awake, *running; /* by rank */
    double *loads;                  /* by rank, for the sums of one call */
};

/* False if memory is short. */
bool pd_profile_init(struct profile *profile, uint32_t blocks, uint32_t homes);
void pd_profile_free(struct profile *profile);

/* What was there keeps `fade` of its weight, which is 0 for the first leg of an arrangement. */
void pd_profile_add(struct profile *profile, const struct arrangement *arrangement,
                    const struct leg *leg, double fade);

/* The work of the busiest rank, as it would be under `arrangement`; and if all were even. */
double pd_longest_work(struct profile *profile, const struct arrangement *arrangement);
double pd_even_work(const struct profile *profile, uint32_t ranks);
/* On how many processors the first `ranks` have run. */
double pd_processors_had(const struct profile *profile, uint32_t ranks);

/* These fill in `owners` and `stripes`. All LPs of one home stay together. */
void pd_arrange_by_homes(const struct profile *profile, struct arrangement *arrangement);
/* One stretch for each rank, with work to match its processor. */
void pd_arrange_by_costs(const struct profile *profile, struct arrangement *arrangement);
/* As few stripes as keep the ranks even wherever on the line the present work may go. */
void pd_arrange_in_stripes(struct profile *profile, struct arrangement *arrangement);

#endif
