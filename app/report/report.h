/* All that is printed of a job, and its formats. */
#ifndef APP_REPORT_H
#define APP_REPORT_H

#include "job/request.h"
#include "picture/trends.h"
#include "report/answers.h"
#include "report/results.h"
#include "text/table.h"

enum { REPORT_NOTE_SIZE = 4 * PDES_MESSAGE_SIZE };

/* A named value under `parameters` or `run`. */
struct entry {
    const char *name;
    enum { ENTRY_NUMBER, ENTRY_COUNT, ENTRY_FLAG, ENTRY_TEXT, ENTRY_TEXTS } type;
    union {
        double number; /* NaN if there is none */
        uint64_t count;
        bool flag;
        const char *text;
        pdes_app_texts texts;
    };
};

struct report {
    const struct request *request;
    struct results results; /* of the last step, if there are several */
    struct answers answers;
    struct list parameters; /* struct entry */
    struct list figures;    /* struct entry */

    bool simulated; /* if not, only `seconds` of the rest is set */
    pdes_summary summary;
    pdes_rank_summary *ranks; /* summary.ranks of them */
    double setup_seconds;
    const char *explanation; /* NULL unless asked for */
    bool incomplete;         /* the run was ended early */

    /* For a page. */
    pdes_app_picture *pictures[PDES_APP_MAX_PICTURES];
    size_t picture_count;
    bool lacks_pictures; /* the model gave more */
    struct trends trends;
    char trends_remark[PDES_MESSAGE_SIZE / 4];
    double warmup;
};

/* The model's name or file, as it was typed. */
const char *report_title(const struct report *report);
/* Of the analytic value, relative to the simulated one. */
double report_error(const pdes_app_row *result);

void report_free(struct report *report);

/* Notes and the explanation go to standard error. */
void report_write_csv(const struct report *report, FILE *stream);
/* These are false if memory was short. */
bool report_write_table(const struct report *report, FILE *stream);
bool report_write_json(const struct report *report, FILE *stream);
bool report_write_page(const struct report *report, FILE *page);

#endif
