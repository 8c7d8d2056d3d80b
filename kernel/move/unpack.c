/* Filling a new rank from cargo. What depends on the placement, such as which handshakes the policy
 * ignores, is worked out afresh. */
#include <stdlib.h>

#include "move/cargo.h"
#include "rank/violation.h"

/* In `first_new`: the LP has yet to arrive. */
#define ABSENT UINT64_MAX

const struct record *pd_record_at(const void *cargo, size_t size, size_t offset, uint32_t lps)
{
    const struct record *const record = (const void *)((const char *)cargo + offset);
    const bool whole = size - offset >= sizeof *record && record_size(record) >= sizeof *record &&
                       record_size(record) <= size - offset;
    return whole && record->lp < lps ? record : NULL;
}

void pd_begin_unpacking(struct rank *rank, double time)
{
    const size_t count = rank->process_map.count;
    uint64_t *const first_new = rank->old_timers.first_new = malloc((count + 1) * WORD);
    if (first_new == NULL)
        pd_fail_memory(&rank->failure);
    for (size_t i = 0; first_new != NULL && i < count; i++)
        first_new[i] = ABSENT;
    pd_raise_all(rank, time);
}

static bool is_time(double time)
{
    return time >= 0 && !signbit(time);
}

static bool unpack_lp(struct rank *rank, uint32_t position, const struct lp_record *record)
{
    struct process *const process = &rank->processes[position];
    uint64_t *const first_new = &rank->old_timers.first_new[position];
    if (*first_new != ABSENT || record->serial > INT64_MAX)
        return false;
    process->random = record->random;
    *first_new = process->serial = record->serial;
    process->digest = record->digest;
    struct luggage luggage = {.next = (const char *)(record + 1),
                              .end = (const char *)record + record_size(&record->head)};
    pd_carry_state(rank, process, rank->floor.time, &luggage);
    return true;
}

/* With nothing under way, a handshake allows the other end what it did at the start, plus what this
 * end has sent, less what has reached this end. Those that were handled are in the allowance, and
 * the others are counted as their events are unpacked. */
static bool unpack_channel(struct rank *rank, uint32_t position,
                           const struct channel_record *record)
{
    struct process *const running = rank->lp.process;
    rank->lp.process = &rank->processes[position];
    struct channel *channel = usual_channel(rank, record->id);
    rank->lp.process = running;
    channel = channel != NULL ? channel : pd_find_port(&rank->channels, position, record->id);
    if (channel == NULL || channel->role == ROLE_UNORDERED || !is_time(record->latest))
        return false;
    channel->latest = record->latest;

    const bool has_terms = record_size(&record->head) > sizeof *record;
    const struct terms_record *const terms = (const void *)(record + 1);
    if (has_terms && (record_size(&record->head) != sizeof *record + sizeof *terms ||
                      !is_time(terms->promised_time) || !is_time(terms->promised_delay) ||
                      terms->allowance > INT64_MAX))
        return false;
    if (!has_terms && channel->commitments == 0)
        return true;
    struct commitments *const kept = pd_commit(&rank->channels, channel);
    if (kept == NULL)
        return pd_fail_memory(&rank->failure);
    kept->earliest = key_at(channel->latest, 0);
    if (has_terms) {
        pd_count_expected(rank, channel, (int64_t)kept->allowance - (int64_t)terms->allowance);
        kept->promised_time = terms->promised_time;
        kept->promised_delay = terms->promised_delay;
        kept->allowance = terms->allowance;
    }
    return true;
}

/* The channel that goes back on the event's handshake, or NULL if there is no such thing. */
static const struct channel *find_way_back(const struct rank *rank, const struct event *event)
{
    const struct channels *const channels = &rank->channels;
    const bool is_request = (event->traits & EVENT_HANDSHAKE) == EVENT_REQUEST;
    const pdes_channel id = event->channel;
    const struct channel *back = NULL;
    if (!is_port(id)) {
        const uint32_t position = id_map_find(&channels->numbered, is_request ? id + 1 : id - 1);
        back = position != PDES_NONE ? &channels->all[position] : NULL;
    } else if (!is_request) {
        back = pd_find_port(channels, event->target, id & ~REPLY_BIT);
    } else if (channels->first_input != NULL) {
        const uint32_t input = pd_find_input(channels, event->target, key_sender(event->key), id);
        back = pd_find_port(channels, event->target, PDES_PORT(input) | REPLY_BIT);
    }
    return back != NULL && back->role == (is_request ? ROLE_REPLY : ROLE_REQUEST) &&
                   (event->traits & EVENT_HANDSHAKE) != EVENT_HANDSHAKE
               ? back
               : NULL;
}

