/* The state of a processor's logical process. */
#ifndef MODELS_MULTIPROCESSOR_PROCESSOR_H
#define MODELS_MULTIPROCESSOR_PROCESSOR_H

#include "multiprocessor/controller.h"
#include "multiprocessor/source.h"

struct processor {
    const struct machine *machine;
    uint64_t clock; /* when `step` reaches the cache; it may lie ahead of the simulation */
    uint64_t busy;
    uint64_t turn_ends; /* when its thread must let another run */
    bool finished;
    struct step step;
    struct request request; /* the latest */
    struct controller controller;
    struct source source;
};

#endif
