/* Fuzzes the reader of JMT files. */
#include "fuzz/network.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_network((struct fuzz_input){"net.jsimg", data, size});
    return 0;
}
