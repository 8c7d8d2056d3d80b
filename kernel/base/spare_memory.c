/* How much memory this process has, and how much more Linux would give it.
 * Batch systems limit it by control groups. */
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/system.h"

/* Where one version of control groups keeps its figures. Cached files would make way. */
struct version {
    const char *sign, *root, *limit, *used;
};

static const struct version versions[] = {
    {"0::", "/sys/fs/cgroup", "memory.max", "anon "},
    {":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "}};

static double read_of_group(const struct version *version, const char *group, const char *file,
                            const char *label)
{
    char path[2 * PATH_MAX];
    (void)snprintf(path, sizeof path, "%s%s/%s", version->root, group, file);
    return pd_read_figure(path, label);
}

/* A group is also held to the limits of those above it. fmin() passes over a missing figure. */
static double spare_in_group(const struct version *version, char *group)
{
    double spare = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end != NULL; end = strrchr(group, '/')) {
        *end = '\0';
        spare = fmin(spare, read_of_group(version, group, version->limit, "") -
                                read_of_group(version, group, "memory.stat", version->used));
    }
    return spare;
}

double pd_resident_bytes(void)
{
    return fmax(1024 * pd_read_figure("/proc/self/status", "VmRSS:"), 0);
}

double pd_spare_memory(void)
{
    double spare = fmin(INFINITY, 1024 * pd_read_figure("/proc/meminfo", "MemAvailable:"));
    FILE *const groups = fopen("/proc/self/cgroup", "re");
    char line[PATH_MAX];
    while (groups != NULL && fgets(line, sizeof line, groups) != NULL) {
        for (size_t i = 0; i < sizeof versions / sizeof *versions; i++) {
            char *const sign = strstr(line, versions[i].sign);
            if (sign != NULL)
                spare = fmin(spare, spare_in_group(&versions[i], sign + strlen(versions[i].sign)));
        }
    }
    if (groups != NULL)
        (void)fclose(groups);
    return spare;
}
