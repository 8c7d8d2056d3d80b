/* Choosing what a person is shown. */
#include "report/overview.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "options/selection.h"

/* Classes are shown unasked while the whole table, or the system's part, has this few lines. */
enum { FEW_LINES = 12, FEW_SYSTEM_LINES = 5 };
enum { MOST_USUAL_MEASURES = 40 };
/* Places with more measures than this take several lines each, so fewer are shown. */
enum { MEASURES_IN_A_LINE = 7, LEAST_PLACES = 4 };
enum { MOST_USUAL_PERIODS = 100 };

struct place {
    const char *name;
    pdes_estimate load;
    double urgency; /* the highest are shown */
    uint32_t number;
    uint32_t totals; /* its wanted rows for all classes together */
    uint32_t rank;   /* among those shown; PDES_NONE for the others */
    bool limits;     /* its load was flagged as such */
    bool wanted, period;
    bool singular; /* it has a measure that no other place has, so it comes first */
};

#define SEVERAL_PLACES PDES_NONE

struct chooser {
    struct overview *overview;
    struct showing showing;
    struct labels names, classes, measures;
    struct list owners; /* uint32_t, by the number of a measure: a place, or SEVERAL_PLACES */
    struct list places; /* struct place, by the number of its name */
};

static bool is_listed(const char *list, const char *name)
{
    return selection_has(list, PDES_NONE, name);
}

static uint32_t number_of(const struct chooser *chooser, struct labels *labels, const char *name)
{
    return labels_enter(labels, &chooser->overview->texts, (struct label){.measure = name});
}

/* NULL if memory is short. */
static struct place *place_named(struct chooser *chooser, const char *name)
{
    const uint32_t number = number_of(chooser, &chooser->names, name);
    const struct place added = {name, {NAN, NAN}, -INFINITY, number, .rank = PDES_NONE};
    if (number == PDES_NONE || (number == chooser->places.count &&
                                !list_append(&chooser->places, &added, 1, sizeof added)))
        return NULL;
    return (struct place *)chooser->places.items + number;
}

static bool is_wanted(const struct showing *showing, const pdes_app_row *row)
{
    return showing->measures ? is_listed(showing->measures, row->measure)
                             : showing->everything || !row->minor;
}

static void take_load(struct place *place, const pdes_app_row *row)
{
    const bool stands_in =
        !place->limits && !row->minor && strcmp(row->measure, "utilization") == 0;
    if (row->class_name || row->period || isnan(row->estimate.mean) || !(row->load || stands_in))
        return;
    place->load = row->estimate;
    place->limits = row->load;
    place->urgency = row->estimate.mean + row->unstable;
}

static bool take_measure(struct chooser *chooser, struct place *place, const pdes_app_row *row)
{
    place->wanted = true;
    place->period = row->period;
    if (row->period)
        return true;
    place->totals += row->class_name == NULL;
    const uint32_t number = number_of(chooser, &chooser->measures, row->measure);
    if (number == chooser->owners.count)
        return list_append(&chooser->owners, &place->number, 1, sizeof place->number);
    uint32_t *const owners = chooser->owners.items;
    if (number != PDES_NONE && owners[number] != place->number)
        owners[number] = SEVERAL_PLACES;
    return number != PDES_NONE;
}

static bool survey(struct chooser *chooser)
{
    const struct results *const results = chooser->overview->results;
    struct place *place = place_named(chooser, "system");
    for (size_t i = 0; place && i < results_count(results); i++) {
        const pdes_app_row row = results_row(results, i);
        if (strcmp(place->name, row.at) != 0 && !(place = place_named(chooser, row.at)))
            break;
        take_load(place, &row);
        if (is_wanted(&chooser->showing, &row) && !take_measure(chooser, place, &row))
            return false;
    }
    const uint32_t *const owners = chooser->owners.items;
    for (size_t i = 0; place && i < chooser->owners.count; i++)
        if (owners[i] < chooser->places.count)
            ((struct place *)chooser->places.items)[owners[i]].singular = true;
    return place != NULL;
}

static double half_width(pdes_estimate estimate)
{
    return isfinite(estimate.ci95) ? estimate.ci95 : 1e-9 * fabs(estimate.mean);
}

