/* What an attempt does outside its LP's state: noting it, making it final, and taking it back. */
#include "speculate/attempt.h"

/* `size` is that of what it keeps besides. NULL after a failure. */
static ALWAYS_INLINE struct effect *add_effect(struct rank *rank, enum effect_kind kind,
                                               size_t size)
{
    struct attempt *const attempt = rank->attempt;
    const size_t weight = attempt->weight + EFFECT_BYTES + size;
    struct effect *const effect = pool_take(&rank->speculation->effects);
    if (UNLIKELY(effect == NULL)) {
        pd_fail_memory(&rank->failure);
        return NULL;
    }
    effect->next = attempt->effects;
    effect->kind = kind;
    attempt->effects = effect;
    attempt->weight = weight < UINT32_MAX ? (uint32_t)weight : UINT32_MAX;
    return effect;
}

bool pd_note_made(struct rank *rank, struct event *event)
{
    struct effect *const effect = add_effect(rank, EFFECT_MADE, sizeof *event + event_size(event));
    if (effect != NULL)
        effect->event = event;
    return effect != NULL;
}

NOINLINE bool pd_cancel_for_now(struct rank *rank, struct event *event)
{
    struct effect *const effect = add_effect(rank, EFFECT_CANCEL, 0);
    if (effect == NULL)
        return false;
    effect->event = event;
    event->traits |= EVENT_PINNED;
    list_cancel(&rank->list, &rank->store, event);
    return true;
}

bool pd_note_terms(struct rank *rank, struct channel *channel)
{
    struct effect *const effect = add_effect(rank, EFFECT_TERMS, 0);
    if (effect == NULL)
        return false;
    static const struct commitments none = {.allowance = INT64_MAX};
    const struct commitments *const kept =
        channel->commitments > 0 ? commitments_of(&rank->channels, channel) : &none;
    if (channel->link != PDES_NONE)
        rank->links[channel->link].unsettled++;
    effect->terms.channel = channel;
    effect->terms.latest = channel->latest;
    effect->terms.promised_time = kept->promised_time;
    effect->terms.promised_delay = kept->promised_delay;
    effect->terms.allowance = kept->allowance;
    return true;
}

bool pd_hold(struct rank *rank, struct event *event, const struct channel *channel, pdes_mesh mesh)
{
    struct effect *const effect =
        add_effect(rank, EFFECT_MESSAGE, sizeof *event + event_size(event));
    if (effect == NULL)
        return false;
    effect->message.event = event;
    effect->message.channel = channel;
    effect->message.mesh = mesh;
    struct history *const history = &rank->speculation->history;
    history->first_held = key_min(history->first_held, event->key);
    return true;
}

void pd_hold_span(struct rank *rank, double begin, double end)
{
    struct effect *const effect = add_effect(rank, EFFECT_SPAN, 0);
    if (effect != NULL) {
        effect->span.begin = begin;
        effect->span.end = end;
    }
}

void pd_hold_lines(struct rank *rank, size_t start)
{
    const struct buffer *const notes = &rank->journal.notes;
    const size_t size = notes->size - start;
    struct effect *const effect = add_effect(rank, EFFECT_LINES, size);
    if (effect == NULL)
        return;
    unsigned char *const copy =
        size <= MOST_KEPT_BY_ONE ? pd_store_take_payload(&rank->store, size) : NULL;
    effect->lines = (struct block){copy, copy != NULL ? size : 0};
    if (copy != NULL)
        memcpy(copy, (const char *)notes->data + start, size);
    else
        pd_fail_memory(&rank->failure);
}

/* Frees what an effect owns, but not the effect. */
static ALWAYS_INLINE void release(struct rank *rank, const struct effect *effect)
{
    if (effect->kind == EFFECT_MESSAGE) {
        history_forget(&rank->speculation->history, effect->message.event);
        store_give(&rank->store, effect->message.event);
    } else if (effect->kind == EFFECT_TERMS && effect->terms.channel->link != PDES_NONE) {
        rank->links[effect->terms.channel->link].unsettled--;
    } else if (effect->kind == EFFECT_LINES && effect->lines.size > 0) {
        pd_store_give_block(&rank->store, effect->lines.data, effect->lines.size);
    }
}

static struct effect *reversed(struct effect *effects)
{
    struct effect *result = NULL;
    for (struct effect *effect; (effect = effects) != NULL; result = effect) {
        effects = effect->next;
        effect->next = result;
    }
    return result;
}

/* In their own order, since a peer may attempt the first message before the second has come. */
void pd_commit_effects(struct rank *rank, struct attempt *attempt)
{
    attempt->effects = reversed(attempt->effects);
    for (struct effect *effect; (effect = attempt->effects) != NULL;) {
        if (effect->kind == EFFECT_MESSAGE)
            pd_send_held(rank, effect->message.event, effect->message.channel,
                         effect->message.mesh);
        else if (effect->kind == EFFECT_CANCEL)
            pd_list_unpin(&rank->store, effect->event);
        else if (effect->kind == EFFECT_LINES)
            pd_journal_add_lines(rank, effect->lines.data, effect->lines.size);
        else if (effect->kind == EFFECT_SPAN)
            pd_record_event(rank, effect->span.begin, effect->span.end);
        release(rank, effect);
        attempt->effects = effect->next;
        pool_give(&rank->speculation->effects, effect);
    }
}

/* The link's heaps may have the channel under a key that is too low, which they allow. */
static void restore_terms(struct rank *rank, const struct effect *effect)
{
    struct channel *const channel = effect->terms.channel;
    channel->latest = effect->terms.latest;
    if (channel->commitments == 0)
        return;
    struct commitments *const kept = commitments_of(&rank->channels, channel);
    kept->earliest = key_at(channel->latest, 0);
    kept->promised_time = effect->terms.promised_time;
    kept->promised_delay = effect->terms.promised_delay;
    kept->allowance = effect->terms.allowance;
}

void pd_take_back_effects(struct rank *rank, struct attempt *attempt)
{
    struct effect **place = &attempt->effects;
    for (struct effect *effect; (effect = *place) != NULL;) {
        if (effect->kind == EFFECT_MADE) {
            place = &effect->next;
            continue;
        }
        if (effect->kind == EFFECT_CANCEL)
            pd_list_revive(&rank->list, effect->event);
        else if (effect->kind == EFFECT_TERMS)
            restore_terms(rank, effect);
        release(rank, effect);
        *place = effect->next;
        pool_give(&rank->speculation->effects, effect);
    }
}
