/* pdes_app_main(). Every rank runs all of it; rank 0 speaks. */
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "command/command.h"
#include "memory/hash.h"
#include "process/output.h"
#include "process/stop.h"
#include "text/text.h"

enum { EXIT_USAGE = 2, GRACE_SECONDS = 5 };

/* A command line in a fixed size: a hash of it all, and its beginning for a message. */
struct fingerprint {
    uint64_t hash;
    char text[PDES_MESSAGE_SIZE / 3];
};

static struct fingerprint take_fingerprint(const char *const *arguments, size_t count)
{
    struct fingerprint print = {0};
    for (size_t i = 0; i < count; i++) {
        print.hash = hash_bytes(print.hash, arguments[i], strlen(arguments[i]) + 1);
        const size_t used = strlen(print.text);
        snprintf(print.text + used, sizeof print.text - used, "%s%s", i ? " " : "", arguments[i]);
    }
    return print;
}

/* Collective. Ranks that read the same words do the same, down to a refusal or --help. */
static pdes_status compare_ranks(pdes_world *world, const char *const *arguments, size_t count,
                                 char *message)
{
    const struct fingerprint own = take_fingerprint(arguments, count);
    struct fingerprint first = own;
    pdes_world_broadcast(world, &first, sizeof first);
    const pdes_status status =
        first.hash == own.hash
            ? PDES_OK
            : option_refuse(message,
                            "the ranks were given different models or options: rank 0 has '%s', "
                            "rank %u has '%s'",
                            first.text, (unsigned)pdes_world_rank(world), own.text);
    return pdes_world_agree(world, status, message);
}

static pdes_status inform(const struct command *command, char *message)
{
    struct output output;
    const pdes_status status = output_open(&output, NULL, message);
    if (status != PDES_OK)
        return status;
    if (command->action == COMMAND_HELP)
        command_write_help(output.stream, command->program, command->request.model);
    else if (command->action == COMMAND_LIST)
        command_write_list(output.stream, command->program);
    else if (command->program->version)
        fprintf(output.stream, "%s %s\n", command->program->name, command->program->version);
    else
        fprintf(output.stream, "%s (pdes %s)\n", command->program->name, pdes_version());
    return output_commit(&output, message);
}

static pdes_status obey(pdes_world *world, const struct command *command, char *message)
{
    const bool speaks = pdes_world_rank(world) == 0;
    if (command->action != COMMAND_RUN)
        return pdes_world_agree(world, speaks ? inform(command, message) : PDES_OK, message);
    if (command->request.machine && pdes_world_size(world) > 1)
        return option_refuse(message,
                             "--virtual, --machine and --shuffle run in one process; "
                             "start %s without mpirun",
                             command->program->name);
    stop_watch(command->time_limit, world, command->program->name);
    if (command->request.checkpoint)
        stop_watch_for_saves();
    const pdes_status status = request_execute(world, &command->request, message);
    stop_lift_limit();
    return status;
}

static pdes_status run(pdes_world *world, const pdes_app_command *program,
                       const char *const *arguments, size_t count, char *message)
{
    pdes_status status = compare_ranks(world, arguments, count, message);
    if (status != PDES_OK)
        return status;
    struct command command;
    status = pdes_world_agree(world, command_read(&command, program, arguments, count, message),
                              message);
    if (status == PDES_OK)
        status = obey(world, &command, message);
    command_release(&command);
    return status;
}

/* Without a world, only the launcher can tell. */
static bool is_first_rank(const pdes_world *world)
{
    const char *const rank = getenv("PMIX_RANK") ? getenv("PMIX_RANK") : getenv("PMI_RANK");
    return world ? pdes_world_rank(world) == 0 : !rank || strcmp(rank, "0") == 0;
}

static const char *started_as(int argc, char *const *argv)
{
    const char *const path = argc > 0 && argv[0][0] ? argv[0] : "model";
    const char *const slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

int pdes_app_main(const pdes_app_command *command, int argc, char **argv)
{
    /* A line goes out in one piece, and a write that cannot be done returns an error. */
    setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* Reports and options have a decimal point, whatever locale the program has chosen. */
    setlocale(LC_NUMERIC, "C");

    pdes_world *const world = pdes_world_create();
    char message[PDES_MESSAGE_SIZE] = "out of memory";
    pdes_app_command program;
    pdes_status status = catalog_open(&program, command, started_as(argc, argv), message);
    if (status == PDES_OK)
        status = world ? run(world, &program, (const char *const *)argv + 1,
                             argc > 0 ? (size_t)argc - 1 : 0, message)
                       : PDES_NO_MEMORY;

    /* A launcher kills all ranks once one of them has failed. The end of the world holds the others
     * until the first has spoken; without one, they can only give it time. */
    if (status != PDES_OK && is_first_rank(world))
        text_complain(program.name, "", message);
    else if (!world)
        sleep(GRACE_SECONDS);
    const bool alone = pdes_world_size(world) == 1;
    pdes_world_destroy(world);
    if (status == PDES_OK)
        return EXIT_SUCCESS;
    if (alone)
        stop_pass_on();
    return status == PDES_INVALID || status == PDES_MISMATCH ? EXIT_USAGE : EXIT_FAILURE;
}
