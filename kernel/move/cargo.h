/* LPs as bytes: the *cargo* of a move, and the contents of a checkpoint.
 *
 * It is a row of records, each of which belongs to one LP and says nothing of ranks. So any rank
 * can hand each record on to wherever that LP is to be. An LP's own record comes first, then those
 * of its channels, then its events in any order. doc/checkpoints.md gives the format: it is fixed.
 */
#ifndef KERNEL_CARGO_H
#define KERNEL_CARGO_H

#include "rank/rank.h"

enum record_kind { RECORD_LP, RECORD_CHANNEL, RECORD_EVENT };

enum {
    WORD = sizeof(uint64_t),
    MOST_RECORD_WORDS = (1 << 30) - 1,
    CARGO_BLOCK = 1 << 18 /* bytes that are worth handing on */
};

struct record {
    pdes_lp_id lp;
    uint32_t tag; /* its kind, plus 4 times its size in words */
};

static inline enum record_kind record_kind(const struct record *record)
{
    return (enum record_kind)(record->tag % 4);
}

static inline size_t record_size(const struct record *record)
{
    return (size_t)(record->tag / 4) * WORD;
}

/* What the LP carries follows it, padded with zeros like all that follows a record. */
struct lp_record {
    struct record head;
    pdes_random random;
    uint64_t serial, digest;
};

/* Of an ordered channel that starts at the LP and has been used. */
struct channel_record {
    struct record head;
    pdes_channel id; /* as the LP names it */
    uint32_t unused;
    double latest;
};

/* Follows that, if the channel has a promise or a handshake. */
struct terms_record {
    double promised_time, promised_delay;
    uint64_t allowance;
};

/* Of an event for the LP. The payload follows it. */
struct event_record {
    struct record head;
    struct key key;
    pdes_channel channel;
    uint32_t kind;
    uint32_t traits;
    uint32_t unused;
};

/* Of a pending event. The LP's record would be one more cache miss. */
static inline pdes_lp_id lp_of(const struct rank *rank, const struct event *event)
{
    return rank->process_map.consecutive > 0 ? rank->process_map.first + event->target
                                             : rank->processes[event->target].id;
}

/* ---- pack.c ---- */

/* Set all but `bytes`, and free that afterwards. */
struct packer {
    /* Takes whole records from `bytes`, which is then emptied. False after a failure. */
    bool (*take)(const struct buffer *bytes, void *context);
    void *context;
    struct failure *failure;
    double time; /* for `carry` handlers */
    const struct placement
        *placement; /* unless NULL, events that it leaves on the rank are skipped */
    struct buffer bytes;
};

/* Copies all LPs of a paused rank. What a `carry` handler does wrong also fails the rank. */
bool pd_pack(struct rank *rank, struct packer *packer);

/* ---- unpack.c: these fail the rank, and trust no byte ---- */

/* The record at `offset`; NULL if it is not whole, or its LP is not among `lps`. */
const struct record *pd_record_at(const void *cargo, size_t size, size_t offset, uint32_t lps);

/* For a rank that has just been built, and is to go on from `time`. */
void pd_begin_unpacking(struct rank *rank, double time);
/* For a record of one of its LPs. */
void pd_unpack(struct rank *rank, const struct record *record);
void pd_end_unpacking(struct rank *rank);
/* In place of their records: takes the events of its LPs out of the list of the rank that it
 * replaces, whose store it has, and frees the others. */
void pd_inherit_events(struct rank *rank, struct rank *old);

/* ---- carry.c ---- */

/* What the `carry` handler that is running works on. */
struct luggage {
    struct packer *packer;     /* NULL as the LP arrives */
    const char *next, *end;    /* and then: what is left */
    unsigned char *is_carried; /* NULL, or for each word of the state */
};

/* Carries the LP's state, by its handler or as it is. */
void pd_carry_state(struct rank *rank, struct process *process, double time,
                    struct luggage *luggage);
/* As an LP arrives: the next `size` bytes where they lie, or NULL after a failure. */
const void *pd_take_luggage(struct rank *rank, size_t size);
/* The luggage of the running handler; NULL, and a failure, if that is no `carry` handler. */
struct luggage *pd_luggage(struct rank *rank, const char *function);

/* Under `shuffle`, when an LP has arrived: fails `rank` if the state has lost a field, or taken a
 * pointer along. */
void pd_check_arrival(struct rank *rank, struct process *process, struct rank *origin, double time);

#endif
