#include "queueing/files/schedule.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/file_text.h"

#define DIGITS "0123456789"

void schedule_add_time(struct schedule *schedule, uint32_t line, double time)
{
    const double *const times = schedule->times.items;
    const size_t count = schedule->times.count;
    const bool wraps = count > 0 && schedule->repeat > 0 && !schedule->wrapped && time < times[0];
    schedule->wrapped |= wraps;
    if (!(time >= 0))
        reader_fail(schedule->reader, line, "the time %g is negative", time);
    else if (schedule->repeat > 0 && time >= schedule->repeat)
        reader_fail(schedule->reader, line, "the time %g is not before `repeat`, which is %g", time,
                    schedule->repeat);
    else if (count > 0 && !wraps &&
             (time <= times[count - 1] || (schedule->wrapped && time >= times[0])))
        reader_fail(
            schedule->reader, line,
            "the time %g does not follow %g; list each time once and in order, or give `every` "
            "for even steps",
            time, times[count - 1]);
    else
        list_add(schedule->reader, &schedule->times, &time, sizeof time);
}

static const char *skip_spaces(const char *text)
{
    /* Spreadsheets put a narrow no-break space before AM and PM. */
    text += strspn(text, " ");
    return strncmp(text, "\u202f", 3) == 0 ? text + 3 : text;
}

/* Whether the text is over, or goes on with the end of a range, as in 8:00-8:30. */
static bool ends_time(const char *text)
{
    text = skip_spaces(text);
    const size_t dash = *text == '-'                      ? 1
                        : strncmp(text, "\u2013", 3) == 0 ? 3
                        : strncasecmp(text, "to", 2) == 0 ? 2
                                                          : 0;
    const char *const end = skip_spaces(text + dash);
    /* A second dash makes it a date. */
    return !*text || (dash > 0 && isdigit((unsigned char)*end) && !strchr(end, '-'));
}

/* Reads AM or PM if it is there, and returns what follows. */
static const char *read_half_day(const char *text, char *half)
{
    const char *const at = skip_spaces(text);
    const char *const spellings[] = {"am", "pm", "a.m.", "p.m."};
    for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++) {
        if (strncasecmp(at, spellings[i], strlen(spellings[i])) == 0) {
            *half = spellings[i][0];
            return at + strlen(spellings[i]);
        }
    }
    return text;
}

bool schedule_is_clock_time(const char *text)
{
    const size_t digits = strspn(text, DIGITS);
    char half = '\0';
    read_half_day(text + digits, &half);
    return digits > 0 && (text[digits] == ':' || half);
}

/* In seconds; negative if it is no time of day. */
static double read_clock(const char *text)
{
    char *end;
    double hours = (double)strtoul(text, &end, 10), seconds = 0;
    const double weights[] = {60, 1};
    for (size_t i = 0; i < 2 && *end == ':'; i++) {
        if (strspn(end + 1, DIGITS) != 2 || end[1] > '5')
            return -1;
        seconds += weights[i] * (double)strtoul(end + 1, &end, 10);
    }
    char half = '\0';
    const char *const rest = read_half_day(end, &half);
    /* In 1:00-2:00 PM, the start could be of either half. */
    if (!ends_time(rest) || (half ? hours < 1 || hours > 12 : strpbrk(rest, "mM") != NULL))
        return -1;
    if (half)
        hours = (hours == 12 ? 0 : hours) + (half == 'p' ? 12 : 0);
    return 3600 * hours + seconds;
}

void schedule_add_clock_time(struct schedule *schedule, uint32_t line, const char *text)
{
    const double seconds = read_clock(text);
    if (seconds < 0)
        reader_fail(schedule->reader, line, "'%.40s' is no time of day, such as 8:30 or 2:15 PM",
                    text);
    else if (schedule->unit == 0)
        reader_fail(schedule->reader, line,
                    "'%.40s' is a time of day, so the schedule needs the model's `unit`: seconds, "
                    "minutes, hours or days",
                    text);
    else
        schedule_add_time(schedule, line, seconds / schedule->unit);
}

