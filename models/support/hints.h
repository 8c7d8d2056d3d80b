/* Hints for the compiler, on paths that every event takes. */
#ifndef SUPPORT_HINTS_H
#define SUPPORT_HINTS_H

#ifdef __GNUC__
/* For a function that most models never call, so that it does not weigh on its callers. */
#define APART __attribute__((noinline))
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define FETCH(address) __builtin_prefetch(address)
#else
#define APART
#define ALWAYS_INLINE inline
#define FETCH(address) ((void)(address))
#endif

#endif
