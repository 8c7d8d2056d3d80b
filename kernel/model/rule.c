#include "model/rule.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/hash.h"
#include "base/key.h"

static bool is_delay(double delay)
{
    return delay >= 0 && delay < INFINITY;
}

static COLD void refuse(const pdes_ports *ports, const struct channel_spec *channel)
{
    if (has_failed(ports->failure))
        return;
    struct phrase mistake;
    if (channel->to >= ports->model->lp_count)
        (void)snprintf(mistake.text, sizeof mistake.text,
                       "leads to LP %" PRIu32 ", but the model has %" PRIu32
                       " LPs, numbered from 0",
                       channel->to, ports->model->lp_count);
    else if (ports->count == PDES_MAX_PORTS)
        (void)snprintf(mistake.text, sizeof mistake.text, "is one more than an LP may have");
    else
        (void)snprintf(
            mistake.text, sizeof mistake.text,
            "has the minimum delay %.30s; it must be finite and not negative",
            pd_number(is_delay(channel->min_delay) ? channel->paired_delay : channel->min_delay)
                .text);
    pd_fail(ports->failure, PDES_INVALID, "the rule gives %s a port %" PRIu32 " that %s",
            pd_lp_name(ports->model, ports->lp).text, ports->count, mistake.text);
}

static inline bool give(pdes_ports *ports, const struct channel_spec *channel)
{
    if (UNLIKELY(has_failed(ports->failure) || channel->to >= ports->model->lp_count ||
                 ports->count == PDES_MAX_PORTS || !is_delay(channel->min_delay) ||
                 !is_delay(channel->paired_delay))) {
        refuse(ports, channel);
        return false;
    }
    ports->hash = hash_add(hash_add(ports->hash, make_tie(channel->to, channel->role)),
                           time_bits(channel->min_delay));
    ports->count++;
    if (ports->take != NULL)
        ports->take(channel, ports->context);
    return !has_failed(ports->failure);
}

void pdes_connect(pdes_ports *ports, pdes_lp_id to, double min_delay, pdes_order order)
{
    if (UNLIKELY(order != PDES_ORDERED && order != PDES_UNORDERED))
        pd_fail(ports->failure, PDES_INVALID,
                "the rule gives %s a port that is neither PDES_ORDERED nor PDES_UNORDERED",
                pd_lp_name(ports->model, ports->lp).text);
    give(ports, &(const struct channel_spec){PDES_PORT(ports->count), ports->lp, to,
                                             order == PDES_ORDERED ? ROLE_ORDERED : ROLE_UNORDERED,
                                             .min_delay = min_delay});
}

void pdes_connect_handshake(pdes_ports *ports, pdes_lp_id responder, double request_delay,
                            double reply_delay, uint32_t limit)
{
    const pdes_channel id = PDES_PORT(ports->count);
    if (!give(ports, &(const struct channel_spec){id, ports->lp, responder, ROLE_REQUEST, limit,
                                                  request_delay, reply_delay}))
        return;
    ports->hash = hash_add(hash_add(ports->hash, limit), time_bits(reply_delay));
    if (ports->take != NULL)
        ports->take(&(const struct channel_spec){id | REPLY_BIT, responder, ports->lp, ROLE_REPLY,
                                                 limit, reply_delay, request_delay},
                    ports->context);
}

uint32_t pd_ask_rule(pdes_ports *ports, pdes_lp_id lp)
{
    const struct rule *const rule = pd_model_rule(ports->model, lp);
    if (rule == NULL || has_failed(ports->failure))
        return 0;
    ports->lp = lp;
    ports->count = 0;
    const uint64_t others = ports->hash;
    ports->hash = hash_add(1, lp);
    rule->connect(ports, lp, rule->context);
    ports->hash += others;
    return ports->count;
}

static void add_channel(const struct channel_spec *channel, void *model)
{
    if (channel->role == ROLE_REQUEST)
        pdes_model_add_handshake(model, channel->from, channel->to, channel->min_delay,
                                 channel->paired_delay, channel->limit);
    else if (channel->role != ROLE_REPLY)
        pdes_model_add_channel(model, channel->from, channel->to, channel->min_delay,
                               channel->role == ROLE_ORDERED ? PDES_ORDERED : PDES_UNORDERED);
}

pdes_model *pd_model_expand(const pdes_model *model, uint32_t most, struct failure *failure)
{
    pdes_ports ports = {.model = model, .failure = failure};
    uint64_t count = 0;
    for (pdes_lp_id lp = 0; lp < model->lp_count && count <= most; lp++)
        count += pd_ask_rule(&ports, lp);
    if (count > most || has_failed(failure))
        return NULL;

    pdes_model *const whole = pdes_model_create();
    if (whole != NULL && pd_buffer_append(&whole->series, model->series.data, model->series.size)) {
        whole->lp_count = model->lp_count;
        whole->channel_count = model->channel_count;
        ports.take = add_channel;
        ports.context = whole;
        for (pdes_lp_id lp = 0; lp < model->lp_count; lp++)
            pd_ask_rule(&ports, lp);
        if (!has_failed(&whole->failure) && !has_failed(failure))
            return whole;
    }
    if (whole == NULL || whole->failure.status != PDES_INVALID)
        pd_fail_memory(failure);
    pdes_model_destroy(whole);
    return NULL;
}
