/* Lengths are chosen so that most event loops take 0.2 to 0.5 s. */
#include "speed_cases.h"

#include <string.h>

const struct phold speed_w1 = {1024, 16, 0.25, 0.1};
const struct phold speed_w2 = {1024, 16, 0.25, 0.001};
const struct phold speed_w3 = {262144, 4, 0.1, 0.1};
const struct phold speed_w4 = {64, 1, 0.5, 0.01};
const struct phold speed_z = {1024, 16, 0.25, 0};
static const struct phold large = {2621440, 4, 0.1, 0.1};
static const struct phold staying = {3, 1, 0, 0.001};
static const struct phold straying = {3, 1, 0.0001, 0.001};
static const struct phold equal = {1024, 16, 0.25, 1};

#define CQN "cqn --tandems 64 --queues 50 --switch-delay "
#define SWITCHES "cqn --tandems 512 --queues 2 --switch-delay 1 --warmup 0"
#define HUB "graph --shape star --lps 1000001"
#define RING "ring --lps 2 --delay 0.001 --hold 1"
#define MILLION "graph --lps 1000000 --degree "
#define TANDEMS "tandems.yaml --set lines=200 --set length=500 --warmup 0"
#define MPI .manner = "--transport mpi"
#define FIXED .manner = "--balance off"
#define WINDOW .manner = "--policy window"

/* ---- Single runs and cases ------------------------------------------------------------------ */

