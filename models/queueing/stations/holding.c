#include "queueing/stations/holding.h"

#include "queueing/stations/node.h"

static struct network_span holds_at(const struct network *network, uint32_t visit)
{
    return visit == PDES_NONE ? (struct network_span){0}
                              : network_holds(network, &network->visits[visit]);
}

static void give_back(pdes_lp *lp, const struct layout *layout, uint32_t pool,
                      struct exchange exchange)
{
    pdes_send(lp, contacts_channel(&layout->contacts, lp, pool), 0, MESSAGE_RETURN, &exchange,
              sizeof exchange);
}

void holding_leave(pdes_lp *lp, const struct layout *layout, struct move move)
{
    const struct network *const network = layout->network;
    const struct network_span held = holds_at(network, move.from);
    const struct network_span kept = holds_at(network, move.to);
    for (uint32_t i = held.first; i < held.first + held.count; i++) {
        const uint32_t pool = network->traits[i].part;
        const struct exchange exchange = {network->visits[move.from].job_class,
                                          network_holds_pool(network, kept, pool)
                                              ? network->visits[move.to].job_class
                                              : PDES_NONE};
        if (exchange.new_class != exchange.old_class)
            give_back(lp, layout, pool, exchange);
    }
}

bool holding_claim_next(pdes_lp *lp, const struct layout *layout, const struct claim *claim,
                        uint32_t last_taken, double delay)
{
    const struct network *const network = layout->network;
    const struct network_span held = holds_at(network, claim->move.from);
    const struct network_span needed = holds_at(network, claim->move.to);
    bool due = last_taken == PDES_NONE;
    for (uint32_t i = needed.first; i < needed.first + needed.count; i++) {
        const uint32_t pool = network->traits[i].part;
        if (due && !network_holds_pool(network, held, pool)) {
            pdes_send(lp, contacts_channel(&layout->contacts, lp, pool), delay, MESSAGE_CLAIM,
                      claim, sizeof *claim);
            return true;
        }
        due |= pool == last_taken;
    }
    return false;
}

uint32_t holding_list(const struct network *network, struct move move, uint32_t awaited,
                      uint32_t pools[NETWORK_MAX_HOLDS])
{
    const struct network_span held = holds_at(network, move.from);
    const struct network_span needed = holds_at(network, move.to);
    uint32_t count = 0;
    bool taken = true;
    for (uint32_t i = needed.first; i < needed.first + needed.count; i++) {
        const uint32_t pool = network->traits[i].part;
        taken &= pool != awaited;
        if (taken || network_holds_pool(network, held, pool))
            pools[count++] = pool;
    }
    return count;
}

void holding_give_up(pdes_lp *lp, const struct layout *layout, struct move move)
{
    uint32_t pools[NETWORK_MAX_HOLDS];
    const uint32_t count = holding_list(layout->network, move, pdes_self(lp), pools);
    for (uint32_t i = 0; i < count; i++)
        give_back(lp, layout, pools[i],
                  (struct exchange){layout->network->visits[move.to].job_class, PDES_NONE});
}
