#include "transport/agenda.h"

#include <stdlib.h>

bool pd_agenda_init(struct agenda *agenda, uint32_t ranks)
{
    *agenda = (struct agenda){.heap = calloc(ranks, sizeof *agenda->heap),
                              .places = calloc(ranks, sizeof *agenda->places)};
    return agenda->heap != NULL && agenda->places != NULL;
}

void pd_agenda_free(struct agenda *agenda)
{
    free(agenda->heap);
    free(agenda->places);
}

static bool is_earlier(struct appointment a, struct appointment b)
{
    return a.time != b.time ? a.time < b.time : a.rank < b.rank;
}

static void put(struct agenda *agenda, uint32_t index, struct appointment appointment)
{
    agenda->heap[index] = appointment;
    agenda->places[appointment.rank] = index + 1;
}

static void rise(struct agenda *agenda, uint32_t hole, struct appointment appointment)
{
    for (; hole > 0 && is_earlier(appointment, agenda->heap[(hole - 1) / 2]); hole = (hole - 1) / 2)
        put(agenda, hole, agenda->heap[(hole - 1) / 2]);
    put(agenda, hole, appointment);
}

void pd_agenda_add(struct agenda *agenda, struct appointment appointment)
{
    const uint32_t place = agenda->places[appointment.rank];
    if (place == 0)
        rise(agenda, agenda->count++, appointment);
    else if (is_earlier(appointment, agenda->heap[place - 1]))
        rise(agenda, place - 1, appointment);
}

/* The hole sinks to a leaf, and the last entry rises from there. */
struct appointment pd_agenda_take(struct agenda *agenda)
{
    const struct appointment first = agenda->heap[0];
    const struct appointment last = agenda->heap[--agenda->count];
    uint32_t hole = 0;
    for (uint32_t child = 1; child < agenda->count; hole = child, child = 2 * hole + 1) {
        if (child + 1 < agenda->count && is_earlier(agenda->heap[child + 1], agenda->heap[child]))
            child++;
        put(agenda, hole, agenda->heap[child]);
    }
    if (agenda->count > 0)
        rise(agenda, hole, last);
    agenda->places[first.rank] = 0;
    return first;
}
