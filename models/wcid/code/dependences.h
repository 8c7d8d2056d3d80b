/* Finds the earlier instructions that each one waits for, through registers and through memory. */
#ifndef WCID_CODE_DEPENDENCES_H
#define WCID_CODE_DEPENDENCES_H

#include "wcid/code/step.h"

/* A zeroed value can be destroyed. */
struct dependences {
    uint32_t window, block_bits;
    uint32_t count;                   /* instructions so far */
    uint32_t writers[REGISTER_COUNT]; /* the latest of each register, counted from 1 */
    struct past_access *accesses;     /* a ring that holds all within the window */
    uint32_t access_mask, next_access;
};

/* False if memory is short. */
bool dependences_create(struct dependences *dependences, uint32_t window, uint32_t block_bits);
void dependences_destroy(struct dependences *dependences);

/* The operation of the program's next instruction. It is unknown if the site is, or if there are
 * too many accesses or needs to keep. */
struct operation dependences_add(struct dependences *dependences, const struct step *step);

#endif
