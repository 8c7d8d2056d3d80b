/* The names that files and diagrams give to disciplines and to kinds of routing. */
#ifndef QUEUEING_DESCRIPTION_DISCIPLINE_H
#define QUEUEING_DESCRIPTION_DISCIPLINE_H

#include "queueing/description/network.h"

/* Both end with NULL. The second is in the order of enum network_routing. */
extern const char *const discipline_names[];
extern const char *const routing_names[];

/* Gives a queue the `discipline`, `order` and `weighting` of discipline_names[number]. */
void discipline_apply(struct network_station *station, unsigned number);
/* The same by name. False if there is none such. */
bool discipline_apply_named(struct network_station *station, const char *name);
/* NULL for a combination that has none. */
const char *discipline_name(const struct network_station *station);

#endif
