/* Small parallel programs whose power is known, for tracer.sh: `traced NAME WORK`. */
#include <pthread.h>
#include <sched.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <threads.h>
#include <unistd.h>

enum { THREADS = 4, ROUNDS = 8 };

static long amount; /* of work in a round */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER, other = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t recursive;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_cond_t condition = PTHREAD_COND_INITIALIZER, all_done = PTHREAD_COND_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t semaphore;
static mtx_t c11_mutex;
static long count, done;

/* Some three instructions for each unit, and no memory, which keeps the trace short. */
static void work(long units)
{
    for (long i = 0; i < units; i++)
        __asm__ volatile("");
}

static void independent(long self, long round)
{
    (void)self, (void)round;
    work(amount);
}

static void serial(long self, long round)
{
    pthread_mutex_lock(&mutex);
    independent(self, round);
    pthread_mutex_unlock(&mutex);
}

static void brief_sections(long self, long round)
{
    independent(self, round);
    pthread_mutex_lock(&mutex);
    count++;
    pthread_mutex_unlock(&mutex);
}

static void tries(long self, long round)
{
    while (pthread_mutex_trylock(&mutex) != 0)
        sched_yield();
    independent(self, round);
    pthread_mutex_unlock(&mutex);
}

static void recursion(long self, long round)
{
    pthread_mutex_lock(&recursive);
    pthread_mutex_lock(&recursive);
    pthread_mutex_unlock(&recursive);
    independent(self, round);
    pthread_mutex_unlock(&recursive);
}

static void c11(long self, long round)
{
    mtx_lock(&c11_mutex);
    independent(self, round);
    mtx_unlock(&c11_mutex);
}

static void readers(long self, long round)
{
    pthread_rwlock_rdlock(&rwlock);
    independent(self, round);
    pthread_rwlock_unlock(&rwlock);
}

static void two_tokens(long self, long round)
{
    sem_wait(&semaphore);
    sched_yield();
    independent(self, round);
    sem_post(&semaphore);
}

/* One thread has half of each round's work, so the power is 2. */
static void work_unevenly(long self, long round)
{
    work(self == round % THREADS ? 3 * amount : amount);
}

static void barriers(long self, long round)
{
    work_unevenly(self, round);
    pthread_barrier_wait(&barrier);
}

static void own_barriers(long self, long round)
{
    work_unevenly(self, round);
    pthread_mutex_lock(&mutex);
    if (++count % THREADS == 0)
        pthread_cond_broadcast(&condition);
    while (count < (round + 1) * THREADS)
        pthread_cond_wait(&condition, &mutex);
    pthread_mutex_unlock(&mutex);
}

/* The work is outside the mutex, and yet only one thread works at a time. */
static void turns(long self, long round)
{
    pthread_mutex_lock(&mutex);
    while (count % THREADS != self)
        pthread_cond_wait(&condition, &mutex);
    pthread_mutex_unlock(&mutex);
    independent(self, round);
    pthread_mutex_lock(&mutex);
    count++;
    pthread_mutex_unlock(&mutex);
    pthread_cond_broadcast(&condition);
}

/* Takes two locks in either order, as std::lock() does. */
static void backing_off(long self, long round)
{
    pthread_mutex_t *first = self % 2 ? &mutex : &other, *second = self % 2 ? &other : &mutex;
    for (pthread_mutex_lock(first); pthread_mutex_trylock(second) != 0; pthread_mutex_lock(first)) {
        pthread_mutex_t *const busy = second;
        pthread_mutex_unlock(first);
        second = first;
        first = busy;
    }
    independent(self, round);
    pthread_mutex_unlock(second);
    pthread_mutex_unlock(first);
}

/* Each thread has a share of the work, and the first goes on alone when all are done: the power is
 * (6 + 2) / (3 + 2). */
