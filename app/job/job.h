/* A job is one invocation of a model, which sees it as a pdes_app.
 *
 * Every rank makes the same calls; rank 0 keeps the report and the files. A failure may strike one
 * rank alone (a file is missing there, memory is short), so each collective function here first
 * makes the ranks agree on whether one of them has failed. */
#ifndef APP_JOB_H
#define APP_JOB_H

#include "job/checkpoint.h"
#include "job/journal.h"
#include "job/steps.h"
#include "process/progress.h"
#include "report/loans.h"
#include "report/report.h"

/* The first one is kept. */
struct failure {
    pdes_status status;
    char message[PDES_MESSAGE_SIZE];
};

/* What the calls of a model act on: the job as a whole, or one of its simulations. */
struct scope {
    pdes_app_run run;
    struct failure *failure;
    struct results *results; /* NULL where none are kept */
    struct arena *memory;
    struct trial *measured; /* in `measure` */
    bool aside;             /* a replication or a check: the report takes no entries from it */
    bool once;              /* the call is not repeated, so it may write files */
};

enum { WARNING_KINDS = 16 };

struct warnings {
    uint64_t kinds[WARNING_KINDS]; /* that this rank has met */
    size_t count;
    char held[PDES_MESSAGE_SIZE]; /* for rank 0, or "" */
};

struct pdes_app {
    pdes_world *world;
    const struct request *request;
    struct failure failure;
    bool speaks;                        /* rank 0 */
    bool failure_agreed;                /* all ranks know of it, and agree no more */
    bool simulating;                    /* so only `measure` and `review` may add rows */
    bool records_sought, records_found; /* by any `measure` on this rank */

    /* While it is `pausable`, a signal or the time limit does not fail the job. It makes it
     * `interrupted` at the next pause, and the job fails once its partial report is written. */
    bool pausable, interrupted;
    bool work_dropped; /* the model has been told to give up, so what it has done may be wrong */
    char interruption[PDES_MESSAGE_SIZE];
    bool driving;     /* its simulation drives replications, and is stopped in place of a pause */
    double slice_end; /* when the replication that is running must pause, by wall_seconds() */
    struct checkpoint checkpoint;
    struct course *course;
    struct steps steps;

    struct arena memory;
    struct scope whole;
    struct scope *scope;
    struct loans loans;     /* of the scope's results */
    pdes_app_row spare_row; /* for a row that is not kept */

    pdes_model *model;
    pdes_sim *sim;
    double setup_began;
    double start_seconds; /* the part of the kernel's `seconds` that the start handlers took */
    struct progress progress;
    struct warnings warnings;
    struct report report;

    struct job_input *inputs;         /* the latest first */
    const struct job_input *compared; /* this one and those after it */
    struct job_output *outputs;
    struct output *report_output;
    struct output *trace_output;
    struct journal journals[JOURNALS];
    double sample_interval;
    bool report_replaced;
    bool traced;
    bool journals_refused; /* for a mistake of usage, which replaces no file */
};

/* ---- Failures ---- */

bool job_out_of_memory(pdes_app *app);
/* Takes the outcome of a call that writes `message` when it fails. */
bool job_check(pdes_app *app, pdes_status status, const char *message);
/* Collective over `world`. Whether it holds on any rank. The lowest of those gives all its `text`,
 * which may be NULL. */
bool job_holds_somewhere(pdes_world *world, bool holds, char text[PDES_MESSAGE_SIZE]);
/* On rank 0, with results in hand: if an interrupt has failed the job, makes it `interrupted`. */
void job_forgive_interrupt(pdes_app *app);
/* Collective. Whether no rank has failed so far. */
bool job_agree(pdes_app *app);
/* Collective. The same, and then gives all ranks what rank 0 has decided. */
bool job_share(pdes_app *app, void *decision, size_t size);
/* Lasts as long as the job. NULL for NULL, or if memory is short. */
const char *job_copy_text(pdes_app *app, const char *text);

/* ---- The kernel's callbacks, whose context is the job ---- */

/* Both stop the simulation once the job has failed on this rank, and after an interrupt: the first
 * only if that has failed to pause it. */
bool job_show_progress(const pdes_progress *state, void *context);
bool job_show_progress_or_stop(const pdes_progress *state, void *context);
bool job_should_pause(const pdes_progress *state, void *context);
/* For the simulation that all ranks share, and for one that this rank runs aside. */
void job_warn(const char *message, void *context);
void job_warn_aside(const char *message, void *context);
/* Collective. Tells of what the other ranks have met aside. */
void job_gather_warnings(pdes_app *app);

/* ---- The simulation that all ranks share; all of these are collective ---- */

/* The journals are of a noted one. An outer one stands for replications, and never pauses. */
enum simulation { SIMULATION_PLAIN, SIMULATION_NOTED, SIMULATION_OUTER };

/* Creates it with the command's options, and runs the start handlers; or restores it, if the job is
 * resuming. Takes over `model`, which may be NULL. Any earlier one must have been discarded. */
bool job_start(pdes_app *app, pdes_model *model, enum simulation kind);
bool job_run(pdes_app *app, double until);
/* Takes the status of another call on the simulation, and agrees. */
bool job_settle(pdes_app *app, pdes_status status);
void job_discard(pdes_app *app);
/* Discards it, but keeps its figures, explanation and trace for the report. */
void job_stop(pdes_app *app);
/* Writes its spans as Chrome trace JSON; `stream` is set on rank 0. */
void job_write_timeline(pdes_app *app, FILE *stream);

/* ---- Files ---- */

struct job_input {
    const char *path;
    uint64_t checksum; /* the model's own, of what it read */
    struct job_input *next;
};

struct job_output {
    struct output output;
    const char *option; /* of the model, or NULL */
    bool is_standard;   /* it goes to standard output */
    struct job_output *next;
};

/* Opens the outputs on rank 0, and enters the inputs that the command line names. */
void job_open_files(pdes_app *app);
/* Collective. job_agree(), which also fails if the ranks' copies of an input differ. */
bool job_agree_on_inputs(pdes_app *app);

/* Of its bytes, or else the model's checksum; 0 if there is neither. */
uint64_t job_hash_input(const pdes_app *app, const struct job_input *input);
/* Collective. Writes the report and puts the files in place, or whatever of them there is. */
void job_deliver(pdes_app *app);

/* After a function of the model that has had results in hand: stores what it has set in rows, and
 * goes back to the scope of the whole job. */
void job_leave_scope(pdes_app *app);

/* Enters the model's options into the report, and the shared ones that bear on the results. */
void job_list_parameters(pdes_app *app);
struct entry job_option_entry(const struct option_group *group, const pdes_app_option *row);

#endif
