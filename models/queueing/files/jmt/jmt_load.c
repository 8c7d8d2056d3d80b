/* JMT's load-dependent service: ranges of the number of jobs, each with a distribution, whose mean
 * may be a formula in that number, n. Formulas are worked out here, for each n. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "queueing/files/jmt/jmt.h"
#include "queueing/files/yaml/formula.h"

/* In an open model, a formula is followed this far into its range. */
enum { OPEN_LEVELS = 1000, MAX_LEVELS = 2000000 };

struct range {
    int32_t from;
    uint32_t line;
    uint32_t distribution;
    const char *formula; /* NULL for none */
};

static int by_start(const void *left, const void *right)
{
    const int32_t a = ((const struct range *)left)->from, b = ((const struct range *)right)->from;
    return (a > b) - (a < b);
}

static struct range read_range(struct jmt_file *file, const struct element *entry)
{
    const struct element *const from = jmt_first(entry), *const distribution = jmt_next(from);
    const char *const given = jmt_value(jmt_next(jmt_next(distribution)));
    char *const formula = *given && strcmp(given, "null") != 0
                              ? reader_copy(file->reader, given, strlen(given))
                              : NULL;
    for (char *at = formula; at && *at; at++)
        *at = (char)tolower((unsigned char)*at);
    return (struct range){jmt_integer(file, entry, "the start of a range", jmt_value(from), 1),
                          entry->line,
                          jmt_add_distribution(file, distribution ? distribution : entry), formula};
}

static bool names_n(const char *formula)
{
    for (const char *at = formula; at && (at = strchr(at, 'n')); at++)
        if ((at == formula || !isalpha((unsigned char)at[-1])) && !isalpha((unsigned char)at[1]))
            return true;
    return false;
}

static uint32_t times_for(struct jmt_file *file, const struct range *range,
                          const struct scope *scope)
{
    if (!range->formula)
        return range->distribution;
    const double mean = formula_evaluate(file->reader, range->line, scope, range->formula, NULL);
    const double factor = mean / jmt_mean(file, range->distribution);
    if (factor > 0 && isfinite(factor))
        return jmt_add_scaled(file, range->distribution, factor);
    reader_fail(file->reader, range->line,
                "the mean service time '%.80s' must be positive, but is %g for n = %.0f",
                range->formula, mean, scope->values[0]);
    return PDES_NONE;
}

/* The first range also holds below its start. */
static uint32_t add_ranges(struct jmt_file *file, const struct range *ranges, size_t count,
                           struct network_service service)
{
    double jobs = 1;
    struct scope scope = {.values = &jobs};
    names_set(file->reader, &scope.names, "n", 0);
    uint32_t alone = PDES_NONE;
    for (size_t i = 0; i < count; i++) {
        const int64_t first = i > 0 ? ranges[i].from : 1;
        const int64_t next = i + 1 < count ? ranges[i + 1].from : INT32_MAX;
        const int64_t reach =
            file->most_jobs > 0 ? (int64_t)file->most_jobs + 1 : first + OPEN_LEVELS;
        const int64_t end = !names_n(ranges[i].formula) ? first + 1 : reach < next ? reach : next;
        for (int64_t n = first; n < end && n < next && reader_ok(file->reader); n++) {
            jobs = (double)n;
            const uint32_t times = times_for(file, &ranges[i], &scope);
            if (++file->load_levels > MAX_LEVELS)
                reader_fail(file->reader, ranges[i].line,
                            "over the limit of %d service times that depend on a load", MAX_LEVELS);
            if (n == 1)
                alone = times;
            else
                network_add_trait(file->reader->network,
                                  (struct network_trait){service.station, service.job_class,
                                                         ranges[i].line, NETWORK_LOAD_LEVEL, times,
                                                         jobs});
        }
    }
    return alone;
}

uint32_t jmt_add_load_levels(struct jmt_file *file, const struct element *strategy,
                             struct network_service service)
{
    struct list ranges = {0};
    if (jmt_is(file->nodes[service.station].input, "RandomSource"))
        jmt_refuse(file, strategy, "arrivals that depend on a load", jmt_class(strategy));
    for (const struct element *entry = jmt_first(jmt_first(strategy));
         entry && reader_ok(file->reader); entry = jmt_next(entry)) {
        const struct range range = read_range(file, entry);
        list_add(file->reader, &ranges, &range, sizeof range);
    }
    if (ranges.count == 0)
        reader_fail(file->reader, strategy->line, "load-dependent service needs a range");
    uint32_t alone = PDES_NONE;
    if (ranges.count > 0 && reader_ok(file->reader)) {
        qsort(ranges.items, ranges.count, sizeof(struct range), by_start);
        alone = add_ranges(file, ranges.items, ranges.count, service);
    }
    free(ranges.items);
    return alone;
}
