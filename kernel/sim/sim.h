/* A simulation: the ranks that this process hosts, and what it takes to run them. */
#ifndef KERNEL_SIM_H
#define KERNEL_SIM_H

#include "balance/balance.h"
#include "base/system.h"
#include "rank/rank.h"
#include "sim/merge.h"
#include "transport/solo.h"
#include "transport/team.h"
#include "transport/virtual.h"
#include "transport/world.h"

/* What each rank tells the others after a run. */
struct account {
    struct counters counters;
    uint64_t pending, dropped_spans, rules_hash;
    struct key last_event;
    struct key failed_at; /* as the key of a note; KEY_NEVER unless this rank met the failure */
    double end, paused_at;
    double seconds;
    pdes_rank_summary summary;
    bool failed;
};

/* The lowest rank with each kind of trouble, or PDES_NONE. */
struct caveats {
    uint32_t odd_arithmetic, without_rings;
};

/* How the spans of a real rank are moved to the time axis that all ranks share. */
struct alignment {
    double elapsed; /* on that axis, in earlier runs */
    size_t spans;   /* that have been moved */
    struct clock_offset before;
};

/* What a restored simulation had done before. */
struct past {
    uint64_t events, digest, remote_events, nulls;
    double seconds, virtual_time;
};

struct traffic {
    uint64_t events, nulls;
};

/* Seconds in which a real rank has wanted a processor, and has had one. */
struct usage {
    double awake, running;
};

/* There is one for each power of two up to the number of ranks. */
enum { TEAMS = 33 };

struct pdes_sim {
    pdes_world *world;
    struct plan plan;
    pdes_machine costs;
    bool built, started;
    bool lost_notes; /* so no later ones are delivered */
    bool warned_of_crawl, warned_of_silence, warned_of_rounding;

    struct rank *ranks; /* none on a spare rank, several on a virtual machine */
    uint32_t hosted;    /* those of them that work; the others only keep their figures */
    uint32_t kept;
    uint32_t homes;            /* ranks that have LPs at first, and so may work */
    struct team *team;         /* of the working ranks */
    struct team *teams[TEAMS]; /* all that have been, by team_slot() */
    uint64_t formed;           /* a bit for each, also where this rank is no member */
    struct transport *cluster;
    struct solo solo;
    struct virtual_machine machine;

    double until;     /* of the latest run */
    double halt;      /* the time at which all ranks are to meet on the way, or INFINITY */
    double paused_at; /* where they have met and ended the run, or INFINITY */
    double origin;  /* subtracted from the wall clock, gives the seconds spent in the event loop */
    double seconds; /* spent there in earlier runs */
    double note_seconds; /* of all that, in delivering notes, which no rank can help with */
    double next_progress;
    double longest_step;
    struct waiter waiter;
    uint32_t budget; /* events in a step */

    bool pause_wanted;  /* by this process, in this run */
    uint64_t next_move; /* under `shuffle`, in events */

    struct balancer *balancer; /* NULL if LPs stay where they are */
    struct usage usage;        /* in this leg */
    struct traffic asleep;     /* of the ranks that do not work now */
    uint64_t moves;            /* on all ranks */
    bool advises;              /* see advice.c */
    double advised;            /* the seconds at the last look; INFINITY once it has warned */

    struct past past;
    struct key first_note; /* those before it were delivered before a checkpoint */

    uint64_t injections;
    struct key earliest_injected; /* since the last run */

    pdes_summary summary;
    uint64_t digest;          /* the sum from which that of the summary is made */
    uint64_t rules_hash;      /* of the channels that rules give */
    struct key last_event;    /* of all ranks */
    double end;               /* the earliest that the model has called, or INFINITY */
    struct account *accounts; /* for all ranks, spare ones too */
    struct peak_memory peak_memory;
    struct caveats caveats;
    struct alignment alignment;
    struct buffer explanation;
    struct merge merge;
    struct buffer held; /* of buffers: the items of visits that are nested, or were cut short */
    struct buffer fold, own_fold; /* of a reduction: over all ranks, and over one subtree */

    /* While the caller's code runs inside a collective function: the rest of that function. */
    void (*unfinished)(pdes_sim *sim);
    struct failure failure;
};

static inline bool is_virtual(const pdes_sim *sim)
{
    return sim->plan.options.virtual_ranks > 0;
}

static inline pdes_status status_of(const pdes_sim *sim)
{
    return sim != NULL ? sim->failure.status : PDES_NO_MEMORY;
}

static inline struct hosts hosts_of(const pdes_sim *sim)
{
    return (struct hosts){sim->ranks, pdes_world_rank(sim->world), sim->hosted};
}

/* Balancing halves the working ranks, so no two of their numbers share a slot. */
static inline unsigned team_slot(uint32_t ranks)
{
    return ranks > 1 ? (unsigned)ilogb(ranks - 1) + 1 : 0;
}

