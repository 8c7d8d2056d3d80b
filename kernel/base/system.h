/* What the kernel asks of the operating system: clocks, waiting, and large blocks of memory. */
#ifndef KERNEL_SYSTEM_H
#define KERNEL_SYSTEM_H

#include "pdes.h"

double pd_wall_seconds(void);

/* Burns this much of the thread's processor time. */
void pd_burn(double seconds);

/* One turn of a wait that has lasted `waited` seconds: spins at first, then yields, then sleeps.
 * On a `crowded` node, with more ranks than cores, it never spins. False if it only spun. */
bool pd_relax(double waited, bool crowded);

uint64_t pd_peak_rss_kib(void);

/* Like aligned_alloc(), for any size, and with huge pages if the block is large. */
void *pd_allocate_aligned(size_t alignment, size_t size);

#endif
