#include "base/system.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

/* Even an uncrowded rank yields in the end: other programs may want the core that its peer needs.
 */
static const double SPIN_SECONDS = 50e-6;
static const double YIELD_SECONDS = 2e-3;
/* A sleeper wakes late by at most this share of its wait, and by at most the longest nap. */
static const double NAP_SHARE = 1.0 / 32;
static const double LONGEST_NAP = 2e-3;

/* Yielding to a busy program costs a whole time slice, whereas a sleeper is woken at once. So after
 * a slow yield a rank naps instead, for some times as long as that took, and longer if the
 * next yield is slow too. */
static const double SLOW_YIELD = 1e-3, NAPS_PER_SLOW_YIELD = 4, LONGEST_NAPS = 0.25;

static const double PEAK_FRESH_SECONDS = 1e-3;

static double read_clock(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double pd_wall_seconds(void)
{
    return read_clock(CLOCK_MONOTONIC);
}

double pd_coarse_seconds(void)
{
#ifdef CLOCK_MONOTONIC_COARSE
    return read_clock(CLOCK_MONOTONIC_COARSE);
#else
    return pd_wall_seconds();
#endif
}

double pd_processor_seconds(void)
{
    return read_clock(CLOCK_THREAD_CPUTIME_ID);
}

double pd_relax(struct waiter *waiter, double since, double now)
{
    const double waited = now - since;
    if (!waiter->crowded && waited < SPIN_SECONDS)
        return now;
    if (waited > YIELD_SECONDS || now < waiter->naps_until) {
        const double nap = waited * NAP_SHARE < LONGEST_NAP ? waited * NAP_SHARE : LONGEST_NAP;
        nanosleep(&(const struct timespec){.tv_nsec = 1 + (long)(nap * 1e9)}, NULL);
        const double woken = pd_wall_seconds();
        waiter->napped += woken - now;
        return woken;
    }
    sched_yield();
    const double after = pd_wall_seconds();
    if (after - now > SLOW_YIELD) {
        const bool again = now < waiter->naps_until + waiter->naps_last && !waiter->crowded;
        waiter->naps_last = again ? fmin(NAPS_PER_SLOW_YIELD * waiter->naps_last, LONGEST_NAPS)
                                  : NAPS_PER_SLOW_YIELD * (after - now);
        waiter->naps_until = after + waiter->naps_last;
    }
    return after;
}

double pd_read_figure(const char *path, const char *label)
{
    double figure = NAN;
    FILE *const file = fopen(path, "re");
    char line[128];
    while (file != NULL && isnan(figure) && fgets(line, sizeof line, file) != NULL) {
        char *end = line + strlen(label);
        if (strncmp(line, label, strlen(label)) == 0)
            figure = (double)strtoull(line + strlen(label), &end, 10);
        figure = end > line + strlen(label) ? figure : NAN;
    }
    if (file != NULL)
        (void)fclose(file);
    return figure;
}

static uint64_t read_peak_rss_kib(void)
{
    /* On Linux getrusage() also counts what the process held before exec: the launcher's memory. */
    uint64_t peak = (uint64_t)fmax(pd_read_figure("/proc/self/status", "VmHWM:"), 0);
    struct rusage usage;
    if (peak == 0 && getrusage(RUSAGE_SELF, &usage) == 0)
        peak = (uint64_t)usage.ru_maxrss;
    return peak;
}

uint64_t pd_peak_rss_kib(struct peak_memory *peak)
{
    const double now = pd_wall_seconds();
    if (now >= peak->fresh_until)
        *peak = (struct peak_memory){read_peak_rss_kib(), now + PEAK_FRESH_SECONDS};
    return peak->kib;
}

static void ask_for_huge_pages(void *block, size_t size)
{
#ifdef MADV_HUGEPAGE
    (void)madvise(block, size / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
}

/* Mappings are handed out downwards. Keeping the upper end lets the system join each to the last.
 */
void *pd_map_huge(size_t size)
{
    char *const start =
        mmap(NULL, size + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    const size_t behind = (uintptr_t)start % HUGE_PAGE;
    char *const block = start + (HUGE_PAGE - behind);
    munmap(start, HUGE_PAGE - behind);
    if (behind > 0)
        munmap(block + size, behind);
    ask_for_huge_pages(block, size);
    return block;
}

void pd_unmap_huge(void *block, size_t size)
{
    munmap(block, size);
}

void *pd_allocate_aligned(size_t alignment, size_t size)
{
    void *block = NULL;
    const bool huge = size >= HUGE_PAGE;
    if (posix_memalign(&block, huge ? HUGE_PAGE : alignment, size > 0 ? size : 1) != 0)
        return NULL;
    if (huge)
        ask_for_huge_pages(block, size);
    return block;
}

bool pd_is_address(uint64_t word)
{
    if (word < UINT64_C(0x500000000000) || word >> 48 != 0)
        return false;
    const uintptr_t page = (uintptr_t)word & ~((uintptr_t)sysconf(_SC_PAGESIZE) - 1);
    void *start = NULL;
    memcpy(&start, &page, sizeof start);
    unsigned char resident = 0;
    return mincore(start, 1, &resident) == 0 && (resident & 1) != 0;
}

void pd_poison(void *data, size_t size)
{
    /* A plain call would be left out, as a store that nothing reads. */
    void *(*const volatile fill)(void *, int, size_t) = memset;
    fill(data, 0xa5, size);
}