/* Of all ranks that may work. */
static inline struct team *whole_team(const pdes_sim *sim)
{
    return sim->teams[team_slot(sim->homes)];
}

/* ---- create.c ---- */

/* Collective: makes the ranks of the plan's placement, with their channels, links and transport.
 * Their LPs are empty. Any earlier `ranks` are left to the caller. */
bool pd_seat_ranks(pdes_sim *sim);
void pd_free_ranks(struct rank *ranks, uint32_t count);

/* ---- shuffle.c ---- */

/* On a virtual machine whose ranks have halted at `time`: swaps some LPs, and carries all of them
 * over to new ranks. */
bool pd_shuffle_lps(pdes_sim *sim, double time);

/* ---- advance.c ---- */

/* Every collective function starts with this. If an exception or a longjmp has cut the last one
 * short, the other ranks are still in it: this fails the simulation, and sees that call out. */
void pd_finish_abandoned(pdes_sim *sim);
/* The same, and then runs the `start` handlers unless a run has. False for NULL or a failure. */
bool pd_ensure_started(pdes_sim *sim);

/* ---- caveats.c ---- */

/* Collective, once the ranks are connected. */
void pd_find_caveats(pdes_sim *sim);
void pd_tell_caveats(const pdes_sim *sim);

/* ---- visit.c ---- */

enum visit { VISIT_RECORDS, VISIT_TOTALS, VISIT_SPANS, VISITS };

/* Collective: whether all ranks ask for the same, and none has a `mistake`, which may be NULL. */
bool pd_begin_visit(pdes_sim *sim, enum visit visit, uint64_t detail, const char *mistake);
/* Collective: follows it, and makes a failure of the merge that of the simulation. */
void pd_end_visit(pdes_sim *sim);
/* Collective: a whole visit, to a stream of which only the functions and context are set. */
pdes_status pd_visit(pdes_sim *sim, enum visit visit, pdes_audience audience, struct stream stream);
/* The same for all ranks, which hold the items until the visit has ended. So `show` may call the
 * simulation again, or never return. */
pdes_status pd_visit_afterwards(pdes_sim *sim, enum visit visit, struct stream stream);
/* Frees all but the first `level` buffers of `held`. */
void pd_release_held(pdes_sim *sim, size_t level);

/* ---- collect.c ---- */

/* Runs one `report` handler. A failure becomes that of the merge. */
bool pd_report_lp(pdes_sim *sim, struct rank *rank, uint32_t position, struct buffer *records);

static inline pdes_record record_of(const struct item *item)
{
    return (pdes_record){item->lp, item->kind, item + 1, item->size};
}

/* ---- notes.c ---- */

/* Collective over the working ranks, which have paused: with the earliest event at `time`, or after
 * a run has been summarised. A failure becomes that of a rank. */
void pd_deliver_notes_before(pdes_sim *sim, double time);
void pd_deliver_last_notes(pdes_sim *sim);

/* ---- trace.c ---- */

/* Collective over the team: before the ranks are driven, and after. */
void pd_trace_begin_run(pdes_sim *sim);
void pd_trace_end_run(pdes_sim *sim, double began);

/* ---- options.c ---- */

/* Checks the model and the options, and fills in the plan's copies of them. */
bool pd_read_options(pdes_sim *sim, const pdes_model *model, const pdes_options *options);
/* Collective: fails unless all ranks were given the same. */
bool pd_check_same_everywhere(pdes_sim *sim);
/* Collective: whether no rank has failed, and all have the same `request`, which is not negative.
 * If not, all get one failure, such as that a rank does this `deed` "than rank 0". */
bool pd_is_same_everywhere(pdes_world *world, double request, struct failure *failure,
                           const char *deed);

/* ---- drive_real.c, drive_virtual.c ---- */

/* Step the hosted ranks until they have paused. */
void pd_drive_real(pdes_sim *sim);
void pd_drive_virtual(pdes_sim *sim);

/* ---- watch.c ---- */

/* Calls the callbacks that are due, and warns of a crawl. `now` is the wall clock. */
void pd_watch(pdes_sim *sim, double now);
/* The same for a rank that sleeps, with the others at `time`. */
void pd_watch_asleep(pdes_sim *sim, double time);
/* For a real rank, `silence` seconds after the last reduction ended. */
void pd_watch_for_silence(pdes_sim *sim, double silence);
/* After a run, once the accounts are up to date. */
void pd_warn_of_rounding(pdes_sim *sim);

/* ---- summary.c ---- */

/* Makes the first failure of a hosted rank that of the simulation. */
void pd_adopt_failure(pdes_sim *sim);
/* Collective: agrees on any failure, and brings the summaries up to date. A rank that comes early
 * sleeps. */
void pd_summarise(pdes_sim *sim);

#endif
