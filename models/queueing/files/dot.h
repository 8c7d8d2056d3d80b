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

#endif
