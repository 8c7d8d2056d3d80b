#include "queueing/results/finding_rows.h"

static const char *const names[FINDING_COUNT] = {
    "holders",  "servers",       "down",         "wait_p50",        "wait_p95",
    "wait_p99", "service_level", "share_waited", "share_abandoned", "share_lost",
    "abandons", "balks",         "time_to_loss"};

#define BIT(name) (1U << FINDING_##name)

enum {
    OF_LOSSES = BIT(SHARE_ABANDONED) | BIT(SHARE_LOST) | BIT(ABANDONS) | BIT(BALKS),
    OF_WAITS = BIT(WAIT_P50) | BIT(WAIT_P95) | BIT(WAIT_P99) | BIT(SHARE_WAITED),
    /* The others have no interval, or may be too rare for any run to get them precise. */
    HELD_TO_PRECISION = BIT(HOLDERS) | BIT(SERVICE_LEVEL)
};

const char *finding_name(enum finding finding)
{
    return names[finding];
}

struct prospects finding_prospects(const struct network *network, uint32_t station)
{
    const bool anywhere = station == PDES_NONE;
    const struct network_span traits = anywhere ? (struct network_span){0, network->trait_count}
                                                : network_traits_at(network, station);
    struct prospects prospects = {.drops = !anywhere && network_drops(&network->stations[station])};
    for (uint32_t i = traits.first; i < traits.first + traits.count; i++) {
        const struct network_trait *const trait = &network->traits[i];
        prospects.target |= !anywhere && trait->kind == NETWORK_TARGET;
        prospects.abandons |= trait->kind == NETWORK_PATIENCE;
        prospects.balks |= trait->kind == NETWORK_BALKING;
        prospects.drops |= trait->kind == NETWORK_TURNS_AWAY && trait->value != 0;
    }
    for (uint32_t i = 0; anywhere && i < network->station_count; i++)
        prospects.drops |= network_drops(&network->stations[i]);
    for (uint32_t i = 0; anywhere && i < network->class_count; i++)
        prospects.target |= network->classes[i].target > 0;
    return prospects;
}

static unsigned findings_at(const struct network *network, uint32_t station, uint32_t job_class)
{
    if (station == PDES_NONE)
        return OF_LOSSES | BIT(TIME_TO_LOSS);
    const bool of_all = job_class == PDES_NONE;
    return OF_LOSSES | OF_WAITS |
           (network->stations[station].kind == NETWORK_POOL ? BIT(HOLDERS) : 0) |
           (of_all && network_has_trait(network, station, NETWORK_SHIFTS) ? BIT(SERVERS) : 0) |
           (of_all && network_has_trait(network, station, NETWORK_UPTIME) ? BIT(DOWN) : 0);
}

void finding_rows_write(struct row_writer *writer, uint32_t station,
                        const struct findings *findings, bool unstable)
{
    const struct network *const network = writer->rows->network;
    const struct prospects can = finding_prospects(network, station);
    const unsigned given =
        findings_at(network, station, findings->job_class) | (can.target ? BIT(SERVICE_LEVEL) : 0);
    const unsigned minor = BIT(WAIT_P50) | BIT(WAIT_P99) | BIT(ABANDONS) | BIT(BALKS) |
                           BIT(TIME_TO_LOSS) | (can.abandons ? 0 : BIT(SHARE_ABANDONED)) |
                           (can.balks || can.drops ? 0 : BIT(SHARE_LOST));
    for (unsigned finding = 0; finding < FINDING_COUNT; finding++) {
        if (!(given >> finding & 1))
            continue;
        const struct row row = {
            station == PDES_NONE ? "system" : network->stations[station].name,
            findings->job_class == PDES_NONE ? NULL : network->classes[findings->job_class].name,
            names[finding], .exact = !(HELD_TO_PRECISION >> finding & 1)};
        rows_write(writer, &row, findings->values[finding], unstable && finding > FINDING_DOWN)
            ->minor = minor >> finding & 1;
    }
}
