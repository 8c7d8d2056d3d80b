#include "property/witness.h"

#include "property/diary.h"
#include "property/survey.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { DESCRIPTION_SIZE = 200, COMPLAINT_SIZE = 3 * DESCRIPTION_SIZE };

typedef struct witness {
    actor behaviour;
    pdes_timer timers[TIMER_SLOTS];
    uint64_t cancels;
    uint32_t handled;
    uint32_t next; /* the entry that it expects */
    bool astray;   /* its mishap has begun */
    char complaint[COMPLAINT_SIZE];
} witness;

const void *payload_of(uint32_t kind, uint32_t size)
{
    static uint64_t words[MOST_PAYLOAD / sizeof(uint64_t) + 1];
    dice rolled = {kind};
    for (size_t i = 0; i * sizeof *words < size; i++)
        words[i] = dice_roll(&rolled);
    return size > 0 ? words : NULL;
}

static bool asks_about_inputs(const pdes_lp *lp, const witness *me)
{
    return me->handled >= ((const script *)pdes_context(lp))->asks_after;
}

/* `input` is the wire that the present event came over, or NULL. */
static pdes_channel name_of(pdes_lp *lp, const witness *me, uint32_t route, const wire *input)
{
    return input != NULL && input->by_rule && input->back == route && asks_about_inputs(lp, me)
               ? pdes_way_back(lp, input->input)
               : survey_name(lp, me->behaviour.plot, route);
}

static void perform(pdes_lp *lp, witness *me, const action *deed, const wire *input)
{
    const void *const data = payload_of(deed->kind, deed->size);
    switch (deed->verb) {
    case SEND:
        (deed->absolute ? pdes_send_at : pdes_send)(lp, name_of(lp, me, deed->route, input),
                                                    deed->when, deed->kind, data, deed->size);
        break;
    case MESH_SEND:
        (deed->absolute ? pdes_mesh_send_at : pdes_mesh_send)(lp, deed->route, deed->to, deed->when,
                                                              deed->kind, data, deed->size);
        break;
    case SCHEDULE:
        me->timers[deed->route] = (deed->absolute ? pdes_schedule_at : pdes_schedule)(
            lp, deed->when, deed->kind, data, deed->size);
        break;
    case CANCEL:
        me->cancels = me->cancels << 1 | pdes_cancel(lp, me->timers[deed->route]);
        break;
    case PROMISE_TIME:
        pdes_promise_time(lp, name_of(lp, me, deed->route, input), deed->when);
        break;
    case PROMISE_DELAY:
        pdes_promise_delay(lp, name_of(lp, me, deed->route, input), deed->when);
        break;
    case END:
        (deed->absolute ? pdes_end_at : pdes_end)(lp, deed->when);
        break;
    }
}

static void perform_all(pdes_lp *lp, witness *me, const actions *deeds, const wire *input)
{
    const script *const given = pdes_context(lp);
    for (const action *deed = deeds->list; deed < deeds->list + deeds->count; deed++) {
        perform(lp, me, deed, input);
        if (given->leads != NULL && pdes_self(lp) == 0 && deed->verb == SEND)
            lead_note_send(&given->leads[given->plot->wires[deed->route].to], pdes_now(lp));
    }
}

static const char *describe(const entry *event, char text[DESCRIPTION_SIZE])
{
    if (event == NULL)
        return "nothing";
    snprintf(text, DESCRIPTION_SIZE,
             "(time %.17g, depth %" PRIu32 ", sender %" PRIu32 ", serial %" PRIu64
             ", channel %" PRId32 ", kind %" PRIu32 ", %" PRIu32 " bytes, cancels %" PRIx64 ")",
             event->time, event->depth, event->sender, event->serial, (int32_t)event->channel,
             event->kind, event->size, event->cancels);
    return text;
}

static void complain(char complaint[COMPLAINT_SIZE], const entry *expected, const entry *seen,
                     const char *remark)
{
    char texts[2][DESCRIPTION_SIZE];
    if (complaint[0] == '\0')
        snprintf(complaint, COMPLAINT_SIZE, "expected %s, handled %s%s",
                 describe(expected, texts[0]), describe(seen, texts[1]), remark);
}

static const entry *expected_by(const pdes_lp *lp, const witness *me)
{
    const script *const given = pdes_context(lp);
    return me->next < given->events ? &given->past->entries[me->next] : NULL;
}

static bool is_same(const entry *a, const entry *b)
{
    return a->time == b->time && a->depth == b->depth && a->sender == b->sender &&
           a->serial == b->serial && a->channel == b->channel && a->kind == b->kind &&
           a->size == b->size && a->receiver == b->receiver && a->cancels == b->cancels;
}

static bool is_intact(const pdes_event *event)
{
    return event->size == 0 ||
           ((uintptr_t)event->data % 8 == 0 &&
            memcmp(event->data, payload_of(event->kind, (uint32_t)event->size), event->size) == 0);
}