static void name_busiest(const struct chooser *chooser)
{
    const struct place *const places = chooser->places.items, *top = NULL;
    const struct place *const end = places + chooser->places.count;
    for (const struct place *place = places + 1; place < end; place++)
        if (place->load.mean > 0 &&
            (!top || place->limits > top->limits ||
             (place->limits == top->limits && place->load.mean > top->load.mean)))
            top = place;
    size_t others = 0, rivals = 0;
    for (const struct place *place = places + 1; top && place < end; place++) {
        if (place == top || place->limits != top->limits || isnan(place->load.mean))
            continue;
        others++;
        rivals += top->load.mean - place->load.mean <=
                  hypot(half_width(top->load), half_width(place->load));
    }
    if (!top || (!top->limits && others == 0))
        return;
    char remark[64] = "";
    if (rivals > 0)
        snprintf(remark, sizeof remark, "; %zu other%s about as busy", rivals,
                 rivals == 1 ? " is" : "s are");
    snprintf(chooser->overview->busiest, PDES_MESSAGE_SIZE, "%s: %.800s, %.3g%% busy%s",
             top->limits ? "bottleneck" : "busiest", top->name, 100 * top->load.mean, remark);
}

static int by_urgency(const void *left, const void *right)
{
    const struct place *const a = *(struct place *const *)left;
    const struct place *const b = *(struct place *const *)right;
    if (a->singular != b->singular)
        return a->singular ? -1 : 1;
    if (a->urgency != b->urgency)
        return a->urgency > b->urgency ? -1 : 1;
    return a->number < b->number ? -1 : 1;
}

/* Periods follow the other places, in their order. */
static void rank_periods(struct chooser *chooser, uint32_t first_rank)
{
    const struct showing *const showing = &chooser->showing;
    struct place *const places = chooser->places.items;
    uint32_t count = 0;
    for (size_t i = 1; i < chooser->places.count; i++) {
        if (!places[i].period || !is_listed(showing->places, places[i].name))
            continue;
        if (count < MOST_USUAL_PERIODS || showing->everything || showing->places)
            places[i].rank = first_rank + count++;
        else
            chooser->overview->hidden_periods++;
    }
}

static bool rank_places(struct chooser *chooser, size_t most)
{
    struct place *const places = chooser->places.items;
    struct place **const order = calloc(chooser->places.count, sizeof(struct place *));
    if (!order)
        return false;
    size_t count = 0, widest = MEASURES_IN_A_LINE;
    for (size_t i = 1; i < chooser->places.count; i++) {
        if (places[i].wanted && !places[i].period &&
            is_listed(chooser->showing.places, places[i].name))
            order[count++] = &places[i];
        widest = places[i].totals > widest && !places[i].singular ? places[i].totals : widest;
    }
    most = most * MEASURES_IN_A_LINE / widest;
    most = most > LEAST_PLACES ? most : LEAST_PLACES;
    if (count > most && !chooser->showing.everything && !chooser->showing.places) {
        qsort(order, count, sizeof(struct place *), by_urgency);
        chooser->overview->ranked = !isnan(order[most - 1]->load.mean);
        chooser->overview->hidden_places = count - most;
        count = most;
    }
    places->rank = 0;
    for (uint32_t i = 0; i < count; i++)
        order[i]->rank = i + 1;
    free(order);
    rank_periods(chooser, (uint32_t)count + 1);
    return true;
}

static bool pick_rows(struct chooser *chooser)
{
    struct overview *const overview = chooser->overview;
    const struct showing *const showing = &chooser->showing;
    const struct place *place = chooser->places.items;
    if (number_of(chooser, &chooser->classes, NULL) == PDES_NONE)
        return false;
    for (size_t i = 0; i < results_count(overview->results); i++) {
        const pdes_app_row row = results_row(overview->results, i);
        if (strcmp(place->name, row.at) != 0 && !(place = place_named(chooser, row.at)))
            return false;
        const bool wanted = is_wanted(showing, &row);
        overview->hides_measures |= !wanted && !showing->measures;
        if (!wanted || place->rank == PDES_NONE)
            continue;
        const struct pick pick = {i, place->rank,
                                  number_of(chooser, &chooser->classes, row.class_name),
                                  number_of(chooser, &overview->measures, row.measure), row.period};
        if (pick.class_number == PDES_NONE || pick.measure == PDES_NONE ||
            !list_append(&overview->picks, &pick, 1, sizeof pick))
            return false;
    }
    return true;
}

static int by_line(const void *left, const void *right)
{
    const struct pick *const a = left, *const b = right;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    if (a->class_number != b->class_number)
        return a->class_number < b->class_number ? -1 : 1;
    return a->row < b->row ? -1 : 1;
}

static bool begins_line(const struct pick *picks, size_t index)
{
    return index == 0 || picks[index].place != picks[index - 1].place ||
           picks[index].class_number != picks[index - 1].class_number;
}

