/* A network's functions of a command, but for `build` and `measure`. */
#include "queueing/simulate.h"

#include <stdlib.h>

#include "queueing/results/caveats.h"
#include "queueing/results/overload.h"
#include "queueing/results/pictures.h"

void network_prepare(pdes_app *app, pdes_app_run *run, const struct network *network)
{
    struct network_context *const subject = run->context;
    if (layout_create(&subject->layout, network) && rows_create(&subject->rows, network))
        subject->loads = overload_bounds(&subject->layout);
    run->time_scale = subject->layout.least_mean;
    if (!subject->loads)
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
    caveats_note_unstable(app, &subject->rows);
    caveats_note(app, &subject->layout);
    if (run->cut_short)
        pdes_app_note(app, "The run was ended at time %g, before its jobs could fill the memory.",
                      run->time);
}
