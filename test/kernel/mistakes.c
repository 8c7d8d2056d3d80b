#include "kernel/mistakes.h"

enum { PARTNER, CULPRIT, BYSTANDER };
enum { ORDERED, UNORDERED, REQUEST, REPLY, THEIR_REQUEST, OUR_REPLY, INSTANT, INSTANT_BACK };
enum { TICK, MISTAKE, BOUNCE, SPLIT, CREEP };

static void send(pdes_lp *lp, pdes_channel channel, double delay)
{
    pdes_send(lp, channel, delay, BOUNCE, NULL, 0);
}

static void into_the_past(pdes_lp *lp)
{
    send(lp, ORDERED, -1);
}

static void timer_in_the_past(pdes_lp *lp)
{
    pdes_schedule_at(lp, 4.5, 0, NULL, 0);
}

static void not_a_time(pdes_lp *lp)
{
    send(lp, UNORDERED, NAN);
}

static void at_infinity(pdes_lp *lp)
{
    pdes_schedule(lp, INFINITY, 0, NULL, 0);
}

static void just_under_the_delay(pdes_lp *lp)
{
    pdes_send_at(lp, UNORDERED, nextafter(6, 0), 0, NULL, 0);
}

static void under_the_mesh_delay(pdes_lp *lp)
{
    pdes_mesh_send(lp, 0, PARTNER, 0.5, 0, NULL, 0);
}

static void out_of_order(pdes_lp *lp)
{
    send(lp, ORDERED, 3);
    send(lp, ORDERED, 2);
}

static void before_the_promised_time(pdes_lp *lp)
{
    pdes_promise_time(lp, ORDERED, 9);
    pdes_promise_time(lp, ORDERED, 7); /* weaker, so it changes nothing */
    send(lp, ORDERED, 3);
}

static void under_the_promised_delay(pdes_lp *lp)
{
    pdes_promise_delay(lp, ORDERED, 4);
    send(lp, ORDERED, 3);
}

static void one_request_too_many(pdes_lp *lp)
{
    for (int i = 0; i < 3; i++)
        send(lp, REQUEST, 1);
}

static void reply_unasked(pdes_lp *lp)
{
    send(lp, OUR_REPLY, 1);
}

static void on_a_foreign_channel(pdes_lp *lp)
{
    send(lp, REPLY, 1);
}

static void on_no_channel(pdes_lp *lp)
{
    send(lp, PDES_NONE, 1);
}

static void on_no_mesh(pdes_lp *lp)
{
    pdes_mesh_send(lp, 1, PARTNER, 1, 0, NULL, 0);
}

static void out_of_the_mesh(pdes_lp *lp)
{
    pdes_mesh_send(lp, 0, BYSTANDER, 1, 0, NULL, 0);
}

static void promise_unordered(pdes_lp *lp)
{
    pdes_promise_time(lp, UNORDERED, 9);
}

static void promise_nan(pdes_lp *lp)
{
    pdes_promise_delay(lp, ORDERED, NAN);
}

static void too_large(pdes_lp *lp)
{
    pdes_schedule(lp, 1, 0, lp, PDES_MAX_PAYLOAD + 1);
}

static void from_nowhere(pdes_lp *lp)
{
    pdes_schedule(lp, 1, 0, NULL, 8);
}

static void report_too_soon(pdes_lp *lp)
{
    pdes_report(lp, 0, NULL, 0);
}

static void loop_between_lps(pdes_lp *lp)
{
    send(lp, pdes_self(lp) == CULPRIT ? INSTANT : INSTANT_BACK, 0);
}

static void loop_that_branches(pdes_lp *lp)
{
    pdes_schedule(lp, 0, SPLIT, NULL, 0);
    pdes_schedule(lp, 0, SPLIT, NULL, 0);
}

static void loop_lost_to_rounding(pdes_lp *lp)
{
    pdes_schedule(lp, 1e-20, CREEP, NULL, 0);
}

static void give_up(pdes_lp *lp)
{
    pdes_fail(lp, PDES_OK, "no %s\nleft", "paper");
}

