/* Looking things up in a finished description. */
#include <inttypes.h>
#include <stdio.h>

#include "base/hash.h"
#include "base/key.h"
#include "model/model.h"

enum { DEFAULT_DEPTH_LIMIT = 100000 };

/* Groups, series and rules start with their first id, and ascend. Finds the one that holds `id`. */
static const void *find_holder(const struct buffer *items, size_t item_size, uint32_t id)
{
    const char *low = items->data;
    for (size_t length = items->size / item_size; length > 1; length -= length / 2) {
        const char *const middle = low + length / 2 * item_size;
        uint32_t first;
        memcpy(&first, middle, sizeof first);
        if (first <= id)
            low = middle;
    }
    return low;
}

const struct group *pd_model_group(const pdes_model *model, pdes_lp_id lp)
{
    return find_holder(&model->groups, sizeof(struct group), lp);
}

const struct rule *pd_model_rule(const pdes_model *model, pdes_lp_id lp)
{
    if (model->rules.size == 0)
        return NULL;
    const struct rule *const rule = find_holder(&model->rules, sizeof *rule, lp);
    return lp - rule->first < rule->count ? rule : NULL;
}

static uint32_t ids_per_item(const struct series *series)
{
    return series->role == ROLE_REQUEST ? 2 : 1;
}

static struct channel_spec channel_of(const struct series *series, pdes_channel id)
{
    const uint32_t item = (id - series->first) / ids_per_item(series);
    const pdes_lp_id from = series->from + item * series->from_step;
    const pdes_lp_id to = series->to + item * series->to_step;
    if ((id - series->first) % ids_per_item(series) == 1)
        return (struct channel_spec){
            id, to, from, ROLE_REPLY, series->limit, series->reply_delay, series->delay};
    return (struct channel_spec){
        id, from, to, series->role, series->limit, series->delay, series->reply_delay};
}

struct channel_spec pd_model_channel(const pdes_model *model, pdes_channel channel)
{
    return channel_of(find_holder(&model->series, sizeof(struct series), channel), channel);
}

bool pd_model_next_channel(const pdes_model *model, struct channel_cursor *cursor)
{
    if (cursor->next == model->channel_count)
        return false;
    const struct series *const series = (const struct series *)model->series.data + cursor->series;
    cursor->channel = channel_of(series, cursor->next++);
    if (cursor->next == series->first + series->count * ids_per_item(series))
        cursor->series++;
    return true;
}

struct phrase pd_lp_name(const pdes_model *model, pdes_lp_id lp)
{
    enum { LONGEST = 56 };
    const struct group *const group = pd_model_group(model, lp);
    const char *const name = (const char *)model->names.data + group->name;
    int length = (int)strnlen(name, LONGEST);
    while (length > 0 && ((unsigned char)name[length] & 0xc0) == 0x80)
        length--; /* do not cut a UTF-8 character in two */

    struct phrase phrase;
    if (group->count == 1)
        (void)snprintf(phrase.text, sizeof phrase.text, "%.*s", length, name);
    else
        (void)snprintf(phrase.text, sizeof phrase.text, "%.*s[%" PRIu32 "]", length, name,
                       lp - group->first);
    return phrase;
}

struct phrase pd_route_name(const pdes_model *model, struct route route)
{
    struct phrase phrase;
    if (route.from == PDES_NONE) {
        (void)snprintf(phrase.text, sizeof phrase.text, "mesh %" PRIu32, route.id);
        return phrase;
    }
    char name[sizeof "channel 4294967295"] = "the reply channel";
    if (!is_port(route.id))
        (void)snprintf(name, sizeof name, "channel %" PRIu32, route.id);
    else if (!(route.id & REPLY_BIT))
        (void)snprintf(name, sizeof name, "port %" PRIu32, port_number(route.id));
    (void)snprintf(phrase.text, sizeof phrase.text, "%s (%.66s -> %.66s)", name,
                   pd_lp_name(model, route.from).text, pd_lp_name(model, route.to).text);
    return phrase;
}

uint32_t pd_model_depth_limit(const pdes_model *model)
{
    return model->depth_limit != 0 ? model->depth_limit : DEFAULT_DEPTH_LIMIT + model->lp_count;
}

/* For items without padding. */
static uint64_t hash_items(uint64_t hash, const struct buffer *items)
{
    return hash_words(hash, items->data, items->size);
}

uint64_t pd_model_shape(const pdes_model *model)
{
    uint64_t hash = 1;
    const struct group *const groups = model->groups.data;
    for (size_t i = 0; i < model->groups.size / sizeof *groups; i++)
        hash = hash_text(hash_add(hash, groups[i].count),
                         (const char *)model->names.data + groups[i].name);
    const struct rule *const rules = model->rules.data;
    for (size_t i = 0; i < model->rules.size / sizeof *rules; i++)
        hash = hash_add(hash_add(hash, rules[i].first), rules[i].count);
    return hash_items(hash_items(hash, &model->series), &model->meshes);
}

uint64_t pd_model_layout(const pdes_model *model)
{
    uint64_t hash = 1;
    const struct group *const groups = model->groups.data;
    for (size_t i = 0; i < model->groups.size / sizeof *groups; i++) {
        const pdes_lp_type *const type = &groups[i].type;
        hash = hash_add(hash_add(hash, type->state_size), type->version);
        hash = hash_add(hash, type->carry != NULL ? 2 : type->movable);
    }
    return hash;
}

uint64_t pd_model_fingerprint(const pdes_model *model)
{
    const uint64_t hash = hash_add(pd_model_shape(model), pd_model_layout(model));
    return hash_items(hash_add(hash_add(hash, model->depth_limit), model->place != NULL),
                      &model->weights);
}

const char *pdes_model_immovable(const pdes_model *model)
{
    const struct group *const groups = model != NULL ? model->groups.data : NULL;
    for (size_t i = 0; groups != NULL && i < model->groups.size / sizeof *groups; i++)
        if (!groups[i].type.movable && groups[i].type.carry == NULL)
            return (const char *)model->names.data + groups[i].name;
    return NULL;
}
