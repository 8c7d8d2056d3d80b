/* Tallies: a sum and a count of observations for each batch of slices.h. */
#include "base/compiler.h"
#include "numerics/interval.h"
#include "numerics/slices.h"

#include <math.h>

enum { OPEN_SUM = PD_OWN_FIELDS, OPEN_COUNT };

static bool is_spoilt(const pdes_tally *tally)
{
    return isnan(tally->private_head[PD_ORIGIN]);
}

/* Moves what has gathered in the head to its batch. */
static void flush(pdes_tally *tally)
{
    double *const head = tally->private_head;
    if (head[PD_WIDTH] > 0) {
        const size_t open = pd_open_batch(head);
        tally->private_sum[open] += head[OPEN_SUM];
        tally->private_count[open] += head[OPEN_COUNT];
    }
    head[OPEN_SUM] = 0;
    head[OPEN_COUNT] = 0;
}

/* Opens the batch that holds `elapsed`, at a width of at least `width`. */
static void open_batch(pdes_tally *tally, double width, double elapsed)
{
    double *const head = tally->private_head;
    const double wider = pd_width_for(width, elapsed);
    flush(tally);
    pd_widen(tally->private_sum, head[PD_WIDTH], wider);
    pd_widen(tally->private_count, head[PD_WIDTH], wider);
    head[PD_WIDTH] = wider;
    head[PD_LIMIT] = (double)(pd_batch_of(wider, elapsed) + 1) * wider;
}

/* Where the open batch starts. */
static double open_start(const pdes_tally *tally)
{
    const double *const head = tally->private_head;
    return head[PD_WIDTH] > 0 ? (double)pd_open_batch(head) * head[PD_WIDTH] : 0;
}

static NOINLINE void advance(pdes_tally *tally, double elapsed)
{
    if (isfinite(elapsed))
        open_batch(tally, tally->private_head[PD_WIDTH], elapsed);
    else
        tally->private_head[PD_ORIGIN] = NAN;
}

void pdes_tally_restart(pdes_tally *tally, double time)
{
    *tally = (pdes_tally){.private_head[PD_ORIGIN] = time};
}

void pdes_tally_add(pdes_tally *tally, double time, double value)
{
    double *const head = tally->private_head;
    const double elapsed = time - head[PD_ORIGIN];
    if (!(elapsed < head[PD_LIMIT]))
        advance(tally, elapsed);
    head[OPEN_SUM] += value;
    head[OPEN_COUNT] += 1;
}

void pdes_tally_merge(pdes_tally *tally, const pdes_tally *other)
{
    double *const head = tally->private_head;
    if (head[PD_WIDTH] == 0 && !is_spoilt(tally)) {
        *tally = *other;
        return;
    }
    if (other->private_head[PD_WIDTH] == 0 && !is_spoilt(other))
        return;
    if (head[PD_ORIGIN] != other->private_head[PD_ORIGIN])
        head[PD_ORIGIN] = NAN;

    pdes_tally added = *other;
    const double width = fmax(head[PD_WIDTH], added.private_head[PD_WIDTH]);
    const double latest = fmax(open_start(tally), open_start(&added));
    open_batch(tally, width, latest);
    open_batch(&added, width, latest);
    for (size_t batch = 0; batch < PDES_BATCHES; batch++) {
        tally->private_sum[batch] += added.private_sum[batch];
        tally->private_count[batch] += added.private_count[batch];
    }
}

uint64_t pdes_tally_count(const pdes_tally *tally)
{
    double count = tally->private_head[PD_WIDTH] > 0 ? tally->private_head[OPEN_COUNT] : 0;
    for (size_t batch = 0; batch < PDES_BATCHES; batch++)
        count += tally->private_count[batch];
    return (uint64_t)count;
}

pdes_estimate pdes_tally_mean(const pdes_tally *tally)
{
    const uint64_t count = pdes_tally_count(tally);
    if (count == 0 || is_spoilt(tally))
        return (pdes_estimate){NAN, NAN};
    pdes_tally all = *tally;
    flush(&all);
    return pd_estimate_ratio(all.private_sum, all.private_count, (double)count);
}

pdes_estimate pdes_tally_rate(const pdes_tally *tally, double end)
{
    const double elapsed = end - tally->private_head[PD_ORIGIN];
    if (!(isfinite(elapsed) && elapsed > 0))
        return (pdes_estimate){NAN, NAN};
    pdes_tally all = *tally;
    advance(&all, elapsed);
    return pd_estimate_per_time(all.private_count, all.private_head[PD_WIDTH], elapsed,
                                (double)pdes_tally_count(&all));
}
