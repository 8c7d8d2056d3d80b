#include "speculate/speculation.h"

/* An event in which the rank lost its processor must not be taken to stand for hundreds. */
static const double MOST_INFERRED = 1e-3;

void pd_widen_course(struct course *course, double width)
{
    for (size_t slot = 1; width > course->width && slot < COURSE_SLOTS; slot++) {
        const float work = course->work[slot];
        course->work[slot] = 0;
        course->work[(size_t)((double)slot * (course->width / width))] += work;
    }
    course->width = fmax(course->width, width);
}

static void add_to_course(struct course *course, double time, double work)
{
    if (!(time < course->width * COURSE_SLOTS))
        pd_widen_course(course, ldexp(2, ilogb(fmax(time / COURSE_SLOTS, DBL_MIN))));
    course->work[(size_t)(time / course->width)] += (float)work;
}

static uint32_t run_sampled(struct rank *rank, uint32_t budget, double start, double *end)
{
    struct transport *const transport = rank->transport;
    if (run_due(rank, 1, start) == 0)
        return 0;
    const struct plan *const plan = rank->plan;
    double *const cost = &plan->block_costs[block_of(&plan->blocks, rank->lp.process->id)];
    *end = transport->clock(transport);
    const double first = *end - start;
    const uint32_t count = 1 + (rank->slice > 0 ? run_due(rank, budget - 1, start) : 0);
    if (count > 1)
        *end = transport->clock(transport);
    *cost +=
        transport->spend != NULL ? first * count : fmin(first * count, fmax(first, MOST_INFERRED));
    return count;
}

uint32_t pd_run_metered(struct rank *rank, uint32_t budget, double start)
{
    double end = start;
    const bool sampled = rank->plan->block_costs != NULL;
    const uint32_t count =
        sampled ? run_sampled(rank, budget, start, &end) : run_due(rank, budget, start);
    if (count == 0)
        return 0;
    const double work = (sampled ? end : rank->transport->clock(rank->transport)) - start;
    rank->meter.work += work;
    if (rank->meter.course != NULL)
        add_to_course(rank->meter.course, rank->lp.now.time, work);
    return count;
}