static void survey(pdes_lp *lp, char complaint[COMPLAINT_SIZE], bool with_inputs)
{
    const scenario *const plot = ((const script *)pdes_context(lp))->plot;
    const char *culprit = survey_outputs(lp, plot);
    if (culprit == NULL && with_inputs)
        culprit = survey_inputs(lp, plot);
    if (culprit != NULL && complaint[0] == '\0')
        snprintf(complaint, COMPLAINT_SIZE, "gets a wrong answer from %s()", culprit);
}

static void start(pdes_lp *lp, void *state)
{
    witness *const me = state;
    const script *const given = pdes_context(lp);
    me->next = given->past->first[pdes_self(lp)];
    pdes_log(lp, START_LINE);
    survey(lp, me->complaint, asks_about_inputs(lp, me));
    actions deeds;
    actor_start(&me->behaviour, given->plot, pdes_self(lp), &deeds);
    perform_all(lp, me, &deeds, NULL);
}

/* Looks at the event last: it must outlast whatever the handler sends and cancels. */
static void handle(pdes_lp *lp, void *state, const pdes_event *event)
{
    witness *const me = state;
    const script *const given = pdes_context(lp);
    if (me->astray) {
        mishap_continue(&given->fault, lp, event);
        return;
    }
    pdes_log(lp, EVENT_LINE, event->depth, event->sender, event->serial);
    me->handled++;
    const uint64_t cancels = me->cancels;
    const entry *const expected = expected_by(lp, me);
    /* After a mishap the kind tells a stranger from the expected event, where its channel cannot.
     */
    const bool as_expected =
        expected != NULL && event->kind == expected->kind &&
        survey_came_over(lp, given->plot, event, expected->channel, asks_about_inputs(lp, me));
    const uint32_t route = as_expected ? expected->channel : NO_CHANNEL;
    actions deeds;
    actor_react(&me->behaviour, pdes_now(lp), event->sender, route, &deeds);
    perform_all(lp, me, &deeds, route != NO_CHANNEL ? &given->plot->wires[route] : NULL);

    me->astray = given->fault.kind != MISHAP_NONE && given->fault.entry == me->next;
    if (me->astray)
        mishap_begin(&given->fault, lp, &me->behaviour);

    const entry seen = {.time = event->time,
                        .depth = event->depth,
                        .sender = event->sender,
                        .serial = event->serial,
                        .channel = as_expected ? route : event->channel,
                        .kind = event->kind,
                        .size = (uint32_t)event->size,
                        .receiver = pdes_self(lp),
                        .cancels = cancels};
    if (!as_expected || !is_same(expected, &seen))
        complain(me->complaint, expected, &seen,
                 as_expected || expected == NULL ? "" : " by another channel or input");
    else if (!is_intact(event))
        complain(me->complaint, expected, &seen, " with a wrong or misaligned payload");
    else
        me->next = expected->next;

    /* What leaves the history must be undone, and a failure with it. */
    if (me->complaint[0] != '\0' && given->fails_off_history && event->kind % 4 == 0)
        pdes_fail(lp, PDES_FAILED, "LP %" PRIu32 " %s", pdes_self(lp), me->complaint);

    if (given->leads != NULL && me->complaint[0] == '\0' &&
        lead_is_too_long(&given->leads[pdes_self(lp)], event->time))
        snprintf(me->complaint, COMPLAINT_SIZE,
                 "is at time %.17g, and the source has run %d messages beyond that", event->time,
                 LEAD_LIMIT);
}

static void report(pdes_lp *lp, const void *state)
{
    const witness *const me = state;
    char complaint[COMPLAINT_SIZE];
    memcpy(complaint, me->complaint, sizeof complaint);
    if (expected_by(lp, me) != NULL)
        complain(complaint, expected_by(lp, me), NULL, "");
    survey(lp, complaint, ((const script *)pdes_context(lp))->asks_after != ASKS_NEVER);
    pdes_report(lp, 0, complaint, strlen(complaint) + 1);
}

static void sample(pdes_lp *lp, const void *state)
{
    pdes_sample(lp, SAMPLE_NAME, ((const witness *)state)->handled);
}

static void carry(pdes_lp *lp, void *state)
{
    witness *const me = state;
    actor *const behaviour = &me->behaviour;
    behaviour->plot = ((const script *)pdes_context(lp))->plot;
    pdes_carry(lp, &behaviour->self, offsetof(actor, ports) - offsetof(actor, self));
    pdes_carry(lp, behaviour->ports,
               behaviour->plot->roles[pdes_self(lp)].port_count * sizeof(port));
    const bool crowds = behaviour->plot->shape == SHAPE_CROWDS;
    pdes_carry(lp, me->timers, (crowds ? TIMER_SLOTS : SINGLE_TIMERS) * sizeof *me->timers);
    pdes_carry(lp, &me->cancels, sizeof *me - offsetof(witness, cancels));
}

const pdes_lp_type witness_type = {.size = sizeof(pdes_lp_type),
                                   .state_size = sizeof(witness),
                                   .start = start,
                                   .event = handle,
                                   .report = report,
                                   .sample = sample,
                                   .carry = carry};
