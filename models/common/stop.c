#include "common/stop.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "common/text.h"

enum { GRACE_SECONDS = 2, MICROSECONDS = 1000000 };

#define PREFIX "pdes: "

static struct {
    atomic_int cause; /* 0, a signal, or SIGALRM for the time limit */
    bool speaks;
    char limit_line[96];
} watch;

static void die_by(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

static void end_now(int cause)
{
    if (cause != SIGALRM)
        die_by(cause);
    if (cause == SIGALRM && watch.speaks)
        (void)!write(STDERR_FILENO, watch.limit_line, strlen(watch.limit_line));
    _exit(EXIT_FAILURE);
}

static void on_signal(int number)
{
    int cause = 0;
    if (atomic_compare_exchange_strong(&watch.cause, &cause, number))
        /* The launcher kills all when one ends, so the speaker goes first. */
        alarm(watch.speaks ? GRACE_SECONDS : GRACE_SECONDS + 1);
    else if (number == SIGALRM)
        end_now(cause);
}

void stop_watch(double seconds, bool speaks)
{
    char number[TEXT_NUMBER_SIZE];
    watch.speaks = speaks;
    snprintf(watch.limit_line, sizeof watch.limit_line, PREFIX "time limit of %s s reached\n",
             text_exact(number, seconds));

    const struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGALRM, &action, NULL);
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
    const char *const limit = watch.limit_line + strlen(PREFIX);
    if (cause == SIGALRM)
        snprintf(message, PDES_MESSAGE_SIZE, "%.*s", (int)strcspn(limit, "\n"), limit);
    else if (cause != 0)
        snprintf(message, PDES_MESSAGE_SIZE, "interrupted by %s",
                 cause == SIGINT ? "SIGINT" : "SIGTERM");
    return cause == 0 ? PDES_OK : PDES_STOPPED;
}

void stop_pass_on(void)
{
    if (stop_signalled())
        die_by(watch.cause);
}
