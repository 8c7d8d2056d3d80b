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

void timeline_reach(struct timeline *timeline, uint64_t end)
{
    for (; end > 0 && (end - 1) / timeline->interval >= timeline->row_count;
         timeline->interval *= 2)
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
    timeline_reach(timeline, to);
    for (uint64_t row = from / timeline->interval; from < to; row++) {
        const uint64_t end = end_of_row(timeline, row, to);
        timeline->cycles[row][use] += end - from;
        from = end;
    }
}

/* One row, as shares of the processors' time or of the bus's. */
struct shares {
    uint64_t start, end;
    double busy, of[USES];
};

static struct shares shares_of(const struct timeline *timeline, uint64_t row, uint32_t processors,
                               uint64_t end)
{
    struct shares shares = {.start = row * timeline->interval,
                            .end = end_of_row(timeline, row, end)};
    const uint64_t *const cycles = timeline->cycles[row];
    const double length = (double)(shares.end - shares.start), all = length * processors;
    double busy = all;
    for (size_t use = 0; use <= USE_IDLE; use++) {
        busy -= (double)cycles[use];
        shares.of[use] = (double)cycles[use] / all;
    }
    shares.busy = busy / all;
    shares.of[USE_BUS] = (double)cycles[USE_BUS] / length;
    return shares;
}

void timeline_write(const struct timeline *timeline, FILE *stream, uint32_t processors,
                    uint64_t end)
{
    fputs("start,end,utilization", stream);
    for (size_t use = 0; use < USES; use++)
        fprintf(stream, ",%s", use_names[use]);
    fputc('\n', stream);

    for (uint64_t row = 0; row * timeline->interval < end; row++) {
        const struct shares shares = shares_of(timeline, row, processors, end);
        fprintf(stream, "%" PRIu64 ",%" PRIu64 ",%.6g", shares.start, shares.end, shares.busy);
        for (size_t use = 0; use < USES; use++)
            fprintf(stream, ",%.6g", shares.of[use]);
        fputc('\n', stream);
    }
}

void timeline_draw(const struct timeline *timeline, pdes_app *app, uint32_t processors,
                   uint64_t end)
{
    pdes_app_picture *const stalls = pdes_app_plot(app, "What the processors do over time", "cycle",
                                                   "processors", PDES_APP_PLOT_STACKED);
    pdes_app_picture *const bus =
        pdes_app_plot(app, "The bus over time", "cycle", "utilization", 0);
    for (uint64_t row = 0; stalls != NULL && row * timeline->interval < end; row++) {
        const struct shares shares = shares_of(timeline, row, processors, end);
        const double middle = (double)(shares.start + shares.end) / 2;
        pdes_app_plot_point(stalls, "busy", middle, shares.busy * processors);
        for (size_t use = 0; use <= USE_IDLE; use++)
            pdes_app_plot_point(stalls, use_names[use], middle, shares.of[use] * processors);
        pdes_app_plot_point(bus, NULL, middle, shares.of[USE_BUS]);
    }
    pdes_app_caption(stalls, "The mean height of \"busy\" is the power.");
}