const struct mistake mistakes[] = {
    {into_the_past, PDES_BROKEN_PROMISE,
     "culprit at time 5 sends on channel 0 (culprit -> partner) for time 4, which is in the past"},
    {timer_in_the_past, PDES_BROKEN_PROMISE, "sets a timer for time 4.5, which is in the past"},
    {not_a_time, PDES_BROKEN_PROMISE, "for time NaN, which is not finite"},
    {at_infinity, PDES_BROKEN_PROMISE, "for time inf, which is not finite"},
    {just_under_the_delay, PDES_BROKEN_PROMISE,
     "for time 5.999999999999999, under the minimum delay of 1: send for 6 or later"},
    {under_the_mesh_delay, PDES_BROKEN_PROMISE,
     "mesh 0 to partner for time 5.5, under the minimum"},
    {out_of_order, PDES_BROKEN_PROMISE, "for time 7, out of order after a message for 8"},
    {before_the_promised_time, PDES_BROKEN_PROMISE,
     "time 8, against its promise of nothing before 9"},
    {under_the_promised_delay, PDES_BROKEN_PROMISE, "against its promise of a delay of at least 4"},
    {one_request_too_many, PDES_BROKEN_PROMISE, "beyond the handshake's limit of 2 unanswered"},
    {reply_unasked, PDES_BROKEN_PROMISE, "a reply with no request to answer"},
    {on_a_foreign_channel, PDES_INVALID, "channel 3 (partner -> culprit), which starts at another"},
    {on_no_channel, PDES_INVALID, "but the model has 8 channels"},
    {on_no_mesh, PDES_INVALID, "uses mesh 1, but the model has 1"},
    {out_of_the_mesh, PDES_INVALID, "to LP 2 on mesh 0, which holds only LPs 0 to 1"},
    {promise_unordered, PDES_INVALID, "which is unordered"},
    {promise_nan, PDES_INVALID, "promises NaN for channel 0"},
    {too_large, PDES_INVALID, "67108865 bytes, above the limit of 67108864"},
    {from_nowhere, PDES_INVALID, "from a null pointer"},
    {report_too_soon, PDES_INVALID, "culprit calls pdes_report() outside its report handler"},
    {loop_between_lps, PDES_ENDLESS_LOOP, "at time 5 is in a zero-delay loop, a chain of 200"},
    {loop_that_branches, PDES_ENDLESS_LOOP, "at time 5 is in a zero-delay loop, a flood of 20000"},
    {loop_lost_to_rounding, PDES_ENDLESS_LOOP, "a delay that rounding does not lose"},
    {give_up, PDES_FAILED, "no paper left"},
};

const int mistake_count = sizeof mistakes / sizeof *mistakes;

static void start(pdes_lp *lp, void *state)
{
    (void)state;
    if (pdes_self(lp) != PARTNER)
        pdes_schedule(lp, 5, pdes_self(lp) == CULPRIT ? MISTAKE : TICK, NULL, 0);
}

static void handle(pdes_lp *lp, void *state, const pdes_event *event)
{
    (void)state;
    if (event->kind == TICK)
        pdes_schedule(lp, 1, TICK, NULL, 0);
    else if (event->kind == MISTAKE)
        ((const struct mistake *)pdes_context(lp))->commit(lp);
    else if (event->kind == SPLIT)
        loop_that_branches(lp);
    else if (event->kind == CREEP)
        loop_lost_to_rounding(lp);
    else if (event->channel >= INSTANT)
        loop_between_lps(lp);
}

pdes_model *model_with(const struct mistake *mistake)
{
    const pdes_lp_type type = {.size = sizeof type, .start = start, .event = handle};
    pdes_model *const model = pdes_model_create();
    pdes_model_add_lps(model, &type, 1, "partner", mistake);
    pdes_model_add_lps(model, &type, 1, "culprit", mistake);
    pdes_model_add_lps(model, &type, 1, "bystander", mistake);
    pdes_model_add_channel(model, CULPRIT, PARTNER, 1, PDES_ORDERED);
    pdes_model_add_channel(model, CULPRIT, PARTNER, 1, PDES_UNORDERED);
    pdes_model_add_handshake(model, CULPRIT, PARTNER, 1, 1, 2);
    pdes_model_add_handshake(model, PARTNER, CULPRIT, 1, 1, 1);
    pdes_model_add_channel(model, CULPRIT, PARTNER, 0, PDES_UNORDERED);
    pdes_model_add_channel(model, PARTNER, CULPRIT, 0, PDES_UNORDERED);
    pdes_model_add_mesh(model, PARTNER, 2, 1);
    pdes_model_set_depth_limit(model, 200);
    return model;
}
