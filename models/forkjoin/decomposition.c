/* Decomposition: while n tasks are unfinished, the servers are taken to be in the steady state of a
 * closed network with n jobs, whose throughput X(n) comes from mean value analysis. A program with
 * x of those tasks then finishes one at the rate x X(n) / n.
 *
 * That chain needs no matrix. The factor X(n) / n is the same for all programs, so it only changes
 * the pace of time. Without it the programs would be independent, each staying 1 / x at x tasks.
 * Hence the probability of a state is that of the independent programs times n / X(n). */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "forkjoin/forkjoin.h"
#include "queueing/solver/mva.h"

/* A probability that no factor n / X(n) can make matter. */
static const double NEGLIGIBLE = 1e-40;

/* The distribution of the tasks of independent programs; zero outside least..most. */
struct tasks {
    double *probability, *scratch;
    size_t least, most;
};

/* At each number of tasks: see mva_curve(). */
struct rate_curve {
    double *throughput, *jobs;
};

/* Sets share[x - 1] to the share of its time that a program on its own has x tasks, and returns its
 * cycles per unit of time. */
static double share_time(const struct program *program, double *share)
{
    program_count_passes(program, share);
    double round = 0;
    for (uint32_t tasks = 1; tasks <= program->widest; tasks++) {
        share[tasks - 1] /= tasks;
        round += share[tasks - 1];
    }
    for (uint32_t tasks = 1; tasks <= program->widest; tasks++)
        share[tasks - 1] /= round;
    return (double)program->length / round;
}

static void add_program(struct tasks *tasks, const double *share, uint32_t widest)
{
    double *const sum = tasks->scratch;
    memset(sum + tasks->least, 0, (tasks->most - tasks->least + widest + 1) * sizeof *sum);
    for (size_t n = tasks->least; n <= tasks->most; n++)
        for (size_t x = 1; x <= widest; x++)
            sum[n + x] += tasks->probability[n] * share[x - 1];
    *tasks = (struct tasks){sum, tasks->probability, tasks->least, tasks->most + widest};
    while (sum[tasks->least] < NEGLIGIBLE)
        tasks->least++;
    while (sum[tasks->most] < NEGLIGIBLE)
        tasks->most--;
}

static bool find_curve(struct computation *work, const struct demands *demands, uint32_t most,
                       struct rate_curve *curve)
{
    const struct mva_network network = {.stations = demands->count,
                                        .classes = 1,
                                        .population = &most,
                                        .servers = demands->servers,
                                        .demand = demands->time};
    enum solver_status status = SOLVER_TOO_LARGE;
    if ((most + 1.0) * (double)demands->count * sizeof(double) <= MVA_MAX_BYTES) {
        curve->throughput = computation_allocate(work, most + 1, sizeof(double));
        curve->jobs = computation_allocate(work, most + 1, demands->count * sizeof(double));
        status = curve->throughput && curve->jobs
                     ? mva_curve(&network, curve->throughput, curve->jobs)
                     : SOLVER_NO_MEMORY;
    }
    if (status == SOLVER_OK)
        return true;
    if (status == SOLVER_NO_MEMORY)
        computation_out_of_memory(work);
    else
        computation_fail(
            work, PDES_INVALID,
            "%u tasks at %zu stations are too many for mean value analysis; simulate it with "
            "`pdes forkjoin`",
            most, demands->count - 1);
    return false;
}

/* Adds the answer for this workload, times `weight`. */
static bool add_solution(struct computation *work, const struct workload *workload,
                         const struct demands *demands, double weight, struct answer *answer)
{
    const size_t room = workload->most_tasks + 1;
    struct tasks tasks = {.probability = computation_allocate(work, room, sizeof(double)),
                          .scratch = computation_allocate(work, room, sizeof(double))};
    double *const share = computation_allocate(work, room, sizeof *share);
    double *const own_rate = computation_allocate(work, workload->count, sizeof *own_rate);
    if (!tasks.probability || !tasks.scratch || !share || !own_rate)
        return false;
    tasks.probability[0] = 1;
    for (size_t i = 0; i < workload->count; i++) {
        own_rate[i] = share_time(&workload->programs[i], share);
        add_program(&tasks, share, workload->programs[i].widest);
    }

    struct rate_curve curve;
    if (!find_curve(work, demands, (uint32_t)tasks.most, &curve))
        return false;
    double stretch = 0; /* real time for each unit of the independent programs' */
    for (size_t n = tasks.least; n <= tasks.most; n++) {
        tasks.probability[n] *= (double)n / curve.throughput[n];
        stretch += tasks.probability[n];
    }
    for (size_t n = tasks.least; n <= tasks.most; n++) {
        const double probability = weight * tasks.probability[n] / stretch;
        answer->task_rate += probability * curve.throughput[n];
        answer->rate_per_task += probability * curve.throughput[n] / (double)n;
        for (size_t station = 0; station < demands->count; station++)
            answer->jobs[station] += probability * curve.jobs[n * demands->count + station];
    }
    for (size_t i = 0; i < workload->count; i++)
        answer->cycle_rate[i] += weight * own_rate[i] / stretch;
    return true;
}

bool forkjoin_solve_directly(struct computation *work, const struct workload *workload,
                             const struct demands *demands, struct answer *answer)
{
    return add_solution(work, workload, demands, 1, answer);
}

/* For as many programs, which all have this concurrency in every cycle. */
static bool add_uniform_solution(struct computation *work, size_t count, uint32_t concurrency,
                                 const struct demands *demands, double weight,
                                 struct answer *answer)
{
    /* Rounding the mean up adds a task to each program. More comes only of a wide program whose
     * vector is much the longest. */
    if (count * concurrency > WORKLOAD_MAX_TASKS + count)
        return computation_fail(
            work, PDES_INVALID,
            "at their mean concurrency the programs would have %zu tasks, and the "
            "limit is %d; use --method direct",
            count * concurrency, WORKLOAD_MAX_TASKS);
    const struct workload uniform = {.programs =
                                         computation_allocate(work, count, sizeof(struct program)),
                                     .count = count,
                                     .most_tasks = (uint32_t)count * concurrency};
    if (!uniform.programs)
        return false;
    for (size_t i = 0; i < count; i++)
        uniform.programs[i] = (struct program){
            .vector = &concurrency, .length = 1, .sum = concurrency, .widest = concurrency};
    return add_solution(work, &uniform, demands, weight, answer);
}

bool forkjoin_interpolate(struct computation *work, const struct workload *workload,
                          const struct demands *demands, struct answer *answer)
{
    const double mean = workload_mean_concurrency(workload);
    const uint32_t whole = (uint32_t)mean;
    const double fraction = mean - whole;
    return add_uniform_solution(work, workload->count, whole, demands, 1 - fraction, answer) &&
           (fraction == 0 ||
            add_uniform_solution(work, workload->count, whole + 1, demands, fraction, answer));
}
