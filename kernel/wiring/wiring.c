/* The order of the work, and the three ways in which a rank meets a channel: in the description,
 * from a rule, and in a notice. It meets each twice, to count it and to add it. */
#include "wiring/wiring.h"

#include <stdlib.h>

#include "model/rule.h"

typedef bool end_visitor(struct wiring *wiring, const struct end *end);

/* The ranks at the two ends of a channel. */
struct owners {
    uint32_t from, to;
};

static uint32_t owner_of(const struct wiring *wiring, pdes_lp_id lp)
{
    return wiring->plan->placement.ranks > 1 ? placement_owner(&wiring->plan->placement, lp) : 0;
}

static struct owners owners_of(const struct wiring *wiring, const struct channel_spec *spec)
{
    return (struct owners){owner_of(wiring, spec->from), owner_of(wiring, spec->to)};
}

static struct end end_on(const struct wiring *wiring, uint32_t rank,
                         const struct channel_spec *spec, struct owners owners)
{
    const uint32_t index = rank - wiring->hosts.first;
    return (struct end){spec,
                        &wiring->hosts.ranks[index],
                        &wiring->findings[index],
                        rank == owners.from ? owners.to : owners.from,
                        rank == owners.from,
                        rank == owners.to};
}

static inline bool visit_numbered(struct wiring *wiring, end_visitor *visit)
{
    for (struct channel_cursor cursor = {0}; pd_model_next_channel(wiring->plan->model, &cursor);) {
        const struct owners owners = owners_of(wiring, &cursor.channel);
        const uint32_t ranks[] = {owners.from, owners.to};
        const int sides = owners.from == owners.to ? 1 : 2;
        for (int side = 0; side < sides; side++) {
            if (hosted(wiring->hosts, ranks[side]) == NULL)
                continue;
            const struct end end = end_on(wiring, ranks[side], &cursor.channel, owners);
            if (!visit(wiring, &end))
                return false;
        }
    }
    return true;
}

static inline bool visit_notices(struct wiring *wiring, const struct rank *rank, end_visitor *visit)
{
    const struct buffer *const notices = &wiring->notices[rank->number];
    struct channel_spec spec = {0};
    for (size_t offset = 0; offset < notices->size;) {
        offset = pd_read_notice(notices, offset, &spec);
        const struct end end = end_on(wiring, rank->number, &spec, owners_of(wiring, &spec));
        if (!visit(wiring, &end))
            return false;
    }
    return true;
}

struct asker {
    struct wiring *wiring;
    uint32_t rank;
};

static void count_and_post(const struct channel_spec *spec, void *context)
{
    const struct asker *const asker = context;
    const struct end end = end_on(asker->wiring, asker->rank, spec, owners_of(asker->wiring, spec));
    if (pd_count_end(asker->wiring, &end) && end.peer != asker->rank)
        pd_post_notice(asker->wiring, end.peer, spec);
}

static void add(const struct channel_spec *spec, void *context)
{
    const struct asker *const asker = context;
    const struct end end = end_on(asker->wiring, asker->rank, spec, owners_of(asker->wiring, spec));
    pd_add_end(asker->wiring, &end);
}

static bool survey_rules(struct wiring *wiring, struct rank *rank, struct findings *findings)
{
    uint32_t *const counts = calloc(rank->process_map.count + 1, sizeof *counts);
    rank->channels.first_port = counts;
    if (counts == NULL)
        return pd_fail_memory(wiring->failure);
    struct asker asker = {wiring, rank->number};
    pdes_ports ports = {wiring->plan->model, wiring->failure, count_and_post, .context = &asker};
    for (uint32_t i = 0; i < rank->process_map.count; i++) {
        counts[i] = pd_ask_rule(&ports, rank->processes[i].id);
        findings->ports += counts[i];
    }
    findings->hash = rank->channels.rules_hash = ports.hash;
    return !has_failed(wiring->failure);
}

