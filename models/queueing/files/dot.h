/* How stations and routes are shown, both by --dot and in the diagram of a page. */
#ifndef QUEUEING_FILES_DOT_H
#define QUEUEING_FILES_DOT_H

#include "queueing/files/netfile.h"

struct dot_label {
    FILE *stream;
    bool plain; /* else in the language of Graphviz */
};

const char *dot_shape(const struct network_station *station);
/* The lines below its name, each after a line break. */
void dot_describe_station(struct dot_label label, const struct network *network, uint32_t number);
void dot_describe_route(struct dot_label label, const struct network *network, uint32_t from,
                        const struct network_route *route);

void dot_write_name(struct dot_label label, const char *name);
const char *dot_line_break(struct dot_label label);

/* ---- dot_traits.c ---- */

void dot_describe_traits(struct dot_label label, const struct network *network, uint32_t station);
/* Whether any class holds this pool at the station; and whether a trait is the first to say so. */
bool dot_is_held_at(const struct network *network, uint32_t pool, uint32_t station);
bool dot_is_first_hold(const struct network *network, uint32_t trait);

#endif
