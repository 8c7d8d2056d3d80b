#include "rank/violation.h"

#include <inttypes.h>
#include <stdio.h>

/* Fails with "LP at time T ...". */
static PDES_PRINTF(3, 4) void blame(struct rank *rank, pdes_status status, const char *format, ...)
{
    char deed[PDES_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(deed, sizeof deed, format, arguments);
    va_end(arguments);
    pd_fail(&rank->failure, status, "%s at time %s %s",
            pd_lp_name(rank->plan->model, rank->lp.process->id).text,
            pd_number(rank->lp.now.time).text, deed);
}

void pd_report_change_in_report(struct rank *rank)
{
    blame(rank, PDES_INVALID,
          "sends, schedules, cancels or promises in its %s handler, which may only %s",
          inspector_name(rank), inspector_name(rank));
}

/* Covers what is wrong with a time on any route. False if it is none of that. */
static bool blame_time(struct rank *rank, const char *deed, const char *route, double time,
                       double min_delay)
{
    const double now = rank->lp.now.time;
    if (rank->report != NULL)
        pd_report_change_in_report(rank);
    else if (!isfinite(time))
        blame(rank, PDES_BROKEN_PROMISE,
              "%s%s for time %s, which is not finite: check how the delay is computed", deed, route,
              isnan(time) ? "NaN" : pd_number(time).text);
    else if (time < now)
        blame(rank, PDES_BROKEN_PROMISE,
              "%s%s for time %s, which is in the past: a delay must not be negative", deed, route,
              pd_number(time).text);
    else if (time < now + min_delay)
        blame(rank, PDES_BROKEN_PROMISE,
              "%s%s for time %s, under the minimum delay of %s: send for %s or later, or declare "
              "a smaller minimum delay",
              deed, route, pd_number(time).text, pd_number(min_delay).text,
              pd_number(now + min_delay).text);
    else
        return false;
    return true;
}

void pd_report_foreign_channel(struct rank *rank, pdes_channel channel)
{
    if (has_failed(&rank->failure))
        return;
    const pdes_model *const model = rank->plan->model;
    if (channel == PDES_NONE && model->rules.size > 0)
        blame(rank, PDES_INVALID, "uses the channel PDES_NONE: check that there is a way back");
    else if (is_port(channel) && !(channel & REPLY_BIT))
        blame(rank, PDES_INVALID,
              "uses port %" PRIu32 ", but has %" PRIu32 " ports, numbered from 0",
              port_number(channel), pdes_port_count(&rank->lp));
    else if (is_port(channel))
        blame(rank, PDES_INVALID,
              "uses a way back that is not its own: ask pdes_way_back() itself");
    else if (channel >= model->channel_count)
        blame(rank, PDES_INVALID,
              "uses channel %" PRIu32 ", but the model has %" PRIu32 " channels%s", channel,
              model->channel_count, model->rules.size > 0 ? "; a rule's are PDES_PORT(k)" : "");
    else
        blame(rank, PDES_INVALID, "uses %s, which starts at another LP: add a channel of its own",
              pd_route_name(model, (struct route){channel, pd_model_channel(model, channel).from,
                                                  pd_model_channel(model, channel).to})
                  .text);
}

void pd_report_input(struct rank *rank, uint32_t input, uint32_t count)
{
    if (has_failed(&rank->failure))
        return;
    if (input == PDES_NONE)
        blame(rank, PDES_INVALID,
              "asks about the input of an event that came by no rule's channel");
    else
        blame(rank, PDES_INVALID,
              "asks about input %" PRIu32 ", but has %" PRIu32 " inputs, numbered from 0", input,
              count);
}

static struct phrase name_of(const struct rank *rank, const struct channel *channel,
                             pdes_channel id)
{
    return pd_route_name(rank->plan->model,
                         (struct route){id, channel->from, target_of(rank, channel)});
}

void pd_report_channel_send(struct rank *rank, const struct channel *channel, pdes_channel id,
                            double time)
{
    if (has_failed(&rank->failure))
        return;
    const struct phrase name = name_of(rank, channel, id);
    if (blame_time(rank, "sends on ", name.text, time, channel->min_delay))
        return;

    /* Without commitments, only the order can be wrong. */
    const struct commitments *const kept = channel->commitments > 0
                                               ? commitments_of(&rank->channels, channel)
                                               : &(const struct commitments){0};
    struct phrase why;
    if (time < channel->latest)
        (void)snprintf(why.text, sizeof why.text,
                       "out of order after a message for %.30s: send in order of time, or use an "
                       "unordered channel",
                       pd_number(channel->latest).text);
    else if (time < kept->promised_time)
        (void)snprintf(why.text, sizeof why.text,
                       "against its promise of nothing before %.30s: promise less, or send later",
                       pd_number(kept->promised_time).text);
    else if (kept->allowance > 0)
        (void)snprintf(why.text, sizeof why.text,
                       "against its promise of a delay of at least %.30s: promise less, or send "
                       "later",
                       pd_number(kept->promised_delay).text);
    else if (channel->role == ROLE_REPLY)
        (void)snprintf(why.text, sizeof why.text,
                       "a reply with no request to answer: reply once to each request handled");
    else
        (void)snprintf(why.text, sizeof why.text,
                       "a request beyond the handshake's limit of %" PRIu32
                       " unanswered: wait for a reply, or raise the limit",
                       kept->limit);
    blame(rank, PDES_BROKEN_PROMISE, "sends on %s for time %s, %s", name.text, pd_number(time).text,
          why.text);
}

void pd_report_mesh_send(struct rank *rank, pdes_mesh mesh, pdes_lp_id to, double time)
{
    if (has_failed(&rank->failure))
        return;
    if (mesh >= rank->mesh_count) {
        blame(rank, PDES_INVALID, "uses mesh %" PRIu32 ", but the model has %" PRIu32 " meshes",
              mesh, rank->mesh_count);
        return;
    }
    const struct mesh *const spec = &rank->meshes[mesh];
    if (!mesh_holds(spec, to) || !mesh_holds(spec, rank->lp.process->id)) {
        blame(rank, PDES_INVALID,
              "sends from LP %" PRIu32 " to LP %" PRIu32 " on mesh %" PRIu32
              ", which holds only LPs %" PRIu32 " to %" PRIu32 ": widen the mesh, or add a channel",
              rank->lp.process->id, to, mesh, spec->first, spec->first + spec->count - 1);
        return;
    }
    struct phrase route;
    (void)snprintf(route.text, sizeof route.text, "mesh %" PRIu32 " to %.100s", mesh,
                   pd_lp_name(rank->plan->model, to).text);
    blame_time(rank, "sends on ", route.text, time, spec->min_delay);
}

void pd_report_timer(struct rank *rank, double time)
{
    if (has_failed(&rank->failure))
        return;
    blame_time(rank, "sets a timer", "", time, 0);
}

void pd_report_payload(struct rank *rank, size_t size)
{
    if (has_failed(&rank->failure))
        return;
    if (size > PDES_MAX_PAYLOAD)
        blame(rank, PDES_INVALID, "sends a payload of %zu bytes, above the limit of %zu: split it",
              size, PDES_MAX_PAYLOAD);
    else
        blame(rank, PDES_INVALID, "sends a payload of %zu bytes from a null pointer", size);
}

void pd_report_promise(struct rank *rank, const struct channel *channel, pdes_channel id)
{
    if (has_failed(&rank->failure))
        return;
    const struct phrase name = name_of(rank, channel, id);
    if (rank->report != NULL)
        pd_report_change_in_report(rank);
    else if (channel->role == ROLE_UNORDERED)
        blame(rank, PDES_INVALID, "makes a promise for %s, which is unordered: make it ordered",
              name.text);
    else
        blame(rank, PDES_INVALID, "promises NaN for %s: check how the time is computed", name.text);
}

void pd_report_spending(struct rank *rank, double seconds)
{
    if (has_failed(&rank->failure))
        return;
    blame(rank, PDES_INVALID, "spends %s seconds; the time must lie between 0 and %g",
          pd_number(seconds).text, LARGEST_COST);
}

void pd_report_endless_loop(struct rank *rank, bool too_deep)
{
    if (has_failed(&rank->failure))
        return;
    blame(rank, PDES_ENDLESS_LOOP,
          "is in a zero-delay loop, %s %" PRIu64 " events without time advancing (the last from "
          "%s): give the loop a delay that rounding does not lose; if it does end, the model needs "
          "a higher pdes_model_set_depth_limit()",
          too_deep ? "a chain of" : "a flood of",
          too_deep ? rank->plan->depth_limit : rank->instant_events - 1,
          key_sender(rank->lp.now) == PDES_NONE
              ? "outside the model"
              : pd_lp_name(rank->plan->model, key_sender(rank->lp.now)).text);
}

void pd_report_false_bound(struct rank *rank, double time, pdes_lp_id to, double told)
{
    if (has_failed(&rank->failure))
        return;
    blame(rank, PDES_UNSAFE_POLICY,
          "sends to %s for time %s, but the policy %s has promised nothing before %s: its bound "
          "is too high",
          pd_lp_name(rank->plan->model, to).text, pd_number(time).text, rank->plan->policy.name,
          pd_number(told).text);
}

void pd_report_straggler(struct rank *rank, const struct event *event, bool ignored)
{
    const pdes_model *const model = rank->plan->model;
    if (ignored)
        pd_fail(&rank->failure, PDES_UNSAFE_POLICY,
                "a message for time %s came on %s, which the policy %s had called silent",
                pd_number(event->key.time).text,
                pd_route_name(model,
                              (struct route){event->channel, key_sender(event->key), event->target})
                    .text,
                rank->plan->policy.name);
    else
        pd_fail(&rank->failure, PDES_UNSAFE_POLICY,
                "a message from %s for time %s reached %s when the policy %s had let its rank "
                "advance to %s%s",
                pd_lp_name(model, key_sender(event->key)).text, pd_number(event->key.time).text,
                pd_lp_name(model, event->target).text, rank->plan->policy.name,
                pd_number(rank->floor.time).text,
                rank->speculation != NULL
                    ? ": a speculative LP did not do the same when an event was run again; keep "
                      "all that its handler changes in its state, and carry all of that"
                    : "");
}
