/* The machine as logical processes: the bus with memory behind it, and a processor with its cache
 * for each program. A blocking cache and the bus are a handshake; snoops have their own channel. */
#ifndef MODELS_MULTIPROCESSOR_WIRING_H
#define MODELS_MULTIPROCESSOR_WIRING_H

#include "multiprocessor/machine.h"

/* The bus comes first, so a cache hears a snoop before it serves its processor in that cycle. */
enum { BUS_LP, FIRST_PROCESSOR_LP };

/* The kinds of a request and its reply. */
enum { MESSAGE_MEMORY, MESSAGE_SCHEDULER };

/* Times are whole cycles, which a double holds exactly up to here. */
#define LAST_CYCLE (UINT64_C(1) << 53)

static inline pdes_channel request_channel(uint32_t processor)
{
    return 2 * processor;
}

static inline pdes_channel reply_channel(uint32_t processor)
{
    return 2 * processor + 1;
}

/* A snoop's kind is the state that it leaves, and its payload the block. */
static inline pdes_channel snoop_channel(const struct machine *machine, uint32_t processor)
{
    return 2 * machine->workload.processors + processor;
}

extern const pdes_lp_type bus_type, processor_type, untimed_type;

/* `processor` is processor_type, or one that watches it. */
void wiring_build(pdes_model *model, const struct machine *machine, const pdes_lp_type *processor);

#endif
