/* --log and --samples: what the handlers of one simulation note, as CSV. That is the reported run,
 * or the first replication. Rank 0 writes both. A page takes samples too, with or without a file.
 */
#ifndef APP_JOURNAL_H
#define APP_JOURNAL_H

#include "job/request.h"
#include "process/output.h"

struct journal {
    struct output *output; /* on rank 0, if it was asked for */
    const char *columns;   /* the heading of a log with the model's own, or NULL */
    bool begun;            /* the file has its heading, and is worth keeping */
    bool shut;             /* it takes no more: the disk is full, or the reader has left */
    /* A replication may start again, to go further. It then repeats the notes that are written. */
    uint64_t written, heard;
    bool *matched; /* for each item of its list of LPs: whether this rank has met one */
    char example[PDES_MESSAGE_SIZE / 8]; /* the name of an LP */
};

/* Makes the simulation that is about to be created with these options the one that is noted. Their
 * context is the job. */
void journals_attach(pdes_app *app, pdes_options *options);
/* Collective over `world`, once that simulation has started: fails the job for an item of a list
 * that names no LP. */
void journals_check_lists(pdes_app *app, pdes_world *world);
/* Before any simulation: chooses the time between samples, for a run that goes to `until`. */
void journals_plan(pdes_app *app, double until);
/* Before the noted one, while any pilot still stands: the same for a page that has no such time
 * yet. The run goes to `time`, which may be infinite, and further if it `grows`. */
void journals_expect(pdes_app *app, double time, bool grows);
/* Before the run grows to `time`: lengthens a page's interval if its samples would cost more than
 * running `sim` again, as where events have become rare. Returns whether it has; that bears only on
 * simulations created later. `sim` is NULL if the run starts again anyway. */
bool journals_thin_out(pdes_app *app, double time, const pdes_sim *sim);

/* After a run that went well: warns of a file that has stayed empty. */
void journals_review(const pdes_app *app);
/* After one that failed: puts what there is in place. */
void journals_salvage(pdes_app *app);

#endif
