#include "launch.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "process.h"

/* pdes stops itself at the time limit. This is for starting it, and for one that hangs. */
enum { START_SECONDS = 30 };

void launch_add_model(struct bench *bench, struct words *command, const char *model,
                      double time_limit)
{
    if (model)
        words_add(bench, command, model);
    words_add_option(bench, command, "format", "json");
    words_add_option(bench, command, "time-limit", bench_format(bench, "%g", time_limit));
}

/* Jansson takes a failed allocation for bad syntax, or even reads on with a character missing. Its
 * allocator has no context through which to tell us. */
static bool reader_starved;

static void *allocate_for_reader(size_t size)
{
    void *const memory = malloc(size);
    reader_starved |= memory == NULL;
    return memory;
}

static void read_report(struct bench *bench, struct launch *launch, const char *text)
{
    json_set_alloc_funcs(allocate_for_reader, free);
    reader_starved = false;
    /* Seeds may be too large for Jansson's integers. */
    json_error_t error;
    launch->report = json_loads(text, JSON_DECODE_INT_AS_REAL, &error);
    if (reader_starved)
        bench_fail(bench, PDES_NO_MEMORY, "out of memory");
    launch->outcome = LAUNCH_DONE;
    for (size_t i = 0; i < json_array_size(launch_results(launch)); i++) {
        const json_t *const result = json_array_get(launch_results(launch), i);
        launch->unstable |= strcmp(member_text(result, "measure"), "unstable") == 0 &&
                            member_number(result, "mean") > 0;
    }
    if (isnan(launch_figure(launch, "events"))) {
        launch->outcome = LAUNCH_FAILED;
        launch->complaint =
            bench_format(bench, "cannot read the report of %s: %s", bench->program_name,
                         launch->report ? "it tells of no run" : error.text);
        launch_release(launch);
    }
}

static void read_failure(struct bench *bench, struct launch *launch, const struct process *process)
{
    static const char overdue[] = "time limit";
    launch->status = process->status;
    launch->complaint = process_complaint(bench, process);
    if (process->timed_out || strncmp(launch->complaint, overdue, strlen(overdue)) == 0)
        launch->outcome = LAUNCH_CUT_OFF;
    else
        launch->outcome = process->status == 2 ? LAUNCH_REFUSED : LAUNCH_FAILED;
}

bool launch_run(struct bench *bench, struct launch *launch, const struct words *command,
                double time_limit)
{
    struct process process = {.command = *command, .time_limit = time_limit + START_SECONDS};
    *launch = (struct launch){0};
    if (process_run(bench, &process)) {
        if (process_succeeded(&process))
            read_report(bench, launch, process.output);
        else
            read_failure(bench, launch, &process);
    }
    process_release(&process);
    return bench_ok(bench);
}

void launch_release(struct launch *launch)
{
    json_decref(launch->report);
    launch->report = NULL;
}

double launch_figure(const struct launch *launch, const char *name)
{
    return member_number(json_object_get(launch->report, "run"), name);
}

const json_t *launch_ranks(const struct launch *launch)
{
    return json_object_get(json_object_get(launch->report, "run"), "per_rank");
}

const json_t *launch_results(const struct launch *launch)
{
    return json_object_get(launch->report, "results");
}

double member_number(const json_t *object, const char *name)
{
    const json_t *const member = json_object_get(object, name);
    return json_is_number(member) ? json_number_value(member) : NAN;
}

const char *member_text(const json_t *object, const char *name)
{
    const char *const text = json_string_value(json_object_get(object, name));
    return text ? text : "";
}
