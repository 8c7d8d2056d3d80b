/* The record of each job, as lines of the kernel's log. A line is written by the event that settles
 * it, which at a station that sends ahead is before the job has left. All these do nothing unless
 * the layout numbers its jobs. */
#ifndef QUEUEING_STATIONS_JOB_LOG_H
#define QUEUEING_STATIONS_JOB_LOG_H

#include "queueing/stations/node.h"

#define JOB_LOG_COLUMNS "job,class,at,arrival,wait,departure,outcome"

/* A stay at the station, and a passage through the system, that end at `time`. */
void job_log_stay(pdes_lp *lp, const struct node *node, const struct held_job *job, double time,
                  enum fate fate);
void job_log_passage(pdes_lp *lp, const struct node *node, const struct ticket *ticket, double time,
                     enum fate fate);
/* Both, as they apply, for a job that has been sent ahead and leaves at its `key`. */
void job_log_ahead(pdes_lp *lp, const struct node *node, const struct held_job *job);

#endif