static bool is_sound(const struct rank *rank, const struct event_record *record)
{
    const size_t size = record->traits & EVENT_SIZE_MASK;
    const pdes_lp_id sender = key_sender(record->key);
    return (record->traits & ~(uint32_t)(EVENT_SIZE_MASK | EVENT_HANDSHAKE)) == 0 &&
           size <= PDES_MAX_PAYLOAD &&
           record_size(&record->head) == sizeof *record + round_up(size, WORD) &&
           is_time(record->key.time) && record->key.time >= rank->floor.time &&
           record->key.time < INFINITY && key_depth(record->key) <= INT32_MAX &&
           record->key.serial <= INT64_MAX &&
           (sender < rank->plan->model->lp_count || sender == PDES_NONE);
}

static bool enlist(struct rank *rank, struct event *event)
{
    if (event->traits & EVENT_HANDSHAKE) {
        const struct channel *const back = find_way_back(rank, event);
        if (back == NULL)
            return false;
        pd_count_expected(rank, back, -1);
    }
    list_add(&rank->list, event);
    return true;
}

static bool unpack_event(struct rank *rank, uint32_t position, const struct event_record *record)
{
    if (!is_sound(rank, record))
        return false;
    struct event *const event = pool_take(&rank->store.events);
    if (event == NULL)
        return pd_fail_memory(&rank->failure);
    *event = (struct event){record->key,  position,       record->channel,
                            record->kind, record->traits, .payload = {{0}}};
    unsigned char *payload = event->payload.bytes;
    if (event_is_large(event))
        payload = event->payload.outside = pd_store_take_payload(&rank->store, event_size(event));
    if (payload == NULL)
        return pd_fail_memory(&rank->failure);
    memcpy(payload, record + 1, event_size(event));
    return enlist(rank, event);
}

static bool unpack(struct rank *rank, const struct record *record)
{
    const uint32_t position = id_map_find(&rank->process_map, record->lp);
    const size_t size = record_size(record);
    switch (record_kind(record)) {
    case RECORD_LP:
        return size >= sizeof(struct lp_record) && unpack_lp(rank, position, (const void *)record);
    case RECORD_CHANNEL:
        return size >= sizeof(struct channel_record) &&
               unpack_channel(rank, position, (const void *)record);
    case RECORD_EVENT:
        return size >= sizeof(struct event_record) &&
               unpack_event(rank, position, (const void *)record);
    }
    return false;
}

void pd_unpack(struct rank *rank, const struct record *record)
{
    if (!has_failed(&rank->failure) && !unpack(rank, record))
        pd_fail(&rank->failure, PDES_INVALID, "what is stored of %s does not fit this model",
                pd_lp_name(rank->plan->model, record->lp).text);
}

void pd_end_unpacking(struct rank *rank)
{
    if (rank->list.out_of_memory)
        pd_fail_memory(&rank->failure);
    for (uint32_t i = 0; i < rank->process_map.count && !has_failed(&rank->failure); i++)
        if (rank->old_timers.first_new[i] == ABSENT)
            pd_fail(&rank->failure, PDES_INVALID, "%s is missing",
                    pd_lp_name(rank->plan->model, rank->processes[i].id).text);
}

struct succession {
    struct rank *rank;
    const struct rank *old;
};

static bool inherit(struct event *event, void *context)
{
    const struct succession *const succession = context;
    struct rank *const rank = succession->rank;
    event->target = id_map_find(&rank->process_map, lp_of(succession->old, event));
    if (event->target != PDES_NONE)
        return enlist(rank, event);
    store_give(&rank->store, event);
    pd_pool_shelve(&rank->store.events); /* now, while the chain is in the cache */
    return true;
}

void pd_inherit_events(struct rank *rank, struct rank *old)
{
    if (!pd_list_walk(&old->list, &rank->store, inherit, &(struct succession){rank, old}))
        pd_fail(&rank->failure, PDES_INVALID, "a rule gives other channels after a move");
    if (rank->list.out_of_memory)
        pd_fail_memory(&rank->failure);
}
