#include "wcid/lanes.h"

#include <stdlib.h>
#include <string.h>

#include "wcid/rows.h"

struct lanes lanes_make(const struct machine *machine, uint32_t position)
{
    const struct pipeline_layout layout = pipeline_layout(machine);
    return (struct lanes){.machine = machine,
                          .layout = layout,

                          .block_rows = ROW_TIMES + layout.count,
                          .position = position};
}

void lanes_destroy(struct lanes *lanes)
{
    free(lanes->rows);
    free(lanes->threads);
    free(lanes->signatures);
}

/* A larger copy of `used` bytes, with zeros after them, since lanes beyond `count` run too. It
 * frees the old ones, unless memory is short. */
static void *enlarge(void *old, size_t used, size_t size)
{
    char *const bytes = aligned_alloc(_Alignof(struct row), size);
    if (bytes == NULL)
        return NULL;
    if (used > 0)
        memcpy(bytes, old, used);
    memset(bytes + used, 0, size - used);
    free(old);
    return bytes;
}

static bool grow(struct lanes *lanes)
{
    const uint32_t capacity = lanes->capacity == 0 ? LANES : 2 * lanes->capacity;
    const size_t used = lanes->capacity * sizeof(int64_t), size = capacity * sizeof(int64_t);
    int64_t *const threads = enlarge(lanes->threads, used, size);
    int64_t *const signatures = enlarge(lanes->signatures, used, size);
    struct row *const rows =
        enlarge(lanes->rows, used * lanes->block_rows, size * lanes->block_rows);
    lanes->threads = threads != NULL ? threads : lanes->threads;
    lanes->signatures = signatures != NULL ? signatures : lanes->signatures;
    lanes->rows = rows != NULL ? rows : lanes->rows;
    if (threads == NULL || signatures == NULL || rows == NULL)
        return false;
    lanes->capacity = capacity;
    return true;
}

bool lanes_add(struct lanes *lanes)
{
    if (lanes->count == lanes->capacity && !grow(lanes))
        return false;
    lanes->count++;
    return true;
}

void lanes_copy(struct lanes *lanes, uint32_t to, uint32_t from)
{
    struct row *const target = block_of(lanes, to);
    const struct row *const source = block_of(lanes, from);
    const size_t rows = lanes->block_rows;
    lanes->threads[to] = lanes->threads[from];
    for (size_t row = 0; row < rows; row++)
        target[row].at[to % LANES] = source[row].at[from % LANES];
}

void lanes_take(struct lanes *lanes, uint32_t lane, const struct pipeline *pipeline)
{
    struct row *const block = block_of(lanes, lane);
    const size_t count = lanes->layout.count;
    block[ROW_FETCH].at[lane % LANES] = pipeline->fetch;
    block[ROW_ISSUE].at[lane % LANES] = pipeline->issue;
    block[ROW_COMMIT].at[lane % LANES] = pipeline->commit;
    for (size_t i = 0; i < count; i++)
        block[ROW_TIMES + i].at[lane % LANES] = pipeline->times[i];
}

int64_t lanes_cycles(const struct lanes *lanes, uint32_t lane)
{
    return cycles_until(*cell_of(lanes, lane, ROW_COMMIT));
}

void lanes_carry(pdes_lp *lp, struct lanes *lanes)
{
    const size_t blocks = (lanes->count + LANES - 1) / LANES;
    PDES_CARRY(lp, lanes->position);
    pdes_carry(lp, lanes->threads, lanes->count * sizeof *lanes->threads);
    pdes_carry(lp, lanes->rows, blocks * lanes->block_rows * sizeof *lanes->rows);
}
