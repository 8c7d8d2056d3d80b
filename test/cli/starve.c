/* Linked with `pdes` under --wrap, to fail allocation number $PDES_STARVE. With 0, none fails and
 * their count ends standard error. */
#include <errno.h>
#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

static unsigned long long made, doomed;

static bool starves(void)
{
    if (++made != doomed)
        return false;
    errno = ENOMEM;
    return true;
}

#define WRAP(type, name, parameters, arguments, failure)                                           \
    type real_##name parameters __asm__("__real_" #name);                                          \
    type wrap_##name parameters __asm__("__wrap_" #name) __attribute__((used));                    \
    type wrap_##name parameters                                                                    \
    {                                                                                              \
        return starves() ? (failure) : real_##name arguments;                                      \
    }

WRAP(void *, malloc, (size_t size), (size), NULL)
WRAP(void *, calloc, (size_t count, size_t size), (count, size), NULL)
WRAP(void *, realloc, (void *old, size_t size), (old, size), NULL)
WRAP(void *, reallocarray, (void *old, size_t count, size_t size), (old, count, size), NULL)
WRAP(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size), NULL)
WRAP(char *, strdup, (const char *text), (text), NULL)
WRAP(char *, strndup, (const char *text, size_t size), (text, size), NULL)
WRAP(int, posix_memalign, (void **to, size_t alignment, size_t size), (to, alignment, size), ENOMEM)

__attribute__((constructor)) static void arm(void)
{
    const char *const number = getenv("PDES_STARVE");
    doomed = number ? strtoull(number, NULL, 10) : ~0ULL;
    json_set_alloc_funcs(wrap_malloc, free);
}

__attribute__((destructor)) static void tell_count(void)
{
    if (doomed == 0)
        fprintf(stderr, "%llu\n", made);
}