static const struct speed_run single_runs[] = {
    {"w1-ross", PROGRAM_ROSS, 2, 150, .phold = &speed_w1},
    {"w1-2-mpi", PROGRAM_PDES, 2, 600, &speed_w1, MPI},
    {"w1-2", PROGRAM_PDES, 2, 600, .phold = &speed_w1},
    {"w1-1", PROGRAM_PDES, 1, 600, .phold = &speed_w1},
    {"w1-baseline", PROGRAM_BASELINE, 1, 600, .phold = &speed_w1},
    {"w1-ns3", PROGRAM_NS3, 1, 120, .phold = &speed_w1},
    {"w1-4", PROGRAM_PDES, 4, 600, .phold = &speed_w1},
    {"equal-1", PROGRAM_PDES, 1, 500, .phold = &equal},
    {"far-1", PROGRAM_PDES, 1, 500, &speed_w1, .model = "--far 0.1"},
    {"cancel-1", PROGRAM_PDES, 1, 300, &speed_w1, .model = "--cancel 0.9"},

    {"w2-ns3", PROGRAM_NS3, 1, 120, .phold = &speed_w2},
    {"w2-baseline", PROGRAM_BASELINE, 1, 500, .phold = &speed_w2},
    {"w2-1", PROGRAM_PDES, 1, 500, .phold = &speed_w2},
    {"w2-2", PROGRAM_PDES, 2, 500, .phold = &speed_w2},
    {"w2-ross", PROGRAM_ROSS, 2, 80, .phold = &speed_w2},

    {"w3-ross", PROGRAM_ROSS, 2, 3, .phold = &speed_w3},
    {"w3-2-tcp", PROGRAM_HOSTS, 2, 10, .phold = &speed_w3},
    {"w3-2-mpi", PROGRAM_PDES, 2, 10, &speed_w3, MPI},
    {"w3-2", PROGRAM_PDES, 2, 10, .phold = &speed_w3},
    {"w3-1", PROGRAM_PDES, 1, 10, .phold = &speed_w3},
    {"w3-baseline", PROGRAM_BASELINE, 1, 10, .phold = &speed_w3},
    {"w3-ns3", PROGRAM_NS3, 1, 3, .phold = &speed_w3},
    {"w3-saved", PROGRAM_PDES, 1, 10, .phold = &speed_w3, .checkpointed = true},
    {"large-1", PROGRAM_PDES, 1, 2, .phold = &large},
    {"large-saved", PROGRAM_PDES, 1, 2, .phold = &large, .checkpointed = true},

    {"w4-ns3", PROGRAM_NS3, 1, 40000, .phold = &speed_w4},
    {"w4-baseline", PROGRAM_BASELINE, 1, 120000, .phold = &speed_w4},
    {"w4-1", PROGRAM_PDES, 1, 120000, .phold = &speed_w4},
    {"w4-2", PROGRAM_PDES, 2, 25000, .phold = &speed_w4},
    {"w4-ross", PROGRAM_ROSS, 2, 6000, .phold = &speed_w4},

    {"cqn-2-tcp", PROGRAM_HOSTS, 2, 15000, .model = CQN "100"},
    {"cqn-2-mpi", PROGRAM_PDES, 2, 15000, .model = CQN "100", MPI},
    {"cqn-2", PROGRAM_PDES, 2, 15000, .model = CQN "100"},
    {"cqn-1", PROGRAM_PDES, 1, 15000, .model = CQN "100"},
    {"cqn-baseline", PROGRAM_BASELINE, 1, 15000, .model = CQN "100"},

    {"ring-1", PROGRAM_PDES, 1, 6e6, .model = RING},
    {"ring-baseline", PROGRAM_BASELINE, 1, 6e6, .model = RING},
    {"ring-2", PROGRAM_PDES, 2, 200000, .model = RING},
    {"pingpong", PROGRAM_PINGPONG, 2, 400000, .model = ""},

    /* A reduction for every other event. If events can move, a rank is often left without any. It
     * takes three ranks, because one that alone has events needs no reductions. */
    {"busy-3", PROGRAM_PDES, 3, 30000, .phold = &staying, WINDOW},
    {"idle-3", PROGRAM_PDES, 3, 30000, .phold = &straying, WINDOW, .pacer = "busy-3", 20},

    {"switches-window", PROGRAM_PDES, 2, 10000, .model = SWITCHES, WINDOW},
    {"switches-auto", PROGRAM_PDES, 2, 10000, .model = SWITCHES, FIXED, .pacer = "switches-window",
     20},
    {"hub-window", PROGRAM_PDES, 2, 6, .model = HUB, WINDOW},
    {"hub-auto", PROGRAM_PDES, 2, 6, .model = HUB, FIXED, .pacer = "hub-window", 20},

    {"dragonfly-1", PROGRAM_PDES, 1, 400, .model = "dragonfly"},
    {"dragonfly-2", PROGRAM_PDES, 2, 400, .model = "dragonfly"},

    {"part", PROGRAM_PART, 1, .model = ""},
    {"million-1", PROGRAM_PDES, 1, 1.5, .model = MILLION "20"},
    {"million-8", PROGRAM_PDES, 8, 1.5, .model = MILLION "20", .once = true},
    {"sparse-1", PROGRAM_PDES, 1, 1.5, .model = MILLION "10", .once = true},
    {"tandems-1", PROGRAM_PDES, 1, 10, .model = TANDEMS, .once = true},
    {"tandems-8", PROGRAM_PDES, 8, 10, .model = TANDEMS, .once = true},
};

