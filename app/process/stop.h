/* Ending early, on SIGHUP, SIGINT, SIGTERM or a time limit.
 *
 * Each only raises a flag, so that the ranks can stop together and give one message. A process that
 * does not come to the flag within its grace is ended from the signal handler, and so is one that
 * is interrupted again. This is the only state of the process outside a job, since a signal handler
 * can reach no other. */
#ifndef APP_STOP_H
#define APP_STOP_H

#include "pdes.h"

/* Starts watching. `seconds` is 0 for no limit. */
void stop_watch(double seconds, const pdes_world *world, const char *program);
/* Lifts the time limit, reached or not, so that the output can be written. */
void stop_lift_limit(void);

/* Sets the grace, from now on: 2 s at first, and without end if this is 0. */
void stop_allow(unsigned seconds);
/* Whether it is about to run out. */
bool stop_overdue(void);

/* SIGUSR1 raises a flag of its own, once the first of these has been called. The last lowers it. */
void stop_watch_for_saves(void);
bool stop_save_asked(void);
void stop_take_save(void);

bool stop_requested(void);
/* PDES_STOPPED and the cause, or PDES_OK. */
pdes_status stop_describe(char message[PDES_MESSAGE_SIZE]);
bool stop_signalled(void);

/* If a signal was caught, ends the process by it: a shell goes on with its loop otherwise. */
void stop_pass_on(void);

#endif
