#include "pdes.h"

const char *pdes_version(void)
{
    return PDES_VERSION;
}
