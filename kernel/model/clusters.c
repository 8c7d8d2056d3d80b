/* METIS is a heuristic, and will now and then cut a dear channel to even out the load. LPs that are
 * joined by tight channels are therefore handed to it as one vertex, if they fit on one rank. */
#include <math.h>
#include <stdlib.h>

#include "model/partition.h"

/* A handshake is tight at the typical delay, another channel at a quarter of it. */
enum { TYPICAL_CUT = 16, TIGHT_CUT = 60, DEAREST_CUT = 1024, HANDSHAKE_FACTOR = 4 };

/* A cluster may weigh this much more than a rank's fair share. */
static const double OVERWEIGHT = 1.1;

uint32_t pd_cut_cost(const struct channel_spec *channel, double typical)
{
    const double cost = channel->min_delay > 0
                            ? fmin(TYPICAL_CUT * typical / channel->min_delay, DEAREST_CUT)
                            : DEAREST_CUT;
    const bool handshake = channel->role == ROLE_REQUEST || channel->role == ROLE_REPLY;
    return (uint32_t)fmax(cost, 1) * (handshake ? HANDSHAKE_FACTOR : 1);
}

static uint32_t root_of(uint32_t *parents, uint32_t lp)
{
    for (; parents[lp] != lp; lp = parents[lp])
        parents[lp] = parents[parents[lp]];
    return lp;
}

/* Gives each LP the lowest LP that tight channels join it to. */
static void find_roots(uint32_t *roots, const pdes_model *model, double typical)
{
    for (pdes_lp_id lp = 0; lp < model->lp_count; lp++)
        roots[lp] = lp;
    for (struct channel_cursor cursor = {0}; pd_model_next_channel(model, &cursor);) {
        if (pd_cut_cost(&cursor.channel, typical) < TIGHT_CUT)
            continue;
        const uint32_t a = root_of(roots, cursor.channel.from);
        const uint32_t b = root_of(roots, cursor.channel.to);
        roots[a > b ? a : b] = a > b ? b : a;
    }
    for (pdes_lp_id lp = 0; lp < model->lp_count; lp++)
        roots[lp] = roots[roots[lp]];
}

bool pd_find_clusters(struct clusters *clusters, const pdes_model *model, const double *weights,
                      double typical, uint32_t parts)
{
    uint32_t *const of_lp = calloc(model->lp_count, sizeof *of_lp);
    *clusters =
        (struct clusters){.of_lp = of_lp, .weights = calloc(model->lp_count, sizeof(double))};
    double *const by_root = calloc(model->lp_count, sizeof *by_root);
    if (of_lp == NULL || clusters->weights == NULL || by_root == NULL) {
        free(by_root);
        return false;
    }
    find_roots(of_lp, model, typical);
    double total = 0;
    for (pdes_lp_id lp = 0; lp < model->lp_count; lp++) {
        by_root[of_lp[lp]] += weights != NULL ? weights[lp] : 1;
        total += weights != NULL ? weights[lp] : 1;
    }
    /* A root comes before the rest of its cluster, and has been given its number by then. */
    for (pdes_lp_id lp = 0; lp < model->lp_count; lp++) {
        const uint32_t root = of_lp[lp];
        const bool joins = root != lp && by_root[root] <= OVERWEIGHT * total / parts;
        of_lp[lp] = joins ? of_lp[root] : clusters->count++;
        clusters->weights[of_lp[lp]] += weights != NULL ? weights[lp] : 1;
    }
    free(by_root);
    return true;
}
