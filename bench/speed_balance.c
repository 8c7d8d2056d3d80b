/* The cases of `speed` for balancing. With them an event loop takes a second or more. */
#include "speed_cases.h"

#define OFF "--balance off"
#define HOT "graph --shape grid --hot 10 --hot-period 100"

struct workload {
    const char *name;
    double length;
    const struct phold *phold;
    const char *model, *manner;
};

/* A second rank cannot help these. */
static const struct workload sequential[] = {
    {"w2", 2500, .phold = &speed_w2},
    {"w4", 5e5, .phold = &speed_w4},
    {"z", 2500, .phold = &speed_z},
    {"bus", 2e7, .model = "bus --group 8:0.05 --group 4:0.1 --warmup 0"},
    {"forkjoin", 2e5, .model = "forkjoin --case vcp1 --warmup 0"},
    {"multiprocessor", 5e6, .model = "multiprocessor --references 100000000"},
    {"call-centre", 3e6, .model = "call-centre.yaml --warmup 0"},
    {"production-line", 2e6, .model = "production-line.yaml --warmup 0"},
    {"replay", 5e5, .model = "replay.yaml --warmup 0"},
    {"striped-disks", 2.5e7, .model = "striped-disks.yaml --warmup 0"},
    {"tandems", 2e7, .model = "tandems.yaml --warmup 0"},
    {"time-sharing", 3e5, .model = "time-sharing.yaml --warmup 0"},
    {"web-shop", 1e5, .model = "web-shop.yaml --warmup 0"},
};

/* These have no need of balancing. */
static const struct workload parallel[] = {
    {"w1", 4000, .phold = &speed_w1},
    {"w3", 40, .phold = &speed_w3},
    {"cqn", 80000, .model = "cqn --tandems 64 --queues 50 --switch-delay 100"},
    {"graph", 6000, .model = "graph"},
    {"dragonfly", 2000, .model = "dragonfly"},
};

/* On these the best of waiting, speculating and one rank is not always the same. */
static const struct workload doubtful[] = {
    {"z-work0", 2500, .phold = &speed_z, .manner = ""},
    {"z-work1", 120, .phold = &speed_z, .manner = "--work 1"},
    {"z-work10", 12, .phold = &speed_z, .manner = "--work 10"},
    {"w4-work0", 5e5, .phold = &speed_w4, .manner = ""},
    {"w4-work1", 25000, .phold = &speed_w4, .manner = "--work 1"},
    {"w4-work10", 3000, .phold = &speed_w4, .manner = "--work 10"},
};

static struct speed_run run_of(const struct speed_plan *plan, const struct workload *workload,
                               const char *family, const char *name, unsigned ranks,
                               const char *manner)
{
    return (struct speed_run){
        bench_format(plan->bench, "%s-%s-%s", workload->name, family, name),
        PROGRAM_PDES,
        ranks,
        workload->length,
        workload->phold,
        workload->model,
        .manner =
            bench_format(plan->bench, "%s %s", workload->manner ? workload->manner : "", manner)};
}

static void add_ratio(struct speed_plan *plan, struct speed_run run, const char *references,
                      enum quantity quantity, double target, const char *description)
{
    speed_add_case(plan, (struct speed_case){run.name, speed_add_run(plan, run), references,
                                             quantity, target, description});
}

static void add_folded(struct speed_plan *plan, const struct workload *workload)
{
    const char *const one = speed_add_run(plan, run_of(plan, workload, "fold", "1", 1, ""));
    const unsigned most = workload->phold == &speed_w2 ? 8 : 2;
    for (unsigned ranks = 2; ranks <= most; ranks *= 2)
        add_ratio(plan,
                  run_of(plan, workload, "fold", bench_format(plan->bench, "%u", ranks), ranks, ""),
                  one, RATE, 0.9, bench_format(plan->bench, "rate on %u ranks / 1 rank", ranks));
}

