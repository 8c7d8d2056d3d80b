#include "multiprocessor/timeline.h"

#include <inttypes.h>
#include <stdlib.h>

enum { AUTOMATIC_ROWS = 512, MOST_ROWS = 65536 };

const char *const use_names[USES] = {"stall_bus",       "stall_memory", "stall_coherence",
                                     "stall_writeback", "stall_lock",   "idle",
                                     "bus_utilization"};

size_t timeline_size(const struct timeline *timeline)
{
    return sizeof *timeline + timeline->row_count * sizeof *timeline->cycles;
}

struct timeline *timeline_create(uint64_t interval)
{
    const struct timeline head = {.interval = interval != 0 ? interval : 1,
                                  .row_count = interval != 0 ? MOST_ROWS : AUTOMATIC_ROWS};
    struct timeline *const timeline = calloc(1, timeline_size(&head));
    if (timeline != NULL)
        *timeline = head;
    return timeline;
}

static void reach(struct timeline *timeline, uint64_t end)
{
    for (; (end - 1) / timeline->interval >= timeline->row_count; timeline->interval *= 2)
        for (uint64_t row = 0; row < timeline->row_count; row++)
            for (size_t use = 0; use < USES; use++)
                timeline->cycles[row][use] =
                    2 * row < timeline->row_count
                        ? timeline->cycles[2 * row][use] + timeline->cycles[2 * row + 1][use]
                        : 0;
}

static uint64_t end_of_row(const struct timeline *timeline, uint64_t row, uint64_t limit)
{
    const uint64_t end = (row + 1) * timeline->interval;
    return end < limit ? end : limit;
}

void timeline_add(struct timeline *timeline, enum use use, uint64_t from, uint64_t to)
{
    if (from >= to)
        return;
    reach(timeline, to);
    for (uint64_t row = from / timeline->interval; from < to; row++) {
        const uint64_t end = end_of_row(timeline, row, to);
        timeline->cycles[row][use] += end - from;
        from = end;
    }
}

void timeline_write(struct timeline *timeline, FILE *stream, uint32_t processors, uint64_t end)
{
    fputs("start,end,utilization", stream);
    for (size_t use = 0; use < USES; use++)
        fprintf(stream, ",%s", use_names[use]);
    fputc('\n', stream);

    if (end > 0)
        reach(timeline, end);
    for (uint64_t row = 0, start = 0; start < end; row++, start += timeline->interval) {
        const uint64_t *const cycles = timeline->cycles[row];
        const uint64_t length = end_of_row(timeline, row, end) - start;
        const double all = (double)length * processors;
        double busy = all;
        for (size_t use = 0; use <= USE_IDLE; use++)
            busy -= (double)cycles[use];
        fprintf(stream, "%" PRIu64 ",%" PRIu64 ",%.6g", start, start + length, busy / all);
        for (size_t use = 0; use <= USE_IDLE; use++)
            fprintf(stream, ",%.6g", (double)cycles[use] / all);
        fprintf(stream, ",%.6g\n", (double)cycles[USE_BUS] / (double)length);
    }
}
