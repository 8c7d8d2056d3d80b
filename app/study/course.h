/* The state of a study, as course.c runs it and conclude.c sums it up. */
#ifndef APP_COURSE_H
#define APP_COURSE_H

#include "study/study.h"

/* The precision that a run aims at, and the events after which it gives up. A part of another
 * result is held to the precision of this share of the whole, if that is larger than the part. */
struct aim {
    double precision;
    double least_share;
    double events;
};

/* How far the next look goes. */
struct extent {
    double time;
    uint32_t replications; /* 0 if the run is over */
};

struct course {
    pdes_app *app;
    bool steady;
    struct aim aim; /* its precision is 0 for a run of fixed length */
    double until;
    bool finds_warmup;
    struct warmup warmup;
    struct pilot pilot;

    struct trial trial; /* its results are also those of the replications */
    struct replicas replicas;
    struct extent extent;

    /* Of the latest look, on rank 0. */
    uint64_t events;
    double furthest; /* the latest time that a run has reached */
    struct ends ends;
    double gap; /* how many times as long the model wants to measure */
    char why[PDES_MESSAGE_SIZE];
};

static inline bool is_single(const struct course *course)
{
    return course->extent.replications == 1;
}

/* Whether its results are those of replications, and not of their pilot. */
static inline bool is_pooled(const struct course *course)
{
    return !is_single(course) && course->pilot.stage == PILOT_OVER;
}

static inline bool all_have_ended(const struct course *course)
{
    return course->ends.count == course->extent.replications;
}

/* The rows that are not yet precise enough. */
struct shortfall {
    double excess; /* of the worst row */
    size_t count;
    pdes_app_row worst;
};

struct shortfall course_shortfall(const struct course *course);
/* Collective. Opens the job's checkpoint, if it has one, and takes up what that holds. */
bool course_open_checkpoint(struct course *course);
/* On rank 0: moves the results into the report, with the figures and notes of the study. */
void course_conclude(struct course *course);

#endif