static void add_cost(struct speed_plan *plan, const struct workload *workload)
{
    const char *const off = speed_add_run(plan, run_of(plan, workload, "balance", "off", 2, OFF));
    add_ratio(plan, run_of(plan, workload, "balance", "cost", 2, ""), off, RATE, 0.97,
              "rate on 2 ranks / with " OFF);
}

/* One rank sets the pace, and a choice that takes twice as long is not the best. */
static void add_choice(struct speed_plan *plan, const struct workload *workload)
{
    const char *const one = speed_add_run(plan, run_of(plan, workload, "choice", "one", 1, ""));
    struct speed_run others[] = {
        run_of(plan, workload, "choice", "wait", 2, OFF),
        run_of(plan, workload, "choice", "speculate", 2, "--policy speculate")};
    const char *all = one;
    for (size_t i = 0; i < COUNT(others); i++) {
        others[i].pacer = one;
        others[i].patience = 1;
        all = bench_format(plan->bench, "%s %s", all, speed_add_run(plan, others[i]));
    }
    add_ratio(plan, run_of(plan, workload, "choice", "auto", 2, ""), all, RATE, 0.9,
              "rate of auto / the best choice");
}

static void add_moving_load(struct speed_plan *plan)
{
    static const struct workload hot = {"hot", 100, .model = HOT};
    const char *const one = speed_add_run(plan, run_of(plan, &hot, "balance", "1", 1, ""));
    add_ratio(plan, run_of(plan, &hot, "balance", "ranks", 2, ""), one, RATE, 1.7,
              "rate on 2 ranks / 1 rank");
    struct speed_run fixed = run_of(plan, &hot, "balance", "fixed", 1, "--virtual 32");
    struct speed_run moved =
        run_of(plan, &hot, "balance", "virtual", 1, "--virtual 32 --balance on");
    fixed.once = moved.once = true;
    add_ratio(plan, moved, speed_add_run(plan, fixed), VIRTUAL_TIME, 0.5,
              "time on 32 virtual ranks / fixed");
}

static void add_disturbed(struct speed_plan *plan, const char *name, unsigned core)
{
    static const struct workload w3 = {"w3", 160, .phold = &speed_w3};
    const char *const family = bench_format(plan->bench, "disturbed-%s", name);
    struct speed_run off = run_of(plan, &w3, family, "off", 2, OFF);
    struct speed_run balanced = run_of(plan, &w3, family, "balance", 2, "");
    off.busy_core = balanced.busy_core = core;
    add_ratio(plan, balanced, speed_add_run(plan, off), RATE, 1.25,
              "rate beside a busy process / with " OFF);
}

static void add_phases(struct speed_plan *plan)
{
    static const struct speed_run runs[] = {{"phases-one", PROGRAM_PHASES, 1, 1600, .manner = ""},
                                            {"phases-wait", PROGRAM_PHASES, 2, 1600, .manner = OFF},
                                            {"phases-auto", PROGRAM_PHASES, 2, 1600, .manner = ""}};
    for (size_t i = 0; i < COUNT(runs); i++)
        speed_add_run(plan, runs[i]);
    speed_add_case(plan, (struct speed_case){"phases-balance-first", "phases-auto",
                                             "phases-one phases-wait", FIRST_HALF, 1.15,
                                             "time / the best choice"});
    speed_add_case(plan, (struct speed_case){"phases-balance-second", "phases-auto",
                                             "phases-one phases-wait", SECOND_HALF, 1.15,
                                             "time / the best choice"});
}

void speed_add_balancing(struct speed_plan *plan)
{
    for (size_t i = 0; i < COUNT(sequential); i++)
        add_folded(plan, &sequential[i]);
    for (size_t i = 0; i < COUNT(parallel); i++)
        add_cost(plan, &parallel[i]);
    for (size_t i = 0; i < COUNT(doubtful); i++)
        add_choice(plan, &doubtful[i]);
    add_moving_load(plan);
    add_disturbed(plan, "first", 1);
    add_disturbed(plan, "second", 2);
    add_phases(plan);
}
