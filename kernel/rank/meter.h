/* The time that a rank spends on events, as against waiting and talking: its *work*. Balancing also
 * needs to know on which LPs, so the first event of each step is timed alone, and stands for the
 * others. Nothing is added to the loop that runs them. */
#ifndef KERNEL_METER_H
#define KERNEL_METER_H

#include "pdes.h"

struct rank;

enum { COURSE_SLOTS = 256 };

/* Work by simulated time. The width of a slot is a power of two, and doubles as the run grows. */
struct course {
    double width;
    float work[COURSE_SLOTS];
};

struct mark {
    double work;
    uint64_t events, undone;
};

struct meter {
    double work;
    struct mark reviewed;  /* as of the last review */
    struct course *course; /* under pdes_options.explain */
};

/* run_due(), timed. */
uint32_t pd_run_metered(struct rank *rank, uint32_t budget, double start);

void pd_widen_course(struct course *course, double width);

#endif
