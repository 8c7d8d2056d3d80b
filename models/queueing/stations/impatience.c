#include "queueing/stations/impatience.h"

#include <math.h>
#include <stdlib.h>

#include "support/array.h"

struct deadline {
    uint64_t order;
    uint64_t over; /* a whole word, so that no padding is carried */
    pdes_timer timer;
};

struct temper {
    const struct distribution *patience;
    const struct curve *balking;
    size_t replayed;
    bool by_priority;
};

struct impatience {
    struct deadline *deadlines; /* by order; at most half are over */
    uint32_t count, room, over;
    struct temper classes[];
};

bool impatience_open(struct node *node)
{
    const struct network *const network = node->layout->network;
    const struct network_visit *const visits = node_visits(node);
    if (!network_has_trait(network, visits->station, NETWORK_PATIENCE) &&
        !network_has_trait(network, visits->station, NETWORK_BALKING))
        return true;
    node->impatience =
        calloc(1, sizeof(struct impatience) + node->class_count * sizeof(struct temper));
    for (uint32_t i = 0; node->impatience && i < node->class_count; i++)
        node->impatience->classes[i] =
            (struct temper){network_trait_times(network, &visits[i], NETWORK_PATIENCE),
                            network_trait_curve(network, &visits[i], NETWORK_BALKING),
                            .by_priority = network_trait_value(network, &visits[i],
                                                               NETWORK_BALKS_BY_PRIORITY, 0) != 0};
    return node->impatience != NULL;
}

void impatience_free(struct impatience *impatience)
{
    if (impatience)
        free(impatience->deadlines);
    free(impatience);
}

void impatience_carry(pdes_lp *lp, struct node *node)
{
    struct impatience *const impatience = node->impatience;
    PDES_CARRY(lp, impatience->count);
    PDES_CARRY(lp, impatience->over);
    impatience->deadlines =
        pdes_carry_block(lp, impatience->deadlines, impatience->count * sizeof(struct deadline));
    if (pdes_arriving(lp))
        impatience->room = impatience->count;
    for (uint32_t i = 0; i < node->class_count; i++)
        PDES_CARRY(lp, impatience->classes[i].replayed);
}

bool impatience_may_balk(const struct node *node, uint32_t class_index)
{
    return node->impatience && node->impatience->classes[class_index].balking;
}

bool impatience_balks(pdes_lp *lp, struct node *node, uint32_t class_index)
{
    if (!impatience_may_balk(node, class_index))
        return false;
    const struct temper *const temper = &node->impatience->classes[class_index];
    const int32_t least =
        temper->by_priority ? node->classes[class_index].stage.priority : INT32_MIN;
    double waiting = 0;
    for (uint32_t i = 0; i < node->class_count; i++) {
        const struct class_state *const other = &node->classes[i];
        if (other->stage.priority >= least)
            waiting += node->pool ? other->held : other->held - other->blocked - other->busy;
    }
    const double chance = curve_step_at(temper->balking, fmax(0, round(waiting)), NULL)->value;
    return chance > 0 && pdes_random_unit(pdes_stream(lp)) < chance;
}

void impatience_begin(pdes_lp *lp, struct node *node, uint32_t class_index, uint64_t order)
{
    struct impatience *const impatience = node->impatience;
    struct temper *const temper = &impatience->classes[class_index];
    if (!temper->patience)
        return;
    struct deadline *const deadlines = array_make_room(impatience->deadlines, impatience->count,
                                                       &impatience->room, sizeof *deadlines);
    if (!deadlines) {
        node_out_of_memory(lp, node);
        return;
    }
    const double patience = distribution_draw(temper->patience, pdes_stream(lp), &temper->replayed);
    impatience->deadlines = deadlines;
    deadlines[impatience->count++] = (struct deadline){
        order, .timer = pdes_schedule(lp, patience, message_about(MESSAGE_DEADLINE, class_index),
                                      &order, sizeof order)};
}

static int by_order(const void *order, const void *deadline)
{
    const uint64_t a = *(const uint64_t *)order, b = ((const struct deadline *)deadline)->order;
    return (a > b) - (a < b);
}

void impatience_end(pdes_lp *lp, struct node *node, uint64_t order)
{
    struct impatience *const impatience = node->impatience;
    struct deadline *const deadlines = impatience->deadlines;
    struct deadline *const found =
        impatience->count > 0
            ? bsearch(&order, deadlines, impatience->count, sizeof *deadlines, by_order)
            : NULL;
    if (!found || found->over)
        return;
    pdes_cancel(lp, found->timer);
    *found = (struct deadline){order, .over = true};
    if (++impatience->over <= impatience->count / 2)
        return;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < impatience->count; i++)
        if (!deadlines[i].over)
            deadlines[kept++] = deadlines[i];
    impatience->count = kept;
    impatience->over = 0;
}
