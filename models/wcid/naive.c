#include <stdlib.h>

#include "wcid/changes.h"
#include "wcid/method.h"
#include "wcid/processor.h"

/* In instructions, or lines to empty. */
enum { SLICE = 1 << 18 };

struct naive {
    const struct program *program;
    struct points points;
    struct processor *processor;
    uint32_t reset_cost;
    uint32_t thread, position; /* where to go on */
    uint64_t instructions;     /* run so far */
    struct effort effort;
    int64_t cycles[];
};

static void destroy(void *analysis)
{
    struct naive *const naive = analysis;
    if (naive != NULL)
        processor_destroy(naive->processor);
    free(naive);
}

static void *create(const struct machine *machine, const struct program *program,
                    struct points points)
{
    struct naive *const naive = calloc(1, sizeof *naive + points.count * sizeof *naive->cycles);
    if (naive == NULL)
        return NULL;
    naive->program = program;
    naive->points = points;
    naive->position = points.first;
    naive->reset_cost = machine->l2.sets * machine->l2.ways / 16 + 1;
    naive->processor = processor_create(machine);
    if (naive->processor != NULL)
        return naive;
    destroy(naive);
    return NULL;
}

static enum method_progress advance(void *analysis)
{
    struct naive *const naive = analysis;
    const uint32_t length = naive->program->length;
    for (uint32_t spent = 0; spent < SLICE && naive->thread < naive->points.count;) {
        const uint32_t count = length - naive->position < SLICE ? length - naive->position : SLICE;
        naive->cycles[naive->thread] = processor_run(naive->processor, naive->program,
                                                     naive->position, naive->position + count);
        naive->position += count;
        naive->instructions += count;
        naive->effort.intervals += (count + INTERVAL - 1) / INTERVAL;
        spent += count;
        if (naive->position == length) {
            processor_reset(naive->processor);
            naive->position = naive->points.first + ++naive->thread;
            spent += naive->reset_cost;
        }
    }
    return naive->thread < naive->points.count ? METHOD_BUSY : METHOD_DONE;
}

static double share_done(const void *analysis)
{
    const struct naive *const naive = analysis;
    const double count = naive->points.count;
    const double mean_length = naive->program->length - naive->points.first - (count - 1) / 2;
    return (double)naive->instructions / (count * mean_length + 1);
}

static int64_t cycles(const void *analysis, uint32_t thread)
{
    return ((const struct naive *)analysis)->cycles[thread];
}

static struct effort effort(const void *analysis)
{
    return ((const struct naive *)analysis)->effort;
}

static bool carry(pdes_lp *lp, void *analysis)
{
    struct naive *const naive = analysis;
    PDES_CARRY(lp, naive->thread);
    PDES_CARRY(lp, naive->position);
    PDES_CARRY(lp, naive->instructions);
    PDES_CARRY(lp, naive->effort);
    pdes_carry(lp, naive->cycles, naive->thread * sizeof *naive->cycles);
    processor_carry(lp, naive->processor);
    return true;
}

const struct method naive_method = {create, advance, share_done, cycles, effort, carry, destroy};
