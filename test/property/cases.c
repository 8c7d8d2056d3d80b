/* The property test: a random model gives the events of a plain sequential run, however it is run.
 *
 * A case is the scenario of one seed, run on one rank and then under each named policy and some
 * mixtures, with random ranks, placement, schedule, pauses, moves and checkpoints. Then a mishap is
 * put into it, and it must fail in the same way on any ranks.
 *
 *   cases.test                                on virtual ranks
 *   mpirun -np N cases.test TRANSPORT         on real ranks
 *
 * TRANSPORT is auto or mpi; or mixed, for nodes of two ranks; or gateways, for nodes of four.
 *
 * The environment may set
 *   PDES_CASES        how many cases; the long mode is 100000
 *   PDES_FIRST_CASE   the first seed
 *   PDES_POLICY       speculate, to make just one run of each kind, under that policy
 *   PDES_PATIENCE     the seconds after which one run counts as hung
 *
 * The cases run in a child process, so that a crash or a hang still names its seed. */
#include "property/scratch.h"
#include "property/trial.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { QUICK_CASES = 300, FAILING_TURNS = 2, USUAL_PATIENCE = 60 };

typedef struct campaign {
    uint64_t first, count, patience;
    const char *transport; /* NULL for virtual ranks */
    bool speculates;       /* and leaves out the other policies */
    pdes_checkpoint *checkpoint;
} campaign;

/* What the child leaves for its parent. */
typedef struct notice {
    uint32_t rank;
    uint64_t seed;
    bool finished;
    char folder[SCRATCH_SIZE];
    char way[300];
    char trouble[PDES_MESSAGE_SIZE];
} notice;

static void use_real_ranks(pdes_options *options, const char *transport)
{
    options->virtual_ranks = 0;
    options->machine = NULL;
    options->shuffle &= options->balance == PDES_BALANCE_ON;
    options->keep_affinity = true;
    options->transport = strcmp(transport, "mpi") == 0 ? PDES_TRANSPORT_MPI : PDES_TRANSPORT_AUTO;
    options->ranks_per_node = strcmp(transport, "mixed") == 0      ? 2
                              : strcmp(transport, "gateways") == 0 ? 4
                                                                   : 0;
}

static void begin_watch(const campaign *plan, const setup *way, notice *board)
{
    setup_describe(way, board->way, sizeof board->way);
    alarm((unsigned)plan->patience);
}

/* Runs on one rank, and then `turns` times in other ways. */
static verdict compare_ways(pdes_world *world, const campaign *plan, notice *board,
                            const scenario *plot, const history *past, mishap fault, uint32_t turns)
{
    setup way = setup_plain(plot);
    setup_add_mishap(&way, plot, fault);
    begin_watch(plan, &way, board);
    const verdict plain = trial_run(NULL, plot, past, &way);
    verdict outcome = plain;
    turns = plan->speculates ? 1 : turns;
    for (uint32_t turn = 0; turn < turns && verdict_agrees(&outcome); turn++) {
        way = setup_draw(plot, plan->speculates ? SPECULATIVE_TURN
                                                : (uint32_t)((plot->seed + turn) % TURNS));
        setup_add_mishap(&way, plot, fault);
        way.checkpoint = plan->checkpoint;
        if (plan->transport != NULL)
            use_real_ranks(&way.options, plan->transport);
        begin_watch(plan, &way, board);
        outcome = trial_run(world, plot, past, &way);
        if (!verdict_agrees(&outcome))
            break;
        if (fault.kind == MISHAP_NONE && outcome.digest != plain.digest)
            return (verdict){.differs = true, .text = "the digest is not that of one rank"};
        /* The message of a stop says when it came. */
        if (fault.kind != MISHAP_STOP && strcmp(outcome.text, plain.text) != 0) {
            snprintf(outcome.text + strlen(outcome.text),
                     sizeof outcome.text - strlen(outcome.text), "; one rank gives another error");
            outcome.differs = true;
        }
    }
    return outcome;
}

static bool run_case(pdes_world *world, const campaign *plan, notice *board)
{
    scenario plot;
    scenario_draw(&plot, board->seed);
    const history past = reference_run(&plot);
    verdict outcome = compare_ways(world, plan, board, &plot, &past, (mishap){0}, TURNS);
    if (verdict_agrees(&outcome) && past.count > 0)
        outcome = compare_ways(world, plan, board, &plot, &past, mishap_draw(&plot, &past),
                               FAILING_TURNS);
    if (!verdict_agrees(&outcome))
        memcpy(board->trouble, outcome.text, sizeof board->trouble);
    free(past.entries);
    return verdict_agrees(&outcome);
}

