#include "balance/profile.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A rank that had more of its processor than this had all of it; and none is given up for lost. */
static const double WHOLE_SPEED = 0.85, LEAST_SPEED = 0.05;

/* Blocks in which no work was seen are shared out too, as if together they had this share of it. */
static const double UNSEEN_SHARE = 0.02;

/* More stripes part more neighbours, so they must be this much more even. */
static const double CLEARLY_EVENER = 1.08;

bool pd_profile_init(struct profile *profile, uint32_t blocks, uint32_t homes)
{
    double *const all = calloc(blocks + 4 * (size_t)homes, sizeof *all);
    if (all == NULL)
        return false;
    double *const by_rank = all + blocks;
    *profile = (struct profile){blocks,
                                homes,
                                .costs = all,
                                .work = by_rank,
                                .awake = by_rank + homes,
                                .running = by_rank + 2 * (size_t)homes,
                                .loads = by_rank + 3 * (size_t)homes};
    return true;
}

void pd_profile_free(struct profile *profile)
{
    free(profile->costs);
}

/* One that has slept is taken to have a processor to itself. */
static double speed_of(const struct profile *profile, uint32_t rank)
{
    const double share =
        profile->awake[rank] > 0 ? profile->running[rank] / profile->awake[rank] : 1;
    return share > WHOLE_SPEED ? 1 : fmax(share, LEAST_SPEED);
}

double pd_processors_had(const struct profile *profile, uint32_t ranks)
{
    double sum = 0;
    for (uint32_t rank = 0; rank < ranks; rank++)
        sum += speed_of(profile, rank);
    return sum;
}

/* Sums by rank into `loads`, as if each block had the value of the one `shift` further on. */
static void sum_by_rank(struct profile *profile, const struct arrangement *arrangement,
                        const double *values, uint32_t shift)
{
    memset(profile->loads, 0, arrangement->ranks * sizeof *profile->loads);
    for (uint32_t block = 0; block < profile->blocks; block++)
        profile->loads[arrangement->owners[block]] += values[(block + shift) % profile->blocks];
}

void pd_profile_add(struct profile *profile, const struct arrangement *arrangement,
                    const struct leg *leg, double fade)
{
    double work = 0;
    double longest = 0;
    double done = 0;
    sum_by_rank(profile, arrangement, leg->samples, 0);
    for (uint32_t rank = 0; rank < profile->homes; rank++) {
        profile->work[rank] = fade * profile->work[rank] + leg->work[rank];
        profile->awake[rank] = fade * profile->awake[rank] + leg->awake[rank];
        profile->running[rank] = fade * profile->running[rank] + leg->running[rank];
        work += leg->work[rank];
        longest = fmax(longest, leg->work[rank]);
        done += leg->work[rank] * speed_of(profile, rank);
    }
    for (uint32_t block = 0; block < profile->blocks; block++) {
        const uint32_t rank = arrangement->owners[block];
        const double part =
            leg->samples[block] > 0 ? leg->samples[block] / profile->loads[rank] : 0;
        profile->costs[block] =
            fade * profile->costs[block] + part * leg->work[rank] * speed_of(profile, rank);
    }
    const struct stint old = profile->stint;
    profile->stint = (struct stint){
        fade * old.seconds + leg->seconds, fade * old.events + leg->events,
        fade * old.time + leg->time, fade * old.work + work,
        fade * old.uneven + longest - done / pd_processors_had(profile, arrangement->ranks)};
}

static double longest_if_shifted(struct profile *profile, const struct arrangement *arrangement,
                                 uint32_t shift)
{
    sum_by_rank(profile, arrangement, profile->costs, shift);
    double longest = 0;
    for (uint32_t rank = 0; rank < arrangement->ranks; rank++)
        longest = fmax(longest, profile->loads[rank] / speed_of(profile, rank));
    return longest;
}

double pd_longest_work(struct profile *profile, const struct arrangement *arrangement)
{
    return longest_if_shifted(profile, arrangement, 0);
}

static double total_cost(const struct profile *profile)
{
    double total = 0;
    for (uint32_t block = 0; block < profile->blocks; block++)
        total += profile->costs[block];
    return total;
}

double pd_even_work(const struct profile *profile, uint32_t ranks)
{
    return total_cost(profile) / pd_processors_had(profile, ranks);
}

void pd_arrange_by_homes(const struct profile *profile, struct arrangement *arrangement)
{
    arrangement->stripes = 1;
    for (uint32_t block = 0; block < profile->blocks; block++)
        arrangement->owners[block] =
            (uint32_t)((uint64_t)block * arrangement->ranks / profile->blocks);
}

/* Goes along the line, and gives each rank in turn a stripe to match its speed. A block weighs
 * `each` and `by_cost` times its cost, which is 1 for the whole line, and goes where its middle is.
 */
static void deal(const struct profile *profile, struct arrangement *arrangement, double each,
                 double by_cost)
{
    const double unit = 1 / (pd_processors_had(profile, arrangement->ranks) * arrangement->stripes);
    const uint32_t last = arrangement->ranks * arrangement->stripes - 1;
    uint32_t stripe = 0;
    double end = unit * speed_of(profile, 0);
    double before = 0;
    for (uint32_t block = 0; block < profile->blocks; block++) {
        const double weight = each + by_cost * profile->costs[block];
        while (before + weight / 2 > end && stripe < last)
            end += unit * speed_of(profile, ++stripe % arrangement->ranks);
        arrangement->owners[block] = stripe % arrangement->ranks;
        before += weight;
    }
}

void pd_arrange_by_costs(const struct profile *profile, struct arrangement *arrangement)
{
    const double total = total_cost(profile);
    const double unseen = total > 0 ? UNSEEN_SHARE : 1;
    arrangement->stripes = 1;
    deal(profile, arrangement, unseen / profile->blocks, total > 0 ? (1 - unseen) / total : 0);
}

/* The shifts are multiples of the golden ratio, which fall into step with no width of stripe. */
static double try_stripes(struct profile *profile, struct arrangement *arrangement,
                          uint32_t stripes)
{
    enum { SHIFTS = 8 };
    arrangement->stripes = stripes;
    deal(profile, arrangement, 1.0 / profile->blocks, 0);
    double sum = 0;
    for (int i = 0; i < SHIFTS; i++)
        sum += longest_if_shifted(profile, arrangement,
                                  (uint32_t)(fmod(i * 0.6180339887, 1) * profile->blocks));
    return sum;
}

void pd_arrange_in_stripes(struct profile *profile, struct arrangement *arrangement)
{
    const uint32_t most = profile->blocks / arrangement->ranks;
    double best = INFINITY;
    for (uint32_t stripes = 2; stripes <= most; stripes *= 2)
        best = fmin(best, try_stripes(profile, arrangement, stripes));
    for (uint32_t stripes = 2; try_stripes(profile, arrangement, stripes) > CLEARLY_EVENER * best;)
        stripes *= 2;
}
