/* A rank's ends of channels, and its links: all that passes between it and one other rank. */
#ifndef KERNEL_LINK_H
#define KERNEL_LINK_H

#include "model/model.h"
#include "transport/transport.h"

struct rank;

/* A channel with at least one end on this rank. The two channels of a handshake are neighbours. */
struct channel {
    pdes_channel id;
    pdes_lp_id from;
    uint32_t target; /* the receiver's position if it is on this rank, else its id */
    uint32_t peer;   /* the other rank, if `link` is set */
    enum channel_role role;
    bool counted; /* a handshake channel between ranks that the policy may ignore */
    bool silent;  /* and that it ignores now */
    struct link *link;
    pdes_channel_view view;
    struct key earliest; /* on an ordered channel: just above the latest message */
    uint64_t allowance;  /* on a handshake channel: how many more messages may be sent */
};

static inline bool is_handshake(const struct channel *channel)
{
    return channel->role == ROLE_REQUEST || channel->role == ROLE_REPLY;
}

static inline struct channel *partner_of(struct channel *channel)
{
    return channel->role == ROLE_REQUEST ? channel + 1 : channel - 1;
}

/* A channel or a mesh, as a name for a message. */
struct route {
    uint32_t id;
    bool is_mesh;
};

/* Flow control. Now and then a sender puts a *mark* with its floor into the stream. The
 * receiver returns a *credit* when its own floor has reached that time. A sender with this many
 * marks out is held: it has made much that a sequential run would not have made yet. */
enum { LINK_MARKS = 4 };

struct link {
    uint32_t peer;

    /* Sending */
    bool dirty;
    uint8_t marks_out, credits_owed;
    struct link *next_dirty;
    struct buffer outbox;
    size_t outbox_sent;    /* bytes at its start that have left */
    size_t outbox_counted; /* and that are in `unmarked` */
    struct key earliest;   /* in the outbox */
    uint64_t unmarked;     /* lines and batches since the last mark */
    struct bounds told;
    double mesh_delay; /* the least of the meshes that both ranks are in, or INFINITY */
    uint32_t first_output, output_count; /* in the rank's `outputs` */
    uint64_t bounded_at; /* the rank's event count when `told` was last worked out */

    /* Receiving */
    struct bounds heard;
    uint32_t open_count; /* counted channels that are not silent */
    uint8_t marks_in;
    double mark_times[LINK_MARKS];
    struct event *partial; /* its payload is still arriving */
    size_t partial_size;

    /* For explanations */
    struct route tightest; /* the plain input with the least delay */
    double tightest_delay;
    pdes_channel opened; /* the counted channel that opened last */
    double waited[2];    /* for `tightest` and for `opened` */
};

/* Nothing below this key will arrive on the link, unless this rank first sends on it. */
static inline struct key link_horizon(const struct link *link)
{
    return link->open_count > 0 ? key_min(link->heard.plain, link->heard.counted)
                                : link->heard.plain;
}

/* ---- outbox.c ---- */

/* Notes that an event with this key is now the earliest in the outbox. */
void pd_link_expect(struct rank *rank, struct link *link, struct key key);
/* Sends events, bounds and credits. False if the transport could not take them all yet. */
bool pd_links_flush(struct rank *rank, bool blocked);

/* ---- inbox.c ---- */

/* Takes in all that has arrived. False if there was nothing. */
bool pd_links_receive(struct rank *rank);

/* ---- bounds.c ---- */

/* The bounds that the policy gives for the link now; never below what was told before. */
struct bounds pd_link_bounds(const struct rank *rank, const struct link *link, bool busy_now);

#endif
