/* A way to run a scenario: all the choices that must not change its answer. */
#ifndef TEST_PROPERTY_SETUP_H
#define TEST_PROPERTY_SETUP_H

#include "property/mishap.h"
#include "property/mixture.h"

/* A scenario takes a turn under each named policy, and then some under mixtures. */
enum { POLICIES = 6, SPECULATIVE_TURN = POLICIES - 1, TURNS = POLICIES + 2 };

/* The kernel lists a rank's inputs when an LP first asks, which may be in a report, or never. */
enum { ASKS_IN_REPORTS = INT32_MAX - 1, ASKS_NEVER };

enum layout {
    LAYOUT_AUTOMATIC,
    LAYOUT_WEIGHTED, /* automatic, with uneven weights */
    LAYOUT_ROUND_ROBIN,
    LAYOUT_SCATTERED, /* which leaves some ranks empty */
    LAYOUTS
};

typedef struct setup {
    pdes_options options;
    uint64_t mixture_seed; /* unless it is 0, a mixture takes the place of the options' policy */
    mishap fault;
    enum layout layout;
    uint64_t layout_seed;
    uint32_t pauses; /* a bit for each stage at which the run pauses; it ends at the last */
    bool takes_notes;
    uint64_t ignored;     /* as in a diary */
    uint32_t sends_first; /* how many LPs do, from LP 0 on */
    uint32_t asks_after; /* so many of its events, an LP asks about inputs; before, only to reply */
    bool movable;        /* so shuffled ranks move the LPs */
    uint32_t cautious;   /* of a movable run's two types, those that do not speculate, as bits */
    /* With a checkpoint, a movable run is saved at random and restored in other ways. */
    pdes_checkpoint *checkpoint;
    uint64_t travel_seed;
    uint32_t version; /* of the types */
} setup;

/* One rank, with the defaults and without a pause, and now and then with notes. */
setup setup_plain(const scenario *plot);

/* Random choices, on virtual ranks, for one of the TURNS. */
setup setup_draw(const scenario *plot, uint32_t turn);

/* For a run that is restored: other ranks, policy, placement and schedule, and the rest the same.
 */
void setup_redraw(setup *way, const scenario *plot, dice *rolled);

void setup_add_mishap(setup *way, const scenario *plot, mishap fault);

/* The policy to run under. It may point to `name`. */
pdes_policy setup_policy(const setup *way, char name[MIXTURE_NAME_SIZE]);

void setup_describe(const setup *way, char *text, size_t size);

/* The scenario as a model whose LPs are of `type`. `way` and `context` must outlive it. */
pdes_model *setup_build_model(const setup *way, const scenario *plot, const pdes_lp_type *type,
                              const void *context);

#endif
