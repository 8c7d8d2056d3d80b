#include "speed_cases.h"

#include <stddef.h>

static const struct phold w1 = {1024, 16, 0.25, 0.1};
static const struct phold w2 = {1024, 16, 0.25, 0.001};
static const struct phold w3 = {262144, 4, 0.1, 0.1};
static const struct phold w4 = {64, 1, 0.5, 0.01};
static const struct phold large = {2621440, 4, 0.1, 0.1};
static const struct phold equal = {1024, 16, 0.25, 1};

#define CQN "cqn --tandems 64 --queues 50 --switch-delay 100"
#define MPI " --transport mpi"

/* Runs that are compared stand together. The slower programs get shorter runs, so that most take
 * about half a second. */
const struct speed_run speed_runs[SPEED_RUNS] = {
    {"w1-ross", PROGRAM_ROSS, 2, 150, &w1, ""},
    {"w1-2-mpi", PROGRAM_PDES, 2, 1000, &w1, MPI},
    {"w1-2", PROGRAM_PDES, 2, 1000, &w1, ""},
    {"w1-1", PROGRAM_PDES, 1, 1000, &w1, ""},
    {"w1-ns3", PROGRAM_NS3, 1, 200, &w1, ""},
    {"w1-4", PROGRAM_PDES, 4, 1000, &w1, ""},
    {"equal-1", PROGRAM_PDES, 1, 500, &equal, ""},
    {"far-1", PROGRAM_PDES, 1, 500, &w1, "--far 0.1"},
    {"cancel-1", PROGRAM_PDES, 1, 300, &w1, "--cancel 0.9"},

    {"w2-ns3", PROGRAM_NS3, 1, 200, &w2, ""},
    {"w2-1", PROGRAM_PDES, 1, 800, &w2, ""},
    {"w2-2", PROGRAM_PDES, 2, 600, &w2, ""},
    {"w2-ross", PROGRAM_ROSS, 2, 80, &w2, ""},

    {"w3-ross", PROGRAM_ROSS, 2, 3, &w3, ""},
    {"w3-2-mpi", PROGRAM_PDES, 2, 10, &w3, MPI},
    {"w3-2", PROGRAM_PDES, 2, 10, &w3, ""},
    {"w3-1", PROGRAM_PDES, 1, 10, &w3, ""},
    {"w3-ns3", PROGRAM_NS3, 1, 3, &w3, ""},
    {"large-1", PROGRAM_PDES, 1, 2, &large, ""},

    {"w4-ns3", PROGRAM_NS3, 1, 60000, &w4, ""},
    {"w4-1", PROGRAM_PDES, 1, 150000, &w4, ""},
    {"w4-2", PROGRAM_PDES, 2, 25000, &w4, ""},
    {"w4-ross", PROGRAM_ROSS, 2, 6000, &w4, ""},

    {"cqn-2-mpi", PROGRAM_PDES, 2, 30000, NULL, CQN MPI},
    {"cqn-1", PROGRAM_PDES, 1, 30000, NULL, CQN},
    {"cqn-2", PROGRAM_PDES, 2, 30000, NULL, CQN},

    {"ring-2", PROGRAM_PDES, 2, 200000, NULL, "ring --lps 2 --delay 0.001 --hold 1"},
    {"pingpong", PROGRAM_PINGPONG, 2, 400000, NULL, ""},
};

const struct speed_case speed_cases[SPEED_CASES] = {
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
    {"w3-memory", "w3-1", NULL, MEMORY, 120, "peak memory in MB"},
    {"w3-setup", "w3-1", NULL, SETUP_TIME, 0.3, "set-up in seconds"},
    {"large-memory", "large-1", "w3-1", MEMORY, 11, "memory, 10 times the LPs / W3"},
    {"large-time", "large-1", "w3-1", EVENT_TIME, 2, "event time, 10 times the LPs / W3"},
    {"equal-queue", "equal-1", "w1-1", EVENT_TIME, 3, "event time, all times equal / W1"},
    {"far-queue", "far-1", "w1-1", EVENT_TIME, 3, "event time, near and far timers / W1"},
    {"cancel-queue", "cancel-1", "w1-1", EVENT_TIME, 3, "event time, 90% cancel a timer / W1"},
};
