/* xoshiro256++, from Blackman and Vigna, "Scrambled Linear Pseudorandom Number Generators". */
#ifndef PD_GENERATOR_H
#define PD_GENERATOR_H

#include "pdes.h"

static inline uint64_t pd_rotate_left(uint64_t word, unsigned places)
{
    return word << places | word >> (64 - places);
}

static inline uint64_t pd_next_bits(pdes_random *random)
{
    /* Volatile keeps GCC from loading two words at once. Such a load cannot be served from the
     * separate stores of the draw before, and the wait for them doubles the cost of a variate. */
    volatile uint64_t *const state = random->state;
    const uint64_t a = state[0];
    const uint64_t b = state[1];
    const uint64_t c = state[2];
    const uint64_t d = state[3];
    state[0] = a ^ b ^ d;
    state[1] = a ^ b ^ c;
    state[2] = a ^ c ^ b << 17;
    state[3] = pd_rotate_left(b ^ d, 45);
    return pd_rotate_left(a + d, 23) + a;
}

/* The top 53 bits as a fraction in [0, 1). The low 11 are left for other uses. */
static inline double pd_fraction(uint64_t bits)
{
    return (double)(int64_t)(bits >> 11) * 0x1p-53;
}

#endif
