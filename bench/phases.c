/* A PHOLD whose lookahead is useless for the first half of its events, and ample for the second:
 * W2 until 99% of the run, and then so much faster that it is W1. It times each half. */
#include <time.h>

#include "pdes_app.h"

enum { LPS = 1024, EVENTS = 16 };
enum kind { HOP, CHANGE };

static const double LOOKAHEAD = 0.001, REMOTE = 0.25, QUICKENING = 100;

/* The wall clock, which the processes of one machine share. It bears on no event. */
struct watch {
    double changed, began;
};

static double wall_clock(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static double time_of_change(const pdes_lp *lp)
{
    return ((const pdes_app_run *)pdes_context(lp))->until * (1 - 1 / QUICKENING);
}

/* One that would land beyond the change is shortened from there on. */
static void hop(pdes_lp *lp)
{
    pdes_random *const random = pdes_stream(lp);
    const double slow = pdes_random_exponential(random, 1);
    const double left = time_of_change(lp) - pdes_now(lp);
    const double before = left < 0 ? 0 : left < slow ? left : slow;
    const pdes_lp_id to = pdes_random_unit(random) < REMOTE
                              ? (pdes_lp_id)pdes_random_below(random, LPS)
                              : pdes_self(lp);
    pdes_mesh_send(lp, 0, to, LOOKAHEAD + before + (slow - before) / QUICKENING, HOP, NULL, 0);
}

static void start(pdes_lp *lp, void *state)
{
    for (int i = 0; i < EVENTS; i++)
        hop(lp);
    if (pdes_self(lp) == 0)
        pdes_schedule_at(lp, time_of_change(lp), CHANGE, NULL, 0);
    ((struct watch *)state)->began = wall_clock();
}

static void handle(pdes_lp *lp, void *state, const pdes_event *event)
{
    if (event->kind == HOP)
        hop(lp);
    else
        ((struct watch *)state)->changed = wall_clock();
}

static void report(pdes_lp *lp, const void *state)
{
    const struct watch *const watch = state;
    const double halves[] = {watch->changed - watch->began, wall_clock() - watch->changed};
    if (pdes_self(lp) == 0)
        pdes_report(lp, 0, halves, sizeof halves);
}

static void build(pdes_app *app, pdes_model *model)
{
    static const pdes_lp_type type = {.size = sizeof type,
                                      .state_size = sizeof(struct watch),
                                      .start = start,
                                      .event = handle,
                                      .report = report,
                                      .movable = true,
                                      .speculative = true};
    pdes_model_add_lps(model, &type, LPS, "lp", pdes_app_current(app));
    pdes_model_add_mesh(model, 0, LPS, LOOKAHEAD);
}

static void give_figures(const pdes_record *record, void *app)
{
    const double *const halves = record->data;
    pdes_app_figure(app, "first_half_seconds", halves[0]);
    pdes_app_figure(app, "second_half_seconds", halves[1]);
}

static void measure(pdes_app *app)
{
    pdes_app_collect(app, give_figures, app);
}

int main(int argc, char **argv)
{
    const pdes_app_command command = {.size = sizeof command,
                                      .until = 1000,
                                      .flags = PDES_APP_SINGLE,
                                      .build = build,
                                      .measure = measure};
    return pdes_app_main(&command, argc, argv);
}