static const struct speed_case single_cases[] = {
    {"w1-ns3", "w1-1", "w1-ns3", RATE, 3, "rate on 1 rank / ns-3"},
    {"w2-ns3", "w2-1", "w2-ns3", RATE, 3, "rate on 1 rank / ns-3"},
    {"w3-ns3", "w3-1", "w3-ns3", RATE, 3, "rate on 1 rank / ns-3"},
    {"w4-ns3", "w4-1", "w4-ns3", RATE, 2, "rate on 1 rank / ns-3"},
    {"w1-ranks", "w1-2", "w1-1", RATE, 1.6, "rate on 2 ranks / 1 rank"},
    {"w3-ranks", "w3-2", "w3-1", RATE, 1.6, "rate on 2 ranks / 1 rank"},
    {"cqn-ranks", "cqn-2", "cqn-1", RATE, 1.6, "rate on 2 ranks / 1 rank"},
    {"w1-mpi", "w1-2-mpi", "w1-1", RATE, 1.4, "the same over MPI alone"},
    {"w3-mpi", "w3-2-mpi", "w3-1", RATE, 1.4, "the same over MPI alone"},
    {"cqn-mpi", "cqn-2-mpi", "cqn-1", RATE, 1.4, "the same over MPI alone"},
    {"w1-ross", "w1-2", "w1-ross", RATE, 8, "rate on 2 ranks / ROSS"},
    {"w2-ross", "w2-2", "w2-ross", RATE, 3, "rate on 2 ranks / ROSS"},
    {"w3-ross", "w3-2", "w3-ross", RATE, 8, "rate on 2 ranks / ROSS"},
    {"w4-ross", "w4-2", "w4-ross", RATE, 3, "rate on 2 ranks / ROSS"},
    {"w1-crowded", "w1-4", "w1-1", RATE, 1, "rate on 4 ranks, 2 cores / 1 rank"},
    {"ring-hop", "ring-2", "pingpong", HOP_TIME, 4, "a hop / MPI's one-way latency"},
    {"w3-memory", "w3-1", "", MEMORY, 120, "peak memory in MB"},
    {"w3-setup", "w3-1", "", SETUP_TIME, 0.3, "set-up in seconds"},
    {"large-memory", "large-1", "w3-1", MEMORY, 11, "memory, 10 times the LPs / W3"},
    {"large-time", "large-1", "w3-1", EVENT_TIME, 2, "event time, 10 times the LPs / W3"},
    {"checkpoint-save", "w3-saved", "", SAVE_TIME, 0.5, "seconds to save W3"},
    {"checkpoint-restore", "w3-saved", "", RESTORE_TIME, 0.5, "seconds to restore it"},
    {"checkpoint-memory", "w3-saved", "w3-1", MEMORY, 1.1, "memory, with / without"},
    {"checkpoint-save-tenfold", "large-saved", "w3-saved", SAVE_TIME, 12, "10 times the LPs / W3"},
    {"checkpoint-restore-tenfold", "large-saved", "w3-saved", RESTORE_TIME, 12, "the same"},
    {"equal-queue", "equal-1", "w1-1", EVENT_TIME, 3, "event time, all times equal / W1"},
    {"far-queue", "far-1", "w1-1", EVENT_TIME, 3, "event time, near and far timers / W1"},
    {"cancel-queue", "cancel-1", "w1-1", EVENT_TIME, 3, "event time, 90% cancel a timer / W1"},
    {"cqn-tcp", "cqn-2-tcp", "cqn-1", RATE, 1.6, "rate on 2 hosts / 1 rank"},
    {"w3-tcp", "w3-2-tcp", "w3-1", RATE, 1.4, "rate on 2 hosts / 1 rank"},
    {"idle-reductions", "idle-3", "busy-3", EVENT_TIME, 10, "event time, a rank idle / all busy"},
    {"switches-window", "switches-auto", "switches-window", RATE, 0.85, "rate, auto / window"},
    {"hub-window", "hub-auto", "hub-window", RATE, 0.85, "rate, auto / window"},
    {"dragonfly-ranks", "dragonfly-2", "dragonfly-1", RATE, 1.7, "rate on 2 ranks / 1 rank"},
    {"million-memory", "million-8", "million-1", MEMORY, 1 / 3., "memory on 8 ranks / 1 rank"},
    {"tandems-memory", "tandems-8", "tandems-1", MEMORY, 1 / 3., "memory on 8 ranks / 1 rank"},
    {"channel-memory", "million-1", "sparse-1", CHANNELS, 48, "bytes for each channel"},
    {"million-setup", "million-1", "", SETUP_TIME, 2, "set-up in seconds"},
    {"part-memory", "part", "", MEMORY, 50, "peak memory in MB"},
    {"part-setup", "part", "", SETUP_TIME, 1, "set-up in seconds"},
};

/* ---- Families ------------------------------------------------------------------------------- */

static const char *const baseline_workloads[] = {"w1", "w2", "w3", "w4", "cqn", "ring"};

/* Each on one rank and on two, with its channels given by a rule and one by one. */
static const struct large_graph {
    const char *name, *options;
    double length;
} large_graphs[] = {
    {"random", "--shape random --degree 20", 50},
    {"random-ordered", "--shape random --degree 20 --ordered", 25},
    {"grid", "--shape grid", 80},
    {"grid-ordered", "--shape grid --ordered", 50},
};

