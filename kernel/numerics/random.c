/* Seeding, and uniform variates. */
#include "base/compiler.h"
#include "numerics/generator.h"

#include <math.h>

/* The finaliser of SplitMix64: one-to-one, and every bit of the input reaches every bit. */
static uint64_t mix(uint64_t word)
{
    word = (word ^ word >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    word = (word ^ word >> 27) * UINT64_C(0x94d049bb133111eb);
    return word ^ word >> 31;
}

/* Each step can be undone, so no two triples share a state. The steps also keep the zero state
 * fixed, so the constant word keeps every triple from reaching it: xoshiro would never leave it.
 * After seven steps each word depends on all three values. */
pdes_random pdes_random_seed(uint64_t seed, pdes_lp_id lp, uint64_t number)
{
    pdes_random random = {{UINT64_C(0x9e3779b97f4a7c15), seed, lp, number}};
    for (unsigned step = 1; step <= 7; step++)
        random.state[step % 4] = mix(random.state[step % 4] + random.state[(step - 1) % 4]);
    return random;
}

uint64_t pdes_random_bits(pdes_random *random)
{
    return pd_next_bits(random);
}

static uint64_t high_product(uint64_t left, uint64_t right)
{
#ifdef __SIZEOF_INT128__
    __extension__ typedef unsigned __int128 wide;
    return (uint64_t)((wide)left * right >> 64);
#else
    const uint64_t low = (left & UINT32_MAX) * (right & UINT32_MAX);
    const uint64_t first = (left >> 32) * (right & UINT32_MAX) + (low >> 32);
    const uint64_t second = (left & UINT32_MAX) * (right >> 32) + (first & UINT32_MAX);
    return (left >> 32) * (right >> 32) + (first >> 32) + (second >> 32);
#endif
}

static NOINLINE uint64_t redraw_if_surplus(pdes_random *random, uint64_t bits, uint64_t bound)
{
    const uint64_t surplus = (0 - bound) % bound; /* 2^64 mod bound */
    while (bits * bound < surplus)
        bits = pd_next_bits(random);
    return bits;
}

/* Lemire, "Fast Random Integer Generation in an Interval": the surplus is below `bound`, so most
 * draws need no division. */
uint64_t pdes_random_below(pdes_random *random, uint64_t bound)
{
    uint64_t bits = pd_next_bits(random);
    if (bits * bound < bound)
        bits = redraw_if_surplus(random, bits, bound);
    return high_product(bits, bound);
}

double pdes_random_unit(pdes_random *random)
{
    return pd_fraction(pd_next_bits(random));
}

double pdes_random_uniform(pdes_random *random, double low, double high)
{
    if (!(isfinite(low) && isfinite(high) && low <= high))
        return NAN;
    const double unit = pdes_random_unit(random);
    const double span = high - low;
    const double value = isinf(span) ? low * (1 - unit) + high * unit : low + span * unit;
    /* Rounding can reach the open end. */
    return value < high ? value : nextafter(high, low);
}
