/* The transport of a rank that is alone: it has no links, and its census is the sum. */
#ifndef KERNEL_SOLO_H
#define KERNEL_SOLO_H

#include "transport/transport.h"

struct solo {
    struct transport transport;
    struct census census;
};

struct transport *pd_solo_init(struct solo *solo);

#endif