/* Each under auto and under the named policies, on 2 real ranks and on 32 virtual ones. */
static const struct contest {
    const char *name;
    double real_length, virtual_length;
    const char *model;
    const struct phold *phold;
} contests[] = {
    {"random-0", 15, 10, .model = "graph --shape random --lookahead 0"},
    {"random-0.001", 200, 15, .model = "graph --shape random --lookahead 0.001"},
    {"random-0.1", 400, 100, .model = "graph --shape random --lookahead 0.1"},
    {"random-1", 800, 200, .model = "graph --shape random --lookahead 1"},
    {"random-ordered", 400, 150, .model = "graph --shape random --ordered"},
    {"grid-0", 15, 10, .model = "graph --shape grid --lookahead 0"},
    {"grid-0.001", 200, 25, .model = "graph --shape grid --lookahead 0.001"},
    {"grid-0.1", 400, 100, .model = "graph --shape grid --lookahead 0.1"},
    {"grid-1", 800, 200, .model = "graph --shape grid --lookahead 1"},
    {"grid-ordered", 400, 150, .model = "graph --shape grid --ordered"},
    {"star-0", 15, 10, .model = "graph --shape star --lookahead 0"},
    {"star-0.001", 200, 25, .model = "graph --shape star --lookahead 0.001"},
    {"star-0.1", 400, 100, .model = "graph --shape star --lookahead 0.1"},
    {"star-1", 800, 200, .model = "graph --shape star --lookahead 1"},
    {"star-ordered", 400, 150, .model = "graph --shape star --ordered"},
    {"w1", 500, 100, .phold = &speed_w1},
    {"w2", 200, 20, .phold = &speed_w2},
    {"w3", 6, 4, .phold = &speed_w3},
    {"w4", 10000, 1000, .phold = &speed_w4},
    {"w2-0", 20, 5, .phold = &speed_z},
    {"cqn-0", 3000, 2500, .model = CQN "0 --warmup 0"},
    {"cqn-1", 10000, 2500, .model = CQN "1 --warmup 0"},
    {"cqn-100", 10000, 2500, .model = CQN "100 --warmup 0"},
    {"ring-0", 2e5, 1e4, .model = "ring --delay 0"},
    {"ring-0.001", 2e5, 1e4, .model = "ring --delay 0.001"},
    {"ring-1", 4e5, 2e4, .model = "ring --delay 1"},
    {"ring-10", 22e5, 11e4, .model = "ring --delay 10"},
};

/* A named policy that takes twice as long as window is not the best. But the wall time of virtual
 * ranks says less: a policy can win there, and take five times as long to simulate. */
static const struct venue {
    const char *name, *manner, *description;
    unsigned ranks, ring_lps;
    enum quantity quantity;
    double target, patience;
} venues[] = {
    {"real", "", "time, auto / the best policy", 2, 2, EVENT_TIME, 1.15, 2},
    {"virtual", "--virtual 32", "the same on 32 virtual ranks", 1, 64, VIRTUAL_TIME, 1.05, 8},
};
enum { PATIENCE_WITH_AUTO = 20 };

const char *speed_add_run(struct speed_plan *plan, struct speed_run run)
{
    struct speed_run *const runs =
        bench_make_room(plan->bench, plan->runs, plan->run_count, &plan->run_capacity, sizeof run);
    run.model = run.model ? run.model : "";
    run.manner = run.manner ? run.manner : "";
    if (runs) {
        plan->runs = runs;
        runs[plan->run_count++] = run;
    }
    return run.name;
}

void speed_add_case(struct speed_plan *plan, struct speed_case row)
{
    struct speed_case *const cases = bench_make_room(plan->bench, plan->cases, plan->case_count,
                                                     &plan->case_capacity, sizeof row);
    if (cases) {
        plan->cases = cases;
        cases[plan->case_count++] = row;
    }
}

static const char *joined(const struct speed_plan *plan, const char *first, const char *second)
{
    return bench_format(plan->bench, "%s-%s", first, second);
}

