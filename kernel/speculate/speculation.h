/* Speculation without risk, after Steinman's breathing time buckets: what a rank sees of it.
 *
 * A rank *attempts* events beyond its horizon. It saves the LP first, and keeps to itself all that
 * could not be taken back. An attempt is *committed* at the very point at which a rank that had
 * waited would run the event, and *undone* if an earlier event for its LP turns up before that. So
 * other ranks see a conservative rank. But it can tell them what it is going to send, where that
 * one knows only what it could. doc/architecture.md has the argument in full. */
#ifndef KERNEL_SPECULATION_H
#define KERNEL_SPECULATION_H

#include "rank/rank.h"

/* ---- ahead.c ---- */

/* For all ranks alike, while they are paused, under a policy with windows. They then send no
 * nulls. A lack of memory fails the rank. */
void pd_speculation_switch(struct rank *rank, bool on);
void pd_speculation_free(struct rank *rank);

/* pd_run_events() for a rank that speculates: commits, runs what is safe, and attempts what lies
 * beyond. It returns how many handlers it has called. */
uint32_t pd_run_ahead(struct rank *rank, uint32_t budget, double start);
/* Whether it could attempt another event. */
bool pd_can_run_ahead(struct rank *rank);

/* The same two for any rank. All below is for one whose `speculation` is not NULL. */
static inline uint32_t run_due(struct rank *rank, uint32_t budget, double start)
{
    return (rank->speculation != NULL ? pd_run_ahead : pd_run_events)(rank, budget, start);
}

static inline bool can_run_ahead(struct rank *rank)
{
    return rank->speculation != NULL && pd_can_run_ahead(rank);
}

/* ---- history.c ---- */

/* The key of the earliest attempt, or KEY_NEVER. */
struct key pd_first_attempt(const struct rank *rank);
/* The earliest message that an attempt holds back, or KEY_NEVER. */
struct key pd_first_held(const struct rank *rank);

/* ---- attempt.c ---- */

/* Puts the rank back as it was before the handler of an attempt, also one that has not returned. */
void pd_leave_attempt(struct rank *rank);

/* ---- undo.c ---- */

void pd_undo_all(struct rank *rank);

/* ---- effects.c: what the handler of an attempt does ---- */

/* Such a handler finds `end_of_time` at 0. That turns its sends off the usual path, which so needs
 * no test of its own. */
static inline bool is_attempting(const struct rank *rank)
{
    return rank->attempt != NULL;
}

/* False after a failure. The first two come before the change, which must then not be made. */
bool pd_note_made(struct rank *rank, struct event *event);
bool pd_note_terms(struct rank *rank, struct channel *channel);
bool pd_cancel_for_now(struct rank *rank, struct event *event);
/* Takes over an event for another rank, until it gives the same to pd_send_held(). */
bool pd_hold(struct rank *rank, struct event *event, const struct channel *channel, pdes_mesh mesh);
void pd_hold_span(struct rank *rank, double begin, double end);

#endif
