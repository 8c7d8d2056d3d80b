#include "wcid/tree.h"

#include <stdlib.h>

bool tree_create(struct tree *tree, uint32_t count)
{
    /* Index i is node i + 1, and tree_add() may start from the leaf after the last of them. */
    tree->top = 2;
    while (tree->top <= count + 1)
        tree->top *= 2;
    tree->differences = calloc(tree->top, sizeof *tree->differences);
    return tree->differences != NULL;
}

void tree_destroy(struct tree *tree)
{
    free(tree->differences);
    tree->differences = NULL;
}

static uint32_t parent_of(uint32_t node)
{
    const uint32_t lowest_bit = node & -node;
    return (node - lowest_bit) | (lowest_bit << 1);
}

/* Corrects a node's difference if only one of it and its parent is in the range. */
static uint32_t correct_and_climb(struct tree *tree, uint32_t node, uint32_t low, uint32_t high,
                                  int64_t amount)
{
    const uint32_t parent = parent_of(node);
    const int node_inside = node - low <= high - low;
    const int parent_inside = parent - low <= high - low;
    tree->differences[node] += (node_inside - parent_inside) * amount;
    return parent;
}

/* An edge can leave the range only on the paths from the leaves at its two ends to their common
 * ancestor, or just above it: any other subtree lies on the same side as its parent. */
void tree_add(struct tree *tree, uint32_t first, uint32_t last, int64_t amount)
{
    const uint32_t low = first + 1;
    const uint32_t high = last + 1;
    uint32_t left = (low - 1) | 1;
    uint32_t right = high | 1;
    while (left != right) {
        left = correct_and_climb(tree, left, low, high, amount);
        right = correct_and_climb(tree, right, low, high, amount);
    }
    correct_and_climb(tree, left, low, high, amount);
}

int64_t tree_get(const struct tree *tree, uint32_t index)
{
    int64_t count = 0;
    for (uint32_t node = index + 1; node != tree->top; node = parent_of(node))
        count += tree->differences[node];
    return count;
}

void tree_carry(pdes_lp *lp, struct tree *tree)
{
    pdes_carry(lp, tree->differences, tree->top * sizeof *tree->differences);
}
