/* The binary tree of differences: an array of counts in which adding to a whole range, and reading
 * one count, both take logarithmic time.
 *
 * Nodes are numbered in order, as in Figure 3 of the paper: odd nodes are leaves, and a node's
 * height is the number of trailing zero bits. Each holds its count less its parent's. */
#ifndef WCID_TREE_H
#define WCID_TREE_H

#include "pdes.h"

struct tree {
    int64_t *differences;
    uint32_t top; /* a power of two above every node: the root's parent, whose count is 0 */
};

/* `count` zeros, at indices from 0; `count` is below 2^31 - 1. False if memory is short. */
bool tree_create(struct tree *tree, uint32_t count);
void tree_destroy(struct tree *tree);

/* Adds `amount` to the counts from `first` to `last`, inclusive. */
void tree_add(struct tree *tree, uint32_t first, uint32_t last, int64_t amount);
int64_t tree_get(const struct tree *tree, uint32_t index);

void tree_carry(pdes_lp *lp, struct tree *tree);

#endif