static bool add_rules(struct wiring *wiring, const struct rank *rank,
                      const struct findings *findings)
{
    struct asker asker = {wiring, rank->number};
    pdes_ports ports = {wiring->plan->model, wiring->failure, add, .context = &asker};
    for (uint32_t i = 0; rank->channels.first_port != NULL && i < rank->process_map.count; i++)
        pd_ask_rule(&ports, rank->processes[i].id);
    if (ports.hash != findings->hash)
        pd_refuse_fickle_rule(wiring);
    return !has_failed(wiring->failure) && visit_notices(wiring, rank, pd_add_end);
}

uint64_t pd_wiring_hash(const struct plan *plan, uint32_t rank)
{
    struct failure failure = {0};
    pdes_ports ports = {.model = plan->model, .failure = &failure};
    const struct lp_range range = placement_range(&plan->placement, rank, 1);
    for (pdes_lp_id lp = range.begin; lp < range.end; lp++)
        if (placement_owner(&plan->placement, lp) == rank)
            pd_ask_rule(&ports, lp);
    return ports.hash + has_failed(&failure);
}

bool pd_wiring_survey(struct wiring *wiring)
{
    const struct hosts hosts = wiring->hosts;
    const uint32_t ranks = wiring->plan->placement.ranks;
    wiring->findings = calloc(hosts.count + 1, sizeof *wiring->findings);
    wiring->notices = calloc(ranks, sizeof *wiring->notices);
    wiring->terms = calloc(ranks, sizeof *wiring->terms);
    wiring->seen_by = calloc(ranks, sizeof *wiring->seen_by);
    if (wiring->findings == NULL || wiring->notices == NULL || wiring->terms == NULL ||
        wiring->seen_by == NULL)
        return pd_fail_memory(wiring->failure);
    for (uint32_t i = 0; wiring->plan->model->rules.size > 0 && i < hosts.count; i++)
        if (!survey_rules(wiring, &hosts.ranks[i], &wiring->findings[i]))
            return false;
    return hosts.count == 0 || (visit_numbered(wiring, pd_count_end) && pd_find_meshes(wiring));
}

bool pd_wiring_finish(struct wiring *wiring)
{
    const struct hosts hosts = wiring->hosts;
    struct plan *const plan = wiring->plan;
    plan->least_lookahead = INFINITY;
    for (uint32_t i = 0; i < hosts.count; i++) {
        struct rank *const rank = &hosts.ranks[i];
        if (!visit_notices(wiring, rank, pd_count_end) ||
            !pd_add_links(wiring, rank, &wiring->findings[i]) ||
            !pd_make_room_for_channels(wiring, rank, &wiring->findings[i]))
            return false;
    }
    if (hosts.count > 0 && !visit_numbered(wiring, pd_add_end))
        return false;
    for (uint32_t i = 0; i < hosts.count; i++) {
        struct rank *const rank = &hosts.ranks[i];
        if (!add_rules(wiring, rank, &wiring->findings[i]))
            return false;
        pd_buffer_free(&wiring->notices[rank->number]);
        if (!pd_complete_channels(wiring, rank, &wiring->findings[i]))
            return false;
        plan->least_lookahead = fmin(plan->least_lookahead, rank->output_lookahead);
        if (rank->link_map.count > plan->most_links)
            plan->most_links = rank->link_map.count;
    }
    return true;
}

void pd_wiring_free(struct wiring *wiring)
{
    for (uint32_t i = 0; wiring->findings != NULL && i < wiring->hosts.count; i++) {
        pd_buffer_free(&wiring->findings[i].peers);
        pd_buffer_free(&wiring->findings[i].meshes);
        free(wiring->findings[i].ids);
    }
    for (uint32_t i = 0; wiring->notices != NULL && i < wiring->plan->placement.ranks; i++)
        pd_buffer_free(&wiring->notices[i]);
    free(wiring->findings);
    free(wiring->notices);
    free(wiring->terms);
    free(wiring->seen_by);
}
