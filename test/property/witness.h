/* The LP type that plays an actor on the kernel, and holds each event against the history. */
#ifndef TEST_PROPERTY_WITNESS_H
#define TEST_PROPERTY_WITNESS_H

#include "property/lead.h"
#include "property/setup.h"

/* The context of every witness. */
typedef struct script {
    const scenario *plot;
    const history *past;
    uint64_t events; /* of the history, that the latest run gets through */
    mishap fault;
    uint32_t asks_after;    /* as in a setup */
    bool fails_off_history; /* now and then, as well as complaining */
    lead *leads; /* of LP 0 over each LP, if it is a source and the run is shuffled; else NULL */
} script;

/* Each LP reports one string: the first way in which it has left the history, or "". */
extern const pdes_lp_type witness_type;

/* The bytes that go with a kind. Valid until the next call, which tests that the kernel copies
 * them. */
const void *payload_of(uint32_t kind, uint32_t size);

#endif
