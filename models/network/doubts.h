/* Reasons to distrust a network's results that their intervals cannot show. */
#ifndef NETWORK_DOUBTS_H
#define NETWORK_DOUBTS_H

#include "network/rows.h"

/* From the description. One note of each kind is enough to make the user look. */
void doubts_note(struct job *job, const struct layout *layout);

/* From a run that has measured for `span`: the widest of its gaps, as for struct study. */
struct study_gap doubts_find_gap(const struct rows *rows, const struct study_reading *reading,
                                 double span);

#endif
