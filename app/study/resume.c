/* Saving a study, and taking it up again. It is saved only where its simulation is about to run on,
 * and each decision follows a measurement. So results need not be saved: they are measured again.
 */
#include "study/course.h"

static void enter_pilot(struct ledger *ledger, struct pilot *pilot)
{
    LEDGER(ledger, pilot->stage);
    LEDGER(ledger, pilot->spacing);
    LEDGER(ledger, pilot->pauses);
    LEDGER(ledger, pilot->watched);
    ledger->broken |= pilot->stage > PILOT_OVER || pilot->pauses > PILOT_PAUSES ||
                      pilot->watched > PILOT_MOST_WATCHED ||
                      (pilot->watched > 0 && !pilot_make_room(pilot));
    if (!ledger->broken)
        ledger_bytes(ledger, pilot->histories, pilot->watched * sizeof *pilot->histories);
}

static void enter_course(struct ledger *ledger, void *context)
{
    struct course *const course = context;
    uint8_t drifting = course->warmup.drifting;
    enter_pilot(ledger, &course->pilot);
    LEDGER(ledger, course->warmup.time);
    LEDGER(ledger, drifting);
    course->warmup.drifting = drifting;
    LEDGER(ledger, course->extent.time);
    LEDGER(ledger, course->extent.replications);
    LEDGER(ledger, course->trial.aim);
    LEDGER(ledger, course->replicas.seconds);
}

bool course_open_checkpoint(struct course *course)
{
    pdes_app *const app = course->app;
    struct ledger ledger = {0};
    if (!checkpoint_open(app, &ledger) || !app->checkpoint.resuming)
        return app->failure.status == PDES_OK;
    enter_course(&ledger, course);
    if (ledger.broken || ledger.left > 0 || course->extent.replications == 0 ||
        course->extent.replications > REQUEST_MAX_REPLICATIONS)
        checkpoint_refuse_label(app);
    return job_agree(app);
}

void study_save(pdes_app *app)
{
    checkpoint_save(app, enter_course, app->course);
}
