#include "report/answers.h"

#include <math.h>

#include "picture/picture.h"

/* Some answers of the first step, which have one type: the columns of a table, or a plot. */
struct group {
    const struct answers *answers;
    size_t each_step;
    size_t members[CHART_MAX_CURVES], count;
    char names[CHART_MAX_CURVES][PDES_MESSAGE_SIZE / 2];
};

struct view {
    const struct answers *answers;
    const struct group *group;
    int digits;
    char *number, *interval; /* the texts of the latest cell */
};

static const struct answer *answer_at(const struct answers *answers, size_t index)
{
    return (const struct answer *)answers->items.items + index;
}

static double value_at(const struct answers *answers, size_t step)
{
    return ((const double *)answers->values.items)[step];
}

static struct cell estimate_cell(const struct view *view, pdes_estimate estimate)
{
    if (!isfinite(estimate.mean) || !(estimate.ci95 > 0 && isfinite(estimate.ci95)))
        return (struct cell){.number = estimate.mean, .digits = view->digits};
    text_estimate(view->number, view->interval, estimate);
    return (struct cell){.text = view->number, .numeric = true, .aside = view->interval};
}

static struct cell name_cell(const struct answer *answer, size_t column)
{
    const char *const names[] = {answer->type, answer->at, answer->class_name};
    return (struct cell){.text = names[column] ? names[column] : ""};
}

static struct cell list_cell(const void *context, size_t row, size_t column)
{
    const struct view *const view = context;
    const struct answer *const answer = answer_at(view->answers, row);
    return column < 3 ? name_cell(answer, column) : estimate_cell(view, answer->estimate);
}

/* A step that was ended early may lack its answers. */
static pdes_estimate estimate_in(const struct group *group, size_t step, size_t member)
{
    const size_t index = step * group->each_step + group->members[member];
    return index < group->answers->items.count ? answer_at(group->answers, index)->estimate
                                               : (pdes_estimate){NAN, NAN};
}

static struct cell step_cell(const void *context, size_t row, size_t column)
{
    const struct view *const view = context;
    return column == 0 ? (struct cell){.number = value_at(view->answers, row)}
                       : estimate_cell(view, estimate_in(view->group, row, column - 1));
}

/* Goes on to the next run of answers of one type. False after the last. */
static bool next_group(struct group *group)
{
    const struct answers *const answers = group->answers;
    size_t index = group->count > 0 ? group->members[group->count - 1] + 1 : 0;
    while (group->each_step < answers->items.count &&
           answer_at(answers, group->each_step)->step == 0)
        group->each_step++;
    for (group->count = 0; index < group->each_step && group->count < CHART_MAX_CURVES; index++) {
        const struct answer *const answer = answer_at(answers, index);
        if (group->count > 0 && !text_same(answer->type, answer[-1].type))
            break;
        snprintf(group->names[group->count], sizeof group->names[0], "%s%s%s",
                 answer->at           ? answer->at
                 : answer->class_name ? ""
                                      : "all",
                 answer->at && answer->class_name ? ", " : "",
                 answer->class_name ? answer->class_name : "");
        group->members[group->count++] = index;
    }
    return group->count > 0;
}

void answers_write_blocks(const struct answers *answers, int digits, FILE *stream,
                          void (*write)(FILE *stream, const struct table *table))
{
    static const char *const columns[] = {"asked", "at", "class", "mean"};
    char number[TEXT_NUMBER_SIZE], interval[TEXT_NUMBER_SIZE];
    struct group group = {.answers = answers};
    const struct view view = {answers, &group, digits, number, interval};
    if (!answers->varied && answers->items.count > 0)
        write(stream,
              &(struct table){columns, 4, answers->items.count, list_cell, .context = &view});
    while (answers->varied && next_group(&group)) {
        char corner[PDES_MESSAGE_SIZE];
        snprintf(corner, sizeof corner, "%s, by %s", answer_at(answers, group.members[0])->type,
                 answers->varied);
        const char *headings[1 + CHART_MAX_CURVES] = {corner};
        for (size_t i = 0; i < group.count; i++)
            headings[1 + i] = group.names[i];
        write(stream, &(struct table){headings, 1 + group.count, answers->values.count, step_cell,
                                      &view, 1});
    }
}

void answers_write_plots(const struct answers *answers, struct easel *easel, FILE *page)
{
    const size_t steps = answers->values.count;
    const bool falling = value_at(answers, steps - 1) < value_at(answers, 0);
    struct group group = {.answers = answers};
    for (size_t plots = 0; plots < PDES_APP_MAX_PICTURES && next_group(&group); plots++) {
        const char *const type = answer_at(answers, group.members[0])->type;
        pdes_app_picture plot = {0};
        plot_open(&plot, type, answers->varied, type, 0);
        for (size_t i = 0; i < group.count * steps; i++) {
            const size_t member = i / steps, step = falling ? steps - 1 - i % steps : i % steps;
            pdes_app_plot_point(&plot, group.names[member], value_at(answers, step),
                                estimate_in(&group, step, member).mean);
        }
        picture_write(&plot, easel, page);
        picture_free(&plot);
    }
}

static struct cell csv_cell(const void *answers, size_t row, size_t column)
{
    const struct answer *const answer = answer_at(answers, row);
    const double numbers[] = {answer->step, value_at(answers, answer->step), answer->estimate.mean,
                              answer->estimate.ci95};
    return column < 3 ? name_cell(answer, column) : (struct cell){.number = numbers[column - 3]};
}

void answers_write_csv(const struct answers *answers, FILE *stream)
{
    static const char *const columns[] = {"type", "at", "class", "step", "value", "mean", "ci95"};
    table_write_csv(stream, &(struct table){columns, sizeof columns / sizeof *columns,
                                            answers->items.count, csv_cell, .context = answers});
}

void answers_write_json(const struct answers *answers, struct json_writer *json)
{
    if (answers->varied) {
        json_begin(json, "what_if", '{', JSON_ONE_LINE);
        json_put_text(json, "varies", answers->varied);
        json_begin(json, "values", '[', JSON_ONE_LINE);
        for (size_t step = 0; step < answers->values.count; step++)
            json_put_number(json, NULL, value_at(answers, step));
        json_end(json, ']');
        json_end(json, '}');
    }
    if (!answers->expected)
        return;
    json_begin(json, "asked", '[', JSON_SPREAD);
    for (size_t i = 0; i < answers->items.count; i++) {
        const struct answer *const answer = answer_at(answers, i);
        json_begin(json, NULL, '{', JSON_ONE_LINE);
        json_put_text(json, "type", answer->type);
        json_put_text(json, "at", answer->at);
        json_put_text(json, "class", answer->class_name);
        if (answers->varied)
            json_put_count(json, "step", answer->step);
        else
            json_put_text(json, "step", NULL);
        json_put_number(json, "mean", answer->estimate.mean);
        json_put_number(json, "ci95", answer->estimate.ci95);
        json_end(json, '}');
    }
    json_end(json, ']');
}
