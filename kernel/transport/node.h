/* The memory that the ranks of one node share: each rank's boards, and the rings that it reads. */
#ifndef KERNEL_NODE_H
#define KERNEL_NODE_H

#include "transport/board.h"
#include "transport/region.h"

/* The start of each rank's segment. */
struct segment {
    struct board own;   /* this rank's contributions */
    struct board total; /* on the node's first rank: the sums over all nodes */
};

/* The two rings to a peer; zeroed if the peer is on another node. */
struct ring_pair {
    struct ring out, in;
};

struct node {
    struct region region;
    struct segment **segments; /* by rank on the node; NULL if nothing is shared */
    struct ring_pair *rings;   /* by link */
};

enum node_outcome { NODE_SHARED, NODE_NOT_SHARED, NODE_NO_MEMORY };

/* Collective over the node. Frames in its rings may have up to `frame_lines` lines. */
enum node_outcome pd_node_open(struct node *node, const struct team *team, const uint32_t *peers,
                               uint32_t count, size_t frame_lines);
/* After any outcome. */
void pd_node_close(struct node *node);

#endif
