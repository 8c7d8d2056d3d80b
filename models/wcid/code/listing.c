#include "wcid/code/listing.h"

#include <string.h>

enum { PAGE = 4096 };

static void find_opening(struct listing *listing)
{
    size_t size = 0;
    const uint8_t *code = executable_code(&listing->executable, listing->executable.entry, &size);
    for (bool goes_on = true; goes_on && listing->opening_length < MAX_OPENING;) {
        const struct site site = decoder_decode(listing->decoder, code, size);
        if (site.size == 0)
            return;
        listing->opening[listing->opening_length++] = site.size;
        code += site.size;
        size -= site.size;
        goes_on = site.flow == FLOW_ON;
    }
}

bool listing_create(struct listing *listing, struct executable executable)
{
    *listing = (struct listing){.executable = executable,
                                .decoder = decoder_create(),
                                .sites = map_make(sizeof(struct site)),
                                .located = !executable.movable};
    if (listing->decoder != NULL)
        find_opening(listing);
    return listing->decoder != NULL;
}

void listing_destroy(struct listing *listing)
{
    decoder_destroy(listing->decoder);
    map_free(&listing->sites);
}

static void seek_opening(struct listing *listing, uint64_t address, uint32_t size)
{
    if (address != listing->expected || size != listing->opening[listing->matched])
        listing->matched = 0;
    if (listing->matched == 0) {
        listing->load_address = address - listing->executable.entry;
        if (listing->load_address % PAGE != 0 || size != listing->opening[0])
            return;
    }
    listing->expected = address + size;
    listing->located = ++listing->matched == listing->opening_length;
}

/* The macros of valgrind.h rotate rdi four times and exchange a register with itself. Valgrind
 * takes that as one instruction. */
static bool is_client_request(const uint8_t *code, size_t available, uint32_t size)
{
    static const uint8_t rotation[] = {0x48, 0xc1, 0xc7, 0x03};
    return size == 19 && available >= size && memcmp(code, rotation, sizeof rotation) == 0;
}

enum listing_verdict listing_follow(struct listing *listing, uint64_t address, uint32_t size,
                                    struct site *site)
{
    *site = (struct site){0};
    if (!listing->located)
        seek_opening(listing, address, size);
    const uint64_t own = address - listing->load_address;
    if (!listing->located || own == UINT64_MAX)
        return LISTING_FITS;

    struct site *known = map_find(&listing->sites, own);
    if (known == NULL) {
        size_t available;
        const uint8_t *const code = executable_code(&listing->executable, own, &available);
        if (code == NULL || is_client_request(code, available, size))
            return LISTING_FITS;
        known = map_insert(&listing->sites, own);
        if (known == NULL)
            return LISTING_NO_MEMORY;
        *known = decoder_decode(listing->decoder, code, available);
        listing->met |= known->size != 0;
    }
    *site = *known;
    return site->size == 0 || site->size == size ? LISTING_FITS : LISTING_DIFFERS;
}

struct site listing_site(const struct listing *listing, uint64_t address)
{
    const uint64_t own = address - listing->load_address;
    const struct site *const site = own != UINT64_MAX ? map_find(&listing->sites, own) : NULL;
    return site != NULL ? *site : (struct site){0};
}

bool listing_holds(const struct listing *listing, uint64_t address)
{
    size_t size;
    return listing->located && address != UINT64_MAX &&
           executable_code(&listing->executable, address - listing->load_address, &size) != NULL;
}
