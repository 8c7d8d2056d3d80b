/* Values and collections, through libyaml. */
#include <ctype.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/writer/writer.h"

enum { NUMBER_SIZE = 80 };

/* The emitter takes over an event that has been `made`. */
static void emit(struct writer *writer, int made, yaml_event_t *event)
{
    if (made && writer->broken)
        yaml_event_delete(event);
    else if (!made || !yaml_emitter_emit(&writer->emitter, event))
        writer->broken = true;
}

void emit_begin(struct writer *writer, FILE *stream)
{
    yaml_event_t event;
    writer->broken = !yaml_emitter_initialize(&writer->emitter);
    yaml_emitter_set_output_file(&writer->emitter, stream);
    yaml_emitter_set_unicode(&writer->emitter, true);
    yaml_emitter_set_width(&writer->emitter, -1);
    emit(writer, yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING), &event);
    emit(writer, yaml_document_start_event_initialize(&event, NULL, NULL, NULL, true), &event);
}

void emit_end(struct writer *writer)
{
    yaml_event_t event;
    emit(writer, yaml_document_end_event_initialize(&event, true), &event);
    emit(writer, yaml_stream_end_event_initialize(&event), &event);
    if (writer->broken && writer->emitter.error != YAML_WRITER_ERROR)
        network_out_of_memory(writer->network);
    yaml_emitter_delete(&writer->emitter);
}

static void emit_scalar(struct writer *writer, const char *text, yaml_scalar_style_t style)
{
    yaml_event_t event;
    if (text)
        emit(writer,
             yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, true,
                                          true, style),
             &event);
}

void emit_mapping(struct writer *writer, const char *key, enum layout_style style)
{
    yaml_event_t event;
    emit_scalar(writer, key, YAML_PLAIN_SCALAR_STYLE);
    emit(writer,
         yaml_mapping_start_event_initialize(&event, NULL, NULL, true,
                                             style == SPREAD ? YAML_BLOCK_MAPPING_STYLE
                                                             : YAML_FLOW_MAPPING_STYLE),
         &event);
}

void emit_mapping_end(struct writer *writer)
{
    yaml_event_t event;
    emit(writer, yaml_mapping_end_event_initialize(&event), &event);
}

void emit_list(struct writer *writer, const char *key, enum layout_style style)
{
    yaml_event_t event;
    emit_scalar(writer, key, YAML_PLAIN_SCALAR_STYLE);
    emit(writer,
         yaml_sequence_start_event_initialize(&event, NULL, NULL, true,
                                              style == SPREAD ? YAML_BLOCK_SEQUENCE_STYLE
                                                              : YAML_FLOW_SEQUENCE_STYLE),
         &event);
}

void emit_list_end(struct writer *writer)
{
    yaml_event_t event;
    emit(writer, yaml_sequence_end_event_initialize(&event), &event);
}

void emit_word(struct writer *writer, const char *key, const char *word)
{
    emit_scalar(writer, key, YAML_PLAIN_SCALAR_STYLE);
    emit_scalar(writer, word, YAML_PLAIN_SCALAR_STYLE);
}

/* libyaml quotes what would break the syntax, but not what would be read as a number or a truth. */
void emit_name(struct writer *writer, const char *key, const char *name)
{
    static const char *const words[] = {"null", "true", "false", "yes", "no", "on", "off"};
    if (strcmp(name, "<<") == 0)
        network_fail(writer->network, 0, "YAML cannot have the name '<<', which merges mappings");
    bool plain = isalpha((unsigned char)*name) || (unsigned char)*name > SCHAR_MAX;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        plain = plain && strcasecmp(name, words[i]) != 0;
    emit_scalar(writer, key, YAML_PLAIN_SCALAR_STYLE);
    emit_scalar(writer, name, plain ? YAML_PLAIN_SCALAR_STYLE : YAML_DOUBLE_QUOTED_SCALAR_STYLE);
}

static double rounded(double number, int digits)
{
    char text[NUMBER_SIZE];
    snprintf(text, sizeof text, "%.*g", digits, number);
    return strtod(text, NULL);
}

void emit_formula(struct writer *writer, const char *key, double number, const char *rest)
{
    int digits = DBL_DIG;
    while (digits < DBL_DECIMAL_DIG && rounded(number, digits) != number)
        digits++;
    char text[NUMBER_SIZE];
    snprintf(text, sizeof text, "%.*g%s", digits, number, rest);
    emit_word(writer, key, text);
}

void emit_number(struct writer *writer, const char *key, double number)
{
    emit_formula(writer, key, number, "");
}

double shortest_rate(double mean)
{
    for (int digits = 1; digits <= DBL_DIG; digits++)
        if (1 / rounded(1 / mean, digits) == mean)
            return rounded(1 / mean, digits);
    return NAN;
}

double shortest_addend(double before, double sum)
{
    for (int digits = 1; digits < DBL_DECIMAL_DIG; digits++)
        if (before + rounded(sum - before, digits) == sum)
            return rounded(sum - before, digits);
    return sum - before;
}
