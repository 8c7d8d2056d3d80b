/* Asking rules for their channels. */
#ifndef KERNEL_RULE_H
#define KERNEL_RULE_H

#include "model/model.h"

/* One round of questions. Set the first four fields. */
struct pdes_ports {
    const pdes_model *model;
    struct failure *failure; /* the questions end with it */
    /* NULL, or shown each channel once it is checked: a request channel, and then its reply. */
    void (*take)(const struct channel_spec *channel, void *context);
    void *context;

    uint64_t hash; /* the sum of those of each LP's answers */
    pdes_lp_id lp;
    uint32_t count; /* of its ports */
};

/* Returns how many ports the LP has. */
uint32_t pd_ask_rule(pdes_ports *ports, pdes_lp_id lp);

/* The same LPs and channels, with all channels numbered; or NULL if the rules give more than
 * `most`, or after a failure. Only the channels of the result may be used. */
pdes_model *pd_model_expand(const pdes_model *model, uint32_t most, struct failure *failure);

#endif
