#include "base/sized.h"

#include <string.h>

enum { LARGEST_TAG = 4096 };

bool pd_read_sized(void *ours, size_t size, const void *theirs, const char *type_name,
                   struct failure *failure)
{
    size_t their_size = 0;
    if (theirs != NULL)
        memcpy(&their_size, theirs, sizeof their_size);
    if (their_size <= sizeof their_size || their_size > LARGEST_TAG)
        return pd_fail(failure, PDES_INVALID, "set the `size` of a %s to sizeof(%s)", type_name,
                       type_name);
    for (size_t i = size; i < their_size; i++)
        if (((const unsigned char *)theirs)[i] != 0)
            return pd_fail(failure, PDES_INVALID,
                           "this %s uses a field that libpdes %s does not have", type_name,
                           PDES_VERSION);
    memset(ours, 0, size);
    memcpy(ours, theirs, their_size < size ? their_size : size);
    return true;
}
