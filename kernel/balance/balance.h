/* Balancing. A run is cut into *legs*. After each, the working ranks halt at one time for a
 * *review*: rank 0 gets their measurements, and gives an *order*. If that moves LPs, all ranks of
 * the world carry it out in a *meeting*, for which those without LPs are woken. */
#ifndef KERNEL_BALANCE_H
#define KERNEL_BALANCE_H

#include "balance/story.h"
#include "rank/rank.h"

/* What the ranks add up for rank 0, after the figures by block and by rank. */
enum total { TOTAL_EVENTS, TOTAL_ITEMS, TOTAL_BYTES, TOTAL_FAILURES, TOTALS };

struct order {
    bool meets; /* false in the one that tells the sleepers that the run is over */
    bool moves; /* the owners of the blocks follow it */
    bool speculates, by_windows, lost_notes;
    uint32_t ranks;
    double time, end; /* of the halt, and the earliest that the model has called */
    double until;     /* where the next leg ends */
    double bytes;     /* that the LPs take, all together */
};

struct balancer {
    double *readings;   /* by block; three figures by rank; the totals */
    uint32_t *owners;   /* by block, for a meeting */
    double until;       /* where the leg ends */
    bool given_up;      /* memory was too short for a move */
    double first_bytes; /* of this process, before it had LPs */

    /* On rank 0 */
    struct judge judge;
    struct story story;
    double time;                       /* simulated, at which the leg began */
    double began;                      /* and by the clock */
    double overdue;                    /* when to end it wherever it is */
    double met;                        /* the last meeting */
    double move_seconds, item_seconds; /* as real moves have shown */
    bool by_windows;                   /* as the last race stood */
    pdes_random chance;
};

/* ---- setup.c ---- */

/* Why LPs stay where they are, for a message, or NULL if they are balanced. */
const char *pd_why_fixed(const pdes_sim *sim, const char **cure);
/* Once LPs are placed: sets `balancer` if they are to be balanced. False if memory is short. */
bool pd_begin_balancing(pdes_sim *sim);
void pd_end_balancing(pdes_sim *sim);

/* ---- review.c ---- */

/* Whether the leg should have ended by `clock`, which is that of the run. */
bool pd_leg_is_overdue(const pdes_sim *sim, double clock);
/* Collective over the working ranks, which have halted at `time`. This one may be asleep
 * afterwards. False if the simulation has failed in a meeting, which ends the run on all ranks. */
bool pd_review(pdes_sim *sim, double time);
/* By the costs of a virtual machine, what a move takes that leaves a rank so many `items`. */
double pd_virtual_move_seconds(const pdes_sim *sim, double items);
/* LPs, events and the like, weighed by what it takes to move them. */
double pd_count_items(const struct rank *rank);

/* ---- chance.c ---- */

/* In place of the judge, under `shuffle`. */
void pd_order_at_random(pdes_sim *sim, struct order *order);

/* ---- meeting.c ---- */

/* On the working ranks: calls one, and returns as pd_review(). */
bool pd_call_meeting(pdes_sim *sim, struct order order);
/* On the others: waits for one. False when the run is over. */
bool pd_sleep(pdes_sim *sim);
/* On the working ranks, when it is. */
void pd_dismiss_sleepers(pdes_sim *sim);

/* ---- advice.c: for real ranks whose LPs stay where they are ---- */

/* On rank 0, now and then: stops the ranks if it is time to see how they do. */
void pd_ask_for_advice(pdes_sim *sim, double seconds);
/* Collective over the working ranks, whenever they have stopped. */
void pd_advise(pdes_sim *sim);

#endif
