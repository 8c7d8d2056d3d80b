/* Stands between the kernel and the C library's allocator, by the linker's --wrap. */
#ifndef TEST_PROPERTY_ALLOCATOR_H
#define TEST_PROPERTY_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

typedef struct allocations {
    size_t requested, refused;
    size_t leaked;
} allocations;

/* Starts counting, and refuses the requests from number `first` to number `last`, counted from 0.
 */
void allocator_refuse(size_t first, size_t last);

/* Stops counting and refusing. */
allocations allocator_stop(void);

#endif
