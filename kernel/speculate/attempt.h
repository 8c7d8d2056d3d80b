/* The books that speculation keeps. */
#ifndef KERNEL_ATTEMPT_H
#define KERNEL_ATTEMPT_H

#include "speculate/lead.h"
#include "speculate/speculation.h"

/* In bytes: what all attempts of a rank may keep, and what one may, and the largest saved state. */
enum { MOST_KEPT = 4 << 20, MOST_KEPT_BY_ONE = 1 << 20, LARGEST_SAVED = 256 << 10 };

/* From the payload pools of the rank's store; `data` is NULL if `size` is 0. */
struct block {
    unsigned char *data;
    size_t size;
};

/* The first three have been done, and can be taken back. The others wait for the commit. */
enum effect_kind {
    EFFECT_MADE,
    EFFECT_CANCEL,
    EFFECT_TERMS,
    EFFECT_MESSAGE,
    EFFECT_LINES,
    EFFECT_SPAN
};

struct effect {
    struct effect *next;
    enum effect_kind kind;
    union {
        struct event *event; /* made for this rank, or cancelled */
        struct {
            struct channel *channel;
            double latest, promised_time, promised_delay;
            uint64_t allowance;
        } terms; /* of an ordered channel, as they were */
        struct {
            struct event *event;
            const struct channel *channel;
            pdes_mesh mesh;
        } message;
        struct block lines;
        struct {
            double begin, end;
        } span;
    };
};

/* An event that has been run, and is not committed. */
struct attempt {
    struct key key;
    struct event *event;
    /* Of the same LP, unless that one is committed. Once this is undone, it chains others. */
    struct attempt *earlier;
    struct effect *effects; /* the latest first */
    uint64_t digest;        /* what it adds to the rank's */
    uint32_t instant_events;
    uint32_t weight; /* the bytes that it keeps */
    struct {
        pdes_random random;
        uint64_t serial, digest;
        struct block state;
    } saved;
};

enum { EFFECT_BYTES = CACHE_LINE, ATTEMPT_BYTES = 2 * CACHE_LINE };
static_assert(sizeof(struct effect) <= EFFECT_BYTES && sizeof(struct attempt) <= ATTEMPT_BYTES,
              "they fit the blocks of their pools");

/* The attempts of one LP. Their keys rise in the order in which they were run. */
struct track {
    struct attempt *latest;
    uint32_t count;
    bool waits; /* it has not opted in, or has proved too large to save */
};

/* All attempts of a rank, by key. */
struct history {
    struct buffer all; /* of pointers */
    size_t committed;  /* so many at its start are gone */
    size_t weight;
    struct key first_held;
    bool first_held_is_stale; /* it is then too low */
};

/* What a handler changes in the rank itself, and so must be as before when an attempt is over. */
struct traces {
    struct key now;
    uint64_t digest, lost_delays, instant_events;
    double instant, end;
    size_t notes;
};

struct speculation {
    struct history history;
    struct track *tracks; /* by position */
    struct lead lead;
    struct key shunned;   /* an event whose attempt was given up: it waits until it is safe */
    struct traces before; /* the running attempt */
    struct pool attempts, effects;
    struct buffer packed; /* a state, on its way from a `carry` handler */
};

/* ---- history.c ---- */

static inline size_t history_count(const struct history *history)
{
    return history->all.size / sizeof(struct attempt *) - history->committed;
}

static inline struct attempt *history_at(const struct history *history, size_t index)
{
    return ((struct attempt *const *)history->all.data)[history->committed + index];
}

/* False if memory is short. */
bool pd_history_add(struct history *history, struct attempt *attempt);
void pd_history_remove(struct history *history, const struct attempt *attempt);

/* For a message that is no longer held. */
static inline void history_forget(struct history *history, const struct event *message)
{
    history->first_held_is_stale |= message->key.time == history->first_held.time;
}

/* ---- attempt.c ---- */

/* Attempts the first event of the list, whose LP has no later attempt. False if the LP could
 * not be saved, so that no handler has run. */
bool pd_attempt(struct rank *rank, struct event *event);
/* Commits the earliest attempt. */
void pd_commit_attempt(struct rank *rank);
/* Frees an attempt that has left the history, and whose effects are gone. */
void pd_attempt_free(struct rank *rank, struct attempt *attempt);

/* ---- effects.c ---- */

/* Copies the journal's notes from `start` on into the running attempt. */
void pd_hold_lines(struct rank *rank, size_t start);
/* Each frees the effects. Taking back leaves the events that it has made, to the caller. */
void pd_commit_effects(struct rank *rank, struct attempt *attempt);
void pd_take_back_effects(struct rank *rank, struct attempt *attempt);

/* ---- saving.c ---- */

/* False if the state is too large, or the rank has failed. */
bool pd_save_lp(struct rank *rank, struct process *process, struct attempt *attempt);
void pd_restore_lp(struct rank *rank, struct process *process, const struct attempt *attempt);

/* ---- undo.c ---- */

/* Undoes the attempts of an LP from `key` on, and all that have come of them. */
void pd_undo_from(struct rank *rank, uint32_t position, struct key key);

#endif
