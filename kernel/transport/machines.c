/* The virtual machines that have names. */
#include <string.h>

#include "pdes.h"

/* Nakagawa, Koshida and Ozawa give costs for events and nulls alone. */
static const pdes_machine paper = {.size = sizeof(pdes_machine), .event = {2, 4}, .null = {0.5, 1}};

/* Light events, and MPI at its best: the orders of magnitude of a present-day machine. */
static const pdes_machine cluster = {.size = sizeof(pdes_machine),
                                     .event = {40e-9, 60e-9},
                                     .null = {100e-9, 100e-9},
                                     .message = {20e-9, 20e-9},
                                     .latency = 500e-9};

const pdes_machine *pdes_machine_find(const char *name)
{
    if (name != NULL && strcmp(name, "paper") == 0)
        return &paper;
    return name != NULL && strcmp(name, "cluster") == 0 ? &cluster : NULL;
}