static void add_baseline(struct speed_plan *plan, const char *workload)
{
    const char *const name = joined(plan, workload, "baseline");
    speed_add_case(plan, (struct speed_case){name, joined(plan, workload, "1"), name, RATE, 1,
                                             "rate on 1 rank / the baseline"});
}

static void add_large_graph(struct speed_plan *plan, const struct large_graph *graph, bool numbered)
{
    const char *const name = numbered ? joined(plan, graph->name, "numbered") : graph->name;
    const char *const model = bench_format(plan->bench, "graph --lps 100000 %s%s", graph->options,
                                           numbered ? " --numbered" : "");
    const char *const one =
        speed_add_run(plan, (struct speed_run){joined(plan, name, "1"), PROGRAM_PDES, 1,
                                               graph->length, .model = model});
    const char *const two =
        speed_add_run(plan, (struct speed_run){joined(plan, name, "2"), PROGRAM_PDES, 2,
                                               graph->length, .model = model});
    speed_add_case(plan, (struct speed_case){joined(plan, name, "ranks"), two, one, RATE, 1.6,
                                             "rate on 2 ranks / 1 rank"});
}

static bool is_model(const struct contest *contest, const char *name)
{
    return contest->model && strncmp(contest->model, name, strlen(name)) == 0;
}

static const char *add_policy(struct speed_plan *plan, struct speed_run run, const char *policy)
{
    run.name = joined(plan, run.name, policy);
    run.manner = bench_format(plan->bench, "%s --policy %s --balance off", run.manner, policy);
    return speed_add_run(plan, run);
}

static void add_contest(struct speed_plan *plan, const struct contest *contest,
                        const struct venue *venue)
{
    struct bench *const bench = plan->bench;
    const bool exact = venue->quantity == VIRTUAL_TIME;
    struct speed_run run = {.name = joined(plan, contest->name, venue->name),
                            .ranks = venue->ranks,
                            .length = exact ? contest->virtual_length : contest->real_length,
                            .phold = contest->phold,
                            .model = contest->model,
                            .manner = venue->manner,
                            .once = exact};
    if (is_model(contest, "ring"))
        run.model = bench_format(bench, "%s --lps %u", run.model, venue->ring_lps);

    /* Window sets the pace, because at worst it takes one reduction for each event. */
    run.pacer = add_policy(plan, run, "window");
    run.patience = PATIENCE_WITH_AUTO;
    const char *const automatic = add_policy(plan, run, "auto");
    run.patience = venue->patience;
    const char *named = bench_format(bench, "%s %s", run.pacer, add_policy(plan, run, "net"));
    /* Without promises and handshakes, which only cqn has, met and hcl are the same as net. */
    if (is_model(contest, "cqn")) {
        named = bench_format(bench, "%s %s", named, add_policy(plan, run, "met"));
        named = bench_format(bench, "%s %s", named, add_policy(plan, run, "hcl"));
    }
    speed_add_case(plan, (struct speed_case){joined(plan, run.name, "auto"), automatic, named,
                                             venue->quantity, venue->target, venue->description});
}

struct speed_plan speed_plan_make(struct bench *bench)
{
    struct speed_plan plan = {.bench = bench};
    for (size_t i = 0; i < COUNT(single_runs); i++)
        speed_add_run(&plan, single_runs[i]);
    for (size_t i = 0; i < COUNT(single_cases); i++)
        speed_add_case(&plan, single_cases[i]);
    for (size_t i = 0; i < COUNT(baseline_workloads); i++)
        add_baseline(&plan, baseline_workloads[i]);
    for (size_t i = 0; i < COUNT(large_graphs); i++) {
        add_large_graph(&plan, &large_graphs[i], false);
        add_large_graph(&plan, &large_graphs[i], true);
    }
    for (size_t venue = 0; venue < COUNT(venues); venue++)
        for (size_t i = 0; i < COUNT(contests); i++)
            add_contest(&plan, &contests[i], &venues[venue]);
    speed_add_balancing(&plan);
    speed_add_speculation(&plan);
    return plan;
}
