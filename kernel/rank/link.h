/* A link: all that passes between a rank and one other. */
#ifndef KERNEL_LINK_H
#define KERNEL_LINK_H

#include "rank/channel.h"
#include "transport/transport.h"

struct rank;

/* The channels behind one of a link's two bounds. Each is in one of these: see bounds.c. */
struct outputs {
    struct buffer waiting;           /* of positions, with the least delay last */
    struct buffer by_delay, by_time; /* heaps of commitments */
};

/* The route with the least delay among some. */
struct tightest {
    struct route route;
    double delay;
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
    double unordered_delay;  /* stands for its meshes and unordered channels; INFINITY for none */
    struct outputs *outputs; /* the other channels, plain and counted; NULL for none */
    uint32_t unsettled;      /* changes to their terms that an attempt has made */
    uint64_t bounded_at;     /* the rank's event count when `told` was last worked out */

    /* Receiving */
    struct bounds heard;
    uint32_t slot; /* in the heap of horizons */
    struct link *next_marked;
    uint32_t open_count; /* counted channels that are not silent */
    uint8_t marks_in;
    double mark_times[LINK_MARKS];
    struct event *partial; /* its payload is still arriving */
    size_t partial_size;

    /* For explanations */
    struct tightest input;  /* of the plain ones */
    struct route opened;    /* the counted channel that opened last */
    double waited[2];       /* for `input` and for `opened` */
    struct tightest output; /* of all */
    double least_used;      /* of the delays of messages on `output` */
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

/* Notes that a message has used up the channel's promised delay. */
void pd_link_drop_promise(struct rank *rank, const struct channel *channel);
/* Whether working out the link's bounds now costs little beside the events since the last time. */
bool pd_link_bounds_are_cheap(const struct rank *rank, const struct link *link);
/* The bounds that the policy gives for the link now; never below what was told before. */
struct bounds pd_link_bounds(struct rank *rank, struct link *link, bool busy_now);

#endif
