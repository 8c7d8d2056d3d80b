/* A network's functions of a command, but for `build` and `measure`. */
#include "queueing/simulate.h"

#include <math.h>
#include <stdlib.h>

#include "queueing/results/caveats.h"
#include "queueing/results/overload.h"
#include "queueing/results/periods.h"
#include "queueing/results/pictures.h"
#include "queueing/stations/job_log.h"

enum { REPLICATIONS_THAT_GROW = 10, LEAST_REPLICATIONS = 5, MOST_REPLICATIONS = 200 };
static const double JOBS_OF_ALL_REPLICATIONS = 2e6;

/* One run of a network that changes over time has no intervals. So unasked there are as many as
 * take about a second, unless the user wants to look into a run. */
static uint32_t usual_replications(const pdes_app *app, const struct layout *layout)
{
    const struct calendar *const calendar = &layout->calendar;
    if ((!layout->runs_dry && calendar->period_count == 0) || pdes_app_given(app, "explain") ||
        pdes_app_given(app, "trace"))
        return 1;
    if (calendar->jobs == 0)
        return REPLICATIONS_THAT_GROW;
    return (uint32_t)fmax(fmin(JOBS_OF_ALL_REPLICATIONS / calendar->jobs, MOST_REPLICATIONS),
                          LEAST_REPLICATIONS);
}

static void plan_run(pdes_app *app, pdes_app_run *run, const struct layout *layout)
{
    const struct calendar *const calendar = &layout->calendar;
    run->time_scale = layout->runs_dry ? 0 : layout->least_mean;
    run->transient = calendar->transient;
    run->cycle = calendar->cycle;
    run->replications = usual_replications(app, layout);
    if (calendar->transient && !calendar->drains && isinf(run->until))
        run->until = calendar->horizon;
    if (calendar->fault) {
        struct network scratch = {.file = layout->network->file};
        network_fail(&scratch, layout->network->periods.line, "%s", calendar->fault);
        pdes_app_fail(app, PDES_INVALID, "%s", scratch.message);
    }
}

void network_prepare(pdes_app *app, pdes_app_run *run, const struct network *network)
{
    struct network_context *const subject = run->context;
    const bool logs = pdes_app_log_columns(app, JOB_LOG_COLUMNS);
    if (layout_create(&subject->layout, network) &&
        layout_watch(&subject->layout, run->until, logs) && rows_create(&subject->rows, network))
        subject->loads = overload_bounds(&subject->layout);
    subject->rows.transient = subject->layout.calendar.transient;
    if (subject->loads)
        plan_run(app, run, &subject->layout);
    else
        app_out_of_memory(app);
}

void network_context_free(struct network_context *context)
{
    free(context->loads);
    rows_free(&context->rows);
    layout_free(&context->layout);
}

double network_review(pdes_app *app, char why[PDES_MESSAGE_SIZE])
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct rows *const rows = &((const struct network_context *)run->context)->rows;
    const struct network *const network = rows->network;
    struct throughput *const measured =
        pdes_app_allocate(app, network->visit_count, sizeof *measured);
    if (!measured)
        return 0;
    for (uint32_t i = 0; i < network->visit_count; i++) {
        const struct network_visit *const visit = &network->visits[i];
        const pdes_app_row *const row =
            rows_find(app, rows, visit->station, visit->job_class, MEASURE_THROUGHPUT);
        measured[i] = row ? (struct throughput){row->estimate.mean, row->unstable}
                          : (struct throughput){.mean = NAN};
    }
    return caveats_find_gap(network, measured, run->time - run->warmup, why);
}

void network_conclude(pdes_app *app)
{
    const pdes_app_run *const run = pdes_app_current(app);
    const struct network_context *const subject = run->context;
    pictures_draw_network(app, subject->layout.network);
    periods_draw(app, &subject->layout);
    caveats_note_unstable(app, &subject->rows);
    caveats_note(app, &subject->layout);
    if (run->cut_short)
        pdes_app_note(app, "The run was ended at time %g, before its jobs could fill the memory.",
                      run->time);
}
