/* Logs and samples cost an event nothing. A rank stops at the time of a sample as it would at the
 * end of a run, and takes it only when an event lies beyond: whether the run gets that far is not
 * known otherwise. What is still owed at a pause is taken then. */
#include <stdio.h>
#include <stdlib.h>

#include "speculate/speculation.h"

enum { ROOM = 1 << 20, LEAST_ROOM = 1 << 12, SHUFFLED_ROOM = 1 << 9, USUAL_LINE = 256 };

void pd_journal_open(struct rank *rank, uint32_t sharers)
{
    struct journal *const journal = &rank->journal;
    const pdes_options *const options = &rank->plan->options;
    if (!rank->plan->keeps_journals)
        return;
    journal->room = options->shuffle ? SHUFFLED_ROOM : LEAST_ROOM + ROOM / sharers;
    if (options->log != NULL &&
        (journal->logs = calloc((size_t)rank->process_map.count + 1, sizeof(bool))) == NULL)
        pd_fail_memory(&rank->failure);
    for (uint32_t i = 0; i < rank->process_map.count && !has_failed(&rank->failure); i++) {
        const struct process *const process = &rank->processes[i];
        if (options->follow != NULL &&
            !options->follow(process->id, pd_lp_name(rank->plan->model, process->id).text,
                             options->context))
            continue;
        if (journal->logs != NULL)
            journal->logs[i] = true;
        if (options->sample != NULL && type_of(rank, process)->sample != NULL &&
            !pd_buffer_append(&journal->sampled, &i, sizeof i))
            pd_fail_memory(&rank->failure);
    }
    journal->next_sample = journal->sampled.size > 0 ? 0 : INFINITY;
}

/* Sample times are products, which a quotient may miss by one. */
void pd_journal_skip(struct rank *rank, double time)
{
    struct journal *const journal = &rank->journal;
    const double interval = rank->plan->options.sample_interval;
    if (journal->sampled.size == 0)
        return;
    const double before = floor(time / interval);
    if (before >= 0x1p52) {
        pd_fail(&rank->failure, PDES_INVALID, "the interval of samples is too short for time %s",
                pd_number(time).text);
        return;
    }
    journal->rounds = (uint64_t)fmax(before - 1, 0);
    for (; journal->next_sample <= time; journal->next_sample = (double)journal->rounds * interval)
        journal->latest = (double)journal->rounds++ * interval;
}

void pd_journal_free(struct journal *journal)
{
    free(journal->logs);
    pd_buffer_free(&journal->notes);
    pd_buffer_free(&journal->sampled);
}

/* Returns where the text goes, or NULL after a failure. */
static char *add_note(struct rank *rank, struct buffer *notes, struct key key, enum note_kind kind,
                      double value, size_t length)
{
    const struct item item = {key, rank->lp.process->id, kind, sizeof value + length + 1};
    char *const place = item_add(notes, item);
    if (place == NULL) {
        pd_fail_memory(&rank->failure);
        return NULL;
    }
    memcpy(place, &value, sizeof value);
    return place + sizeof value;
}

/* The pause comes after the instant of the last note, so that it leaves the journal empty. */
static void keep_within(struct rank *rank, size_t room)
{
    if (rank->journal.notes.size > room)
        pd_ask_for_pause(rank, just_after(rank->journal.latest));
}

/* ---- Lines ---- */

/* No event has the time and tie of the `start` handlers. */
struct key pd_line_key(const struct rank *rank)
{
    const struct key now = rank->lp.now;
    const struct key key =
        now.time > 0 || now.tie > 0
            ? (struct key){now.time, now.tie + TIE_EVENTS, now.serial}
            : (struct key){0, TIE_START, rank->lp.process != NULL ? rank->lp.process->id : 0};
    const struct key samples = {rank->journal.latest, TIE_SAMPLE, UINT64_MAX};
    return rank->journal.rounds > 0 ? key_max(key, samples) : key;
}

static void count_lines(struct rank *rank)
{
    rank->journal.latest = rank->lp.now.time;
    keep_within(rank, rank->journal.room);
}

void pd_journal_add_lines(struct rank *rank, const void *notes, size_t size)
{
    if (!pd_buffer_append(&rank->journal.notes, notes, size))
        pd_fail_memory(&rank->failure);
    count_lines(rank);
}

