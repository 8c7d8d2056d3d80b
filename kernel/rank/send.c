/* Making events. Every rule is checked here, at the send, wherever the receiver is. */
#include "rank/rank.h"
#include "rank/violation.h"

/* A rank may make this many zero-delay events at one instant for each unit of the depth limit. */
enum { INSTANT_FACTOR = 100 };

/* An outbox with more ends the step, however few events have filled it. */
enum { FULL_OUTBOX = 1 << 20 };

/* What the caller gave, gathered for the functions below. */
struct message {
    double time;
    pdes_channel channel;
    uint32_t kind, flags;
    const void *data;
    size_t size;
};

/* Also false for NaN. */
static inline bool is_in_time(const struct rank *rank, double time, double min_delay)
{
    return time >= rank->lp.now.time + min_delay && time < rank->end_of_time;
}

/* The handler runs on, and may make a billion more sends. Each would ask the system again. */
static COLD void run_out_of_memory(struct rank *rank)
{
    pd_fail_memory(&rank->failure);
    rank->end_of_time = 0;
}

/* For an event that has the time of its cause. */
static NOINLINE void note_delay(struct rank *rank, double delay)
{
    if (delay > 0 && rank->counters.lost_delays++ == 0) {
        rank->counters.lost_delay = delay;
        rank->counters.lost_at = rank->lp.now.time;
    }
}

static inline double time_after(pdes_lp *lp, double delay)
{
    const double time = lp->now.time + delay;
    if (UNLIKELY(!(time > lp->now.time)))
        note_delay(rank_of(lp), delay);
    return time;
}

/* A loop that branches fills the memory long before it is deep, so both are limited. */
static NOINLINE bool may_add_to_instant(struct rank *rank)
{
    if (rank->instant != rank->lp.now.time) {
        rank->instant = rank->lp.now.time;
        rank->instant_events = 0;
    }
    const uint32_t limit = rank->plan->depth_limit;
    const bool too_deep = key_depth(rank->lp.now) >= limit;
    if (!too_deep && ++rank->instant_events <= (uint64_t)limit * INSTANT_FACTOR)
        return true;
    pd_report_endless_loop(rank, too_deep);
    return false;
}

/* Gives the message its key, after the checks that all sends share. */
static ALWAYS_INLINE bool make_key(struct rank *rank, const struct message *message,
                                   double min_delay, struct key *key)
{
    if (UNLIKELY(message->size > 0 && (message->size > PDES_MAX_PAYLOAD || !message->data))) {
        pd_report_payload(rank, message->size);
        return false;
    }
    struct process *const process = rank->lp.process;
    *key = (struct key){message->time, process->id, process->serial++};
    if (message->time > rank->lp.now.time)
        return true;
    note_delay(rank, min_delay);
    key->time = rank->lp.now.time; /* equal, but never -0 */
    key->tie = make_tie(key_depth(rank->lp.now) + 1, process->id);
    return may_add_to_instant(rank);
}

/* From 8 bytes up, three words that may overlap cover any size, and save a call. */
static ALWAYS_INLINE void copy_small_payload(unsigned char *to, const unsigned char *from,
                                             size_t size)
{
    enum { WORD = sizeof(uint64_t) };
    static_assert(PDES_INLINE_PAYLOAD <= 3 * sizeof(uint64_t), "three words are enough");
    if (UNLIKELY(size < WORD)) {
        memcpy(to, from, size);
        return;
    }
    const size_t middle = (size - WORD) / 2;
    memcpy(to, from, WORD);
    memcpy(to + middle, from + middle, WORD);
    memcpy(to + size - WORD, from + size - WORD, WORD);
}

static ALWAYS_INLINE void fill(struct event *event, struct key key, uint32_t target,
                               const struct message *message)
{
    event->key = key;
    event->target = target;
    event->channel = message->channel;
    event->kind = message->kind;
    event->traits = (uint32_t)message->size | message->flags;
    if (message->size > 0 && message->size <= PDES_INLINE_PAYLOAD)
        copy_small_payload(event->payload.bytes, message->data, message->size);
}

static NOINLINE bool copy_large_payload(struct rank *rank, struct event *event, const void *data)
{
    event->payload.outside = pd_store_take_payload(&rank->store, event_size(event));
    if (event->payload.outside != NULL)
        memcpy(event->payload.outside, data, event_size(event));
    return event->payload.outside != NULL;
}

