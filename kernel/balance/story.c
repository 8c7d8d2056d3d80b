#include "balance/story.h"

#include <inttypes.h>
#include <string.h>

void pd_story_add(struct story *story, const struct judge *judge, enum ruling ruling,
                  enum idea idea, double time)
{
    const struct arrangement *const present = &judge->present;
    story->taken_back += ruling == RULING_TAKE_BACK;
    if (ruling == RULING_TRY)
        story->open = (struct chapter){idea,
                                       time,
                                       0,
                                       judge->other.ranks,
                                       present->ranks,
                                       present->stripes,
                                       present->speculates,
                                       .before = judge->trial.rival};
    if (ruling != RULING_KEEP)
        return;
    story->open.gain = rate_of(judge->profile.stint) / rate_of(story->open.before);
    struct chapter *const later = story->chapters + CHAPTERS / 2;
    if (story->kept >= CHAPTERS)
        memmove(later, later + 1, (CHAPTERS / 2 - 1) * sizeof *later);
    story->chapters[story->kept < CHAPTERS ? story->kept : CHAPTERS - 1] = story->open;
    story->kept++;
}

static bool print_deed(struct buffer *text, const struct chapter *chapter)
{
    const double on_events = 100 * busy_ranks(chapter->before) / chapter->ranks_before;
    const double uneven = 100 * unevenness(chapter->before);
    if (chapter->idea == IDEA_SWITCH)
        return chapter->speculates
                   ? pd_buffer_print(text, "began to speculate, as events had %.0f%% of the time",
                                     on_events)
                   : pd_buffer_print(text, "ceased to speculate");
    if (!pd_buffer_print(text, "moved %" PRIu64 " LP%s ", chapter->lps,
                         chapter->lps == 1 ? "" : "s"))
        return false;
    switch (chapter->idea) {
    case IDEA_EVEN:
        return pd_buffer_print(
            text, "off the busiest ranks, which held the others up for %.0f%% of the time", uneven);
    case IDEA_INTERLEAVE:
        return pd_buffer_print(text,
                               "into %" PRIu32
                               " stripes for each rank, as the load moves or no border divides it",
                               chapter->stripes);
    case IDEA_FEWER:
        return pd_buffer_print(
            text, "from %" PRIu32 " ranks onto %" PRIu32 ", as events had %.0f%% of their time",
            chapter->ranks_before, chapter->ranks, on_events);
    default:
        return pd_buffer_print(text, "onto %" PRIu32 "%s ranks, to see whether more would pay",
                               chapter->ranks, chapter->speculates ? " speculating" : "");
    }
}

bool pd_story_print(struct buffer *text, const struct story *story, const struct judge *judge)
{
    bool printed = story->kept > 0 || pd_buffer_print(text, "balancing kept no change\n");
    for (uint64_t i = 0; printed && i < story->kept && i < CHAPTERS; i++) {
        const struct chapter *const chapter = &story->chapters[i];
        printed =
            (i != CHAPTERS / 2 || story->kept <= CHAPTERS ||
             pd_buffer_print(text, "made %" PRIu64 " more changes\n", story->kept - CHAPTERS)) &&
            pd_buffer_print(text, "at time %.4g, ", chapter->time) && print_deed(text, chapter) &&
            pd_buffer_print(text, ": %.2f times the rate\n", chapter->gain);
    }
    return printed &&
           (judge->trial.idea == NO_IDEA ||
            (pd_buffer_print(text, "at time %.4g, ", story->open.time) &&
             print_deed(text, &story->open) && pd_buffer_print(text, ": still on trial\n"))) &&
           (story->taken_back == 0 ||
            pd_buffer_print(text, "took %" PRIu64 " trial%s back, at a cost of %.1f%% of the run\n",
                            story->taken_back, story->taken_back == 1 ? "" : "s",
                            100 * judge->wasted / judge->outlook.clock));
}
