/* Hashing for the digest and the model's fingerprint. */
#ifndef KERNEL_HASH_H
#define KERNEL_HASH_H

#include <stdint.h>

/* One-to-one in each argument, so a single changed word always changes the hash. */
static inline uint64_t hash_add(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ (hash >> 29);
}

static inline uint64_t hash_text(uint64_t hash, const char *text)
{
    for (; *text != '\0'; text++)
        hash = hash_add(hash, (unsigned char)*text);
    return hash_add(hash, 1);
}

#endif
