#include "queueing/stations/wiring.h"

#include "queueing/stations/layout.h"

static void connect_route(pdes_ports *ports, const struct layout *layout,
                          const struct network_visit *visit, const struct stage *stage,
                          const struct network_route *route)
{
    const struct network_station *const from = &layout->network->stations[visit->station];
    if (network_polls(stage->routing))
        pdes_connect_handshake(ports, route->to, 0, 0, 1);

    if (network_blocks(&layout->network->stations[route->to])) {
        /* Each server can be held by one job. */
        const bool counted = from->kind == NETWORK_SOURCE ||
                             (from->kind == NETWORK_QUEUE && from->discipline != NETWORK_SHARING);
        pdes_connect_handshake(ports, route->to, 0, 0, counted ? from->servers : 0);
    } else if (stage->timing == SENDS_AT_END) {
        pdes_connect(ports, route->to, route->delay, PDES_ORDERED);
    } else {
        pdes_connect(ports, route->to, layout->moments[visit->distribution].minimum + route->delay,
                     station_has_one_server(from) ? PDES_ORDERED : PDES_UNORDERED);
    }
}

void wiring_rule(pdes_ports *ports, pdes_lp_id station, const void *layout)
{
    const struct network *const network = ((const struct layout *)layout)->network;
    const enum timing timing = station_timing(network, station);
    for (uint32_t i = network->first_visit[station]; i < network->first_visit[station + 1]; i++) {
        const struct network_visit *const visit = &network->visits[i];
        const struct stage stage = stage_of(network, i, timing);
        for (uint32_t k = 0; k < visit->route_count; k++) {
            const struct network_route *const route = &network->routes[visit->first_route + k];
            if (route->to != station && network_share(network, visit, route) > 0)
                connect_route(ports, layout, visit, &stage, route);
        }
        if (visit->join != PDES_NONE)
            pdes_connect(ports, network->visits[visit->join].station, 0, PDES_ORDERED);
    }
    contacts_connect(&((const struct layout *)layout)->contacts, ports, station);
}

uint32_t wiring_lay(const struct network *network, uint32_t visit, struct stage *stage,
                    struct link *links, uint32_t port)
{
    const struct network_visit *const from = &network->visits[visit];
    uint32_t count = 0;
    double sum = 0;
    for (uint32_t i = from->first_route; i < from->first_route + from->route_count; i++) {
        const struct network_route *const route = &network->routes[i];
        const uint32_t next = network_next_visit(network, from, route);
        if (next == PDES_NONE)
            continue;
        const bool leaves = route->to != from->station;
        if (leaves && network_polls(stage->routing))
            port++;
        sum += network_share(network, from, route);
        links[count++] = (struct link){.delay = route->delay,
                                       .threshold = sum,
                                       .channel = leaves ? PDES_PORT(port++) : PDES_NONE,
                                       .class_index = next - network->first_visit[route->to],
                                       .route = i,
                                       .blocks = network_blocks(&network->stations[route->to]),
                                       .pooled = route_is_pooled(network, from, route)};
    }
    for (uint32_t i = 0; i < count; i++)
        links[i].threshold /= sum;
    stage->links = links;
    if (from->join != PDES_NONE)
        stage->notice = PDES_PORT(port++);
    return port;
}
