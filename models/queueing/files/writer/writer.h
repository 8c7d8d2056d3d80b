/* A network as YAML. Shared by the files of this folder.
 *
 * Stations, classes and routes keep their order, and numbers all their bits, so that the text reads
 * back as a network with the same results. After a failure the functions do no harm. */
#ifndef QUEUEING_FILES_WRITER_WRITER_H
#define QUEUEING_FILES_WRITER_WRITER_H

#include <yaml.h>

#include "queueing/description/network.h"

/* The parameter that multiplies all arrival rates. */
#define WRITER_LOAD "load"

struct writer {
    struct network *network; /* which keeps the failure */
    yaml_emitter_t emitter;
    bool broken;
};

/* ---- emit.c: each writes `key` first, unless that is NULL ---- */

enum layout_style { SPREAD, ONE_LINE };

void emit_begin(struct writer *writer, FILE *stream);
void emit_end(struct writer *writer);
void emit_mapping(struct writer *writer, const char *key, enum layout_style style);
void emit_mapping_end(struct writer *writer);
void emit_list(struct writer *writer, const char *key, enum layout_style style);
void emit_list_end(struct writer *writer);
/* One of the format's own words, or a formula. */
void emit_word(struct writer *writer, const char *key, const char *word);
/* The user's text, quoted wherever any reader might take it for something else. */
void emit_name(struct writer *writer, const char *key, const char *name);
void emit_number(struct writer *writer, const char *key, double number);
/* A number, and then the rest of a formula. */
void emit_formula(struct writer *writer, const char *key, double number, const char *rest);

/* The number of fewest digits whose inverse is `mean`, or NaN; and that which, added to `before`,
 * gives `sum`, as nearly as any does. */
double shortest_rate(double mean);
double shortest_addend(double before, double sum);

/* ---- write_distribution.c ---- */

/* With `of_arrivals` its times are divided by the load. */
void write_distribution(struct writer *writer, const char *key, uint32_t distribution,
                        bool of_arrivals);

/* ---- write_traits.c: of a class, or of NETWORK_ALL ---- */

void write_traits(struct writer *writer, uint32_t station, uint32_t job_class);
/* The keys of the top level that they need. */
void write_periods(struct writer *writer);

#endif
