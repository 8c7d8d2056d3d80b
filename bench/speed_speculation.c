/* The cases of `speed` for speculation: workloads on which no conservative policy can gain much. */
#include "speed_cases.h"

static const struct workload {
    const char *name;
    const struct phold *phold;
    double work; /* in microseconds */
    double length, gain;
} workloads[] =
    {
        {"z-work1", &speed_z, 1, 40, 1.6},
        {"z-work10", &speed_z, 10, 5, 1.85},
        {"w4-work1", &speed_w4, 1, 10000, 1.45},
        {"w4-work10", &speed_w4, 10, 1200, 1.75},
},
  predicted = {"z-virtual", &speed_z, 5, 5, 12};

/* Returns its name. */
static const char *add_run(struct speed_plan *plan, const struct workload *workload, unsigned ranks)
{
    struct bench *const bench = plan->bench;
    const bool exact = workload == &predicted;
    return speed_add_run(
        plan, (struct speed_run){
                  bench_format(bench, "%s-speculate-%u", workload->name, ranks), PROGRAM_PDES,
                  exact ? 1 : ranks, workload->length, workload->phold,
                  .manner = bench_format(bench, "--work %g%s%s", workload->work,
                                         ranks > 1 ? " --policy speculate" : "",
                                         exact ? bench_format(bench, " --virtual %u", ranks) : ""),
                  .once = exact});
}

void speed_add_speculation(struct speed_plan *plan)
{
    for (const struct workload *each = workloads; each < workloads + COUNT(workloads); each++) {
        const char *const one = add_run(plan, each, 1);
        speed_add_case(plan,
                       (struct speed_case){bench_format(plan->bench, "%s-speculation", each->name),
                                           add_run(plan, each, 2), one, RATE, each->gain,
                                           "rate on 2 ranks / 1 rank"});
    }
    const char *const one = add_run(plan, &predicted, 1);
    speed_add_case(plan, (struct speed_case){"z-virtual-speculation", add_run(plan, &predicted, 32),
                                             one, VIRTUAL_TIME, 1 / predicted.gain,
                                             "time on 32 virtual ranks / 1"});
}
