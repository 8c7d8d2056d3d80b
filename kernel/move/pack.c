#include "move/cargo.h"

static bool hand_on(struct packer *packer)
{
    const bool taken = packer->bytes.size == 0 || packer->take(&packer->bytes, packer->context);
    packer->bytes.size = 0;
    return taken;
}

static bool add(struct packer *packer, const void *data, size_t size)
{
    void *const place = size > 0 ? buffer_extend(&packer->bytes, size) : NULL;
    if (place != NULL)
        memcpy(place, data, size);
    return place != NULL || size == 0 || pd_fail_memory(packer->failure);
}

/* Completes the record that has been added from `start` on. */
static bool seal(struct packer *packer, size_t start, enum record_kind kind)
{
    static const uint64_t zeros = 0;
    if (!add(packer, &zeros, -packer->bytes.size % WORD))
        return false;
    struct record *const record = (void *)((char *)packer->bytes.data + start);
    record->tag = (uint32_t)((packer->bytes.size - start) / WORD * 4 + kind);
    return packer->bytes.size < CARGO_BLOCK || hand_on(packer);
}

static bool pack_lp(struct rank *rank, struct process *process, struct packer *packer)
{
    const size_t start = packer->bytes.size;
    const struct lp_record record = {
        {.lp = process->id}, process->random, process->serial, process->digest};
    if (!add(packer, &record, sizeof record))
        return false;
    pd_carry_state(rank, process, packer->time, &(struct luggage){.packer = packer});
    if (has_failed(&rank->failure))
        return pd_fail(packer->failure, rank->failure.status, "%s", rank->failure.message);
    if ((packer->bytes.size - start) / WORD >= MOST_RECORD_WORDS)
        return pd_fail(packer->failure, PDES_INVALID, "%s carries more than the limit of 8 GiB",
                       pd_lp_name(rank->plan->model, process->id).text);
    return !has_failed(packer->failure) && seal(packer, start, RECORD_LP);
}

static bool pack_channel(const struct rank *rank, const struct channel *channel, pdes_channel id,
                         struct packer *packer)
{
    struct terms_record terms = {0};
    if (channel->commitments > 0) {
        const struct commitments *const kept = commitments_of(&rank->channels, channel);
        terms = (struct terms_record){kept->promised_time, kept->promised_delay, kept->allowance};
    }
    const bool has_terms =
        is_handshake(channel->role) || terms.promised_time > 0 || terms.promised_delay > 0;
    const size_t start = packer->bytes.size;
    const struct channel_record record = {{.lp = channel->from}, id, 0, channel->latest};
    return (!has_terms && channel->latest == 0) ||
           (add(packer, &record, sizeof record) &&
            add(packer, &terms, has_terms ? sizeof terms : 0) &&
            seal(packer, start, RECORD_CHANNEL));
}

static bool pack_numbered(const struct rank *rank, struct packer *packer)
{
    const struct id_map *const map = &rank->channels.numbered;
    bool packed = true;
    for (uint32_t id = map->first, position = 0; packed && position < map->count; position++) {
        for (id = map->ids != NULL ? map->ids[position] : id; id_map_find(map, id) != position;)
            id++;
        packed = pack_channel(rank, &rank->channels.all[position], id, packer);
    }
    return packed;
}

/* An LP's ports, or with REPLY_BIT its reply channels; `first` gives their number. */
static bool pack_ports(const struct rank *rank, const uint32_t *first, uint32_t bit,
                       struct packer *packer)
{
    for (uint32_t position = 0; first != NULL && position < rank->process_map.count; position++) {
        for (uint32_t k = 0; k < first[position + 1] - first[position]; k++) {
            const pdes_channel id = PDES_PORT(k) | bit;
            const struct channel *const channel = pd_find_port(&rank->channels, position, id);
            if (channel != NULL && !pack_channel(rank, channel, id, packer))
                return false;
        }
    }
    return true;
}

struct loader {
    const struct rank *rank;
    struct packer *packer;
};

static bool pack_event(struct event *event, void *context)
{
    const struct loader *const loader = context;
    const struct rank *const rank = loader->rank;
    struct packer *const packer = loader->packer;
    const size_t start = packer->bytes.size;
    const pdes_lp_id lp = lp_of(rank, event);
    if (packer->placement != NULL && placement_owner(packer->placement, lp) == rank->number)
        return true;
    const struct event_record record = {{.lp = lp},  event->key,    event->channel,
                                        event->kind, event->traits, 0};
    return add(packer, &record, sizeof record) &&
           add(packer, event_is_large(event) ? event->payload.outside : event->payload.bytes,
               event_size(event)) &&
           seal(packer, start, RECORD_EVENT);
}

bool pd_pack(struct rank *rank, struct packer *packer)
{
    for (uint32_t i = 0; i < rank->process_map.count; i++)
        if (!pack_lp(rank, &rank->processes[i], packer))
            return false;
    return pack_numbered(rank, packer) && pack_ports(rank, rank->channels.first_port, 0, packer) &&
           pack_ports(rank, rank->channels.first_input, REPLY_BIT, packer) &&
           pd_list_walk(&rank->list, NULL, pack_event, &(struct loader){rank, packer}) &&
           hand_on(packer);
}
