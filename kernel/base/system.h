/* What the kernel asks of the operating system: clocks, waiting, and large blocks of memory. */
#ifndef KERNEL_SYSTEM_H
#define KERNEL_SYSTEM_H

#include "pdes.h"

double pd_wall_seconds(void);
/* The same clock, up to a few milliseconds behind, for a fraction of the cost. */
double pd_coarse_seconds(void);
/* For how long this thread has had a processor. It takes a system call. */
double pd_processor_seconds(void);

/* How a rank waits. Zero it, and say whether its node has more ranks than cores. */
struct waiter {
    bool crowded;
    double naps_until, naps_last;
    double napped; /* seconds, so far */
};

/* One turn of a wait that has lasted from `since` to `now`: spins at first, unless the node is
 * crowded, then yields, then sleeps. Returns the wall clock. */
double pd_relax(struct waiter *waiter, double since, double now);

/* The whole number after `label` at the start of a line of the file, or NaN. */
double pd_read_figure(const char *path, const char *label);

/* The most memory that this process has had resident. Zero it. */
struct peak_memory {
    uint64_t kib;
    double fresh_until;
};

/* As of a millisecond ago at most: asking the system takes longer than a short run. */
uint64_t pd_peak_rss_kib(struct peak_memory *peak);

/* That this process has resident now; 0 where the system does not say. */
double pd_resident_bytes(void);
/* Bytes that this process could still take, by what the machine has free and by the limits of its
 * control groups; INFINITY where the system does not say. */
double pd_spare_memory(void);

/* Whether a word has the value of a pointer to memory that this process uses. It misses the low
 * addresses of a program that is not position-independent, since counts look the same. */
bool pd_is_address(uint64_t word);
/* Overwrites memory that is about to be freed, so that a pointer to it finds nonsense. */
void pd_poison(void *data, size_t size);

enum { HUGE_PAGE = 2 << 20 };

/* Whole huge pages, which take no more address space than their size. NULL if memory is short. */
void *pd_map_huge(size_t size);
void pd_unmap_huge(void *block, size_t size);

/* Like aligned_alloc(), for any size, and with huge pages if the block is large. */
void *pd_allocate_aligned(size_t alignment, size_t size);

#endif
