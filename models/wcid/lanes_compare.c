/* Two pipelines will behave alike if they differ only by a lag, and in times that can no longer
 * hold anything up. */
#include <string.h>

#include "wcid/rows.h"

/* A time that cannot hold anything up after `floor` counts as `floor` itself. */
static int64_t beyond(int64_t time, int64_t floor)
{
    return later(time - floor, 0);
}

/* The first free ticks, counted from the cycle of the next fetch. An instruction issues a cycle
 * after its fetch at the soonest, starts one after that, and commits in the next. */
struct stages {
    int64_t origin, fetch, issue, commit;
    int64_t first_issue; /* its cycle, not counted from the origin */
};

static struct stages stages_of(const struct row *block, int lane)
{
    const int64_t fetch = block[ROW_FETCH].at[lane], origin = cycle_of(fetch);
    const int64_t issue = later(block[ROW_ISSUE].at[lane], origin + CYCLE);
    const int64_t first_issue = cycle_of(issue);
    const int64_t commit = later(block[ROW_COMMIT].at[lane], first_issue + CYCLE + CYCLE);
    return (struct stages){origin, fetch - origin, issue - origin, commit - origin, first_issue};
}

/* Takes a time into a signature. It needs no product, which vector units lack for 64 bits. */
static int64_t mix(int64_t signature, int64_t time)
{
    return (int64_t)(((uint64_t)signature << 9) + ((uint64_t)signature >> 3) + (uint64_t)time);
}

/* The stages and the places for misses tell most pipelines apart. */
VECTORISED static void sign_blocks(struct lanes *lanes)
{
    const size_t places = ROW_TIMES + lanes->layout.places, end = places + lanes->machine->misses;
    for (uint32_t first = 0; first < lanes->count; first += LANES) {
        const struct row *const block = block_of(lanes, first);
        struct row signature, first_start;
        FOR_LANES (i) {
            const struct stages stages = stages_of(block, i);
            signature.at[i] = mix(mix(stages.commit, stages.issue), stages.fetch);
            first_start.at[i] = stages.first_issue + CYCLE;
        }
        for (size_t place = places; place < end; place++)
            FOR_LANES (i)
                signature.at[i] =
                    mix(signature.at[i], beyond(block[place].at[i], first_start.at[i]));
        memcpy(lanes->signatures + first, &signature, sizeof signature);
    }
}

void lanes_sign(struct lanes *lanes)
{
    sign_blocks(lanes);
}

/* One side of a comparison. */
struct side {
    const struct row *times;
    int lane;
    int64_t floor;
};

struct ring {
    size_t first;
    uint32_t end, mask, count;
};

static int64_t time_at(struct side side, struct ring ring, uint32_t age)
{
    return beyond(side.times[ring.first + ((ring.end - age) & ring.mask)].at[side.lane],
                  side.floor);
}

/* From the latest time backwards. If they ascend, it stops at the first that is past, and leaves in
 * `ring->count` how many are not. */
static int64_t compare_ring(struct side left, struct side right, struct ring *ring, bool ascending)
{
    for (uint32_t age = 1; age <= ring->count; age++) {
        const int64_t one = time_at(left, *ring, age), other = time_at(right, *ring, age);
        if (one != other)
            return one - other;
        if (ascending && one == 0)
            ring->count = age - 1;
    }
    return 0;
}

static int64_t compare_times(const struct lanes *lanes, struct side left, struct side right,
                             struct stages one, struct stages other)
{
    const struct machine *const machine = lanes->machine;
    const struct pipeline_layout layout = lanes->layout;
    left.floor = one.first_issue;
    right.floor = other.first_issue;
    struct ring window = {layout.committed, lanes->position, layout.window_mask, machine->window};
    int64_t order = compare_ring(left, right, &window, true);

    left.floor += CYCLE;
    right.floor += CYCLE;
    struct ring places = {layout.places, machine->misses, UINT32_MAX, machine->misses};
    order = order != 0 ? order : compare_ring(left, right, &places, true);
    /* No time of an instruction is later than its commit, and nothing needs the oldest. */
    window.count -= window.count == machine->window;
    for (int i = 0; i < 2 && order == 0 && machine->decodes; i++) {
        window.first = i == 0 ? layout.results : layout.arrivals;
        order = compare_ring(left, right, &window, false);
    }

    left.floor = one.origin;
    right.floor = other.origin;
    struct ring queue = {0, lanes->position, layout.queue_mask, machine->fetch_queue};
    return order != 0 ? order : compare_ring(left, right, &queue, true);
}

static struct side side_of(const struct lanes *lanes, uint32_t lane)
{
    return (struct side){.times = block_of(lanes, lane) + ROW_TIMES, .lane = (int)(lane % LANES)};
}

static int64_t compare_lanes(const struct lanes *lanes, uint32_t left, uint32_t right)
{
    const struct stages one = stages_of(block_of(lanes, left), (int)(left % LANES));
    const struct stages other = stages_of(block_of(lanes, right), (int)(right % LANES));
    return one.commit != other.commit ? one.commit - other.commit
           : one.issue != other.issue ? one.issue - other.issue
           : one.fetch != other.fetch
               ? one.fetch - other.fetch
               : compare_times(lanes, side_of(lanes, left), side_of(lanes, right), one, other);
}

int lanes_compare(const struct lanes *lanes, uint32_t left, uint32_t right)
{
    if (lanes->signatures[left] != lanes->signatures[right])
        return lanes->signatures[left] > lanes->signatures[right] ? 1 : -1;
    const int64_t order = compare_lanes(lanes, left, right);
    return (order > 0) - (order < 0);
}

int64_t lanes_lag(const struct lanes *lanes, uint32_t left, uint32_t right)
{
    return (*cell_of(lanes, left, ROW_FETCH) - *cell_of(lanes, right, ROW_FETCH)) / CYCLE;
}
