#include <mpi.h>

#include "transport/post.h"

#include <stdlib.h>

enum { SENDS = 32, RECEIVES = 16, TAG = 0 };

struct letter {
    struct batch batch;
    struct event lines[POST_LINES];
};

static_assert(offsetof(struct letter, lines) == sizeof(struct batch), "lines follow the header");

struct post {
    MPI_Comm communicator;
    MPI_Request sends[SENDS];
    int free_sends[SENDS];
    int free_count;
    /* Receives match in the order in which they were started, and are read in that order too. */
    MPI_Request receives[RECEIVES];
    unsigned next_receive;
    bool reading; /* the caller has the buffer of `next_receive` */
    struct letter outgoing[SENDS], incoming[RECEIVES];
};

struct post *pd_post_create(MPI_Comm communicator)
{
    struct post *const post = calloc(1, sizeof *post);
    if (post == NULL)
        return NULL;
    post->communicator = communicator;
    for (int i = 0; i < SENDS; i++) {
        post->sends[i] = MPI_REQUEST_NULL;
        post->free_sends[post->free_count++] = i;
    }
    for (int i = 0; i < RECEIVES; i++) {
        MPI_Recv_init(&post->incoming[i], sizeof(struct letter), MPI_BYTE, MPI_ANY_SOURCE, TAG,
                      communicator, &post->receives[i]);
        MPI_Start(&post->receives[i]);
    }
    return post;
}

void pd_post_destroy(struct post *post)
{
    if (post == NULL)
        return;
    for (int i = 0; i < SENDS; i++)
        pd_mpi_wait(&post->sends[i], false);
    for (int i = 0; i < RECEIVES; i++) {
        MPI_Cancel(&post->receives[i]);
        pd_mpi_wait(&post->receives[i], false);
        MPI_Request_free(&post->receives[i]);
    }
    free(post);
}

struct batch *pd_post_reserve(struct post *post)
{
    if (post->free_count == 0) {
        MPI_Status statuses[SENDS];
        MPI_Testsome(SENDS, post->sends, &post->free_count, post->free_sends, statuses);
    }
    return post->free_count > 0 ? &post->outgoing[post->free_sends[post->free_count - 1]].batch
                                : NULL;
}

void pd_post_commit(struct post *post, uint32_t peer)
{
    const int slot = post->free_sends[--post->free_count];
    const struct letter *const letter = &post->outgoing[slot];
    MPI_Isend(letter, (int)batch_size(letter->batch.lines), MPI_BYTE, (int)peer, TAG,
              post->communicator, &post->sends[slot]);
}

const struct batch *pd_post_receive(struct post *post, uint32_t *peer)
{
    if (post->reading) {
        MPI_Start(&post->receives[post->next_receive]);
        post->next_receive = (post->next_receive + 1) % RECEIVES;
    }
    int arrived = 0;
    MPI_Status status;
    MPI_Test(&post->receives[post->next_receive], &arrived, &status);
    post->reading = arrived != 0;
    if (!arrived)
        return NULL;
    *peer = (uint32_t)status.MPI_SOURCE;
    return &post->incoming[post->next_receive].batch;
}