/* Leaves out classes that only break a total down, and what goes beyond all measure. */
static void thin_out(const struct chooser *chooser, size_t most_places)
{
    struct overview *const overview = chooser->overview;
    const struct showing *const showing = &chooser->showing;
    struct pick *const picks = overview->picks.items;
    size_t lines = 0, system_lines = 0, kept = 0;
    for (size_t i = 0; i < overview->picks.count; i++) {
        lines += begins_line(picks, i) && !picks[i].period;
        system_lines += begins_line(picks, i) && picks[i].place == 0;
    }
    const bool all_classes = showing->by_class || showing->everything;
    const bool all_measures = showing->measures || showing->everything;
    struct pick before = {.place = PDES_NONE};
    bool has_total = false, shown = false;
    for (size_t i = 0, column = 0, class_lines = 0; i < overview->picks.count; i++, column++) {
        const struct pick pick = picks[i];
        if (pick.place != before.place) {
            has_total = pick.class_number == 0;
            class_lines = 0;
        }
        if (pick.place != before.place || pick.class_number != before.class_number) {
            const bool few =
                lines <= FEW_LINES || (pick.place == 0 && system_lines <= FEW_SYSTEM_LINES);
            shown = pick.class_number == 0 || all_classes || few ||
                    (!has_total && ++class_lines <= most_places);
            column = 0;
        }
        overview->hides_classes |= !shown;
        overview->hides_measures |= !all_measures && column >= MOST_USUAL_MEASURES;
        if (shown && (all_measures || column < MOST_USUAL_MEASURES))
            picks[kept++] = pick;
        before = pick;
    }
    overview->picks.count = kept;
}

bool overview_open(struct overview *overview, const struct results *results, struct showing showing,
                   size_t most_places)
{
    *overview = (struct overview){.results = results};
    struct chooser chooser = {.overview = overview, .showing = showing};
    const bool chosen =
        survey(&chooser) && rank_places(&chooser, most_places) && pick_rows(&chooser);
    if (chosen && overview->picks.count > 0) {
        name_busiest(&chooser);
        qsort(overview->picks.items, overview->picks.count, sizeof(struct pick), by_line);
        thin_out(&chooser, most_places);
    }
    labels_free(&chooser.names);
    labels_free(&chooser.classes);
    labels_free(&chooser.measures);
    list_free(&chooser.owners);
    list_free(&chooser.places);
    return chosen;
}

void overview_free(struct overview *overview)
{
    list_free(&overview->picks);
    labels_free(&overview->measures);
    arena_free(&overview->texts);
}

const char *overview_omissions(const struct overview *overview, char text[PDES_MESSAGE_SIZE])
{
    char places[64] = "", periods[64] = "", all[sizeof places + sizeof periods + 64];
    if (overview->hidden_places > 0)
        snprintf(places, sizeof places, ", %zu %s place%s (--places)", overview->hidden_places,
                 overview->ranked ? "less busy" : "more", overview->hidden_places == 1 ? "" : "s");
    if (overview->hidden_periods > 0)
        snprintf(periods, sizeof periods, ", %zu more period%s (--places)",
                 overview->hidden_periods, overview->hidden_periods == 1 ? "" : "s");
    snprintf(all, sizeof all, "%s%s%s%s", places, periods,
             overview->hides_classes ? ", classes (--by-class)" : "",
             overview->hides_measures ? ", other measures (--show all)" : "");
    snprintf(text, PDES_MESSAGE_SIZE, "%s%s", *all ? "not shown:" : "", *all ? all + 1 : "");
    return text;
}

static const char *check_list(const struct results *results, const char *list, bool of_places,
                              const char *program)
{
    bool any = false;
    for (const char *item = list; item; item = selection_next(item)) {
        const char *name = NULL;
        bool found = false;
        for (size_t i = 0; !found && i < results_count(results); i++) {
            const pdes_app_row row = results_row(results, i);
            name = of_places ? row.at : row.measure;
            found = selection_item_has(item, PDES_NONE, name);
        }
        any |= found;
        const size_t length = selection_item_length(item);
        if (!found && name)
            text_warn(program, "--%s: no %s is called '%.*s'; --show all has their names",
                      of_places ? "places" : "show", of_places ? "place" : "measure",
                      length < 200 ? (int)length : 200, item);
    }
    return any ? list : NULL;
}

struct showing overview_check(const struct results *results, struct showing showing,
                              const char *program)
{
    showing.measures = check_list(results, showing.measures, false, program);
    showing.places = check_list(results, showing.places, true, program);
    return showing;
}
