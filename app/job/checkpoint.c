#include "job/checkpoint.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "job/job.h"
#include "process/stop.h"
#include "text/text.h"

/* The first word of a label: "command", and the version of what follows. */
static const char LABEL_TAG[8] = {'c', 'o', 'm', 'm', 'a', 'n', 'd', 1};

/* A save is worth waiting for, and so is a report. */
enum { PATIENCE_SECONDS = 30, LATE_SECONDS = 60 };

static bool save_is_due(const pdes_app *app)
{
    return app->checkpoint.folder &&
           (stop_save_asked() || (app->speaks && wall_seconds() > app->checkpoint.due));
}

bool job_wants_pause(const pdes_app *app)
{
    return stop_requested() || save_is_due(app);
}

void checkpoint_warn_if_late(pdes_app *app)
{
    if (app->checkpoint.folder && app->speaks && !app->progress.check &&
        wall_seconds() > app->checkpoint.due + LATE_SECONDS)
        job_warn(
            "a save is a minute late, since the ranks must first catch up with one that is far "
            "ahead; on one rank a save is never late",
            app);
}

enum wish job_agree_on_wish(pdes_app *app)
{
    if (!job_holds_somewhere(app->world, job_wants_pause(app), NULL))
        return WISH_NONE;
    const bool stops = stop_describe(app->interruption) != PDES_OK;
    if (!job_holds_somewhere(app->world, stops, app->interruption))
        return WISH_SAVE;
    app->interrupted = true;
    stop_allow(PATIENCE_SECONDS);
    return WISH_STOP;
}

bool checkpoint_refuse_label(pdes_app *app)
{
    return pdes_app_fail(app, PDES_INVALID,
                         "checkpoint %.800s was saved by another program, or by a later version",
                         app->request->checkpoint);
}

static void enter_journals(pdes_app *app, struct ledger *ledger)
{
    for (size_t kind = 0; kind < JOURNALS; kind++) {
        LEDGER(ledger, app->checkpoint.journals[kind].size);
        LEDGER(ledger, app->checkpoint.journals[kind].hash);
        LEDGER(ledger, app->journals[kind].written);
        LEDGER(ledger, app->journals[kind].heard);
    }
}

static void read_label(pdes_app *app, struct ledger *ledger)
{
    char tag[sizeof LABEL_TAG];
    LEDGER(ledger, tag);
    if (memcmp(tag, LABEL_TAG, sizeof tag) != 0) {
        checkpoint_refuse_label(app);
        return;
    }
    terms_check(app, &app->checkpoint.terms, ledger);
    enter_journals(app, ledger);
    if (ledger->broken)
        checkpoint_refuse_label(app);
    if (app->speaks && app->failure.status == PDES_OK)
        journals_recover(app);
}

static bool open_folder(pdes_app *app)
{
    const char *const path = app->request->checkpoint;
    char message[PDES_MESSAGE_SIZE];
    if (!job_check(app, pdes_checkpoint_open(&app->checkpoint.folder, app->world, path, message),
                   message))
        return false;
    return access(path, W_OK) == 0 ||
           pdes_app_fail(app, PDES_FAILED, "cannot write checkpoint %.800s: %s", path,
                         strerror(errno));
}

bool checkpoint_open(pdes_app *app, struct ledger *ledger)
{
    struct checkpoint *const checkpoint = &app->checkpoint;
    if (!app->request->checkpoint)
        return true;
    if (app->speaks)
        terms_list(app, &checkpoint->terms);
    if (job_agree(app) && open_folder(app)) {
        ledger->next = pdes_checkpoint_label(checkpoint->folder, &ledger->left);
        checkpoint->resumed = checkpoint->resuming = ledger_reads(ledger);
        checkpoint->due = wall_seconds() + app->request->checkpoint_interval;
        stop_allow(PATIENCE_SECONDS);
    }
    if (checkpoint->resuming)
        read_label(app, ledger);
    return job_agree(app);
}

static pdes_status write_label(pdes_app *app, struct ledger *ledger, char *message)
{
    const pdes_status status = journals_keep(app, message);
    char tag[sizeof LABEL_TAG];
    memcpy(tag, LABEL_TAG, sizeof tag);
    LEDGER(ledger, tag);
    terms_write(&app->checkpoint.terms, ledger);
    enter_journals(app, ledger);
    return status;
}

void checkpoint_save(pdes_app *app, void (*add)(struct ledger *ledger, void *context),
                     void *context)
{
    struct checkpoint *const checkpoint = &app->checkpoint;
    if (!checkpoint->folder)
        return;
    const double began = wall_seconds();
    stop_take_save();
    checkpoint->due = began + app->request->checkpoint_interval;
    if (checkpoint->ahead)
        return;
    stop_allow(0);
    struct ledger ledger = {0};
    char message[PDES_MESSAGE_SIZE] = "out of memory";
    pdes_status status = PDES_OK;
    if (app->speaks && (status = write_label(app, &ledger, message)) == PDES_OK)
        add(&ledger, context);
    status = pdes_world_agree(app->world, ledger.broken ? PDES_NO_MEMORY : status, message);
    if (status == PDES_OK)
        status = pdes_sim_save(app->sim, checkpoint->folder, ledger.bytes.items, ledger.bytes.count,
                               message);
    list_free(&ledger.bytes);
    stop_allow(PATIENCE_SECONDS);

    if (*pdes_sim_error(app->sim)) {
        job_check(app, status, message); /* a `carry` handler has failed the simulation */
    } else if (status != PDES_OK && !checkpoint->failing && app->speaks) {
        size_t unused = 0;
        progress_clear(&app->progress);
        text_warn(app->request->program, "%s; %s", message,
                  pdes_checkpoint_label(checkpoint->folder, &unused) ? "the last save is kept"
                                                                     : "nothing is saved yet");
    }
    checkpoint->failing = status != PDES_OK;
    checkpoint->due = wall_seconds() + app->request->checkpoint_interval;
    if (status == PDES_OK)
        pdes_app_figure(app, "save_seconds", wall_seconds() - began);
}

void checkpoint_close(pdes_app *app)
{
    pdes_checkpoint_close(app->checkpoint.folder);
    list_free(&app->checkpoint.terms);
}