static ALWAYS_INLINE struct event *post_here(struct rank *rank, struct key key, uint32_t position,
                                             const struct message *message)
{
    struct event *const event = pool_take(&rank->store.events);
    if (event != NULL)
        fill(event, key, position, message);
    if (UNLIKELY(event == NULL || (message->size > PDES_INLINE_PAYLOAD &&
                                   !copy_large_payload(rank, event, message->data)))) {
        run_out_of_memory(rank);
        return NULL;
    }
    list_add(&rank->list, event);
    return event;
}

/* `told` is the bound that the link has been given for this route. */
static ALWAYS_INLINE void post_away(struct rank *rank, struct key key, pdes_lp_id to,
                                    struct link *link, const struct key *told,
                                    const struct message *message)
{
    if (UNLIKELY(key_before(key, *told))) {
        if (rank->report == NULL) /* else the send itself is the mistake, and is told later */
            pd_report_false_bound(rank, key.time, to, told->time);
        return;
    }
    const size_t padded =
        message->size > PDES_INLINE_PAYLOAD ? round_up(message->size, CACHE_LINE) : 0;
    struct event *const event = buffer_extend(&link->outbox, sizeof *event + padded);
    if (UNLIKELY(event == NULL)) {
        run_out_of_memory(rank);
        return;
    }
    memset(&event->payload, 0, sizeof event->payload);
    fill(event, key, to, message);
    if (padded > 0) {
        memset(event + padded / CACHE_LINE, 0, CACHE_LINE);
        memcpy(event + 1, message->data, message->size);
    }
    rank->counters.remote_events++;
    if (UNLIKELY(link->outbox.size > FULL_OUTBOX))
        rank->slice = 0;
    if (UNLIKELY(key_before(key, link->earliest)))
        pd_link_expect(rank, link, key);
}

static inline bool keeps_promises(const struct rank *rank, const struct commitments *kept,
                                  double time)
{
    return time >= kept->promised_time && time >= rank->lp.now.time + kept->promised_delay &&
           kept->allowance > 0;
}

/* Brings a channel's commitments up to date with a message, and marks that of a handshake. */
static ALWAYS_INLINE void note_message(struct rank *rank, const struct channel *channel,
                                       struct commitments *kept, struct key key,
                                       struct message *message)
{
    if (channel->link != PDES_NONE) {
        kept->earliest = (struct key){key.time, key.tie, key.serial + 1};
        if (kept->promised_delay > channel->min_delay)
            pd_link_drop_promise(rank, channel);
    }
    kept->promised_delay = 0;
    if (is_handshake(channel->role)) {
        kept->allowance--;
        message->channel = kept->id;
        message->flags = channel->role == ROLE_REQUEST ? EVENT_REQUEST : EVENT_REPLY;
        if (kept->paired.counted)
            pd_count_expected(rank, channel, +1);
    }
}

static ALWAYS_INLINE void send_away(struct rank *rank, const struct channel *channel,
                                    struct key key, const struct message *message)
{
    struct link *const link = &rank->links[channel->link];
    post_away(rank, key, channel->target, link,
              channel->counted ? &link->told.counted : &link->told.plain, message);
    if (UNLIKELY(rank->plan->options.explain))
        pd_record_delay(rank, link,
                        (struct route){message->channel, channel->from, channel->target}, key.time);
}

void pdes_send_at(pdes_lp *lp, pdes_channel channel, double time, uint32_t kind, const void *data,
                  size_t size)
{
    struct rank *const rank = rank_of(lp);
    struct channel *const own = own_channel(rank, channel);
    if (own == NULL)
        return;
    struct commitments *const kept =
        own->commitments > 0 ? commitments_of(&rank->channels, own) : NULL;
    if (UNLIKELY(!is_in_time(rank, time, own->min_delay) || time < own->latest ||
                 (kept != NULL && !keeps_promises(rank, kept, time)))) {
        pd_report_channel_send(rank, own, channel, time);
        return;
    }
    struct message message = {time, channel, kind, 0, data, size};
    struct key key;
    if (!make_key(rank, &message, own->min_delay, &key))
        return;
    if (own->role != ROLE_UNORDERED)
        own->latest = key.time;
    if (kept != NULL)
        note_message(rank, own, kept, key, &message);
    if (own->link == PDES_NONE)
        post_here(rank, key, own->target, &message);
    else
        send_away(rank, own, key, &message);
}

void pdes_send(pdes_lp *lp, pdes_channel channel, double delay, uint32_t kind, const void *data,
               size_t size)
{
    pdes_send_at(lp, channel, time_after(lp, delay), kind, data, size);
}

