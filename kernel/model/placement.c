/* Blocks of consecutive LPs cost no memory and suit most regular models, so they are kept unless
 * METIS finds a clearly better cut. */
#include "model/placement.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "model/partition.h"
#include "model/rule.h"

/* Blocks are given up for a cut that costs less than this share of theirs. With many LPs it must
 * save more, since every send then pays for finding them. */
static const double CLEARLY_BETTER = 0.9, FAR_BETTER = 0.7;

/* From here on METIS is slow enough to ask first whether it could succeed. */
enum { MANY_LPS = 10000 };

/* Rank 0 holds the graph of rules for METIS only up to this many LPs, and as many channels. */
enum { MOST_BY_RULE = 1 << 18 };

static double typical_delay(const pdes_model *model)
{
    double logarithms = 0;
    double count = 0;
    const struct series *const series = model->series.data;
    for (size_t i = 0; i < model->series.size / sizeof *series; i++) {
        if (series[i].delay > 0) {
            logarithms += series[i].count * log(series[i].delay);
            count += series[i].count;
        }
    }
    return count > 0 ? exp(logarithms / count) : 1;
}

struct cut {
    double cost;
    uint32_t cheapest_channel; /* of all channels, cut or not */
};

static struct cut measure_cut(const struct placement *placement, const pdes_model *model,
                              double typical)
{
    struct cut cut = {.cheapest_channel = UINT32_MAX};
    for (struct channel_cursor cursor = {0}; pd_model_next_channel(model, &cursor);) {
        const struct channel_spec *const channel = &cursor.channel;
        const uint32_t cost = pd_cut_cost(channel, typical);
        if (cost < cut.cheapest_channel)
            cut.cheapest_channel = cost;
        if (placement_owner(placement, channel->from) != placement_owner(placement, channel->to))
            cut.cost += cost;
    }
    return cut;
}

/* Scaled so that none is above 1, and their sum cannot overflow. */
static double *weights_by_lp(const pdes_model *model)
{
    double *const weights = calloc(model->lp_count, sizeof *weights);
    if (weights == NULL)
        return NULL;
    const struct weight *const given = model->weights.data;
    const size_t count = model->weights.size / sizeof *given;
    double heaviest = 1;
    for (size_t i = 0; i < count; i++)
        heaviest = fmax(heaviest, given[i].weight);
    for (pdes_lp_id lp = 0; lp < model->lp_count; lp++)
        weights[lp] = 1 / heaviest;
    for (size_t i = 0; i < count; i++)
        for (uint32_t j = 0; j < given[i].count; j++)
            weights[given[i].first + j] = given[i].weight / heaviest;
    return weights;
}

/* An LP goes to the rank whose share of the total weight holds the LP's middle. */
static void place_weighted_blocks(struct placement *placement, const double *weights)
{
    double total = 0;
    for (pdes_lp_id lp = 0; lp < placement->lps; lp++)
        total += weights[lp];
    double before = 0;
    for (pdes_lp_id lp = 0; lp < placement->lps; lp++) {
        const double share = (before + weights[lp] / 2) / total * placement->ranks;
        placement->table[lp] = (uint32_t)fmin(share, placement->ranks - 1);
        before += weights[lp];
    }
}

static bool improve_on_blocks(struct placement *placement, const pdes_model *model,
                              const double *weights, const uint32_t *neighbours)
{
    const double typical = typical_delay(model);
    const struct cut blocks = measure_cut(placement, model, typical);
    /* One cheap channel out of each rank, as in a ring, leaves nothing worth a graph's memory. */
    if (blocks.cost <= (double)blocks.cheapest_channel * placement->ranks)
        return true;
    const double worthwhile =
        (placement->lps >= MANY_LPS ? FAR_BETTER : CLEARLY_BETTER) * blocks.cost;
    if (placement->lps >= MANY_LPS &&
        pd_unavoidable_cut(model, weights, typical, placement->ranks) >= worthwhile)
        return true;

    struct placement other = *placement;
    other.table = calloc(other.lps, sizeof *other.table);
    const pdes_status status =
        other.table == NULL ? PDES_NO_MEMORY
                            : pd_partition(model, weights, typical, other.ranks, other.table);
    if (status == PDES_OK && measure_cut(&other, model, typical).cost < worthwhile) {
        for (pdes_lp_id lp = 0; neighbours != NULL && lp < other.lps; lp++)
            other.table[lp] = neighbours[other.table[lp]];
        free(placement->table);
        *placement = other;
    } else {
        free(other.table);
    }
    return status != PDES_NO_MEMORY;
}

static bool consider_channels(struct placement *placement, const pdes_model *model,
                              const double *weights, const uint32_t *neighbours,
                              struct failure *failure)
{
    if (model->rules.size == 0)
        return improve_on_blocks(placement, model, weights, neighbours) || pd_fail_memory(failure);
    pdes_model *const whole =
        model->lp_count <= MOST_BY_RULE ? pd_model_expand(model, MOST_BY_RULE, failure) : NULL;
    if (whole != NULL)
        consider_channels(placement, whole, weights, neighbours, failure);
    pdes_model_destroy(whole);
    return !has_failed(failure);
}

static bool place_as_told(struct placement *placement, const pdes_model *model,
                          struct failure *failure)
{
    for (pdes_lp_id lp = 0; lp < placement->lps; lp++) {
        placement->table[lp] = model->place(lp, placement->ranks, model->place_context);
        if (placement->table[lp] >= placement->ranks)
            return pd_fail(failure, PDES_INVALID,
                           "the model places %s on rank %" PRIu32 ", but there are %" PRIu32
                           " ranks, numbered from 0",
                           pd_lp_name(model, lp).text, placement->table[lp], placement->ranks);
    }
    return true;
}

bool pd_place(struct placement *placement, const pdes_model *model, uint32_t ranks,
              const uint32_t *neighbours, struct failure *failure)
{
    *placement = (struct placement){.lps = model->lp_count, .ranks = ranks};
    if (ranks == 1 || (model->place == NULL && ranks == model->lp_count))
        return true;
    const bool weighted = model->weights.size > 0;
    if (model->place != NULL || weighted) {
        placement->table = calloc(placement->lps, sizeof *placement->table);
        if (placement->table == NULL)
            return pd_fail_memory(failure);
    }
    if (model->place != NULL)
        return place_as_told(placement, model, failure);

    double *weights = NULL;
    if (weighted) {
        weights = weights_by_lp(model);
        if (weights == NULL)
            return pd_fail_memory(failure);
        place_weighted_blocks(placement, weights);
    }
    const bool placed = consider_channels(placement, model, weights, neighbours, failure);
    free(weights);
    return placed;
}

uint32_t pd_mesh_ranks(const struct placement *placement, const struct mesh *mesh,
                       uint32_t *members, bool *seen)
{
    uint32_t count = 0;
    if (placement->table == NULL) {
        const uint32_t last = placement_owner(placement, mesh->first + mesh->count - 1);
        for (uint32_t rank = placement_owner(placement, mesh->first); rank <= last; rank++)
            members[count++] = rank;
        return count;
    }
    for (uint32_t i = 0; i < mesh->count && count < placement->ranks; i++) {
        const uint32_t rank = placement_owner(placement, mesh->first + i);
        if (!seen[rank])
            members[count++] = rank;
        seen[rank] = true;
    }
    for (uint32_t i = 0; i < count; i++)
        seen[members[i]] = false;
    return count;
}
