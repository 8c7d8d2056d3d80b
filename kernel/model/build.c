/* The public functions that describe a model. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/sized.h"
#include "model/model.h"

static const size_t LARGEST_STATE = (size_t)1 << 31;

pdes_model *pdes_model_create(void)
{
    return calloc(1, sizeof(pdes_model));
}

void pdes_model_destroy(pdes_model *model)
{
    if (model == NULL)
        return;
    pd_buffer_free(&model->groups);
    pd_buffer_free(&model->series);
    pd_buffer_free(&model->meshes);
    pd_buffer_free(&model->weights);
    pd_buffer_free(&model->names);
    pd_buffer_free(&model->rules);
    free(model);
}

static bool usable(const pdes_model *model)
{
    return model != NULL && !has_failed(&model->failure);
}

static bool keep(pdes_model *model, struct buffer *buffer, const void *item, size_t size)
{
    return pd_buffer_append(buffer, item, size) || pd_fail_memory(&model->failure);
}

static bool check_lps(pdes_model *model, const char *what, pdes_lp_id first, uint32_t count)
{
    if (count == 0)
        return pd_fail(&model->failure, PDES_INVALID, "%s needs at least one LP", what);
    if ((uint64_t)first + count <= model->lp_count)
        return true;
    return pd_fail(&model->failure, PDES_INVALID,
                   "%s names LP %" PRIu64 ", but only %" PRIu32 " LPs have been added", what,
                   (uint64_t)first + count - 1, model->lp_count);
}

static bool check_delay(pdes_model *model, const char *what, pdes_lp_id lp, double delay)
{
    if (delay >= 0 && isfinite(delay))
        return true;
    return pd_fail(&model->failure, PDES_INVALID,
                   "%s from %s has the minimum delay %s; it must be finite and not negative", what,
                   pd_lp_name(model, lp).text, pd_number(delay).text);
}

static bool check_group(pdes_model *model, const struct group *group, const char *name)
{
    struct failure *const failure = &model->failure;
    if (name == NULL)
        return pd_fail(failure, PDES_INVALID, "LPs need a name");
    if (group->type.event == NULL)
        return pd_fail(failure, PDES_INVALID, "the type of %s has no event handler", name);
    if (group->type.movable && group->type.destroy != NULL && group->type.carry == NULL)
        return pd_fail(failure, PDES_INVALID,
                       "the state of %s owns what its `destroy` handler frees, so `movable` is not "
                       "enough: give its type a `carry` handler",
                       name);
    if (group->type.speculative && !group->type.movable && group->type.carry == NULL)
        return pd_fail(failure, PDES_INVALID,
                       "the type of %s is speculative, so its state must be saved: set `movable`, "
                       "or give it a `carry` handler",
                       name);
    if (group->type.state_size > LARGEST_STATE)
        return pd_fail(failure, PDES_INVALID, "the state of %s is above the limit of 2 GiB", name);
    if (group->count == 0 || group->count > PDES_MAX_LPS - model->lp_count)
        return pd_fail(failure, PDES_INVALID,
                       "cannot add %" PRIu32 " LPs named %s: a call adds at least 1, and a model "
                       "holds at most %" PRIu32,
                       group->count, name, PDES_MAX_LPS);
    return true;
}

pdes_lp_id pdes_model_add_lps(pdes_model *model, const pdes_lp_type *type, uint32_t count,
                              const char *name, const void *context)
{
    if (!usable(model))
        return PDES_NONE;
    struct group group = {
        .first = model->lp_count, .count = count, .context = context, .name = model->names.size};
    if (!pd_read_sized(&group.type, sizeof group.type, type, "pdes_lp_type", &model->failure) ||
        !check_group(model, &group, name) || !keep(model, &model->names, name, strlen(name) + 1) ||
        !keep(model, &model->groups, &group, sizeof group))
        return PDES_NONE;
    model->lp_count += count;
    return group.first;
}

/* Lets the newest series take in one more channel, if it continues the pattern. */
static bool continue_series(pdes_model *model, const struct series *single)
{
    if (model->series.size == 0)
        return false;
    struct series *const last =
        (struct series *)model->series.data + (model->series.size / sizeof *last - 1);
    if (last->role != single->role || last->limit != single->limit ||
        last->delay != single->delay || last->reply_delay != single->reply_delay)
        return false;
    if (last->count == 1) {
        last->from_step = single->from - last->from;
        last->to_step = single->to - last->to;
    } else if (single->from != last->from + last->count * last->from_step ||
               single->to != last->to + last->count * last->to_step) {
        return false;
    }
    last->count++;
    return true;
}

