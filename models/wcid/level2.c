#include "wcid/level2.h"

#include "support/array.h"

/* The threads from `first` up to the next entry's last used the line at `time`. */
struct use {
    uint64_t time;
    uint32_t first;
    uint32_t unused; /* no padding goes into a checkpoint */
};

/* An access always reaches the youngest thread, so uses ascend both by thread and by time. */
struct line {
    uint64_t block;
    struct use *uses;
    uint32_t count, capacity;
    uint32_t users; /* threads from here on were born after the latest use */
};

/* Every line that some thread may hold, by latest use, the most recent first. */
struct level2_set {
    struct line *lines;
    uint32_t count, capacity;
};

bool level2_create(struct level2 *level2, const struct machine *machine)
{
    *level2 = (struct level2){.shape = machine->l2,
                              .miss_cycles = (int32_t)machine->memory_latency,
                              .sets = calloc(machine->l2.sets, sizeof *level2->sets),
                              .smallest = calloc(machine->l2.ways, sizeof *level2->smallest)};
    return level2->sets != NULL && level2->smallest != NULL;
}

void level2_destroy(struct level2 *level2)
{
    for (uint32_t index = 0; level2->sets != NULL && index < level2->shape.sets; index++) {
        const struct level2_set *const set = &level2->sets[index];
        for (uint32_t line = 0; line < set->count; line++)
            free(set->lines[line].uses);
        free(set->lines);
    }
    free(level2->sets);
    free(level2->smallest);
}

static uint64_t latest_time(const struct line *line)
{
    return line->uses[line->count - 1].time;
}

/* Keeps the smallest values offered, one for each way, in order. Returns the largest of those, or
 * UINT64_MAX while there are fewer than ways. `offered` counts the earlier offers. */
static uint64_t offer(const struct level2 *level2, uint32_t offered, uint64_t value)
{
    uint64_t *const smallest = level2->smallest;
    const uint32_t ways = level2->shape.ways;
    uint32_t place = offered < ways ? offered : ways;
    for (; place > 0 && smallest[place - 1] > value; place--)
        if (place < ways)
            smallest[place] = smallest[place - 1];
    if (place < ways)
        smallest[place] = value;
    return offered + 1 < ways ? UINT64_MAX : smallest[ways - 1];
}

/* The oldest thread that has used the line after `time`; there must be one. */
static uint32_t first_user_after(const struct line *line, uint64_t time)
{
    uint32_t low = 0, high = line->count - 1;
    while (low < high) {
        const uint32_t middle = low + (high - low) / 2;
        if (line->uses[middle].time > time)
            high = middle;
        else
            low = middle + 1;
    }
    return line->uses[low].first;
}

/* Of the threads that last used a line at `time`, the oldest that has lost it, by using as many
 * other lines since as there are ways. All younger ones have then lost it too. */
static uint64_t first_loser(struct level2 *level2, const struct level2_set *set, uint32_t own,
                            struct use use)
{
    const uint32_t ways = level2->shape.ways;
    const uint32_t last_needed = own < ways ? ways : ways - 1;
    if (last_needed >= set->count || latest_time(&set->lines[last_needed]) < use.time)
        return UINT64_MAX;

    uint64_t loser = UINT64_MAX;
    uint32_t others = 0;
    for (uint32_t i = 0; i < set->count && loser > use.first; i++) {
        if (latest_time(&set->lines[i]) < use.time)
            break;
        if (i != own)
            loser = offer(level2, others++, first_user_after(&set->lines[i], use.time));
    }
    level2->substates += others;
    return loser;
}

/* Drops the lines that every thread has lost: since their latest use, all threads have used as
 * many others as there are ways. */
static void drop_lost_lines(const struct level2 *level2, struct level2_set *set)
{
    uint64_t age = UINT64_MAX;
    uint32_t common = 0;
    for (uint32_t i = 0; i < set->count; i++)
        if (set->lines[i].uses[0].first == 0)
            age = offer(level2, common++, level2->clock - set->lines[i].uses[0].time);
    while (set->count > 0 && level2->clock - latest_time(&set->lines[set->count - 1]) > age)
        free(set->lines[--set->count].uses);
}

