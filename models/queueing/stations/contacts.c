#include "queueing/stations/contacts.h"

#include <stdlib.h>

#include "support/array.h"

struct draft {
    const struct network *network;
    uint64_t *pairs;
    size_t count;
    uint32_t room;
    bool short_of_memory;
};

static int by_value(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static void add(struct draft *draft, uint32_t from, uint32_t to)
{
    if (from == to)
        return;
    uint64_t *const pairs =
        array_make_room(draft->pairs, draft->count, &draft->room, sizeof *pairs);
    draft->short_of_memory |= !pairs;
    if (pairs) {
        draft->pairs = pairs;
        pairs[draft->count++] = (uint64_t)from << 32 | to;
    }
}

static void add_pools_of(struct draft *draft, uint32_t from, const struct network_visit *visit)
{
    const struct network_span holds = network_holds(draft->network, visit);
    for (uint32_t i = holds.first; i < holds.first + holds.count; i++)
        add(draft, from, draft->network->traits[i].part);
}

static void add_visit(struct draft *draft, const struct network_visit *visit)
{
    const struct network *const network = draft->network;
    add_pools_of(draft, visit->station, visit);
    for (uint32_t i = 0; i < visit->route_count; i++) {
        const uint32_t next =
            network_next_visit(network, visit, &network->routes[visit->first_route + i]);
        if (next != PDES_NONE)
            add_pools_of(draft, visit->station, &network->visits[next]);
    }
    const struct network_span holds = network_holds(network, visit);
    for (uint32_t i = holds.first; i < holds.first + holds.count; i++) {
        add(draft, network->traits[i].part, visit->station);
        add_pools_of(draft, network->traits[i].part, visit);
    }
}

bool contacts_create(struct contacts *contacts, const struct network *network)
{
    struct draft draft = {.network = network};
    for (uint32_t i = 0; network->trait_count > 0 && i < network->visit_count; i++)
        add_visit(&draft, &network->visits[i]);
    *contacts = (struct contacts){.pairs = draft.pairs};
    if (draft.count == 0 || draft.short_of_memory)
        return !draft.short_of_memory;
    contacts->first = calloc((size_t)network->station_count + 1, sizeof *contacts->first);
    if (!contacts->first)
        return false;
    qsort(draft.pairs, draft.count, sizeof *draft.pairs, by_value);
    for (size_t i = 0, kept = 0; i < draft.count; i++) {
        if (kept == 0 || draft.pairs[i] != draft.pairs[kept - 1]) {
            draft.pairs[kept++] = draft.pairs[i];
            contacts->first[(draft.pairs[i] >> 32) + 1]++;
        }
    }
    for (uint32_t station = 0; station < network->station_count; station++)
        contacts->first[station + 1] += contacts->first[station];
    return true;
}

void contacts_free(struct contacts *contacts)
{
    free(contacts->pairs);
    free(contacts->first);
}

void contacts_connect(const struct contacts *contacts, pdes_ports *ports, uint32_t station)
{
    if (!contacts->first)
        return;
    for (uint32_t i = contacts->first[station]; i < contacts->first[station + 1]; i++)
        pdes_connect(ports, (uint32_t)contacts->pairs[i], 0, PDES_UNORDERED);
}

pdes_channel contacts_channel(const struct contacts *contacts, const pdes_lp *lp, uint32_t to)
{
    const uint32_t *const first = &contacts->first[pdes_self(lp)];
    const uint64_t pair = (uint64_t)pdes_self(lp) << 32 | to;
    const uint64_t *const found =
        bsearch(&pair, contacts->pairs + first[0], first[1] - first[0], sizeof pair, by_value);
    return PDES_PORT(pdes_port_count(lp) - (uint32_t)(contacts->pairs + first[1] - found));
}
