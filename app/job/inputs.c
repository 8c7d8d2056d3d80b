/* Each rank reads the inputs for itself, so all must have the same. */
#include <inttypes.h>
#include <sys/stat.h>

#include "job/job.h"
#include "memory/hash.h"

enum { PIECE = 1 << 16 };

/* Zeroed for a file that cannot be read. */
struct fingerprint {
    uint64_t present, hash;
};

/* Reads whole pieces, so that the hash does not depend on how the file system cuts them. */
static uint64_t hash_file(const pdes_app *app, FILE *file)
{
    char piece[PIECE];
    uint64_t hash = 1;
    for (size_t size = PIECE; size == PIECE && !pdes_app_interrupted(app);) {
        size = fread(piece, 1, PIECE, file);
        hash = hash_bytes(hash, piece, size);
    }
    return hash;
}

static struct fingerprint take_fingerprint(const pdes_app *app, const struct job_input *input)
{
    struct stat facts;
    if (!input || stat(input->path, &facts) != 0)
        return (struct fingerprint){0};
    if (input->checksum != 0 || !S_ISREG(facts.st_mode))
        return (struct fingerprint){true, input->checksum};
    FILE *const file = fopen(input->path, "re");
    if (!file)
        return (struct fingerprint){0};
    const struct fingerprint print = {true, hash_file(app, file)};
    fclose(file);
    return print;
}

uint64_t job_hash_input(const pdes_app *app, const struct job_input *input)
{
    const struct job_input bytes = {.path = input->path};
    const uint64_t hash = strcmp(input->path, "-") != 0 ? take_fingerprint(app, &bytes).hash : 0;
    return hash != 0 ? hash : input->checksum;
}

static void compare(pdes_app *app, const struct job_input *input)
{
    const struct fingerprint own = take_fingerprint(app, input);
    struct fingerprint first = own;
    pdes_world_broadcast(app->world, &first, sizeof first);
    const uint32_t rank = pdes_world_rank(app->world);
    if (pdes_app_interrupted(app))
        pdes_app_fail(app, PDES_STOPPED, "stopped");
    else if (!input)
        pdes_app_fail(app, PDES_MISMATCH, "rank %" PRIu32 " reads fewer files than rank 0", rank);
    else if (own.present != first.present)
        pdes_app_fail(app, PDES_MISMATCH,
                      "%.800s can be read on rank %" PRIu32 " but not on rank %" PRIu32
                      "; give all ranks the same file",
                      input->path, own.present ? rank : 0, own.present ? 0 : rank);
    else if (own.hash != first.hash)
        pdes_app_fail(app, PDES_MISMATCH,
                      "%.800s differs between rank 0 and rank %" PRIu32
                      "; give all ranks the same file",
                      input->path, rank);
}

bool job_agree_on_inputs(pdes_app *app)
{
    if (!job_agree(app) || pdes_world_size(app->world) == 1)
        return app->failure.status == PDES_OK;
    const struct job_input *input = app->inputs;
    for (;;) {
        const bool own = input != app->compared;
        bool more = own;
        pdes_world_broadcast(app->world, &more, sizeof more);
        if (!more)
            break;
        compare(app, own ? input : NULL);
        input = own ? input->next : input;
    }
    if (input != app->compared)
        pdes_app_fail(app, PDES_MISMATCH, "rank %" PRIu32 " reads more files than rank 0",
                      pdes_world_rank(app->world));
    app->compared = app->inputs;
    return job_agree(app);
}
