/* pdes-bench: runs `pdes` many times, and tabulates and plots what it reports. */
#include <string.h>
#include <unistd.h>

#include "process.h"

static const struct bench_command *const commands[] = {&policies_command, &sweep_command,
                                                       &speed_command, NULL};

#define TEXT(field) .type = PDES_APP_TEXT, .offset = offsetof(struct bench_settings, field)
static const pdes_app_option common_options[] = {
    {"out", "DIR", "the folder for the page, the CSV and the plots; it is made if need be",
     TEXT(out)},
    {"pdes", "PROGRAM",
     "pdes, or for policies and sweep your own program on libpdes-app (default: the pdes beside "
     "pdes-bench, else on PATH)",
     TEXT(pdes)},
    {"mpirun", "COMMAND", "the MPI launcher, with any options of its own", BENCH_MPIRUN,
     TEXT(mpirun)},
    {0},
};

static void print_usage(void)
{
    for (size_t i = 0; commands[i]; i++)
        printf("%s pdes-bench %s\n", i ? "      " : "Usage:", commands[i]->synopsis);
    puts("       pdes-bench [COMMAND] --help | pdes-bench --version\n\n"
         "Each command prints a table, and writes a page, CSV and SVG plots to DIR.");
    for (size_t i = 0; commands[i]; i++)
        printf("  %-10s%.*s\n", commands[i]->name, (int)strcspn(commands[i]->description, "\n"),
               commands[i]->description);
}

static void print_help(const struct bench_command *command)
{
    printf("Usage: pdes-bench %s\n\n%s\n\nOptions:\n", command->synopsis, command->description);
    option_help(stdout, command->options);
    option_help(stdout, common_options);
}

static bool asks_for_help(const char *argument)
{
    return strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0;
}

static bool is_own_option(struct bench *bench, const struct bench_command *command,
                          const char *argument)
{
    if (strncmp(argument, "--", 2) != 0)
        return false;
    const char *const name =
        bench_format(bench, "%.*s", (int)strcspn(argument + 2, "="), argument + 2);
    return option_find(command->options, name) || option_find(common_options, name);
}

/* Parts our own options, each of which has a value, from the arguments that are passed on. */
static void sort_arguments(struct bench *bench, const struct bench_command *command,
                           char **arguments, struct words *own, struct words *passed)
{
    bool ours_ended = false;
    bool value_due = false;
    for (; *arguments; arguments++) {
        const bool option = !ours_ended && is_own_option(bench, command, *arguments);
        if (!command->passes_arguments || option || value_due)
            words_add(bench, own, *arguments);
        else if (!ours_ended && strcmp(*arguments, "--") == 0)
            ours_ended = true;
        else
            words_add(bench, passed, *arguments);
        value_due = option && !strchr(*arguments, '=');
    }
}

static void run_command(struct bench *bench, const struct bench_command *command, char **arguments)
{
    struct words own = {0};
    struct words passed = {0};
    sort_arguments(bench, command, arguments, &own, &passed);
    struct option_group groups[] = {
        {.rows = command->options, .values = bench_allocate(bench, 1, command->parameters_size)},
        {.rows = common_options, .values = &bench->settings},
    };
    if (bench_ok(bench))
        bench->status = option_parse(groups, 2, own.items ? own.items : (const char *[]){NULL},
                                     own.count, NULL, bench->message);
    if (!bench->settings.pdes)
        bench->settings.pdes = bench_find_file(bench, "pdes", NULL, X_OK);
    if (!bench->settings.pdes)
        bench->settings.pdes = "pdes";
    if (bench_ok(bench) && process_prepare(bench))
        command->run(bench, groups[0].values, &(pdes_app_texts){passed.items, passed.count});
    option_release(&groups[0]);
}

static void dispatch(struct bench *bench, const char *name, char **arguments)
{
    const struct bench_command *const *command = commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    bool help = false;
    for (char **argument = arguments; *argument; argument++)
        help |= asks_for_help(*argument);

    if (*command && help)
        print_help(*command);
    else if (*command)
        run_command(bench, *command, arguments);
    else if (asks_for_help(name))
        print_usage();
    else if (strcmp(name, "--version") == 0)
        puts("pdes-bench " PDES_VERSION);
    else
        bench_fail(bench, PDES_INVALID, "unknown command '%.200s'; use policies, sweep or speed",
                   name);
}

int main(int count, char **arguments)
{
    struct bench bench = {
        .arguments = {(const char **)arguments + 1, count > 0 ? (size_t)count - 1 : 0},
        .program_name = "pdes"};
    struct output standard;
    bench.status = output_open(&standard, NULL, bench.message);
    if (count < 2)
        bench_fail(&bench, PDES_INVALID, "a command is needed: policies, sweep or speed");
    if (bench_ok(&bench))
        dispatch(&bench, arguments[1], arguments + 2);
    bench_commit(&bench, &standard);
    fflush(stdout);
    return bench_close(&bench);
}
