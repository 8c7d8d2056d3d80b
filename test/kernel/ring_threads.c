/* A ring and two boards between two threads, for ThreadSanitizer. Exits with 0 if all came whole.
 */
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

#include "transport/board.h"

enum { CAPACITY = 16, FRAMES = 20000, LONGEST = 5 * CACHE_LINE, FRAMES_PER_ROUND = 7 };

struct shared {
    alignas(RING_ALIGNMENT) unsigned char ring[RING_ALIGNMENT + CAPACITY * CACHE_LINE];
    struct board boards[2];
};

static size_t size_of(uint64_t frame)
{
    return 1 + frame * 37 % LONGEST;
}

/* Both sides post how many frames they have passed, and must agree. */
static bool meet(struct shared *shared, int side, uint64_t frame)
{
    if (frame % FRAMES_PER_ROUND != 0)
        return true;
    const uint64_t round = frame / FRAMES_PER_ROUND;
    board_post(&shared->boards[side], round, &(const struct census){.events = frame});
    const struct census *theirs;
    while ((theirs = board_read(&shared->boards[1 - side], round)) == NULL)
        sched_yield();
    return theirs->events == frame;
}

static void *write_frames(void *context)
{
    struct shared *const shared = context;
    struct ring ring = pd_ring_attach(shared->ring, CAPACITY);
    bool agreed = true;
    for (uint64_t frame = 1; frame <= FRAMES; frame++) {
        void *place;
        while ((place = pd_ring_reserve(&ring, size_of(frame))) == NULL)
            sched_yield();
        memset(place, (int)(frame % 255) + 1, size_of(frame));
        pd_ring_publish(&ring);
        agreed &= meet(shared, 0, frame);
    }
    return agreed ? context : NULL;
}

int main(void)
{
    static struct shared shared;
    pthread_t writer;
    if (pthread_create(&writer, NULL, write_frames, &shared) != 0)
        return EXIT_FAILURE;
    struct ring ring = pd_ring_attach(shared.ring, CAPACITY);
    bool whole = true;
    for (uint64_t frame = 1; frame <= FRAMES; frame++) {
        const unsigned char *bytes;
        while ((bytes = pd_ring_read(&ring)) == NULL)
            sched_yield();
        for (size_t i = 0; i < size_of(frame); i++)
            whole &= bytes[i] == frame % 255 + 1;
        whole &= meet(&shared, 1, frame);
    }
    void *agreed = NULL;
    pthread_join(writer, &agreed);
    return whole && agreed != NULL && pd_ring_read(&ring) == NULL ? EXIT_SUCCESS : EXIT_FAILURE;
}
