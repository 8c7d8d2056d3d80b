/* Every way in which a handler can break a rule, each as a small model. */
#ifndef TEST_MISTAKES_H
#define TEST_MISTAKES_H

#include "kernel/trial.h"

struct mistake {
    void (*commit)(pdes_lp *lp); /* what `culprit` does at time 5 */
    pdes_status status;
    const char *words; /* part of the message */
};

extern const struct mistake mistakes[];
extern const int mistake_count;

/* Three LPs: `partner`, `culprit`, and `bystander`, which would go on for ever. */
pdes_model *model_with(const struct mistake *mistake);

#endif