static void latch(long self, long round)
{
    pthread_mutex_lock(&mutex);
    while (count < round)
        pthread_cond_wait(&condition, &mutex);
    pthread_mutex_unlock(&mutex);
    work_unevenly(self, round);

    pthread_mutex_lock(&mutex);
    if (++done % THREADS == 0)
        pthread_cond_signal(&all_done);
    while (self == 0 && done < (round + 1) * THREADS)
        pthread_cond_wait(&all_done, &mutex);
    pthread_mutex_unlock(&mutex);
    if (self != 0)
        return;
    work(2 * amount);
    pthread_mutex_lock(&mutex);
    count++;
    pthread_cond_broadcast(&condition);
    pthread_mutex_unlock(&mutex);
}

/* The first thread hands out tasks to the other three, which keep count of the idle and the busy.
 */
static void pool(long self, long round)
{
    static long idle, busy;
    (void)round;
    for (long i = 0; self == 0 && i < THREADS - 1; i++) {
        pthread_mutex_lock(&mutex);
        count++;
        if (idle > 0)
            pthread_cond_broadcast(&condition);
        pthread_mutex_unlock(&mutex);
    }
    if (self == 0)
        return;
    pthread_mutex_lock(&mutex);
    for (idle++; count == 0;)
        pthread_cond_wait(&condition, &mutex);
    idle--, count--, busy++;
    pthread_mutex_unlock(&mutex);
    work(amount);
    pthread_mutex_lock(&mutex);
    if (--busy == 0)
        pthread_cond_signal(&all_done);
    pthread_mutex_unlock(&mutex);
}

static void (*chosen)(long self, long round);

static void *run(void *self)
{
    for (long round = 0; round < ROUNDS; round++)
        chosen(*(const long *)self, round);
    return NULL;
}

static void run_threads(long number)
{
    static long selves[THREADS] = {0, 1, 2, 3};
    pthread_t threads[THREADS];
    for (long i = 0; i < number; i++)
        pthread_create(&threads[i], NULL, run, &selves[i]);
    for (long i = 0; i < number; i++)
        pthread_join(threads[i], NULL);
}

/* Each of the three parts is as long as the others, and they have the powers 1, 2 and 4. */
static void openmp(void)
{
#ifdef _OPENMP
#pragma omp parallel num_threads(THREADS)
    {
#pragma omp critical
        work(2 * amount);
#pragma omp barrier
#pragma omp for schedule(static)
        for (long i = 0; i < 2; i++)
            work(8 * amount);
    }
#pragma omp parallel for num_threads(THREADS) schedule(dynamic)
    for (long i = 0; i < 32; i++)
        work(amount);
#endif
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*round)(long self, long round);
    } programs[] = {{"independent", independent},
                    {"serial", serial},
                    {"brief_sections", brief_sections},
                    {"tries", tries},
                    {"recursion", recursion},
                    {"c11", c11},
                    {"readers", readers},
                    {"two_tokens", two_tokens},
                    {"barriers", barriers},
                    {"own_barriers", own_barriers},
                    {"turns", turns},
                    {"latch", latch},
                    {"pool", pool},
                    {"backing_off", backing_off}};
    if (argc != 3)
        return 2;
    amount = strtol(argv[2], NULL, 10);
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&recursive, &attributes);
    pthread_barrier_init(&barrier, NULL, THREADS);
    sem_init(&semaphore, 0, 2);
    mtx_init(&c11_mutex, mtx_plain);

    if (strcmp(argv[1], "forked") == 0 && fork() == 0) {
        chosen = serial;
        run_threads(THREADS);
    }
    wait(NULL);
    chosen = independent;
    if (strcmp(argv[1], "openmp") == 0)
        openmp();
    for (int i = 0; strcmp(argv[1], "pairs") == 0 && i < ROUNDS; i++)
        run_threads(2);
    for (size_t i = 0; i < sizeof programs / sizeof *programs; i++)
        if (strcmp(argv[1], programs[i].name) == 0) {
            chosen = programs[i].round;
            run_threads(THREADS);
        }
    return 0;
}
