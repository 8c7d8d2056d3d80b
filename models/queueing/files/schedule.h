/* Schedules as people write them: values at even steps or from given times, in a model or a file.
 */
#ifndef QUEUEING_FILES_SCHEDULE_H
#define QUEUEING_FILES_SCHEDULE_H

#include "queueing/files/replay.h"

struct schedule {
    struct reader *reader;
    uint32_t line;
    double every;  /* the length of each step; 0 if they have times */
    double repeat; /* the cycle of one with times; 0 for none */
    double unit;   /* the seconds in the model's unit of time; 0 if that is not known */
    /* double, to free(): */
    struct list values, times;
    struct decimal_marks marks;
    bool wrapped; /* the times have gone past midnight, or the end of the cycle */
};

/* Whether the text has the form of a time of day, such as 8:30; then schedule_add_clock_time(). */
bool schedule_is_clock_time(const char *text);
/* Each adds the time of the next step, which stands in this line of the file in hand. */
void schedule_add_clock_time(struct schedule *schedule, uint32_t line, const char *text);
void schedule_add_time(struct schedule *schedule, uint32_t line, double time);

/* Takes the values from a column, and the times from its key column if it names one. */
void schedule_read(struct schedule *schedule, struct replays *files, struct column column);

/* Frees the lists. Returns the number of the curve in the reader's network, or PDES_NONE. */
uint32_t schedule_finish(struct schedule *schedule);

#endif