/* Puts a line for `block` last, without users. */
static bool add_line(const struct level2 *level2, struct level2_set *set, uint64_t block)
{
    if (set->count == set->capacity)
        drop_lost_lines(level2, set);
    struct line *const lines =
        array_make_room(set->lines, set->count, &set->capacity, sizeof *lines);
    if (lines == NULL)
        return false;
    set->lines = lines;
    lines[set->count++] = (struct line){.block = block};
    return true;
}

/* Adds the misses among the threads from `first` on. */
static void find_misses(struct level2 *level2, const struct level2_set *set, uint32_t own,
                        uint32_t first, struct changes *changes, struct field field)
{
    const struct line *const line = &set->lines[own];
    uint32_t end = line->users;
    /* All miss, but for the ranges taken out again below. */
    changes_add(changes, first, field, level2->miss_cycles);
    for (uint32_t i = line->count; i > 0 && end > first; i--) {
        const struct use use = line->uses[i - 1];
        const uint32_t begin = use.first > first ? use.first : first;
        const uint64_t loser = first_loser(level2, set, own, use);
        if (loser > begin) {
            changes_add(changes, loser < end ? (uint32_t)loser : end, field, level2->miss_cycles);
            changes_add(changes, begin, field, -level2->miss_cycles);
        }
        end = use.first;
        level2->substates += i < line->count;
    }
}

/* Makes the line the most recent of the threads from `first` on. */
static bool record_use(struct level2 *level2, struct level2_set *set, uint32_t own, uint32_t first,
                       uint32_t born)
{
    struct line line = set->lines[own];
    /* With no other line used in between, two uses are as good as one. */
    if (own == 0 && line.count > 0 && line.uses[line.count - 1].first < first)
        first = line.uses[line.count - 1].first;
    while (line.count > 0 && line.uses[line.count - 1].first >= first)
        line.count--;
    line.uses = array_make_room(line.uses, line.count, &line.capacity, sizeof *line.uses);
    if (line.uses == NULL)
        return false;
    line.uses[line.count++] = (struct use){.time = ++level2->clock, .first = first};
    line.users = born;
    for (; own > 0; own--)
        set->lines[own] = set->lines[own - 1];
    set->lines[0] = line;
    return true;
}

bool level2_access(struct level2 *level2, uint64_t block, uint32_t first, uint32_t born,
                   struct changes *changes, struct field field)
{
    struct level2_set *const set = &level2->sets[cache_index_of(&level2->shape, block)];
    uint32_t own = 0;
    while (own < set->count && set->lines[own].block != block)
        own++;
    level2->substates++;
    if (own < set->count) {
        find_misses(level2, set, own, first, changes, field);
        return record_use(level2, set, own, first, born);
    }
    changes_add(changes, first, field, level2->miss_cycles);
    return add_line(level2, set, block) && record_use(level2, set, set->count - 1, first, born);
}

static bool carry_set(pdes_lp *lp, struct level2_set *set)
{
    uint32_t count = set->count;
    PDES_CARRY(lp, count);
    PDES_CARRY(lp, set->capacity);
    if (pdes_arriving(lp) && set->capacity > 0) {
        set->lines = calloc(set->capacity, sizeof *set->lines);
        if (set->lines == NULL)
            return false;
        set->count = count;
    }
    for (uint32_t i = 0; i < set->count; i++) {
        struct line *const line = &set->lines[i];
        PDES_CARRY(lp, line->block);
        PDES_CARRY(lp, line->users);
        PDES_CARRY(lp, line->count);
        line->uses = pdes_carry_block(lp, line->uses, line->count * sizeof *line->uses);
        if (pdes_arriving(lp))
            line->capacity = line->count;
    }
    return true;
}

bool level2_carry(pdes_lp *lp, struct level2 *level2)
{
    PDES_CARRY(lp, level2->clock);
    PDES_CARRY(lp, level2->substates);
    for (uint32_t index = 0; index < level2->shape.sets; index++)
        if (!carry_set(lp, &level2->sets[index]))
            return false;
    return true;
}
