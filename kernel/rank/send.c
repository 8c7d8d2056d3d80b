/* Making events. Every rule is checked here, at the send, wherever the receiver is. */
#include "rank/rank.h"
#include "rank/violation.h"
#include "speculate/speculation.h"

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

/* Each kind of send is compiled for both. The first refuses all that an attempt sends, and only
 * what it has refused is looked at again. */
enum manner { FOR_GOOD, IN_ATTEMPT };

/* Also false for NaN. */
static inline bool is_in_time(const struct rank *rank, double time, double min_delay,
                              enum manner manner)
{
    const double end =
        manner == IN_ATTEMPT && !has_failed(&rank->failure) ? INFINITY : rank->end_of_time;
    return time >= rank->lp.now.time + min_delay && time < end;
}

/* The handler runs on, and may make a billion more sends. Each would ask the system again. */
void pd_run_out_of_memory(struct rank *rank)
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
NOINLINE bool pd_add_to_instant(struct rank *rank)
{
    if (rank->instant != rank->lp.now.time) {
        rank->instant = rank->lp.now.time;
        rank->instant_events = 0;
    }
    const uint32_t limit = rank->plan->depth_limit;
    const bool too_deep = key_depth(rank->lp.now) >= limit;
    if (!too_deep && ++rank->instant_events <= (uint64_t)limit * INSTANT_FACTOR * rank->plan->fold)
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
    if (min_delay > 0)
        note_delay(rank, min_delay);
    key->time = rank->lp.now.time; /* equal, but never -0 */
    key->tie = make_tie(key_depth(rank->lp.now) + 1, process->id);
    return pd_add_to_instant(rank);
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

static ALWAYS_INLINE struct event *make_event(struct rank *rank, struct key key, uint32_t target,
                                              const struct message *message)
{
    struct event *const event = pool_take(&rank->store.events);
    if (event != NULL)
        fill(event, key, target, message);
    if (UNLIKELY(event == NULL || (message->size > PDES_INLINE_PAYLOAD &&
                                   !copy_large_payload(rank, event, message->data)))) {
        pd_run_out_of_memory(rank);
        return NULL;
    }
    return event;
}

static ALWAYS_INLINE struct event *post_here(struct rank *rank, struct key key, uint32_t position,
                                             const struct message *message, enum manner manner)
{
    struct event *const event = make_event(rank, key, position, message);
    if (event == NULL)
        return NULL;
    if (manner == IN_ATTEMPT && !pd_note_made(rank, event)) {
        store_give(&rank->store, event);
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
        pd_run_out_of_memory(rank);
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
                                       struct message *message, enum manner manner)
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
        if (manner == FOR_GOOD && kept->paired.counted)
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

static inline struct link *link_towards(const struct rank *rank, pdes_lp_id lp)
{
    if (rank->link_map.count == 1)
        return rank->links;
    return &rank->links[id_map_find(&rank->link_map, placement_owner(&rank->plan->placement, lp))];
}

static ALWAYS_INLINE void mesh_send_away(struct rank *rank, pdes_mesh mesh, pdes_lp_id to,
                                         struct key key, const struct message *message)
{
    struct link *const link = link_towards(rank, to);
    post_away(rank, key, to, link, &link->told.plain, message);
    if (UNLIKELY(rank->plan->options.explain))
        pd_record_delay(rank, link, (struct route){mesh, PDES_NONE, PDES_NONE}, key.time);
}

static void hold(struct rank *rank, const struct channel *channel, pdes_mesh mesh, pdes_lp_id to,
                 struct key key, const struct message *message)
{
    struct event *const event = make_event(rank, key, to, message);
    if (event != NULL && !pd_hold(rank, event, channel, mesh))
        store_give(&rank->store, event);
}

void pd_send_held(struct rank *rank, const struct event *event, const struct channel *channel,
                  pdes_mesh mesh)
{
    const struct message message = {.channel = event->channel,
                                    .kind = event->kind,
                                    .flags = event->traits & EVENT_HANDSHAKE,
                                    .data = event_is_large(event) ? event->payload.outside
                                                                  : event->payload.bytes,
                                    .size = event_size(event)};
    if (channel == NULL) {
        mesh_send_away(rank, mesh, event->target, event->key, &message);
        return;
    }
    if (is_handshake(channel->role))
        pd_count_expected(rank, channel, +1);
    send_away(rank, channel, event->key, &message);
}

/* ---- Channels ---- */

/* False if the time or the channel's terms forbid it. */
static ALWAYS_INLINE bool channel_send(struct rank *rank, struct channel *own,
                                       struct message message, enum manner manner)
{
    struct commitments *const kept =
        own->commitments > 0 ? commitments_of(&rank->channels, own) : NULL;
    if (UNLIKELY(!is_in_time(rank, message.time, own->min_delay, manner) ||
                 message.time < own->latest ||
                 (kept != NULL && !keeps_promises(rank, kept, message.time))))
        return false;
    struct key key;
    if (!make_key(rank, &message, own->min_delay, &key))
        return true;
    if (own->role != ROLE_UNORDERED) {
        if (manner == IN_ATTEMPT && !pd_note_terms(rank, own))
            return true;
        own->latest = key.time;
    }
    if (kept != NULL)
        note_message(rank, own, kept, key, &message, manner);
    if (own->link == PDES_NONE)
        post_here(rank, key, own->target, &message, manner);
    else if (manner == IN_ATTEMPT)
        hold(rank, own, PDES_NONE, own->target, key, &message);
    else
        send_away(rank, own, key, &message);
    return true;
}

static COLD void channel_send_again(struct rank *rank, pdes_channel channel, double time,
                                    uint32_t kind, const void *data, size_t size)
{
    struct channel *const own = own_channel(rank, channel);
    if (!is_attempting(rank) ||
        !channel_send(rank, own, (struct message){time, channel, kind, 0, data, size}, IN_ATTEMPT))
        pd_report_channel_send(rank, own, channel, time);
}

void pdes_send_at(pdes_lp *lp, pdes_channel channel, double time, uint32_t kind, const void *data,
                  size_t size)
{
    struct rank *const rank = rank_of(lp);
    struct channel *const own = own_channel(rank, channel);
    if (own != NULL &&
        !channel_send(rank, own, (struct message){time, channel, kind, 0, data, size}, FOR_GOOD))
        channel_send_again(rank, channel, time, kind, data, size);
}

void pdes_send(pdes_lp *lp, pdes_channel channel, double delay, uint32_t kind, const void *data,
               size_t size)
{
    pdes_send_at(lp, channel, time_after(lp, delay), kind, data, size);
}

/* ---- Meshes ---- */

/* False if the mesh or the time forbid it. */
static ALWAYS_INLINE bool mesh_send(struct rank *rank, pdes_mesh mesh, pdes_lp_id to,
                                    struct message message, enum manner manner)
{
    if (UNLIKELY(mesh >= rank->mesh_count ||
                 !mesh_holds(&rank->meshes[mesh], rank->lp.process->id) ||
                 !mesh_holds(&rank->meshes[mesh], to) ||
                 !is_in_time(rank, message.time, rank->meshes[mesh].min_delay, manner)))
        return false;
    struct key key;
    if (!make_key(rank, &message, rank->meshes[mesh].min_delay, &key))
        return true;
    const uint32_t position = id_map_find(&rank->process_map, to);
    if (position != PDES_NONE)
        post_here(rank, key, position, &message, manner);
    else if (manner == IN_ATTEMPT)
        hold(rank, NULL, mesh, to, key, &message);
    else
        mesh_send_away(rank, mesh, to, key, &message);
    return true;
}

static NOINLINE void mesh_send_again(struct rank *rank, pdes_mesh mesh, pdes_lp_id to, double time,
                                     uint32_t kind, const void *data, size_t size)
{
    const struct message message = {time, PDES_NONE, kind, 0, data, size};
    if (!is_attempting(rank) || !mesh_send(rank, mesh, to, message, IN_ATTEMPT))
        pd_report_mesh_send(rank, mesh, to, time);
}

void pdes_mesh_send_at(pdes_lp *lp, pdes_mesh mesh, pdes_lp_id to, double time, uint32_t kind,
                       const void *data, size_t size)
{
    const struct message message = {time, PDES_NONE, kind, 0, data, size};
    if (!mesh_send(rank_of(lp), mesh, to, message, FOR_GOOD))
        mesh_send_again(rank_of(lp), mesh, to, time, kind, data, size);
}

void pdes_mesh_send(pdes_lp *lp, pdes_mesh mesh, pdes_lp_id to, double delay, uint32_t kind,
                    const void *data, size_t size)
{
    pdes_mesh_send_at(lp, mesh, to, time_after(lp, delay), kind, data, size);
}

/* ---- Timers ---- */

static ALWAYS_INLINE pdes_timer set_timer(struct rank *rank, struct message message,
                                          enum manner manner)
{
    struct key key;
    if (!make_key(rank, &message, 0, &key))
        return (pdes_timer){0};
    return timer_of(post_here(rank, key, own_position(rank), &message, manner), key.serial);
}

static COLD pdes_timer schedule_again(struct rank *rank, double time, uint32_t kind,
                                      const void *data, size_t size)
{
    if (is_attempting(rank) && is_in_time(rank, time, 0, IN_ATTEMPT))
        return set_timer(rank, (struct message){time, PDES_NONE, kind, 0, data, size}, IN_ATTEMPT);
    pd_report_timer(rank, time);
    return (pdes_timer){0};
}

pdes_timer pdes_schedule_at(pdes_lp *lp, double time, uint32_t kind, const void *data, size_t size)
{
    struct rank *const rank = rank_of(lp);
    if (UNLIKELY(!is_in_time(rank, time, 0, FOR_GOOD) || rank->report != NULL))
        return schedule_again(rank, time, kind, data, size);
    return set_timer(rank, (struct message){time, PDES_NONE, kind, 0, data, size}, FOR_GOOD);
}

pdes_timer pdes_schedule(pdes_lp *lp, double delay, uint32_t kind, const void *data, size_t size)
{
    return pdes_schedule_at(lp, time_after(lp, delay), kind, data, size);
}

void pd_post_from_outside(struct rank *rank, pdes_lp_id to, struct key key, uint32_t kind,
                          const void *data, size_t size)
{
    const struct message message = {key.time, PDES_NONE, kind, 0, data, size};
    post_here(rank, key, id_map_find(&rank->process_map, to), &message, FOR_GOOD);
}
