/* The property test's own random numbers, so that the reference owes nothing to the kernel. */
#ifndef TEST_PROPERTY_DICE_H
#define TEST_PROPERTY_DICE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct dice {
    uint64_t state;
} dice;

/* A counter, through the finaliser of MurmurHash3. */
static inline uint64_t dice_roll(dice *rolled)
{
    uint64_t word = rolled->state += UINT64_C(0xd1342543de82ef95);
    word = (word ^ word >> 33) * UINT64_C(0xff51afd7ed558ccd);
    word = (word ^ word >> 33) * UINT64_C(0xc4ceb9fe1a85ec53);
    return word ^ word >> 33;
}

/* Unrelated dice for each purpose that one seed serves. */
static inline dice dice_for(uint64_t seed, uint64_t purpose)
{
    dice first = {seed};
    dice second = {dice_roll(&first) + purpose};
    return (dice){dice_roll(&second)};
}

static inline uint32_t dice_below(dice *rolled, uint32_t bound)
{
    return (uint32_t)((dice_roll(rolled) >> 32) * bound >> 32);
}

static inline bool dice_one_in(dice *rolled, uint32_t cases)
{
    return dice_below(rolled, cases) == 0;
}

#endif
