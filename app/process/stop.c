#include "process/stop.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "text/text.h"

enum { GRACE_SECONDS = 2, MICROSECONDS = 1000000, LAST_MICROSECONDS = 500000 };

/* timeout(1) signals its child and then the whole group, which is one interrupt. */
enum { ECHO_MILLISECONDS = 50 };

static struct {
    atomic_int cause;   /* 0, a signal, or SIGALRM for the time limit */
    atomic_bool doomed; /* the launcher is ending the job */
    atomic_bool save_asked;
    atomic_uint grace;
    atomic_llong signalled_at; /* in milliseconds; 0 before the first */
    bool speaks, alone;
    char prefix[96], limit[96];
} watch;

static const char *describe(int cause)
{
    switch (cause) {
    case SIGALRM:
        return watch.limit;
    case SIGHUP:
        return "interrupted by SIGHUP";
    case SIGINT:
        return "interrupted by SIGINT";
    default:
        return "interrupted by SIGTERM";
    }
}

static void die_by(int number)
{
    sigset_t own; /* it is blocked in its own handler */
    sigemptyset(&own);
    sigaddset(&own, number);
    signal(number, SIG_DFL);
    sigprocmask(SIG_UNBLOCK, &own, NULL);
    raise(number);
}

/* All ranks reach a time limit, but a signal may have come to this one alone. */
static void end_now(int cause)
{
    char line[sizeof watch.prefix + sizeof watch.limit];
    char *const end = stpcpy(stpcpy(stpcpy(line, watch.prefix), describe(cause)), "\n");
    if (watch.speaks || (cause != SIGALRM && !watch.doomed))
        (void)!write(STDERR_FILENO, line, (size_t)(end - line));
    if (cause != SIGALRM && watch.alone)
        die_by(cause);
    _exit(EXIT_FAILURE);
}

/* The launcher kills all when one ends, so the speaker goes first. */
static void begin_grace(void)
{
    const unsigned grace = watch.grace;
    alarm(watch.speaks || grace == 0 ? grace : grace + GRACE_SECONDS);
}

/* A launcher follows any signal with a SIGTERM of its own. */
static bool is_second_interrupt(int number)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    const long long now = 1 + 1000LL * clock.tv_sec + clock.tv_nsec / 1000000;
    long long first = 0;
    return !atomic_compare_exchange_strong(&watch.signalled_at, &first, now) &&
           now - first > ECHO_MILLISECONDS &&
           (number == SIGINT || (number == SIGTERM && watch.alone));
}

static void on_signal(int number)
{
    const int error = errno;
    int cause = 0;
    if (number != SIGALRM && is_second_interrupt(number))
        end_now(number);
    if (atomic_compare_exchange_strong(&watch.cause, &cause, number))
        begin_grace();
    else if (number == SIGALRM)
        end_now(cause);
    else if (number == SIGTERM)
        watch.doomed = true;
    errno = error;
}

static void on_save_signal(int number)
{
    (void)number;
    watch.save_asked = true;
}

void stop_watch_for_saves(void)
{
    sigaction(SIGUSR1,
              &(const struct sigaction){.sa_handler = on_save_signal, .sa_flags = SA_RESTART},
              NULL);
}

bool stop_save_asked(void)
{
    return watch.save_asked;
}

void stop_take_save(void)
{
    watch.save_asked = false;
}

void stop_allow(unsigned seconds)
{
    watch.grace = seconds;
    if (stop_requested())
        begin_grace();
}

bool stop_overdue(void)
{
    struct itimerval timer;
    return stop_requested() && watch.grace > 0 && getitimer(ITIMER_REAL, &timer) == 0 &&
           timer.it_value.tv_sec == 0 && timer.it_value.tv_usec < LAST_MICROSECONDS;
}

void stop_watch(double seconds, const pdes_world *world, const char *program)
{
    char number[TEXT_NUMBER_SIZE];
    watch.grace = GRACE_SECONDS;
    watch.speaks = pdes_world_rank(world) == 0;
    watch.alone = pdes_world_size(world) == 1;
    snprintf(watch.prefix, sizeof watch.prefix, "%.90s: ", program);
    snprintf(watch.limit, sizeof watch.limit, "time limit of %s s reached",
             text_exact(number, seconds));

    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGALRM, &action, NULL);
    /* Under nohup it stays ignored. */
    struct sigaction hangup;
    if (sigaction(SIGHUP, NULL, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
    if (seconds > 0) {
        const int64_t ticks = (int64_t)(seconds * MICROSECONDS) + 1;
        const struct itimerval timer = {.it_value = {ticks / MICROSECONDS, ticks % MICROSECONDS}};
        setitimer(ITIMER_REAL, &timer, NULL);
    }
}

void stop_lift_limit(void)
{
    if (stop_signalled())
        return;
    alarm(0);
    int limit = SIGALRM;
    atomic_compare_exchange_strong(&watch.cause, &limit, 0);
}

bool stop_requested(void)
{
    return watch.cause != 0;
}

bool stop_signalled(void)
{
    const int cause = watch.cause;
    return cause != 0 && cause != SIGALRM;
}

pdes_status stop_describe(char message[PDES_MESSAGE_SIZE])
{
    const int cause = watch.cause;
    if (cause != 0)
        snprintf(message, PDES_MESSAGE_SIZE, "%s", describe(cause));
    return cause == 0 ? PDES_OK : PDES_STOPPED;
}

void stop_pass_on(void)
{
    if (stop_signalled())
        die_by(watch.cause);
}
