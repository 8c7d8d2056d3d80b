/* A job's terms are texts, so that a later release can compare them although it has more options.
 */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "job/job.h"
#include "text/text.h"

#define MODEL "the model"
#define INPUT "input "
#define ABSENT "not given"
#define PRESENT "given"

static void add_term(pdes_app *app, struct list *terms, struct term term)
{
    term.name = job_copy_text(app, term.name);
    term.value = job_copy_text(app, term.value ? term.value : ABSENT);
    if (!list_append(terms, &term, 1, sizeof term))
        job_out_of_memory(app);
}

/* The items one after the other, as they would be quoted. */
static const char *join(pdes_app *app, pdes_app_texts texts)
{
    size_t size = 1;
    for (size_t i = 0; i < texts.count; i++)
        size += strlen(texts.items[i]) + sizeof "'' ";
    char *const joined = pdes_app_allocate(app, size, 1);
    for (size_t i = 0, used = 0; joined && i < texts.count; i++)
        used +=
            (size_t)snprintf(joined + used, size - used, "%s'%s'", i ? " " : "", texts.items[i]);
    return texts.count > 0 ? joined : NULL;
}

static const char *text_of(pdes_app *app, struct entry entry, char buffer[TEXT_NUMBER_SIZE])
{
    switch (entry.type) {
    case ENTRY_NUMBER:
        return isfinite(entry.number) ? text_exact(buffer, entry.number) : NULL;
    case ENTRY_COUNT:
        snprintf(buffer, TEXT_NUMBER_SIZE, "%" PRIu64, entry.count);
        return buffer;
    case ENTRY_FLAG:
        return entry.flag ? PRESENT : NULL;
    case ENTRY_TEXT:
        return entry.text;
    default:
        return join(app, entry.texts);
    }
}

static void add_entry(pdes_app *app, struct list *terms, struct entry entry, bool is_path)
{
    char name[PDES_MESSAGE_SIZE / 4], buffer[TEXT_NUMBER_SIZE];
    snprintf(name, sizeof name, "--%s", entry.name);
    const char *const value = text_of(app, entry, buffer);
    add_term(app, terms,
             (struct term){name, value && is_path ? PRESENT : value,
                           .given = pdes_app_given(app, entry.name)});
}

static struct entry number(const char *name, double value)
{
    return (struct entry){name, ENTRY_NUMBER, .number = value};
}

static struct entry text(const char *name, const char *value)
{
    return (struct entry){name, ENTRY_TEXT, .text = value};
}

static void add_shared(pdes_app *app, struct list *terms)
{
    const struct request *const request = app->request;
    const struct settings *const settings = &request->settings;
    const struct journal_request *const log = &request->journals[JOURNAL_LOG];
    const struct journal_request *const samples = &request->journals[JOURNAL_SAMPLES];
    const struct entry entries[] = {
        {"seed", ENTRY_COUNT, .count = settings->seed},
        number("until", settings->until_given || settings->precision == 0 ? settings->until : NAN),
        settings->auto_warmup ? text("warmup", "auto")
                              : number("warmup", settings->warmup_given ? settings->warmup : NAN),
        number("precision", settings->precision > 0 ? settings->precision : NAN),
        {"replications", ENTRY_COUNT, .count = settings->replications},
        text("log", log->path ? PRESENT : NULL),
        text("log-lps", log->lps),
        text("samples", samples->path ? PRESENT : NULL),
        text("sample-lps", samples->path ? samples->lps : NULL),
        number("sample-every", samples->path ? app->sample_interval : NAN)};
    for (size_t i = 0; i < sizeof entries / sizeof *entries; i++)
        add_entry(app, terms, entries[i], false);
}

static void add_inputs(pdes_app *app, struct list *terms)
{
    unsigned count = 0;
    for (const struct job_input *input = app->inputs; input; input = input->next) {
        char name[TEXT_NUMBER_SIZE], value[TEXT_NUMBER_SIZE];
        const uint64_t hash = job_hash_input(app, input);
        if (pdes_app_interrupted(app))
            pdes_app_fail(app, PDES_STOPPED, "stopped");
        else if (hash == 0)
            pdes_app_fail(app, PDES_INVALID,
                          "--checkpoint cannot tell whether %.800s stays the same; name a file in "
                          "its place",
                          strcmp(input->path, "-") == 0 ? "standard input" : input->path);
        snprintf(name, sizeof name, INPUT "%u", ++count);
        snprintf(value, sizeof value, "%016" PRIx64, hash);
        add_term(app, terms, (struct term){name, value, input->path, true});
    }
}

void terms_list(pdes_app *app, struct list *terms)
{
    const struct option_group *const group = &app->request->parameters;
    add_term(app, terms, (struct term){MODEL, app->request->model->name, .given = true});
    for (const pdes_app_option *row = group->rows; row && row->name; row++)
        add_entry(app, terms, job_option_entry(group, row), row->input || row->output);
    add_shared(app, terms);
    add_inputs(app, terms);
}

void terms_write(const struct list *terms, struct ledger *ledger)
{
    for (const struct term *term = terms->items, *end = term + terms->count; term < end; term++) {
        ledger_text(ledger, term->name);
        ledger_text(ledger, term->value);
    }
    ledger_text(ledger, "");
}

static void refuse(pdes_app *app, const struct term *term, const char *saved)
{
    char difference[PDES_MESSAGE_SIZE / 2];
    if (term->path)
        snprintf(difference, sizeof difference, "%.400s had other contents", term->path);
    else if (strncmp(term->name, INPUT, sizeof INPUT - 1) == 0)
        snprintf(difference, sizeof difference, "it read more files");
    else
        snprintf(difference, sizeof difference, "%.60s was %.200s, and is now %.200s", term->name,
                 saved, term->value);
    pdes_app_fail(app, PDES_INVALID,
                  "checkpoint %.400s is of another run: %s; repeat that run, or name a new folder",
                  app->request->checkpoint, difference);
}

/* A model's option may have the name of a shared one, so each term is matched once. An option that
 * the saving release lacked must be left out. */
void terms_check(pdes_app *app, const struct list *terms, struct ledger *ledger)
{
    const struct term *const all = terms->items;
    bool *const matched = pdes_app_allocate(app, terms->count + 1, sizeof *matched);
    for (const char *name; *(name = ledger_text(ledger, NULL)) && matched;) {
        const char *const saved = ledger_text(ledger, NULL);
        size_t i = 0;
        while (i < terms->count && (matched[i] || strcmp(all[i].name, name) != 0))
            i++;
        const struct term own =
            i < terms->count ? all[i] : (struct term){name, ABSENT, .path = NULL};
        matched[i] = true;
        if (terms->count > 0 && !ledger->broken && strcmp(own.value, saved) != 0)
            refuse(app, &own, saved);
    }
    for (size_t i = 0; matched && !ledger->broken && i < terms->count; i++)
        if (!matched[i] && all[i].given)
            refuse(app, &all[i], ABSENT);
}
