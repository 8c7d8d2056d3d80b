/* Bytes that grow at the end. A zeroed buffer is empty. */
#ifndef KERNEL_BUFFER_H
#define KERNEL_BUFFER_H

#include "base/compiler.h"
#include "pdes.h"

struct buffer {
    void *data;
    size_t size, capacity;
};

/* Makes room for `extra` more bytes. On failure the buffer is unchanged, here and below. */
bool pd_buffer_reserve(struct buffer *buffer, size_t extra);
bool pd_buffer_append(struct buffer *buffer, const void *data, size_t size);
/* Appends text, and keeps a terminator behind it. */
bool pd_buffer_print(struct buffer *buffer, const char *format, ...) PDES_PRINTF(2, 3);
void pd_buffer_free(struct buffer *buffer);

/* `size` > 0 more bytes, not initialised, or NULL. */
static inline void *buffer_extend(struct buffer *buffer, size_t size)
{
    if (UNLIKELY(buffer->capacity - buffer->size < size) && !pd_buffer_reserve(buffer, size))
        return NULL;
    buffer->size += size;
    return (char *)buffer->data + (buffer->size - size);
}

/* `size`, rounded up to a multiple of `unit`. */
static inline size_t round_up(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

#endif
