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
    const uint64_t a = random->state[0];
    const uint64_t b = random->state[1];
    const uint64_t c = random->state[2];
    const uint64_t d = random->state[3];
    random->state[0] = a ^ b ^ d;
    random->state[1] = a ^ b ^ c;
    random->state[2] = a ^ c ^ b << 17;
    random->state[3] = pd_rotate_left(b ^ d, 45);
    return pd_rotate_left(a + d, 23) + a;
}

/* The top 53 bits as a fraction in [0, 1). The low 11 are left for other uses. */
static inline double pd_fraction(uint64_t bits)
{
    return (double)(int64_t)(bits >> 11) * 0x1p-53;
}

#endif
