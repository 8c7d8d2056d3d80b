/* Link-time optimisation inlines the fast paths of this folder into models' handlers. Their slow
 * paths must stay out of line, or the fast paths would grow too large for that. */
#ifndef PD_INLINE_H
#define PD_INLINE_H

#ifdef __GNUC__
#define PD_OUT_OF_LINE __attribute__((noinline))
#else
#define PD_OUT_OF_LINE
#endif

#endif