/* The lines of an attempt are taken out again when its handler returns. */
static NOINLINE PDES_PRINTF(2, 0) void add_line(struct rank *rank, const char *format,
                                                va_list arguments)
{
    char line[USUAL_LINE];
    va_list first;
    va_copy(first, arguments);
    const int length = vsnprintf(line, sizeof line, format, first);
    va_end(first);
    if (length < 0) {
        pd_fail(&rank->failure, PDES_INVALID, "%s logs a line that printf() cannot format: %s",
                pd_lp_name(rank->plan->model, rank->lp.process->id).text, format);
        return;
    }
    struct journal *const journal = &rank->journal;
    const size_t size = (size_t)length + 1;
    char *const text = add_note(rank, &journal->notes, pd_line_key(rank), NOTE_LINE, NAN, size - 1);
    if (text == NULL)
        return;
    if (size <= sizeof line)
        memcpy(text, line, size);
    else
        (void)vsnprintf(text, size, format, arguments);
    if (!is_attempting(rank))
        count_lines(rank);
}

void pdes_log(pdes_lp *lp, const char *format, ...)
{
    struct rank *const rank = rank_of(lp);
    if (rank->journal.logs == NULL || rank->report != NULL ||
        !rank->journal.logs[own_position(rank)])
        return;
    va_list arguments;
    va_start(arguments, format);
    add_line(rank, format, arguments);
    va_end(arguments);
}

/* ---- Samples ---- */

void pdes_sample(pdes_lp *lp, const char *name, double value)
{
    struct rank *const rank = rank_of(lp);
    if (!rank->journal.sampling || name == NULL) {
        pd_fail(&rank->failure, PDES_INVALID, "%s calls pdes_sample() %s",
                pd_lp_name(rank->plan->model, lp->process->id).text,
                rank->journal.sampling ? "without a name" : "outside its sample handler");
        return;
    }
    const struct key key = {lp->now.time, TIE_SAMPLE, lp->process->id};
    const size_t length = strlen(name);
    char *const text = add_note(rank, rank->report, key, NOTE_SAMPLE, value, length);
    if (text != NULL)
        memcpy(text, name, length + 1);
}

static void sample_all(struct rank *rank, struct buffer *notes)
{
    struct journal *const journal = &rank->journal;
    const uint32_t *const positions = journal->sampled.data;
    const size_t count = journal->sampled.size / sizeof *positions;
    journal->sampling = true;
    for (size_t i = 0; i < count && !has_failed(&rank->failure); i++) {
        pd_inspect(rank, positions[i], journal->next_sample, notes);
        if (has_failed(&rank->failure)) {
            const struct key key = {journal->next_sample, TIE_SAMPLE,
                                    rank->processes[positions[i]].id};
            item_add(notes, (struct item){.key = key, .kind = NOTE_FAILURE});
        }
    }
    journal->sampling = false;
    journal->latest = journal->next_sample;
    journal->next_sample = (double)++journal->rounds * rank->plan->options.sample_interval;
}

void pd_sample_if_due(struct rank *rank)
{
    struct journal *const journal = &rank->journal;
    const struct key first = pd_first_key(rank);
    if (first.time < journal->next_sample || rank->phase != PHASE_RUNNING ||
        !key_before(first, pd_horizon(rank)))
        return;
    const double start = rank->transport->clock(rank->transport);
    while (journal->next_sample <= first.time && first.time < rank->allowed &&
           !has_failed(&rank->failure)) {
        sample_all(rank, &journal->notes);
        keep_within(rank, journal->room);
    }
    rank->meter.work += rank->transport->clock(rank->transport) - start;
    pd_update_stop(rank);
    pd_update_limit(rank);
}

/* ---- Delivery ---- */

/* After a failure a rank may have stopped short of a sample's time. */
static bool owes_sample(struct rank *rank, struct key last, double reached)
{
    const double time = rank->journal.next_sample;
    return time <= reached && key_before((struct key){time, TIE_SAMPLE, 0}, last) &&
           !has_failed(&rank->failure) && (!rank->backstop.last.failed || time <= rank->floor.time);
}

bool pd_journal_take(struct rank *rank, struct key last, double reached, struct buffer *notes,
                     size_t enough)
{
    struct buffer *const kept = &rank->journal.notes;
    size_t size = 0;
    while (size < kept->size && !key_before(last, item_at(kept, size)->key))
        size += item_stride(item_at(kept, size));
    if (size > 0) {
        if (!pd_buffer_append(notes, kept->data, size))
            return false;
        kept->size -= size;
        memmove(kept->data, item_at(kept, size), kept->size);
    }
    while (notes->size < enough && owes_sample(rank, last, reached))
        sample_all(rank, notes);

    /* A rank that is far ahead waits on, rather than ask again after a few more events. */
    rank->pause = INFINITY;
    keep_within(rank, rank->journal.room / 2);
    return true;
}
