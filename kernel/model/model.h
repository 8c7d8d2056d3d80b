/* A model's description. Its size follows the number of calls that differ, not the number of LPs.
 */
#ifndef KERNEL_MODEL_H
#define KERNEL_MODEL_H

#include "base/buffer.h"
#include "base/failure.h"

/* LPs that were added together. */
struct group {
    pdes_lp_id first;
    uint32_t count;
    pdes_lp_type type;
    const void *context;
    size_t name; /* an offset into the model's names */
};

enum channel_role { ROLE_UNORDERED, ROLE_ORDERED, ROLE_REQUEST, ROLE_REPLY };

/* Channels, or handshakes, that are alike but for their ends, which move by constant steps. */
struct series {
    pdes_channel first;
    uint32_t count;
    pdes_lp_id from, to;
    uint32_t from_step, to_step; /* modulo 2^32 */
    enum channel_role role;      /* ROLE_REQUEST stands for both channels of a handshake */
    uint32_t limit;
    double delay, reply_delay;
};

/* A channel that a rule gives has a port for its id, and its reply channel the same port with this
 * bit. Other channels are numbered, a reply channel one above its request channel. */
#define REPLY_BIT UINT32_C(0x40000000)

static inline bool is_port(pdes_channel id)
{
    return id >= PDES_PORT(0) && id != PDES_NONE;
}

static inline uint32_t port_number(pdes_channel id)
{
    return id & (REPLY_BIT - 1);
}

/* A channel, or a mesh if `from` is PDES_NONE, as a name for a message. */
struct route {
    uint32_t id;
    pdes_lp_id from, to;
};

/* One channel. */
struct channel_spec {
    pdes_channel id;
    pdes_lp_id from, to;
    enum channel_role role;
    uint32_t limit;
    double min_delay;
    double paired_delay; /* that of the other channel of a handshake */
};

struct rule {
    pdes_lp_id first;
    uint32_t count;
    void (*connect)(pdes_ports *ports, pdes_lp_id lp, const void *context);
    const void *context;
};

struct mesh {
    pdes_lp_id first;
    uint32_t count;
    double min_delay;
};

struct weight {
    pdes_lp_id first;
    uint32_t count;
    double weight;
};

struct pdes_model {
    struct buffer groups, series, meshes, weights, names;
    struct buffer rules; /* ascending */
    uint32_t lp_count, channel_count, mesh_count;
    uint32_t depth_limit; /* 0 for the default */
    uint32_t (*place)(pdes_lp_id lp, uint32_t ranks, const void *context);
    const void *place_context;
    struct failure failure;
};

static inline const struct mesh *model_meshes(const pdes_model *model)
{
    return model->meshes.data;
}

static inline bool mesh_holds(const struct mesh *mesh, pdes_lp_id lp)
{
    return lp - mesh->first < mesh->count;
}

/* These take ids that exist. */
const struct group *pd_model_group(const pdes_model *model, pdes_lp_id lp);
struct channel_spec pd_model_channel(const pdes_model *model, pdes_channel channel);
const struct rule *pd_model_rule(const pdes_model *model, pdes_lp_id lp); /* NULL for none */
struct phrase pd_lp_name(const pdes_model *model, pdes_lp_id lp);
struct phrase pd_route_name(const pdes_model *model, struct route route);

/* Walks over the numbered channels in order; start from a zeroed cursor. */
struct channel_cursor {
    size_t series;
    pdes_channel next;
    struct channel_spec channel;
};
bool pd_model_next_channel(const pdes_model *model, struct channel_cursor *cursor);

uint32_t pd_model_depth_limit(const pdes_model *model);

/* Equal for equal descriptions, on any rank. Handlers, rules and contexts are beyond its reach. */
uint64_t pd_model_fingerprint(const pdes_model *model);
/* Two parts of it, which checkpoints store: of the LPs and channels, and of the types' states. */
uint64_t pd_model_shape(const pdes_model *model);
uint64_t pd_model_layout(const pdes_model *model);

#endif
