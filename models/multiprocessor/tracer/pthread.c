/* POSIX and C11 threads, on which those of C++ are built. Starts and joins need no stand-in. */
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <threads.h>

#include "tracer.h"

/* A failed try leaves no word: it cost nothing but the program's own instructions. */
static int took(int status, const char *word, const volatile void *object)
{
    if (status == 0 || status == EOWNERDEAD)
        tracer_say(word, object);
    tracer_resume();
    return status;
}

static int resumed(int status)
{
    tracer_resume();
    return status;
}

/* `parameters` and `arguments` are lists in parentheses, and name an `object`. */
#define TAKE(name, word, parameters, arguments)                                                    \
    TRACER_EXPORT int name parameters                                                              \
    {                                                                                              \
        TRACER_ENTER(name);                                                                        \
        tracer_yield();                                                                            \
        return took(real arguments, word, object);                                                 \
    }

#define GIVE(name, word, parameter)                                                                \
    TRACER_EXPORT int name(parameter)                                                              \
    {                                                                                              \
        TRACER_ENTER(name);                                                                        \
        tracer_say(word, object);                                                                  \
        return resumed(real(object));                                                              \
    }

#define WAIT(name, parameters, arguments)                                                          \
    TRACER_EXPORT int name parameters                                                              \
    {                                                                                              \
        TRACER_ENTER(name);                                                                        \
        tracer_say("sleep", condition);                                                            \
        tracer_say("unlock", object);                                                              \
        const int status = real arguments;                                                         \
        tracer_say("wake", condition);                                                             \
        took(0, "lock", object);                                                                   \
        return status;                                                                             \
    }

typedef const struct timespec *restrict deadline;

/* clang-format off */
TAKE(pthread_mutex_lock, "lock", (pthread_mutex_t *object), (object))
TAKE(pthread_mutex_trylock, "lock", (pthread_mutex_t *object), (object))
TAKE(pthread_mutex_timedlock, "lock", (pthread_mutex_t *object, deadline end), (object, end))
TAKE(pthread_mutex_clocklock, "lock", (pthread_mutex_t *object, clockid_t clock, deadline end),
     (object, clock, end))
GIVE(pthread_mutex_unlock, "unlock", pthread_mutex_t *object)

TAKE(pthread_spin_lock, "lock", (pthread_spinlock_t *object), (object))
TAKE(pthread_spin_trylock, "lock", (pthread_spinlock_t *object), (object))
GIVE(pthread_spin_unlock, "unlock", pthread_spinlock_t *object)

TAKE(pthread_rwlock_rdlock, "share", (pthread_rwlock_t *object), (object))
TAKE(pthread_rwlock_tryrdlock, "share", (pthread_rwlock_t *object), (object))
TAKE(pthread_rwlock_timedrdlock, "share", (pthread_rwlock_t *object, deadline end), (object, end))
TAKE(pthread_rwlock_clockrdlock, "share", (pthread_rwlock_t *object, clockid_t clock, deadline end),
     (object, clock, end))
TAKE(pthread_rwlock_wrlock, "lock", (pthread_rwlock_t *object), (object))
TAKE(pthread_rwlock_trywrlock, "lock", (pthread_rwlock_t *object), (object))
TAKE(pthread_rwlock_timedwrlock, "lock", (pthread_rwlock_t *object, deadline end), (object, end))
TAKE(pthread_rwlock_clockwrlock, "lock", (pthread_rwlock_t *object, clockid_t clock, deadline end),
     (object, clock, end))
GIVE(pthread_rwlock_unlock, "unlock", pthread_rwlock_t *object)

GIVE(pthread_cond_signal, "signal", pthread_cond_t *object)
GIVE(pthread_cond_broadcast, "signal", pthread_cond_t *object)
WAIT(pthread_cond_wait, (pthread_cond_t *condition, pthread_mutex_t *object), (condition, object))
WAIT(pthread_cond_timedwait, (pthread_cond_t *condition, pthread_mutex_t *object, deadline end),
     (condition, object, end))
WAIT(pthread_cond_clockwait,
     (pthread_cond_t *condition, pthread_mutex_t *object, clockid_t clock, deadline end),
     (condition, object, clock, end))

TAKE(sem_wait, "take", (sem_t *object), (object))
TAKE(sem_trywait, "take", (sem_t *object), (object))
TAKE(sem_timedwait, "take", (sem_t *object, deadline end), (object, end))
TAKE(sem_clockwait, "take", (sem_t *object, clockid_t clock, deadline end), (object, clock, end))
GIVE(sem_post, "post", sem_t *object)

TAKE(mtx_lock, "lock", (mtx_t *object), (object))
TAKE(mtx_trylock, "lock", (mtx_t *object), (object))
TAKE(mtx_timedlock, "lock", (mtx_t *object, deadline end), (object, end))
GIVE(mtx_unlock, "unlock", mtx_t *object)
GIVE(cnd_signal, "signal", cnd_t *object)
GIVE(cnd_broadcast, "signal", cnd_t *object)
WAIT(cnd_wait, (cnd_t *condition, mtx_t *object), (condition, object))
WAIT(cnd_timedwait, (cnd_t *condition, mtx_t *object, deadline end), (condition, object, end))
/* clang-format on */

TRACER_EXPORT int sem_init(sem_t *object, int shared, unsigned value)
{
    TRACER_ENTER(sem_init);
    tracer_say_number("fill", object, value);
    return resumed(real(object, shared, value));
}

TRACER_EXPORT int pthread_barrier_wait(pthread_barrier_t *object)
{
    TRACER_ENTER(pthread_barrier_wait);
    tracer_say("arrive", object);
    const int status = real(object);
    tracer_say("depart", object);
    return resumed(status);
}
