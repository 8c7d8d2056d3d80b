/* A simulation whose ranks have just been seated takes its LPs from cargo. */
#ifndef KERNEL_ARRIVAL_H
#define KERNEL_ARRIVAL_H

#include "move/cargo.h"
#include "sim/sim.h"

/* All that a saved simulation has beside its LPs. Part of the format of checkpoints. */
struct standing {
    uint64_t seed, shape, layout;
    double time, end;
    uint64_t ended, injections;
    struct key last_event, first_note;
    struct past past;
};

/* ---- arrival.c: failures are those of the simulation, on this process alone ---- */

void pd_begin_arrival(pdes_sim *sim, double time, double end);
/* Apart from that, since it calls the user's `follow`, which may throw. */
void pd_resume_journals(pdes_sim *sim, double time);
/* Unpacks the records of hosted ranks, and adds the others to `elsewhere`, by rank. That is NULL if
 * all ranks are hosted. */
bool pd_take_cargo(pdes_sim *sim, const void *cargo, size_t size, struct buffer *elsewhere);
/* Collective: one round, in which `elsewhere` is sent there and unpacked. Returns whether any
 * process has `more`, and none had failed. `elsewhere` may be NULL after a failure. */
bool pd_deal_cargo(pdes_sim *sim, struct buffer *elsewhere, bool more);
void pd_free_dealt(const pdes_sim *sim, struct buffer *elsewhere);
bool pd_end_arrival(pdes_sim *sim);

/* ---- relocate.c ---- */

/* Collective, with the working ranks halted at `time`, and `end` as the model has called it. Takes
 * `placement` over. Call pd_resume_journals() next. If a process has failed, before or in this, all
 * fail, and the LPs stay where they were. */
bool pd_move_lps(pdes_sim *sim, struct placement placement, double time, double end);

/* ---- standing.c ---- */

bool pd_check_movable(const pdes_sim *sim, struct failure *failure);
/* Whether the simulation is sound, has not begun, and is movable. Else it is failed. */
bool pd_check_restorable(pdes_sim *sim);

/* Packs the hosted ranks, between runs. */
bool pd_pack_hosted(pdes_sim *sim, struct packer *packer);
struct standing pd_standing_of(const pdes_sim *sim);

/* Collective. `fill` brings the cargo, unless the types have changed and the simulation is run to
 * the same point instead. `origin` names it in messages. */
void pd_restore(pdes_sim *sim, const struct standing *standing, const char *origin,
                void (*fill)(pdes_sim *sim, const void *source), const void *source);

#endif
