#include "wcid/labels.h"

#include <inttypes.h>
#include <string.h>

#include "wcid/code/places.h"

enum { LOOK_BACK = 1 << 20 }; /* instructions */

/* Of the last instruction before the point. */
static uint64_t address_at(const struct study *study, uint32_t point)
{
    return study->program.instructions[point - 1].address;
}

static bool is_own(const struct study *study, uint32_t point)
{
    return listing_holds(&study->origin.subject.listing, address_at(study, point));
}

/* For a point in a library: that of the latest call in the program's own code, or 0. */
static uint32_t latest_call(const struct study *study, uint32_t point)
{
    for (uint32_t earlier = point - 1; earlier > 0 && point - earlier < LOOK_BACK; earlier--) {
        const struct instruction *const instruction = &study->program.instructions[earlier - 1];
        if (listing_site(&study->origin.subject.listing, instruction->address).flow == FLOW_CALL)
            return earlier;
    }
    return 0;
}

static bool expect(struct labels *labels, uint32_t point)
{
    return point == 0 || !is_own(labels->study, point) ||
           map_insert(&labels->places, address_at(labels->study, point)) != NULL;
}

bool labels_create(struct labels *labels, pdes_app *app, const struct study *study,
                   const struct ranked *listed, uint32_t count)
{
    *labels = (struct labels){study, map_make(sizeof(struct place))};
    if (!study->machine.decodes)
        return true;
    bool room = true;
    for (uint32_t i = 0; room && i < count; i++) {
        const uint32_t point = (uint32_t)listed[i].point;
        room = expect(labels, is_own(study, point) ? point : latest_call(study, point));
    }
    for (uint32_t i = 0; room && listed == NULL && i < study->points.count; i++)
        room = expect(labels, study->points.first + i);
    const struct subject *const subject = &study->origin.subject;
    return room ? find_places(app, &subject->listing, subject->parameters->program, listed != NULL,
                              &labels->places)
                : app_out_of_memory(app);
}

void labels_destroy(struct labels *labels)
{
    map_free(&labels->places);
}

static struct place place_at(const struct labels *labels, uint32_t point)
{
    const struct place *const place =
        point != 0 && is_own(labels->study, point)
            ? map_find(&labels->places, address_at(labels->study, point))
            : NULL;
    return place != NULL ? *place : (struct place){0};
}

/* A template's name can fill pages. */
static void append(char label[LABEL_SIZE], const char *word, const char *text)
{
    enum { LONGEST = 160 };
    const size_t length = strlen(label);
    if (text != NULL)
        snprintf(label + length, LABEL_SIZE - length, "%s%.*s%s", word, LONGEST, text,
                 strlen(text) > LONGEST ? "..." : "");
}

void labels_describe(const struct labels *labels, uint32_t point, char label[LABEL_SIZE])
{
    const struct study *const study = labels->study;
    const bool foreign = study->machine.decodes && !is_own(study, point);
    snprintf(label, LABEL_SIZE, "0x%" PRIx64 "%s", address_at(study, point),
             foreign ? " in a library" : "");
    const struct place place = place_at(labels, foreign ? latest_call(study, point) : point);
    append(label, foreign ? ", after a call in " : " in ", place.function);
    append(label, " at ", place.line);
}

void labels_write_heading(const struct labels *labels, FILE *profile)
{
    fputs(labels->study->machine.decodes ? "point,address,delay,function,line\n"
                                         : "point,address,delay\n",
          profile);
}

/* Always quoted, and marked as text if a spreadsheet would take it for a formula. */
static void write_field(FILE *profile, const char *text)
{
    putc(',', profile);
    if (text == NULL || *text == '\0')
        return;
    fputs(strchr("=+-@\t\r", *text) != NULL ? "\"'" : "\"", profile);
    for (const char *quote; (quote = strchr(text, '"')) != NULL; text = quote + 1)
        fprintf(profile, "%.*s\"", (int)(quote + 1 - text), text);
    fprintf(profile, "%s\"", text);
}

void labels_write_row(const struct labels *labels, FILE *profile, uint32_t point, int64_t delay)
{
    fprintf(profile, "%" PRIu32 ",0x%" PRIx64 ",%" PRId64, point, address_at(labels->study, point),
            delay);
    if (labels->study->machine.decodes) {
        const struct place place = place_at(labels, point);
        write_field(profile, place.function);
        write_field(profile, place.line);
    }
    putc('\n', profile);
}

/* Whether the program enters main() after the point, and not before. */
static bool precedes_main(const struct study *study, uint32_t point)
{
    const struct listing *const listing = &study->origin.subject.listing;
    struct symbol function = {.name = ""};
    for (size_t position = 0; strcmp(function.name, "main") != 0;)
        if (!executable_next_function(&listing->executable, &position, &function))
            return false;
    for (uint32_t first = 1; first <= study->program.length; first++)
        if (address_at(study, first) == function.address + listing->load_address)
            return point < first;
    return false;
}

void labels_note_stranger(pdes_app *app, const struct study *study, uint32_t point)
{
    const bool decodes = study->machine.decodes;
    if (decodes && study->origin.subject.parameters->function != NULL)
        return;
    if (decodes ? !is_own(study, point)
                : study->origin.below_loader && address_at(study, point) >= VALGRIND_LOADER)
        pdes_app_note(app,
                      "The worst point lies outside the program, in the dynamic loader or a shared "
                      "library. To leave out the start-up, add %s--function main.",
                      decodes ? "" : "--program FILE ");
    else if (decodes && precedes_main(study, point))
        pdes_app_note(app, "The worst point lies in the start-up, before main. To leave that out, "
                           "add --function main.");
}
