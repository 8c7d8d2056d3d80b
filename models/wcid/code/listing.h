/* An executable as a trace runs it: where it was loaded, and what each traced instruction is. */
#ifndef WCID_CODE_LISTING_H
#define WCID_CODE_LISTING_H

#include "support/map.h"
#include "wcid/code/decoder.h"
#include "wcid/code/executable.h"

enum { MAX_OPENING = 16 };

/* A zeroed listing can be destroyed. */
struct listing {
    struct executable executable;
    struct decoder *decoder;
    struct map sites; /* by their addresses in the file */

    /* A trace does not say where a movable executable lies. It is found where the trace runs its
     * opening: the instructions from the entry point to the first jump, known by their sizes. */
    uint8_t opening[MAX_OPENING];
    uint8_t opening_length, matched;
    uint64_t expected; /* the address of the next one to match */
    bool located;
    uint64_t load_address; /* added to an address in the file */
    bool met;              /* the trace has run some of its code */
};

/* The bytes of `executable` must outlive the listing. False if memory is short. */
bool listing_create(struct listing *listing, struct executable executable);
void listing_destroy(struct listing *listing);

enum listing_verdict {
    LISTING_FITS,
    LISTING_DIFFERS, /* the file has an instruction of another size there */
    LISTING_NO_MEMORY
};

/* Call it for each instruction of the trace in turn. Sets `site`, which is unknown outside the
 * executable. */
enum listing_verdict listing_follow(struct listing *listing, uint64_t address, uint32_t size,
                                    struct site *site);

/* An instruction that the trace has run; unknown outside the executable. */
struct site listing_site(const struct listing *listing, uint64_t address);

/* Whether an address of the trace lies in the executable's code. */
bool listing_holds(const struct listing *listing, uint64_t address);

#endif
