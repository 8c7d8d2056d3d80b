/* A way to run a scenario: all the choices that must not change its answer. */
#ifndef TEST_PROPERTY_SETUP_H
#define TEST_PROPERTY_SETUP_H

#include "pdes.h"
#include "property/scenario.h"

enum { POLICIES = 5 };
extern const char *const policy_names[POLICIES];

enum layout {
    LAYOUT_AUTOMATIC,
    LAYOUT_WEIGHTED, /* automatic, with uneven weights */
    LAYOUT_ROUND_ROBIN,
    LAYOUT_SCATTERED, /* which leaves some ranks empty */
    LAYOUTS
};

typedef struct setup {
    pdes_options options;
    enum layout layout;
    uint64_t layout_seed;
    uint32_t pauses;      /* a bit for each stage at which the run pauses; it ends at the last */
    uint32_t sends_first; /* how many LPs do, from LP 0 on */
} setup;

/* One rank, with the defaults and without a pause. */
setup setup_plain(const scenario *plot);

/* Random choices, on virtual ranks, for the policy with this index in policy_names. */
setup setup_draw(const scenario *plot, uint32_t policy);

void setup_describe(const setup *way, char *text, size_t size);

/* The scenario as a model whose LPs are of `type`. `way` and `context` must outlive it. */
pdes_model *setup_build_model(const setup *way, const scenario *plot, const pdes_lp_type *type,
                              const void *context);

#endif
