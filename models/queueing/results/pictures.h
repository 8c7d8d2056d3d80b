/* A network's pictures, for --format html. */
#ifndef QUEUEING_RESULTS_PICTURES_H
#define QUEUEING_RESULTS_PICTURES_H

#include "queueing/results/rows.h"

/* With the final results in hand: the stations, shaded by their utilization. */
void pictures_draw_network(pdes_app *app, const struct network *network);

/* In `measure`: the response times at `system`, of all classes together. */
void pictures_draw_responses(pdes_app *app, const struct histogram *times);
/* The same as a curve for each class; `plot` is from the first, and either may be NULL. */
pdes_app_picture *pictures_compare_classes(pdes_app *app);
void pictures_add_class(pdes_app_picture *plot, const char *name, const struct histogram *times);

#endif
