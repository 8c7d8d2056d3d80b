/* What a rank notes for pdes_sim_explain() and pdes_sim_trace(). */
#include "rank/rank.h"

void pd_record_span(struct rank *rank, struct span span)
{
    span.rank = rank->number;
    span.begin -= rank->clock_origin;
    span.end -= rank->clock_origin;
    if (rank->spans.size / sizeof span >= rank->plan->options.trace_limit)
        rank->dropped_spans++;
    else if (!pd_buffer_append(&rank->spans, &span, sizeof span))
        pd_fail_memory(&rank->failure);
}

void pd_record_event(struct rank *rank, double begin, double end)
{
    pd_record_span(rank, (struct span){.begin = begin,
                                       .end = end,
                                       .time = rank->lp.now.time,
                                       .kind = PDES_SPAN_EVENT,
                                       .peer = PDES_NONE,
                                       .lp = rank->lp.process->id});
}

void pd_record_delay(const struct rank *rank, struct link *link, struct route route, double time)
{
    if (memcmp(&route, &link->output.route, sizeof route) == 0)
        link->least_used = fmin(link->least_used, time - rank->lp.now.time);
}

struct wait pd_classify_wait(struct rank *rank)
{
    struct wait wait = {.cause = WAIT_FINISHED, .horizon = rank->limit.time};
    if (rank->phase != PHASE_RUNNING || rank->floor.time >= rank->until)
        return wait;
    if (rank->held_links > 0 || rank->dirty != NULL || rank->floor.time >= rank->pause) {
        wait.cause = WAIT_HELD;
    } else if (rank->plan->policy.bound == NULL || rank->limiting == NULL ||
               rank->floor.time >= rank->allowed ||
               key_before(rank->link_horizon, rank->window_horizon)) {
        wait.cause = WAIT_WINDOW;
    } else {
        wait.cause = WAIT_LINK;
        wait.link = rank->limiting;
        wait.on_handshake = key_before(link_horizon(wait.link), wait.link->heard.plain);
    }
    return wait;
}

void pd_record_wait(struct rank *rank, const struct wait *wait, double begin, double end)
{
    rank->waited[wait->cause] += end - begin;
    if (wait->link != NULL)
        wait->link->waited[wait->on_handshake] += end - begin;
    if (is_tracing(rank))
        pd_record_span(rank,
                       (struct span){.begin = begin,
                                     .end = end,
                                     .time = wait->horizon,
                                     .kind = PDES_SPAN_WAIT,
                                     .peer = wait->link != NULL ? wait->link->peer : PDES_NONE,
                                     .lp = PDES_NONE});
}
