/* A rank's attempts in key order. Nearly all join at the back and leave at the front. */
#include "speculate/attempt.h"

/* Of the first attempt that is not below `key`. */
static size_t index_of(const struct history *history, struct key key)
{
    size_t low = 0;
    for (size_t high = history_count(history); low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (key_before(history_at(history, middle)->key, key))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct attempt **first_place(const struct history *history)
{
    return (struct attempt **)history->all.data + history->committed;
}

bool pd_history_add(struct history *history, struct attempt *attempt)
{
    const size_t count = history_count(history);
    const size_t index = count == 0 || key_before(history_at(history, count - 1)->key, attempt->key)
                             ? count
                             : index_of(history, attempt->key);
    if (history->committed > count) {
        memcpy(history->all.data, first_place(history), count * sizeof(struct attempt *));
        history->all.size = count * sizeof(struct attempt *);
        history->committed = 0;
    }
    if (buffer_extend(&history->all, sizeof(struct attempt *)) == NULL)
        return false;
    struct attempt **const place = first_place(history) + index;
    if (index < count)
        memmove(place + 1, place, (count - index) * sizeof(struct attempt *));
    *place = attempt;
    return true;
}

void pd_history_remove(struct history *history, const struct attempt *attempt)
{
    if (attempt == history_at(history, 0)) {
        history->committed++;
        return;
    }
    const size_t index = index_of(history, attempt->key);
    struct attempt **const place = first_place(history) + index;
    history->all.size -= sizeof(struct attempt *);
    memmove(place, place + 1, (history_count(history) - index) * sizeof(struct attempt *));
}

struct key pd_first_attempt(const struct rank *rank)
{
    const struct history *const history = &rank->speculation->history;
    return history_count(history) > 0 ? history_at(history, 0)->key : KEY_NEVER;
}

/* A message is later than its cause, so the search ends at the earliest one found. */
struct key pd_first_held(const struct rank *rank)
{
    struct history *const history = &rank->speculation->history;
    if (!history->first_held_is_stale)
        return history->first_held;
    struct key first = KEY_NEVER;
    for (size_t i = 0; i < history_count(history) && key_before(history_at(history, i)->key, first);
         i++)
        for (const struct effect *effect = history_at(history, i)->effects; effect != NULL;
             effect = effect->next)
            if (effect->kind == EFFECT_MESSAGE)
                first = key_min(first, effect->message.event->key);
    history->first_held_is_stale = false;
    return history->first_held = first;
}
