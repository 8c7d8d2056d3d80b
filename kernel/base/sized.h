/* Reading a caller's size-tagged struct, which may come from another version of pdes.h. */
#ifndef KERNEL_SIZED_H
#define KERNEL_SIZED_H

#include "base/failure.h"

/* Copies the fields that both versions know into `ours` and zeroes the rest. Fails if the tag is
 * not set, or if the caller uses a field that this version does not have. */
bool pd_read_sized(void *ours, size_t size, const void *theirs, const char *type_name,
                   struct failure *failure);

#endif
