/* Hashing for the digest, the model's fingerprint and checkpoints. */
#ifndef KERNEL_HASH_H
#define KERNEL_HASH_H

#include <stdint.h>
#include <string.h>

/* One-to-one in each argument, so a single changed word always changes the hash. */
static inline uint64_t hash_add(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ (hash >> 29);
}

/* `size` is a multiple of 8. */
static inline uint64_t hash_words(uint64_t hash, const void *data, size_t size)
{
    for (size_t offset = 0; offset < size; offset += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, (const char *)data + offset, sizeof word);
        hash = hash_add(hash, word);
    }
    return hash_add(hash, size);
}

static inline uint64_t hash_text(uint64_t hash, const char *text)
{
    for (; *text != '\0'; text++)
        hash = hash_add(hash, (unsigned char)*text);
    return hash_add(hash, 1);
}

#endif
