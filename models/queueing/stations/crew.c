#include "queueing/stations/crew.h"

#include "queueing/stations/engine.h"

#include <math.h>
#include <stdlib.h>

enum { FAILURE_STREAM = 1, MOST_CHANGES_AT_ONCE = 100000000 };

/* A *unit* is what fails: one server, or all of them together. */
struct crew {
    const struct curve *shifts;
    const struct distribution *times[2]; /* [whether it is down]: until a unit's next change */
    bool together;
    struct job_list changes; /* a heap: `key` is the time of a unit's next, and `order` the unit */
    struct {
        pdes_random random;
        pdes_average share_down;
        size_t replayed[2];
        double shift_end;
        uint32_t on_duty, down, down_on_duty; /* the first counts servers, and the others units */
        uint32_t available;                   /* as the engine was last told */
    } now;
    uint32_t units;
    bool is_down[];
};

static bool plan_change(struct crew *crew, uint32_t unit, double time)
{
    const bool down = crew->is_down[unit];
    const double lasts =
        distribution_draw(crew->times[down], &crew->now.random, &crew->now.replayed[down]);
    return job_heap_push(&crew->changes, &(struct held_job){.key = time + lasts, .order = unit});
}

bool crew_open(pdes_lp *lp, struct node *node)
{
    const struct network *const network = node->layout->network;
    const struct network_visit *const visit = node_visits(node);
    const struct curve *const shifts = network_trait_curve(network, visit, NETWORK_SHIFTS);
    const struct distribution *const uptime = network_trait_times(network, visit, NETWORK_UPTIME);
    if (node->station->kind != NETWORK_QUEUE || (!shifts && !uptime))
        return true;
    const bool together = network_trait_value(network, visit, NETWORK_FAILS_TOGETHER, 0) != 0;
    const uint32_t units = !uptime ? 0 : together ? 1 : node->station->servers;
    struct crew *const crew = node->crew = calloc(1, sizeof *crew + units * sizeof(bool));
    if (!crew)
        return false;
    crew->shifts = shifts;
    crew->times[false] = uptime;
    crew->times[true] = network_trait_times(network, visit, NETWORK_REPAIR);
    crew->together = together;
    crew->units = units;
    if (pdes_arriving(lp))
        return true;
    crew->now.random = pdes_stream_open(lp, FAILURE_STREAM);
    crew->now.shift_end = shifts ? 0 : INFINITY;
    crew->now.on_duty = crew->now.available = node->station->servers;
    pdes_average_restart(&crew->now.share_down, node->warmup);
    for (uint32_t unit = 0; unit < units; unit++)
        if (!plan_change(crew, unit, 0))
            return false;
    return true;
}

void crew_free(struct crew *crew)
{
    if (crew)
        free(crew->changes.jobs);
    free(crew);
}

void crew_carry(pdes_lp *lp, struct node *node)
{
    struct crew *const crew = node->crew;
    PDES_CARRY(lp, crew->now);
    pdes_carry(lp, crew->is_down, crew->units * sizeof(bool));
    node->servers = crew->now.available;
    if (!job_list_carry(lp, &crew->changes))
        node_out_of_memory(lp, node);
}

static double next_failure_or_repair(const struct crew *crew)
{
    return crew->changes.count > 0 ? crew->changes.jobs[0].key : INFINITY;
}

static bool is_on_duty(const struct crew *crew, uint32_t unit)
{
    return crew->together || unit < crew->now.on_duty;
}

/* Returns how many units have failed on duty. */
static uint32_t fail_and_repair(pdes_lp *lp, struct node *node, double time)
{
    struct crew *const crew = node->crew;
    uint32_t failures = 0;
    for (uint32_t changes = 0; next_failure_or_repair(crew) <= time; changes++) {
        if (changes == MOST_CHANGES_AT_ONCE) {
            pdes_fail(
                lp, PDES_INVALID,
                "the servers of '%s' fail over %d times between two jobs; give a longer uptime",
                node->station->name, MOST_CHANGES_AT_ONCE / 2);
            break;
        }
        const struct held_job change = job_heap_take(&crew->changes, 0);
        const uint32_t unit = (uint32_t)change.order;
        const bool fails = crew->is_down[unit] = !crew->is_down[unit];
        const uint32_t counts = is_on_duty(crew, unit);
        crew->now.down = fails ? crew->now.down + 1 : crew->now.down - 1;
        crew->now.down_on_duty =
            fails ? crew->now.down_on_duty + counts : crew->now.down_on_duty - counts;
        failures += fails ? counts : 0;
        pdes_average_set(&crew->now.share_down, change.key, (double)crew->now.down / crew->units);
        /* The heap has just lost an entry, so this needs no memory. */
        plan_change(crew, unit, change.key);
    }
    return failures;
}

static void change_shift(struct crew *crew, double time)
{
    crew->now.on_duty = (uint32_t)curve_step_at(crew->shifts, time, &crew->now.shift_end)->value;
    crew->now.down_on_duty = 0;
    for (uint32_t unit = 0; unit < crew->units && is_on_duty(crew, unit); unit++)
        crew->now.down_on_duty += crew->is_down[unit];
}

void crew_update(pdes_lp *lp, struct node *node)
{
    struct crew *const crew = node->crew;
    if (pdes_now(lp) >= crew->now.shift_end)
        change_shift(crew, pdes_now(lp));
    const uint32_t failures = fail_and_repair(lp, node, pdes_now(lp));
    const bool all_down = crew->together && crew->now.down > 0;
    crew->now.available = all_down ? 0 : crew->now.on_duty - crew->now.down_on_duty;
    if (crew->now.available != node->servers || failures > 0)
        node->engine->staff(lp, node, crew->now.available, all_down ? UINT32_MAX : failures);
}

double crew_next_change(const struct node *node)
{
    const struct crew *const crew = node->crew;
    const uint32_t most =
        crew->now.shift_end < INFINITY ? node->station->servers : crew->now.on_duty;
    const uint32_t held_up = node->engine->resume ? node->blocked : 0;
    /* Under processor sharing, jobs are in service even without a server. */
    const bool works = node->engine->resume && node->serving.count > 0;
    return works || (node->held > node->blocked && held_up < most)
               ? fmin(crew->now.shift_end, next_failure_or_repair(crew))
               : INFINITY;
}

pdes_estimate crew_share_down(pdes_lp *lp, struct node *node)
{
    fail_and_repair(lp, node, nextafter(pdes_now(lp), -INFINITY));
    return pdes_average_mean(&node->crew->now.share_down, pdes_now(lp));
}
