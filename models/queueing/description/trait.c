/* Finding the traits of a station, once they are sorted. */
#include "queueing/description/finish.h"

#include <math.h>
#include <stdlib.h>

static uint64_t rank_of(const struct network_trait *trait)
{
    const uint32_t job_class = trait->job_class == NETWORK_ALL ? UINT16_MAX : trait->job_class;
    return (uint64_t)trait->station << 32 | (uint64_t)trait->kind << 16 | job_class;
}
_Static_assert(NETWORK_MAX_CLASSES < UINT16_MAX, "a class has 16 bits of a rank");

/* Pools are taken in the order in which they were added, so the sort must be stable. */
struct entry {
    struct network_trait trait;
    uint32_t place;
};

static int by_rank_and_place(const void *left, const void *right)
{
    const struct entry *const a = left;
    const struct entry *const b = right;
    const uint64_t rank_a = rank_of(&a->trait), rank_b = rank_of(&b->trait);
    if (rank_a == rank_b && a->trait.value != b->trait.value)
        return a->trait.value < b->trait.value ? -1 : 1;
    return rank_a != rank_b ? (rank_a > rank_b) - (rank_a < rank_b)
                            : (a->place > b->place) - (a->place < b->place);
}

bool finish_sort_traits(struct network *network)
{
    struct entry *const entries = calloc((size_t)network->trait_count + 1, sizeof *entries);
    if (!entries)
        return network_out_of_memory(network);
    for (uint32_t i = 0; i < network->trait_count; i++)
        entries[i] = (struct entry){network->traits[i], i};
    qsort(entries, network->trait_count, sizeof *entries, by_rank_and_place);
    for (uint32_t i = 0; i < network->trait_count; i++)
        network->traits[i] = entries[i].trait;
    free(entries);
    return true;
}

static uint32_t first_from(const struct network *network, uint64_t rank)
{
    uint32_t low = 0;
    for (uint32_t high = network->trait_count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (rank_of(&network->traits[middle]) < rank)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct network_span between(const struct network *network, uint64_t low, uint64_t high)
{
    const uint32_t first = first_from(network, low);
    return (struct network_span){first, first_from(network, high) - first};
}

struct network_span network_traits_at(const struct network *network, uint32_t station)
{
    return between(network, (uint64_t)station << 32, ((uint64_t)station + 1) << 32);
}

static struct network_span traits_for(const struct network *network, struct network_trait key)
{
    const struct network_span own = between(network, rank_of(&key), rank_of(&key) + 1);
    if (own.count > 0 || key.job_class == NETWORK_ALL)
        return own;
    key.job_class = NETWORK_ALL;
    return traits_for(network, key);
}

const struct network_trait *network_trait(const struct network *network, uint32_t station,
                                          uint32_t job_class, enum network_trait_kind kind)
{
    if (network->trait_count == 0)
        return NULL;
    const struct network_span found =
        traits_for(network, (struct network_trait){station, job_class, .kind = kind});
    return found.count > 0 ? &network->traits[found.first] : NULL;
}

struct network_span network_traits_of(const struct network *network,
                                      const struct network_visit *visit,
                                      enum network_trait_kind kind)
{
    if (network->trait_count == 0)
        return (struct network_span){0};
    return traits_for(network,
                      (struct network_trait){visit->station, visit->job_class, .kind = kind});
}

double network_trait_value(const struct network *network, const struct network_visit *visit,
                           enum network_trait_kind kind, double fallback)
{
    const struct network_trait *const trait =
        network_trait(network, visit->station, visit->job_class, kind);
    return trait ? trait->value : fallback;
}

const struct curve *network_trait_curve(const struct network *network,
                                        const struct network_visit *visit,
                                        enum network_trait_kind kind)
{
    const struct network_trait *const trait =
        network_trait(network, visit->station, visit->job_class, kind);
    return trait && trait->part != PDES_NONE ? &network->curves[trait->part] : NULL;
}

const struct distribution *network_trait_times(const struct network *network,
                                               const struct network_visit *visit,
                                               enum network_trait_kind kind)
{
    const struct network_trait *const trait =
        network_trait(network, visit->station, visit->job_class, kind);
    return trait ? &network->distributions[trait->part] : NULL;
}

bool network_has_trait(const struct network *network, uint32_t station,
                       enum network_trait_kind kind)
{
    const uint64_t rank = rank_of(&(struct network_trait){station, .kind = kind});
    return network->trait_count > 0 && between(network, rank, rank + UINT16_MAX + 1).count > 0;
}

struct network_span network_holds(const struct network *network, const struct network_visit *visit)
{
    struct network_span holds = network_traits_of(network, visit, NETWORK_HOLDS);
    if (holds.count > 0 && network->traits[holds.first].part == PDES_NONE)
        holds.count = 0;
    return holds;
}

bool network_holds_pool(const struct network *network, struct network_span holds, uint32_t pool)
{
    for (uint32_t i = holds.first; i < holds.first + holds.count; i++)
        if (network->traits[i].part == pool)
            return true;
    return false;
}

double network_mean_batch(const struct network *network, const struct network_visit *visit)
{
    const struct curve *const sizes = network_trait_curve(network, visit, NETWORK_BATCH);
    return sizes ? curve_area(sizes, 1) : network_trait_value(network, visit, NETWORK_BATCH, 1);
}

double network_mean_servers(const struct network *network, uint32_t station, double from, double to)
{
    const struct network_visit all = {station, .job_class = NETWORK_ALL};
    const struct curve *const shifts = network_trait_curve(network, &all, NETWORK_SHIFTS);
    if (shifts)
        return isinf(to) ? curve_mean(shifts)
                         : (curve_area(shifts, to) - curve_area(shifts, from)) / (to - from);
    return network_trait_value(network, &all, NETWORK_UNITS, network->stations[station].servers);
}

double network_most_units(const struct network *network, const struct network_visit *visit)
{
    const struct curve *const shifts = network_trait_curve(network, visit, NETWORK_SHIFTS);
    return shifts ? curve_most_from(shifts, 0)
                  : network_trait_value(network, visit, NETWORK_UNITS, INFINITY);
}

bool network_can_lose(const struct network *network, const struct network_visit *visit)
{
    return network_trait(network, visit->station, visit->job_class, NETWORK_PATIENCE) ||
           network_trait(network, visit->station, visit->job_class, NETWORK_BALKING) ||
           network_trait_value(network, visit, NETWORK_TURNS_AWAY, 0) != 0;
}
