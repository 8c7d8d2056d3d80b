/* What the report and the profile say of a point: where in the program its instruction is. */
#ifndef WCID_LABELS_H
#define WCID_LABELS_H

#include "wcid/range.h"

enum { LABEL_SIZE = 400 };

struct labels {
    const struct study *study;
    struct map places; /* with --program: see find_places() */
};

/* For the `count` points in `listed`, or for all if that is NULL. False after a failure has
 * been given to the app. Destroy them either way. */
bool labels_create(struct labels *labels, pdes_app *app, const struct study *study,
                   const struct ranked *listed, uint32_t count);
void labels_destroy(struct labels *labels);

/* Of a listed point, such as "0x109050 in main at tiny.c:2". */
void labels_describe(const struct labels *labels, uint32_t point, char label[LABEL_SIZE]);

void labels_write_heading(const struct labels *labels, FILE *profile);
void labels_write_row(const struct labels *labels, FILE *profile, uint32_t point, int64_t delay);

/* Notes it if the worst point is not the user's code, and no function was chosen. */
void labels_note_stranger(pdes_app *app, const struct study *study, uint32_t point);

#endif
