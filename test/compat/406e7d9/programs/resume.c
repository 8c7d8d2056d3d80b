/* A program that no kill can set back by more than a second: it saves at intervals, and goes on
 * from the last save when it is started again, on any number of ranks. Eight walkers each take a
 * step forward or back at every whole time. */
#include <inttypes.h>
#include <pdes.h>
#include <stdio.h>

static const double END = 1e5, SECONDS_BETWEEN_SAVES = 1;

static void start(pdes_lp *lp, void *position)
{
    (void)position;
    pdes_schedule(lp, 0, 0, NULL, 0);
}

static void step(pdes_lp *lp, void *position, const pdes_event *event)
{
    (void)event;
    *(int64_t *)position += pdes_random_below(pdes_stream(lp), 2) ? 1 : -1;
    pdes_schedule(lp, 1, 0, NULL, 0);
}

static bool save_is_due(const pdes_progress *progress, void *saved_at)
{
    return progress->seconds > *(const double *)saved_at + SECONDS_BETWEEN_SAVES;
}

int main(void)
{
    const pdes_lp_type walker = {.size = sizeof walker,
                                 .state_size = sizeof(int64_t),
                                 .start = start,
                                 .event = step,
                                 .movable = true};
    double saved_at = 0;
    const pdes_options options = {
        .size = sizeof options, .should_pause = save_is_due, .context = &saved_at};
    pdes_world *const world = pdes_world_create();
    pdes_model *const model = pdes_model_create();
    pdes_model_add_lps(model, &walker, 8, "walker", NULL);
    pdes_sim *const sim = pdes_sim_create(world, model, &options);

    char message[PDES_MESSAGE_SIZE] = "";
    pdes_checkpoint *checkpoint = NULL;
    pdes_status status = pdes_checkpoint_open(&checkpoint, world, "walk", message);
    if (status == PDES_OK)
        status = pdes_sim_restore(sim, checkpoint);
    const pdes_summary *const summary = pdes_sim_summary(sim);
    const double from = status == PDES_OK ? summary->time : 0;
    while (status == PDES_OK && summary->time < END) {
        saved_at = summary->seconds;
        status = pdes_sim_run(sim, END);
        if (status == PDES_OK)
            status = pdes_sim_save(sim, checkpoint, NULL, 0, message);
    }

    if (pdes_world_rank(world) == 0 && status == PDES_OK)
        printf("%" PRIu64 " steps, going on from time %g\n", summary->events, from);
    else if (pdes_world_rank(world) == 0)
        fprintf(stderr, "%s\n", *message ? message : pdes_sim_error(sim));
    pdes_checkpoint_close(checkpoint);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    pdes_world_destroy(world);
    return status != PDES_OK;
}
