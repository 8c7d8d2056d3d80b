#include "queueing/stations/node.h"

#include <math.h>

struct standing standing_of(const struct node *node, struct question question, uint32_t leaving)
{
    const uint32_t jobs = node->held + node->expected - leaving;
    const struct class_state *const class_state = &node->classes[question.class_index];
    const uint32_t unserved = node->held - node->blocked;
    switch (question.routing) {
    case NETWORK_SHORTEST_QUEUE:
        return (struct standing){jobs, 0};
    case NETWORK_SHORTEST_RESPONSE:
        return (struct standing){jobs > 0, class_state->last_response};
    case NETWORK_FASTEST_SERVICE:
        return (struct standing){jobs > 0, class_state->last_service};
    default:
        return (struct standing){node->station->kind == NETWORK_DELAY
                                     ? unserved
                                     : fmin(1, unserved / fmax(1, node->servers)),
                                 0};
    }
}
