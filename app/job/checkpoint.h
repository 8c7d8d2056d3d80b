/* --checkpoint, and the pauses at which a job saves or ends early. Its functions are collective,
 * unless they name a rank.
 *
 * The label of a checkpoint holds a version, the job's *terms*, how much of its journals is kept,
 * and then what the study adds. */
#ifndef APP_CHECKPOINT_H
#define APP_CHECKPOINT_H

#include "job/request.h"
#include "memory/ledger.h"

/* Of a journal's copy in the folder. Its hash is taken in pieces, of which the last may grow. */
struct kept_journal {
    uint64_t size, hash;
    uint64_t whole_size, whole_hash;
};

/* Zeroed without --checkpoint. */
struct checkpoint {
    pdes_checkpoint *folder;
    struct list terms; /* on rank 0: struct term */
    struct kept_journal journals[JOURNALS];
    double due;    /* on rank 0, by wall_seconds() */
    bool resumed;  /* the folder held a save */
    bool resuming; /* the next simulation to start is the saved one */
    bool ahead;    /* it is further on than the simulation, and is not to be replaced */
    bool failing;  /* the last save has failed, and the user knows */
};

/* Whether this rank wants the job's simulation to pause, to save it or to end early. */
bool job_wants_pause(const pdes_app *app);

enum wish { WISH_NONE, WISH_SAVE, WISH_STOP };

/* What any rank wants. WISH_STOP makes the job `interrupted`. */
enum wish job_agree_on_wish(pdes_app *app);

/* On any rank, while the simulation runs. */
void checkpoint_warn_if_late(pdes_app *app);
/* Opens the folder, if there is one. If it is `resuming`, the rest of the label is in `ledger`. */
bool checkpoint_open(pdes_app *app, struct ledger *ledger);
/* On any rank, fails the job: the label does not hold what it should. */
bool checkpoint_refuse_label(pdes_app *app);
/* Saves the job's simulation, with a label that `add` ends. A failure is only a warning. */
void checkpoint_save(pdes_app *app, void (*add)(struct ledger *ledger, void *context),
                     void *context);
void checkpoint_close(pdes_app *app);

/* ---- terms.c, on rank 0 ---- */

/* Something that must be the same when a job goes on: an argument, or the contents of an input. */
struct term {
    const char *name, *value;
    const char *path; /* of an input */
    bool given;
};

void terms_list(pdes_app *app, struct list *terms);
void terms_write(const struct list *terms, struct ledger *ledger);
/* On any rank: reads them, and fails the job unless they are `terms`, or that is empty. */
void terms_check(pdes_app *app, const struct list *terms, struct ledger *ledger);

/* ---- kept_journals.c, on rank 0 ---- */

/* Adds what is new to the copies in the folder. */
pdes_status journals_keep(pdes_app *app, char message[PDES_MESSAGE_SIZE]);
/* Begins the outputs with those copies. */
void journals_recover(pdes_app *app);

#endif
