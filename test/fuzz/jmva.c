/* Fuzzes the reader of JMVA files. */
#include "fuzz/network.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_network((struct fuzz_input){"net.jmva", data, size});
    return 0;
}