static inline struct link *link_towards(const struct rank *rank, pdes_lp_id lp)
{
    if (rank->link_map.count == 1)
        return rank->links;
    return &rank->links[id_map_find(&rank->link_map, placement_owner(&rank->plan->placement, lp))];
}

void pdes_mesh_send_at(pdes_lp *lp, pdes_mesh mesh, pdes_lp_id to, double time, uint32_t kind,
                       const void *data, size_t size)
{
    struct rank *const rank = rank_of(lp);
    if (UNLIKELY(mesh >= rank->mesh_count || !mesh_holds(&rank->meshes[mesh], lp->process->id) ||
                 !mesh_holds(&rank->meshes[mesh], to) ||
                 !is_in_time(rank, time, rank->meshes[mesh].min_delay))) {
        pd_report_mesh_send(rank, mesh, to, time);
        return;
    }
    const struct message message = {time, PDES_NONE, kind, 0, data, size};
    struct key key;
    if (!make_key(rank, &message, rank->meshes[mesh].min_delay, &key))
        return;
    const uint32_t position = id_map_find(&rank->process_map, to);
    if (position != PDES_NONE) {
        post_here(rank, key, position, &message);
        return;
    }
    struct link *const link = link_towards(rank, to);
    post_away(rank, key, to, link, &link->told.plain, &message);
    if (UNLIKELY(rank->plan->options.explain))
        pd_record_delay(rank, link, (struct route){mesh, PDES_NONE, PDES_NONE}, time);
}

void pdes_mesh_send(pdes_lp *lp, pdes_mesh mesh, pdes_lp_id to, double delay, uint32_t kind,
                    const void *data, size_t size)
{
    pdes_mesh_send_at(lp, mesh, to, time_after(lp, delay), kind, data, size);
}

pdes_timer pdes_schedule_at(pdes_lp *lp, double time, uint32_t kind, const void *data, size_t size)
{
    struct rank *const rank = rank_of(lp);
    if (UNLIKELY(!is_in_time(rank, time, 0) || rank->report != NULL)) {
        pd_report_timer(rank, time);
        return (pdes_timer){0};
    }
    const struct message message = {time, PDES_NONE, kind, 0, data, size};
    struct key key;
    if (!make_key(rank, &message, 0, &key))
        return (pdes_timer){0};
    return timer_of(post_here(rank, key, own_position(rank), &message), key.serial);
}

pdes_timer pdes_schedule(pdes_lp *lp, double delay, uint32_t kind, const void *data, size_t size)
{
    return pdes_schedule_at(lp, time_after(lp, delay), kind, data, size);
}

void pd_post_from_outside(struct rank *rank, pdes_lp_id to, struct key key, uint32_t kind,
                          const void *data, size_t size)
{
    const struct message message = {key.time, PDES_NONE, kind, 0, data, size};
    post_here(rank, key, id_map_find(&rank->process_map, to), &message);
}

static inline void raise_promise(struct commitments *kept, bool is_time, double value)
{
    double *const promised = is_time ? &kept->promised_time : &kept->promised_delay;
    *promised = value > *promised ? value : *promised;
}

/* With all the checks, and for a channel that may have no commitments yet. */
static NOINLINE void promise_with_care(struct rank *rank, pdes_channel id, bool is_time,
                                       double value)
{
    struct channel *const channel = own_channel(rank, id);
    if (channel == NULL)
        return;
    if (channel->role == ROLE_UNORDERED || isnan(value) || rank->report != NULL) {
        pd_report_promise(rank, channel, id);
        return;
    }
    struct commitments *const kept = pd_commit(&rank->channels, channel);
    if (kept != NULL)
        raise_promise(kept, is_time, value);
    else
        run_out_of_memory(rank);
}

static ALWAYS_INLINE void promise(struct rank *rank, pdes_channel id, bool is_time, double value)
{
    const struct channel *const channel = usual_channel(rank, id);
    if (UNLIKELY(channel == NULL || channel->commitments == 0 || isnan(value) ||
                 rank->report != NULL))
        promise_with_care(rank, id, is_time, value);
    else
        raise_promise(commitments_of(&rank->channels, channel), is_time, value);
}

void pdes_promise_time(pdes_lp *lp, pdes_channel channel, double time)
{
    promise(rank_of(lp), channel, true, time);
}

void pdes_promise_delay(pdes_lp *lp, pdes_channel channel, double delay)
{
    promise(rank_of(lp), channel, false, delay);
}
