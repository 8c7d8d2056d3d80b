/* The trace reader keeps its promises on any bytes, and reads the same wherever its buffer ends. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/address_trace/trace.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

/* Reads `data` behind a comment line of `padding` bytes. Returns a hash of what it found. */
static uint64_t read_all(const uint8_t *data, size_t size, size_t padding)
{
    const int descriptor = memfd_create("trace", 0);
    require(descriptor >= 0);
    if (padding > 0)
        require(write(descriptor, "#", 1) == 1 &&
                pwrite(descriptor, "\n", 1, (off_t)padding - 1) == 1);
    require(pwrite(descriptor, data, size, (off_t)padding) == (ssize_t)size);
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);

    struct trace *const trace = trace_open(path);
    /* The size chooses the options, so that any trace is a seed as it stands. */
    if (size % 3 == 0)
        trace_expect(trace, (struct trace_options){size / 3 % (TRACE_LOAD_STORE + 1),
                                                   size / 21 % (TRACE_DECIMAL + 1)});
    if (size % 2 == 0)
        trace_follow_threads(trace);
    struct trace_reference reference;
    uint64_t hash = 0, line = 0;
    while (trace_next(trace, &reference)) {
        require(reference.kind <= TRACE_SYNC && reference.processor < TRACE_MAX_PROCESSORS);
        if (reference.kind == TRACE_SYNC)
            require(reference.sync <= TRACE_TAKE && reference.address < TRACE_SYNC_LIMIT);
        else
            require(reference.size >= 1 && reference.size - 1U <= UINT64_MAX - reference.address);
        require(trace_line(trace) > line);
        line = trace_line(trace);
        hash = (hash * 31 + reference.address) * 31 + line + reference.size + reference.processor;
    }
    require(!trace_next(trace, &reference));
    require(trace_status(trace) == PDES_OK ? line > 0 : trace_error(trace)[0] == '/');
    for (const char *at = trace_error(trace); *at != '\0'; at++)
        require(*at >= ' ' && *at <= '~');
    hash = (hash * 31 + trace_status(trace)) * 31 + (uintptr_t)trace_caveat(trace);
    trace_close(trace);
    close(descriptor);
    return hash;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    read_all(data, size, 0);
    if (size > 0 && size < TRACE_MAX_LINE / 2 && size % 61 == 0)
        require(read_all(data, size, 2) ==
                read_all(data, size, TRACE_MAX_LINE - 1 - data[size - 1] % size));
    return 0;
}
