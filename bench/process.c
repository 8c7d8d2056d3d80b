#include "process.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "process/child.h"
#include "process/progress.h"

/* For a launcher to end its ranks after SIGTERM. */
enum { GRACE_SECONDS = 5 };

enum ending { EXITED, OVERDUE, INTERRUPTED };

/* A signal that we were started to ignore, as under nohup, stays ignored. */
static sigset_t awaited_signals(void)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
        struct sigaction action;
        if (sigaction(endings[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&signals, endings[i]);
    }
    return signals;
}

bool process_prepare(struct bench *bench)
{
    static const char *const environment[][2] = {
        {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
        {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
        {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
        {"PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"},
    };
    for (size_t i = 0; i < sizeof environment / sizeof *environment; i++)
        if (setenv(environment[i][0], environment[i][1], 0) != 0)
            return bench_fail(bench, PDES_NO_MEMORY, "out of memory");

    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL);
    const sigset_t signals = awaited_signals();
    sigprocmask(SIG_BLOCK, &signals, NULL);
    return true;
}

void process_launch_on(struct bench *bench, struct words *command, uint64_t ranks)
{
    if (ranks > 1) {
        words_split(bench, command, bench->settings.mpirun);
        words_split(bench, command, bench_format(bench, "-np %" PRIu64, ranks));
    }
}

static enum ending await(struct process *process, pid_t child, double seconds)
{
    const sigset_t signals = awaited_signals();
    const double deadline = wall_seconds() + seconds;
    for (;;) {
        /* Signals first: an interrupt from the terminal also ends the child. */
        const double left = fmax(0, fmin(deadline - wall_seconds(), 1));
        const struct timespec pause = {.tv_nsec = (long)(left * 999999999)};
        const int received = sigtimedwait(&signals, NULL, &pause);
        if (received > 0 && received != SIGCHLD)
            return INTERRUPTED;

        int status = 0;
        struct rusage usage;
        if (wait4(child, &status, WNOHANG, &usage) == child) {
            process->status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
            process->peak_rss_kib = (double)usage.ru_maxrss;
            return EXITED;
        }
        if (left == 0)
            return OVERDUE;
    }
}

static void supervise(struct bench *bench, struct process *process, pid_t child)
{
    const enum ending ending = await(process, child, process->time_limit);
    if (ending == EXITED)
        return;
    kill(child, SIGTERM);
    const enum ending second = await(process, child, GRACE_SECONDS);
    if (second != EXITED) {
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
    process->timed_out = true;
    if (ending == INTERRUPTED || second == INTERRUPTED)
        bench_fail(bench, PDES_STOPPED, "interrupted");
}

bool process_run(struct bench *bench, struct process *process)
{
    if (!bench_ok(bench))
        return false;
    struct child child;
    process->start_error = child_start(&child, process->command.items, "", process->folder);
    if (!process->start_error)
        supervise(bench, process, child.id);
    process->output = child_take_text(child.output);
    process->errors = child_take_text(child.errors);
    if (!process->output || !process->errors || process->start_error == ENOMEM)
        return bench_fail(bench, PDES_NO_MEMORY, "out of memory");
    return bench_ok(bench);
}

void process_release(struct process *process)
{
    free(process->output);
    free(process->errors);
    process->output = process->errors = NULL;
}

bool process_succeeded(const struct process *process)
{
    return !process->start_error && !process->timed_out && process->status == 0;
}

const char *process_complaint(struct bench *bench, const struct process *process)
{
    const char *const prefix = bench_format(bench, "%s: ", bench->program_name);
    const char *const program = process->command.items[0];
    if (process->start_error)
        return bench_format(bench, "cannot run %s: %s", program, strerror(process->start_error));
    if (process->timed_out)
        return bench_format(bench, "%s did not end within %g s", program, process->time_limit);

    /* Warnings come before the error. */
    const char *own = NULL;
    for (const char *found = process->errors; *prefix && (found = strstr(found, prefix)); found++)
        if (found == process->errors || found[-1] == '\n')
            own = found + strlen(prefix);
    if (own)
        return bench_format(bench, "%.*s", (int)strcspn(own, "\n"), own);

    const char *const first = process->errors + strspn(process->errors, "-=^ \n");
    return bench_format(bench, "%s ended with status %d%s%.*s", program, process->status,
                        *first ? ": " : "", (int)strcspn(first, "\n"), first);
}
