#include "bench.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "process/progress.h"
#include "text/text.h"

enum { FIRST_LOG_SECONDS = 20, LOG_SECONDS = 60 };

bool bench_fail(struct bench *bench, pdes_status status, const char *format, ...)
{
    if (bench_ok(bench)) {
        bench->status = status;
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(bench->message, sizeof bench->message, format, arguments);
        va_end(arguments);
    }
    return false;
}

bool bench_ok(const struct bench *bench)
{
    return bench->status == PDES_OK;
}

void bench_defer_failure(struct bench *bench)
{
    if (bench->deferred_status == PDES_OK || bench->status == PDES_STOPPED) {
        bench->deferred_status = bench->status;
        memcpy(bench->deferred_message, bench->message, PDES_MESSAGE_SIZE);
    }
    bench->status = PDES_OK;
}

void *bench_allocate(struct bench *bench, size_t count, size_t size)
{
    void *const memory = arena_allocate(&bench->memory, count, size);
    if (!memory)
        bench_fail(bench, PDES_NO_MEMORY, "out of memory");
    return memory;
}

void *bench_make_room(struct bench *bench, void *items, size_t count, size_t *capacity, size_t size)
{
    if (count + 2 <= *capacity)
        return items;
    void *const larger = bench_allocate(bench, 2 * count + 16, size);
    if (!larger)
        return NULL;
    *capacity = 2 * count + 16;
    return count > 0 ? memcpy(larger, items, count * size) : larger;
}

const char *bench_format(struct bench *bench, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *const text = bench_allocate(bench, size, 1);
    if (!text)
        return "";
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

const char *bench_find_file(struct bench *bench, const char *name, const char *installed, int mode)
{
    char self[PATH_MAX] = "";
    const char *const slash =
        readlink("/proc/self/exe", self, sizeof self - 1) > 0 ? strrchr(self, '/') : NULL;
    const char *const path =
        slash ? bench_format(bench, "%.*s/%s", (int)(slash - self), self, name) : "";
    if (access(path, mode) == 0)
        return path;
    return installed && access(installed, mode) == 0 ? installed : NULL;
}

static bool make_folders(struct bench *bench, const char *path)
{
    for (size_t length = 1; bench_ok(bench) && path[length - 1]; length++) {
        if (path[length] != '/' && path[length] != '\0')
            continue;
        const char *const folder = bench_format(bench, "%.*s", (int)length, path);
        if (mkdir(folder, 0777) != 0 && errno != EEXIST)
            bench_fail(bench, PDES_FAILED, "cannot make %.800s: %s", folder, strerror(errno));
    }
    return bench_ok(bench);
}

bool bench_prepare_folder(struct bench *bench, const char *name)
{
    if (!bench->settings.out)
        return bench_fail(bench, PDES_INVALID, "--out DIR is needed, for the CSV and the plots");
    struct output output;
    if (!make_folders(bench, bench->settings.out) || !bench_open(bench, &output, name))
        return false;
    output_discard(&output);
    return true;
}

bool bench_open(struct bench *bench, struct output *output, const char *name)
{
    const char *const path = bench_format(bench, "%s/%s", bench->settings.out, name);
    if (bench_ok(bench))
        bench->status = output_open(output, path, bench->message);
    return bench_ok(bench);
}

bool bench_commit(struct bench *bench, struct output *output)
{
    if (bench_ok(bench))
        bench->status = output_commit(output, bench->message);
    else
        output_discard(output);
    return bench_ok(bench);
}

void bench_progress_timed(struct bench *bench, size_t done, size_t total, double seconds_left,
                          const char *text)
{
    const double now = wall_seconds();
    if (bench->began == 0)
        bench->began = now;
    if (bench->showing_progress)
        fputs("\r\033[K", stderr);
    bench->showing_progress = text && isatty(STDERR_FILENO);
    const bool due =
        now >= (bench->told > 0 ? bench->told + LOG_SECONDS : bench->began + FIRST_LOG_SECONDS);
    if (!bench->showing_progress && !(text && due))
        return;
    char shortened[44];
    snprintf(shortened, sizeof shortened, "%s", text);
    fprintf(stderr, "%zu of %zu", done + 1, total);
    if (isfinite(seconds_left))
        fprintf(stderr, seconds_left < 100 ? ", about %.0f s left" : ", about %.0f min left",
                ceil(seconds_left < 100 ? seconds_left : seconds_left / 60));
    fputs(": ", stderr);
    text_write(stderr, shortened);
    fputs(bench->showing_progress ? "" : "\n", stderr);
    bench->told = now;
}

void bench_progress(struct bench *bench, size_t done, size_t total, const char *text)
{
    const double each = done > 0 ? (wall_seconds() - bench->began) / (double)done : NAN;
    bench_progress_timed(bench, done, total, each * (double)(total - done), text);
}

int bench_close(struct bench *bench)
{
    bench_progress(bench, 0, 0, NULL);
    if (bench->deferred_status != PDES_OK)
        bench_fail(bench, bench->deferred_status, "%s", bench->deferred_message);
    if (!bench_ok(bench))
        text_line(stderr, "pdes-bench: ", bench->message);

    page_free(&bench->page);
    arena_free(&bench->memory);
    return bench_ok(bench) ? EXIT_SUCCESS : bench->status == PDES_INVALID ? 2 : EXIT_FAILURE;
}