static void take_time(const struct csv *csv, const char *cell, void *context)
{
    struct schedule *const schedule = context;
    const size_t length = file_text_number_length(cell);
    double time;
    if (schedule_is_clock_time(cell))
        schedule_add_clock_time(schedule, csv->line, cell);
    else if (csv_read_number(csv, &schedule->marks, cell, &time))
        schedule_add_time(schedule, csv->line, time);
    else if (length > 0 && ends_time(cell + length))
        schedule_add_time(schedule, csv->line, strtod(cell, NULL));
    else
        reader_fail(csv->reader, csv->line,
                    "'%.40s' is neither a number nor a time of day; for rows at even steps, give "
                    "`every` in place of `from`",
                    cell);
}

void schedule_read(struct schedule *schedule, struct replays *files, struct column column)
{
    column.room = CURVE_MAX_STEPS;
    column.noun = "value";
    column.limit = "1000000 steps in a schedule";
    column.take_key = column.key_heading || column.key_number ? take_time : NULL;
    column.key_marks = &schedule->marks;
    column.context = schedule;
    schedule->values = column_read(schedule->reader, &column, &files->bytes);
}

/* Before the first time holds the value that a cycle ends with, or else 0. */
static uint32_t lay_out_times(const struct schedule *schedule, struct step *steps)
{
    const double *const values = schedule->values.items, *const times = schedule->times.items;
    const size_t count = schedule->values.count;
    size_t first = 0;
    for (size_t i = 1; i < count; i++)
        first = times[i] < times[first] ? i : first;
    uint32_t laid = 0;
    if (times[first] > 0)
        steps[laid++] =
            (struct step){0, schedule->repeat > 0 ? values[(first > 0 ? first : count) - 1] : 0};
    for (size_t i = 0; i < count; i++)
        steps[laid++] = (struct step){times[(first + i) % count], values[(first + i) % count]};
    return laid;
}

/* A table of opening hours seldom has a row for the night, and its last value is not meant for it.
 */
static void note_long_last_step(const struct schedule *schedule)
{
    const double *const values = schedule->values.items, *const times = schedule->times.items;
    const size_t last = schedule->values.count - 1;
    if (schedule->repeat == 0 || schedule->wrapped || last < 3 || values[last] == 0)
        return;
    double longest = 0;
    for (size_t i = 0; i < last; i++)
        longest = times[i + 1] - times[i] > longest ? times[i + 1] - times[i] : longest;
    const double length = schedule->repeat - times[last] + times[0];
    char note[PDES_MESSAGE_SIZE];
    snprintf(
        note, sizeof note,
        "The last step of the schedule in line %u holds for %g, until the first begins again. If "
        "it should end sooner, add a step with the value 0.",
        schedule->line, length);
    if (length > 4 * longest)
        reader_note(schedule->reader, note);
}

uint32_t schedule_finish(struct schedule *schedule)
{
    struct reader *const reader = schedule->reader;
    const size_t count = schedule->values.count;
    if (count == 0 || count > CURVE_MAX_STEPS)
        reader_fail(reader, schedule->line, "a schedule has from 1 to %u steps", CURVE_MAX_STEPS);
    struct step *const steps = reader_ok(reader) ? calloc(count + 1, sizeof *steps) : NULL;
    struct curve curve = {steps, (uint32_t)count, schedule->line, schedule->every * (double)count};
    uint32_t number = PDES_NONE;
    if (!steps) {
        reader_out_of_memory(reader);
    } else {
        for (size_t i = 0; schedule->every > 0 && i < count; i++)
            steps[i] = (struct step){(double)i * schedule->every,
                                     ((const double *)schedule->values.items)[i]};
        if (schedule->every == 0) {
            curve.count = lay_out_times(schedule, steps);
            curve.cycle = schedule->repeat;
        }
        const uint32_t known = reader->network->curve_count;
        number = network_add_curve(reader->network, curve);
        if (schedule->every == 0 && number == known)
            note_long_last_step(schedule);
    }
    free(steps);
    free(schedule->values.items);
    free(schedule->times.items);
    return number;
}
