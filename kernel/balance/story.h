/* What the judge has done, for pdes_sim_explain(). */
#ifndef KERNEL_STORY_H
#define KERNEL_STORY_H

#include "balance/judge.h"
#include "base/buffer.h"

/* A change that was kept. */
struct chapter {
    enum idea idea;
    double time; /* simulated */
    uint64_t lps;
    uint32_t ranks_before, ranks, stripes;
    bool speculates;
    struct stint before;
    double gain;
};

/* The first and the last chapters are kept. */
enum { CHAPTERS = 8 };

struct story {
    struct chapter chapters[CHAPTERS];
    struct chapter open; /* of the trial */
    uint64_t kept, taken_back;
    struct buffer cycle; /* the words on that with the least lookahead, before the first move */
};

/* For a ruling at simulated `time`. */
void pd_story_add(struct story *story, const struct judge *judge, enum ruling ruling,
                  enum idea idea, double time);
/* False if memory is short. */
bool pd_story_print(struct buffer *text, const struct story *story, const struct judge *judge);

#endif