static pdes_channel add_channels(pdes_model *model, struct series single)
{
    const bool pair = single.role == ROLE_REQUEST;
    const char *const what = pair ? "a handshake" : "a channel";
    if (!usable(model) || !check_lps(model, what, single.from, 1) ||
        !check_lps(model, what, single.to, 1) ||
        !check_delay(model, what, single.from, single.delay) ||
        !check_delay(model, what, single.from, single.reply_delay))
        return PDES_NONE;
    const uint32_t ids = pair ? 2 : 1;
    if (ids > PDES_MAX_CHANNELS - model->channel_count) {
        pd_fail(&model->failure, PDES_INVALID,
                "a model holds at most %" PRIu32 " channels; use a mesh or a rule",
                PDES_MAX_CHANNELS);
        return PDES_NONE;
    }
    single.first = model->channel_count;
    single.count = 1;
    if (!continue_series(model, &single) && !keep(model, &model->series, &single, sizeof single))
        return PDES_NONE;
    model->channel_count += ids;
    return single.first;
}

pdes_channel pdes_model_add_channel(pdes_model *model, pdes_lp_id from, pdes_lp_id to,
                                    double min_delay, pdes_order order)
{
    if (usable(model) && order != PDES_ORDERED && order != PDES_UNORDERED)
        pd_fail(&model->failure, PDES_INVALID, "a channel is PDES_ORDERED or PDES_UNORDERED");
    const enum channel_role role = order == PDES_ORDERED ? ROLE_ORDERED : ROLE_UNORDERED;
    return add_channels(model,
                        (struct series){.from = from, .to = to, .role = role, .delay = min_delay});
}

pdes_handshake pdes_model_add_handshake(pdes_model *model, pdes_lp_id requester,
                                        pdes_lp_id responder, double request_delay,
                                        double reply_delay, uint32_t limit)
{
    const pdes_channel request = add_channels(model, (struct series){.from = requester,
                                                                     .to = responder,
                                                                     .role = ROLE_REQUEST,
                                                                     .limit = limit,
                                                                     .delay = request_delay,
                                                                     .reply_delay = reply_delay});
    return (pdes_handshake){request, request == PDES_NONE ? PDES_NONE : request + 1};
}

pdes_mesh pdes_model_add_mesh(pdes_model *model, pdes_lp_id first, uint32_t count, double min_delay)
{
    const struct mesh mesh = {first, count, min_delay};
    if (!usable(model) || !check_lps(model, "a mesh", first, count) ||
        !check_delay(model, "a mesh", first, min_delay) ||
        !keep(model, &model->meshes, &mesh, sizeof mesh))
        return PDES_NONE;
    return model->mesh_count++;
}

void pdes_model_add_rule(pdes_model *model, pdes_lp_id first, uint32_t count,
                         void (*rule)(pdes_ports *ports, pdes_lp_id lp, const void *context),
                         const void *context)
{
    const struct rule added = {first, count, rule, context};
    if (usable(model) && rule == NULL)
        pd_fail(&model->failure, PDES_INVALID, "a rule needs a function");
    if (!usable(model) || !check_lps(model, "a rule", first, count) ||
        !keep(model, &model->rules, &added, sizeof added))
        return;
    struct rule *const rules = model->rules.data;
    size_t hole = model->rules.size / sizeof added - 1;
    for (; hole > 0 && rules[hole - 1].first >= first + count; hole--)
        rules[hole] = rules[hole - 1];
    rules[hole] = added;
    const struct rule *const before = hole > 0 ? &rules[hole - 1] : NULL;
    if (before != NULL && before->first + before->count > first)
        pd_fail(&model->failure, PDES_INVALID, "%s has two rules; give all its channels in one",
                pd_lp_name(model, before->first > first ? before->first : first).text);
}

void pdes_model_set_weight(pdes_model *model, pdes_lp_id first, uint32_t count, double weight)
{
    if (!usable(model) || !check_lps(model, "a weight", first, count))
        return;
    if (weight > 0 && isfinite(weight))
        keep(model, &model->weights, &(const struct weight){first, count, weight},
             sizeof(struct weight));
    else
        pd_fail(&model->failure, PDES_INVALID,
                "%s has the weight %s; it must be finite and positive",
                pd_lp_name(model, first).text, pd_number(weight).text);
}

void pdes_model_set_placement(pdes_model *model,
                              uint32_t (*place)(pdes_lp_id lp, uint32_t ranks, const void *context),
                              const void *context)
{
    if (!usable(model))
        return;
    model->place = place;
    model->place_context = context;
}

void pdes_model_set_depth_limit(pdes_model *model, uint32_t depth)
{
    if (!usable(model))
        return;
    if (depth >= 1 && depth <= INT32_MAX)
        model->depth_limit = depth;
    else
        pd_fail(&model->failure, PDES_INVALID, "the depth limit must be from 1 to %" PRId32,
                INT32_MAX);
}
