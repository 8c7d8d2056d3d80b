/* One invocation of pdes-bench: its settings, its memory, its first failure and its output folder.
 *
 * Memory lasts until bench_close(). After a failure, building text and commands is harmless and no
 * program is started, so callers check only where they would use a null pointer. */
#ifndef BENCH_BENCH_H
#define BENCH_BENCH_H

#include "memory/arena.h"
#include "options/option.h"
#include "page.h"
#include "picture/easel.h"
#include "process/output.h"

/* The options of every command. */
struct bench_settings {
    const char *out;
    const char *pdes;
    const char *mpirun;
};

struct bench {
    pdes_app_texts arguments; /* from the name of the command on */
    struct bench_settings settings;
    const char *program_name; /* with which the messages of `settings.pdes` start */
    pdes_status status;
    char message[PDES_MESSAGE_SIZE];
    pdes_status deferred_status;
    char deferred_message[PDES_MESSAGE_SIZE];
    struct arena memory;
    bool showing_progress;
    double began, told; /* the first call of bench_progress(), and its latest line for a log */
    struct easel easel;
    struct page page;
};

/* A command of pdes-bench. */
struct bench_command {
    const char *name;
    const char *synopsis;
    const char *description;
    const pdes_app_option *options;
    size_t parameters_size;
    /* Whether arguments that are not its own options go to `run`, or are refused. */
    bool passes_arguments;
    bool (*run)(struct bench *bench, const void *parameters, const pdes_app_texts *passed);
};

extern const struct bench_command policies_command, sweep_command, speed_command;

/* Keeps the first failure and returns false. PDES_INVALID gives exit status 2, others 1. */
bool bench_fail(struct bench *bench, pdes_status status, const char *format, ...) PDES_PRINTF(3, 4);
bool bench_ok(const struct bench *bench);
/* Puts the failure, if any, aside until bench_close(), so that what was measured can be written. */
void bench_defer_failure(struct bench *bench);

/* Zeroed memory, or NULL. */
void *bench_allocate(struct bench *bench, size_t count, size_t size);
/* `items`, or a larger copy, with two zeroed places to spare after the first `count`; or NULL. */
void *bench_make_room(struct bench *bench, void *items, size_t count, size_t *capacity,
                      size_t size);
/* "" if memory is short. */
const char *bench_format(struct bench *bench, const char *format, ...) PDES_PRINTF(2, 3);

/* The first of two files that access() allows with `mode`, or NULL: `name` in the folder that holds
 * pdes-bench, which may be a build tree; and `installed`, unless that is NULL. */
const char *bench_find_file(struct bench *bench, const char *name, const char *installed, int mode);

/* Makes the output folder, and checks that the file `name` can be written there. */
bool bench_prepare_folder(struct bench *bench, const char *name);
/* A file in that folder, which appears when it is committed. */
bool bench_open(struct bench *bench, struct output *output, const char *name);
bool bench_commit(struct bench *bench, struct output *output);

/* On a terminal, a line that each call replaces; a NULL `text` erases it. Elsewhere, a line now and
 * then. The time that is left is NaN if it is not known; the second goes by the runs so far. */
void bench_progress_timed(struct bench *bench, size_t done, size_t total, double seconds_left,
                          const char *text);
void bench_progress(struct bench *bench, size_t done, size_t total, const char *text);

/* Frees all memory, prints the failure if there was one, and returns the exit status. */
int bench_close(struct bench *bench);

#endif
