#include "cores.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static const char BINDING[] = "OMPI_MCA_hwloc_base_binding_policy";

/* `count` of `all`, from the one with this number on. */
static cpu_set_t some_of(const cpu_set_t *all, unsigned number, int count)
{
    cpu_set_t some;
    CPU_ZERO(&some);
    unsigned seen = 0;
    for (size_t cpu = 0; cpu < CPU_SETSIZE && CPU_COUNT(&some) < count; cpu++)
        if (CPU_ISSET(cpu, all) && ++seen >= number)
            CPU_SET(cpu, &some);
    return some;
}

/* Children inherit our processors, provided that the launcher does not bind them afresh. */
bool cores_confine(struct confinement *confinement)
{
    confinement->binding_given = getenv(BINDING) != NULL;
    CPU_ZERO(&confinement->before);
    if (sched_getaffinity(0, sizeof confinement->before, &confinement->before) != 0)
        return false;
    const cpu_set_t few = some_of(&confinement->before, 1, CORES);
    return setenv(BINDING, "none", 0) == 0 && sched_setaffinity(0, sizeof few, &few) == 0;
}

void cores_release(const struct confinement *confinement)
{
    sched_setaffinity(0, sizeof confinement->before, &confinement->before);
    if (!confinement->binding_given)
        unsetenv(BINDING);
}

pid_t cores_occupy(unsigned number, double seconds)
{
    cpu_set_t all;
    const pid_t parent = getpid();
    const pid_t child = sched_getaffinity(0, sizeof all, &all) == 0 ? fork() : -1;
    if (child != 0)
        return child;
    const cpu_set_t one = some_of(&all, number, 1);
    sched_setaffinity(0, sizeof one, &one);
    alarm((unsigned)ceil(seconds));
    while (getppid() == parent)
        continue;
    _exit(0);
}

void cores_vacate(pid_t occupant)
{
    if (occupant > 0 && kill(occupant, SIGKILL) == 0)
        waitpid(occupant, NULL, 0);
}
