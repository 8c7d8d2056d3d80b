/* The channels that start at a rank's LPs, and the inputs that rules lead to them. */
#ifndef KERNEL_CHANNEL_H
#define KERNEL_CHANNEL_H

#include <assert.h>

#include "base/id_map.h"
#include "base/key_heap.h"
#include "events/event.h"
#include "model/model.h"

enum { COMMITMENT_BITS = 29 };

/* All that most sends read. */
struct channel {
    double min_delay;
    double latest; /* if it is ordered, the time of its last message; else 0 */
    pdes_lp_id from;
    uint32_t target; /* the receiver's position if it is on this rank, else its id */
    uint32_t link;   /* PDES_NONE if it is on this rank */
    uint32_t role : 2;
    uint32_t counted : 1; /* a handshake channel between ranks that the policy may ignore */
    uint32_t commitments : COMMITMENT_BITS; /* their number, from 1; 0 while it needs none */
};

static_assert(sizeof(struct channel) == CACHE_LINE / 2, "two channels share a cache line");

/* What few ordered channels need: those with a promise or a handshake, and those that have come to
 * decide a link's bound. */
struct commitments {
    struct key earliest; /* no message lies below; at best it is just above the last */
    double promised_time, promised_delay;
    uint64_t allowance; /* how many more messages may be sent; only a handshake uses it up */
    uint32_t channel;   /* its position */
    uint32_t slot;      /* in a heap of its link, */
    bool by_delay;      /* and whether that is the one by delay */

    /* Of a handshake: this channel's id in events, its limit, and the channel that comes back. */
    pdes_channel id;
    uint32_t limit;
    struct {
        bool counted;
        bool silent; /* the policy ignores it now */
        double min_delay;
        uint64_t expected; /* as in pdes_channel_view */
    } paired;
};

/* The inputs of one LP ascend by `from`, then by `id`. */
struct input {
    pdes_lp_id from : 31;
    uint32_t is_request : 1;
    pdes_channel id;
    /* For a request, the position of its reply channel; else what pdes_way_back() gives, or
     * BACK_UNKNOWN until that is first asked. */
    uint32_t back;
};

enum { BACK_UNKNOWN };

/* An input from another rank, until the inputs are listed. */
struct foreign_input {
    uint32_t position; /* of the receiver */
    pdes_lp_id from;
    pdes_channel id;
};

/* Channels that lie side by side. */
struct channel_range {
    uint32_t first, count;
};

struct channels {
    struct channel *all; /* numbered ones, then ports LP by LP, then the replies of rules */
    uint32_t count;
    struct id_map numbered;
    struct buffer commitments;
    /* By LP's position: those to fetch before its events. NULL if all of them fit in the cache. */
    struct channel_range *to_fetch;
    /* By LP's position, and one more: where its ports begin; NULL without rules. */
    uint32_t *first_port;
    /* The same for its inputs; NULL until a handler or a handshake needs them. */
    uint32_t *first_input;
    struct input *inputs;
    struct buffer foreign;
    uint64_t rules_hash; /* of what the rules say of these LPs; those of ranks add up */
};

static inline bool is_handshake(enum channel_role role)
{
    return role == ROLE_REQUEST || role == ROLE_REPLY;
}

/* For a channel that has some. Valid until another channel gets its own. */
static inline struct commitments *commitments_of(const struct channels *channels,
                                                 const struct channel *channel)
{
    struct commitments *const all = channels->commitments.data;
    return &all[(size_t)channel->commitments - 1];
}

/* Gives the channel commitments, if it has none. NULL if memory is short. */
struct commitments *pd_commit(struct channels *channels, struct channel *channel);

/* These take the position of an LP. What it calls `id`, if that is a rule's; else NULL. */
struct channel *pd_find_port(const struct channels *channels, uint32_t position, pdes_channel id);
/* The input with this sender and id, which must exist. */
uint32_t pd_find_input(const struct channels *channels, uint32_t position, pdes_lp_id from,
                       pdes_channel id);
/* The channel that goes back on the handshake over which an event has come to it. */
struct channel *pd_paired_channel(const struct channels *channels, uint32_t position,
                                  const struct event *event);

void pd_channels_free(struct channels *channels);

#endif
