#include "report/results.h"

#include <math.h>

#include "text/text.h"

/* A tag is the sum of these, and of LABEL times the number of the label. */
enum { EXACT = 1, UNSTABLE = 2, PART = 4, MINOR = 8, LOAD = 16, PERIOD = 32, LABEL = 64 };
_Static_assert(LABELS_MOST - 1 <= UINT32_MAX / LABEL, "a tag holds any label");

struct place {
    const char *name;
    size_t first_row;
};

static uint32_t *tag_of(const struct results *results, size_t index)
{
    return (uint32_t *)results->tags.items + index;
}

static const char *place_of(const struct results *results, size_t index)
{
    const struct place *const places = results->places.items;
    size_t low = 0;
    for (size_t high = results->places.count; high - low > 1;) {
        const size_t middle = low + (high - low) / 2;
        *(places[middle].first_row <= index ? &low : &high) = middle;
    }
    return places[low].name;
}

pdes_app_row results_row(const struct results *results, size_t index)
{
    const uint32_t tag = *tag_of(results, index);
    const struct label label = labels_at(&results->labels, tag / LABEL);
    const double *const analytics = results->analytics.items;
    return (pdes_app_row){.at = place_of(results, index),
                          .class_name = label.class_name,
                          .measure = label.measure,
                          .estimate = *results_estimate(results, index),
                          .analytic = index < results->analytics.count ? analytics[index] : NAN,
                          .exact = tag & EXACT,
                          .unstable = tag & UNSTABLE,
                          .part = tag & PART,
                          .minor = tag & MINOR,
                          .load = tag & LOAD,
                          .period = tag & PERIOD};
}

bool results_set(struct results *results, size_t index, const pdes_app_row *row)
{
    uint32_t *const tag = tag_of(results, index);
    *tag = *tag / LABEL * LABEL + (row->exact ? EXACT : 0U) + (row->unstable ? UNSTABLE : 0U) +
           (row->part ? PART : 0U) + (row->minor ? MINOR : 0U) + (row->load ? LOAD : 0U) +
           (row->period ? PERIOD : 0U);
    *results_estimate(results, index) = row->estimate;

    struct list *const analytics = &results->analytics;
    while (!isnan(row->analytic) && analytics->count <= index)
        if (!list_append(analytics, &(double){NAN}, 1, sizeof(double)))
            return false;
    if (index < analytics->count)
        ((double *)analytics->items)[index] = row->analytic;
    return true;
}

static bool enter_place(struct results *results, const char *name)
{
    const struct place *const places = results->places.items;
    const size_t count = results->places.count;
    if (count > 0 && text_same(places[count - 1].name, name))
        return true;
    const struct place place = {arena_copy(&results->texts, name), results_count(results)};
    return place.name && list_append(&results->places, &place, 1, sizeof place);
}

bool results_add(struct results *results, const pdes_app_row *row)
{
    const size_t index = results_count(results);
    const uint32_t label = labels_enter(&results->labels, &results->texts,
                                        (struct label){row->class_name, row->measure});
    const uint32_t tag = label * LABEL;
    /* The tag comes last, since tags are what counts the rows. */
    results->estimates.count = index;
    return label != PDES_NONE && enter_place(results, row->at) &&
           list_extend(&results->estimates, 1, sizeof row->estimate) &&
           list_append(&results->tags, &tag, 1, sizeof tag) && results_set(results, index, row);
}

bool results_add_note(struct results *results, const char *note)
{
    const char *const copy = arena_copy(&results->texts, note);
    return copy && list_append(&results->notes, &copy, 1, sizeof copy);
}

bool results_same_names(const pdes_app_row *a, const pdes_app_row *b)
{
    return text_same(a->measure, b->measure) && text_same(a->at, b->at) &&
           text_same(a->class_name, b->class_name);
}

size_t results_find(struct results *results, size_t count, const pdes_app_row *row)
{
    const uint32_t label =
        labels_find(&results->labels, (struct label){row->class_name, row->measure});
    for (size_t step = 0; label != PDES_NONE && step < count; step++) {
        const size_t index = (results->next + step) % count;
        if (*tag_of(results, index) / LABEL == label &&
            text_same(place_of(results, index), row->at)) {
            results->next = index + 1;
            return index;
        }
    }
    return RESULTS_NONE;
}

void results_mark_unstable(struct results *results, size_t index)
{
    *tag_of(results, index) |= UNSTABLE;
}

bool results_any_unstable(const struct results *results)
{
    for (size_t i = 0; i < results_count(results); i++)
        if (*tag_of(results, i) & UNSTABLE)
            return true;
    return false;
}

static bool copy_notes(struct results *to, const struct results *from)
{
    for (size_t i = 0; i < from->notes.count; i++)
        if (!results_add_note(to, ((const char *const *)from->notes.items)[i]))
            return false;
    return true;
}

bool results_adopt(struct results *results, struct results *other)
{
    bool moved = copy_notes(results, other);
    if (results_count(results) == 0) {
        /* A million rows are not copied. */
        struct results few = *results;
        *results = *other;
        results->notes.count = 0;
        moved = moved && copy_notes(results, &few);
        *other = few;
    }
    for (size_t i = 0; moved && i < results_count(other); i++) {
        const pdes_app_row row = results_row(other, i);
        moved = results_add(results, &row);
    }
    results_free(other);
    return moved;
}

void results_clear(struct results *results)
{
    results->estimates.count = results->tags.count = results->analytics.count = 0;
    results->places.count = results->notes.count = results->next = 0;
    labels_free(&results->labels);
    arena_free(&results->texts);
}

void results_free(struct results *results)
{
    results_clear(results);
    list_free(&results->estimates);
    list_free(&results->tags);
    list_free(&results->analytics);
    list_free(&results->places);
    list_free(&results->notes);
}
