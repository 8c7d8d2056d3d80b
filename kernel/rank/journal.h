/* A rank's journal: the lines and samples of its LPs, in key order, until they are delivered. */
#ifndef KERNEL_JOURNAL_H
#define KERNEL_JOURNAL_H

#include "base/item.h"

struct rank;

/* A note is an item of one of these kinds. It holds a value, and then a text with its terminator.
 * NOTE_FAILURE is empty: it follows a sample that failed, and no later note is delivered. */
enum note_kind { NOTE_LINE, NOTE_SAMPLE, NOTE_FAILURE };

/* At one time, `start` handlers come first and then samples, each by LP. The keys of events follow,
 * with their ties raised by TIE_EVENTS. */
enum { TIE_START, TIE_SAMPLE, TIE_EVENTS };

struct journal {
    struct buffer notes;
    size_t room;           /* with more bytes than this, the rank asks for a pause */
    double latest;         /* the time of the last note */
    bool *logs;            /* by position; NULL without a log */
    struct buffer sampled; /* the positions of the LPs that are */
    uint64_t rounds;       /* of samples so far */
    double next_sample;    /* INFINITY if there is none */
    bool sampling;
};

/* Asks the filter about each LP. The journal is one of `sharers` in this process. */
void pd_journal_open(struct rank *rank, uint32_t sharers);
/* For a rank that takes over at `time`: the samples up to there have been taken. */
void pd_journal_skip(struct rank *rank, double time);
void pd_journal_free(struct journal *journal);

/* The key of a line from the running handler, or from the last that ran; after samples, a key
 * behind them all. */
struct key pd_line_key(const struct rank *rank);

/* The notes of the event that is being committed. */
void pd_journal_add_lines(struct rank *rank, const void *notes, size_t size);

/* Takes the samples that lie before the first event, if that is going to be run. */
void pd_sample_if_due(struct rank *rank);

/* At a pause: moves the notes up to `last` into `notes`, until it has `enough` bytes. That includes
 * samples up to the time `reached` which no event has made due yet. False if memory is short. */
bool pd_journal_take(struct rank *rank, struct key last, double reached, struct buffer *notes,
                     size_t enough);

#endif
