/* What the table and the page both tell, beside the results. */
#ifndef APP_FACTS_H
#define APP_FACTS_H

#include "report/report.h"

enum { FACTS_MOST_RANKS = 16 };

/* Takes names and their values, which are "" for a flag. */
struct listener {
    void (*hear)(void *context, const char *name, const char *value);
    void *context;
};

void facts_of_model(const struct report *report, struct listener listener);
void facts_of_run(const struct report *report, struct listener listener);
/* A row for each rank. */
struct table facts_of_ranks(const struct report *report);

/* A sentence if the run was ended early, else "". Returns `text`. */
const char *facts_of_early_end(const struct report *report, char text[PDES_MESSAGE_SIZE]);
/* A number under `run`, or NaN. */
double facts_figure(const struct report *report, const char *name);

/* Of a result without an interval. */
static inline int facts_digits(const struct report *report)
{
    return report->simulated ? 4 : 6;
}

#endif
