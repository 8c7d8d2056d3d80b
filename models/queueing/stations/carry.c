/* What a station takes along. All that follows from the network is laid out anew instead. */
#include "queueing/stations/details.h"
#include "queueing/stations/impatience.h"
#include "queueing/stations/watch.h"

static void carry_class(pdes_lp *lp, struct class_state *class_state)
{
    const uint32_t links = class_state->stage.link_count;
    PDES_CARRY(lp, class_state->held);
    PDES_CARRY(lp, class_state->blocked);
    PDES_CARRY(lp, class_state->busy);
    PDES_CARRY(lp, class_state->arrivals);
    PDES_CARRY(lp, class_state->emptied);
    PDES_CARRY(lp, class_state->replayed);
    PDES_CARRY(lp, class_state->turn);
    PDES_CARRY(lp, class_state->initial);
    PDES_CARRY(lp, class_state->balance);
    PDES_CARRY(lp, class_state->choices);
    PDES_CARRY(lp, class_state->last_response);
    PDES_CARRY(lp, class_state->last_service);
    PDES_CARRY(lp, class_state->next_number);
    if (class_state->drawn)
        pdes_carry(lp, class_state->drawn, links * sizeof *class_state->drawn);
    if (class_state->chosen)
        pdes_carry(lp, class_state->chosen, links * sizeof *class_state->chosen);
    meter_carry(lp, &class_state->meter);
}

static bool carry_outlet(pdes_lp *lp, struct outlet *outlet)
{
    PDES_CARRY(lp, outlet->unanswered);
    PDES_CARRY(lp, outlet->best);
    PDES_CARRY(lp, outlet->ties);
    PDES_CARRY(lp, outlet->choice);
    return job_list_carry(lp, &outlet->undecided) && job_list_carry(lp, &outlet->offered);
}

bool node_carry(pdes_lp *lp, struct node *node)
{
    if (pdes_arriving(lp) && !node_start(lp, node))
        return false;
    PDES_CARRY(lp, node->held);
    PDES_CARRY(lp, node->serial);
    pdes_app_series_carry(lp, &node->series);
    for (uint32_t i = 0; i < node->class_count; i++)
        carry_class(lp, &node->classes[i]);
    details_carry(lp, node);
    if (node->watch)
        watch_carry(lp, node);
    if (node->impatience)
        impatience_carry(lp, node);
    return carry_outlet(lp, &node->outlet) || node_out_of_memory(lp, node);
}
