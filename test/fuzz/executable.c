/* Takes any bytes as an executable, and all that follows from them in wcid: its symbols as names,
 * and its code as run from the entry point on. */
#include <stdlib.h>
#include <string.h>

#include "wcid/code/calls.h"
#include "wcid/code/dependences.h"
#include "wcid/code/listing.h"
#include "wcid/code/spelling.h"

enum { STEPS = 64, WINDOW = 8, LOAD_ADDRESS = 0x108000 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void read_names(const struct executable *executable, const uint8_t *end)
{
    const char *previous = "main";
    struct symbol function;
    for (size_t position = 0, count = 0;
         count < STEPS && executable_next_function(executable, &position, &function); count++) {
        require((const uint8_t *)function.name + strlen(function.name) < end);
        require(spells_symbol(function.name, function.name));
        spells_signature(previous, function.name);
        previous = function.name;
    }
}

/* The bytes after an instruction say which data it uses, and where it goes. */
static uint64_t invent_accesses(struct step *step, const uint8_t *rest, size_t size)
{
    for (size_t i = 1; size > 0 && i <= rest[0] % 7U && i < size; i++) {
        const uint64_t first = 8 + rest[i] / 2;
        step_add_access(step,
                        (struct access){first, first + 7, rest[i] % 2 == 0, rest[i] % 2 == 1});
    }
    return step->address + step->size + (step->site.flow != FLOW_ON && size > 0 ? rest[0] : 0);
}

static void run_code(struct listing *listing, const uint8_t *end)
{
    struct dependences dependences;
    struct calls calls = {0};
    require(dependences_create(&dependences, WINDOW, 4));
    const uint64_t load_address = listing->executable.movable ? LOAD_ADDRESS : 0;
    uint64_t address = listing->executable.entry + load_address;
    for (int i = 0; i < STEPS; i++) {
        size_t size;
        const uint8_t *const code =
            executable_code(&listing->executable, address - load_address, &size);
        if (code == NULL)
            break;
        require(size > 0 && size <= (size_t)(end - code));
        const struct site site = decoder_decode(listing->decoder, code, size);
        require(site.size <= size && site.kind < KIND_COUNT);
        struct step step = {.address = address, .size = site.size > 0 ? site.size : 1};
        require(listing_follow(listing, address, step.size, &step.site) == LISTING_FITS);
        require(!listing->located || listing->load_address == load_address);

        calls_before(&calls, &step, i % 8 == 7);
        address = invent_accesses(&step, code + step.size, size - step.size);
        require(calls_after(&calls, &step, address));
        const struct operation operation = dependences_add(&dependences, &step);
        for (uint32_t need = 0; need < operation.need_count; need++)
            require(need_distance(operation.needs[need]) - 1 < WINDOW - 1);
    }
    calls_destroy(&calls);
    dependences_destroy(&dependences);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct executable executable;
    if (executable_read(&executable, data, size) != NULL)
        return 0;
    read_names(&executable, data + size);
    struct listing listing;
    require(listing_create(&listing, executable));
    run_code(&listing, data + size);
    listing_destroy(&listing);
    return 0;
}
