/* What the LPs of one simulation have sampled, kept in bounded memory for plots over time. */
#ifndef APP_TRENDS_H
#define APP_TRENDS_H

#include "picture/picture.h"

/* Without a list of LPs, only those below this number are sampled. */
enum { TRENDS_USUAL_LPS = 256 };

/* Zeroed means empty. */
struct trends {
    struct list tracks; /* one for each LP and measure */
    struct arena texts;
    size_t next; /* the track that is likely to come next */
    pdes_lp_id highest_lp;
    double first, last; /* the times of samples */
    bool overfull;
};

/* False if memory is short. */
bool trends_add(struct trends *trends, const pdes_note *sample);
void trends_free(struct trends *trends);

/* A figure for each measure, with the LPs whose values are highest. `remark` ends the captions. */
void trends_write(const struct trends *trends, double warmup, const char *remark,
                  struct easel *easel, FILE *page);

#endif