/* Gateways are used only if all ranks have work, so that mode passes over the smaller models. */
static uint64_t next_seed(const pdes_world *world, const campaign *plan, uint64_t seed)
{
    if (plan->transport == NULL || strcmp(plan->transport, "gateways") != 0)
        return seed;
    for (scenario plot;; seed++) {
        scenario_draw(&plot, seed);
        if (plot.lp_count >= pdes_world_size(world) || plot.lp_count == MOST_LPS)
            return seed;
    }
}

static int run_cases(campaign *plan, notice *board)
{
    pdes_world *const world = plan->transport != NULL ? pdes_world_create() : NULL;
    bool agreed = plan->transport == NULL || pdes_world_size(world) > 1;
    if (!agreed)
        snprintf(board->trouble, sizeof board->trouble, "a transport needs several ranks");
    board->rank = pdes_world_rank(world);
    if (board->rank == 0)
        scratch_make(board->folder, world != NULL);
    char folder[SCRATCH_SIZE];
    memcpy(folder, board->folder, sizeof folder);
    pdes_world_broadcast(world, folder, sizeof folder);
    agreed =
        agreed && pdes_checkpoint_open(&plan->checkpoint, world, folder, board->trouble) == PDES_OK;
    for (uint64_t i = 0; i < plan->count && agreed; i++) {
        board->seed = next_seed(world, plan, i == 0 ? plan->first : board->seed + 1);
        agreed = run_case(world, plan, board);
    }
    board->finished = agreed;
    pdes_checkpoint_close(plan->checkpoint);
    pdes_world_destroy(world);
    return agreed ? EXIT_SUCCESS : EXIT_FAILURE;
}

static void explain_failure(int status, const notice *board)
{
    if (board->finished) {
        printf("# all cases agreed, but the process then failed; did it leak?\n");
        return;
    }
    printf("# %s\n", board->way);
    if (board->trouble[0] != '\0')
        printf("# %s\n", board->trouble);
    else if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        printf("# hung\n");
    else
        printf("# crashed, with wait status %d\n", status);
    printf("# to repeat: PDES_FIRST_CASE=%" PRIu64 " PDES_CASES=1\n", board->seed);
}

static bool read_number(const char *name, uint64_t *number)
{
    const char *const text = getenv(name);
    if (text == NULL)
        return true;
    char *end;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return text[0] >= '0' && text[0] <= '9' && *end == '\0' && errno == 0;
}

static bool is_transport(const char *name)
{
    return strcmp(name, "auto") == 0 || strcmp(name, "mpi") == 0 || strcmp(name, "mixed") == 0 ||
           strcmp(name, "gateways") == 0;
}

static bool read_campaign(campaign *plan, int argc, char **argv)
{
    const char *const policy = getenv("PDES_POLICY");
    *plan = (campaign){.first = 1,
                       .count = QUICK_CASES,
                       .patience = USUAL_PATIENCE,
                       .transport = argc > 1 ? argv[1] : NULL,
                       .speculates = policy != NULL};
    return read_number("PDES_FIRST_CASE", &plan->first) &&
           read_number("PDES_CASES", &plan->count) &&
           read_number("PDES_PATIENCE", &plan->patience) && plan->count > 0 && argc <= 2 &&
           (policy == NULL || strcmp(policy, "speculate") == 0) &&
           (plan->transport == NULL || is_transport(plan->transport));
}

int main(int argc, char **argv)
{
    campaign plan;
    if (!read_campaign(&plan, argc, argv)) {
        fprintf(stderr,
                "usage: [PDES_CASES=N] [PDES_FIRST_CASE=SEED] [PDES_PATIENCE=SECONDS] "
                "[PDES_POLICY=speculate] %s "
                "[auto|mpi|mixed|gateways]\n",
                *argv);
        return 2;
    }
    notice *const board =
        mmap(NULL, sizeof *board, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    const pid_t child = board != MAP_FAILED ? fork() : -1;
    if (child == 0)
        return run_cases(&plan, board);
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) != child) {
        perror(*argv);
        return EXIT_FAILURE;
    }

    scratch_remove(board->folder);
    const bool passed = status == 0 && board->finished;
    if (!passed || board->rank == 0)
        printf("1..1\n%s 1 - %" PRIu64 " random models from seed %" PRIu64
               " give the events of a sequential run\n",
               passed ? "ok" : "not ok", plan.count, plan.first);
    if (!passed)
        explain_failure(status, board);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
