#include "multiprocessor/wiring.h"

static uint64_t least(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

void wiring_build(pdes_model *model, const struct machine *machine, const pdes_lp_type *processor)
{
    if (machine->parameters->order == ORDER_FILE) {
        pdes_model_add_lps(model, &untimed_type, 1, "machine", machine);
        return;
    }

    const uint32_t count = machine->workload.processors;
    const struct latencies *const cycles = &machine->parameters->cycles;
    const double asking = (double)least(cycles->hit, cycles->retry);
    const uint64_t snooping = least(cycles->transfer, cycles->invalidate);
    const double serving = (double)least(snooping, least(cycles->memory, cycles->lock));
    pdes_model_add_lps(model, &bus_type, 1, "bus", machine);
    pdes_model_add_lps(model, processor, count, "cpu", machine);
    for (uint32_t i = 0; i < count; i++)
        pdes_model_add_handshake(model, FIRST_PROCESSOR_LP + i, BUS_LP, asking, serving, 1);
    for (uint32_t i = 0; i < count && machine_snoops(machine); i++)
        pdes_model_add_channel(model, BUS_LP, FIRST_PROCESSOR_LP + i, (double)snooping,
                               PDES_ORDERED);
}
