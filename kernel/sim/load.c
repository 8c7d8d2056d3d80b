#include "sim/load.h"

#include "transport/exchange.h"

/* With fewer events for each rank in a stretch, chance alone would make the ranks uneven. */
enum { STRETCH_EVENTS = 256 };

static double work_in(const struct course *course, size_t first, size_t slots)
{
    double work = 0;
    for (size_t slot = first; slot < first + slots; slot++)
        work += course->work[slot];
    return work;
}

/* Summed over stretches of so many slots. */
static double most_work(const struct course *courses, size_t ranks, size_t slots)
{
    double sum = 0;
    for (size_t first = 0; first < COURSE_SLOTS; first += slots) {
        double most = 0;
        for (size_t rank = 0; rank < ranks; rank++)
            most = fmax(most, work_in(&courses[rank], first, slots));
        sum += most;
    }
    return sum;
}

static struct load weigh(struct course *courses, size_t ranks, uint64_t events)
{
    double width = 0;
    for (size_t rank = 0; rank < ranks; rank++)
        width = fmax(width, courses[rank].width);
    double mean = 0;
    for (size_t rank = 0; rank < ranks; rank++) {
        pd_widen_course(&courses[rank], width);
        mean += work_in(&courses[rank], 0, COURSE_SLOTS) / (double)ranks;
    }
    if (!(mean > 0))
        return (struct load){0, 1, 1};
    size_t slots = 1;
    while (slots < COURSE_SLOTS && events < STRETCH_EVENTS * ranks * (COURSE_SLOTS / slots))
        slots *= 2;
    return (struct load){mean * (double)ranks, most_work(courses, ranks, COURSE_SLOTS) / mean,
                         most_work(courses, ranks, slots) / mean};
}

bool pd_gather_load(const pdes_sim *sim, struct load *load, struct failure *failure)
{
    struct buffer courses = {0};
    for (uint32_t i = 0; i < sim->hosted; i++)
        if (!pd_buffer_append(&courses, sim->ranks[i].meter.course, sizeof(struct course)))
            pd_fail_memory(failure);
    const bool gathered = pd_world_exchange(sim->world, &courses, 1, failure);
    if (gathered && courses.size >= sizeof(struct course))
        *load = weigh(courses.data, courses.size / sizeof(struct course), sim->summary.events);
    pd_buffer_free(&courses);
    return gathered;
}
