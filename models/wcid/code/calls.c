#include "wcid/code/calls.h"

#include "support/array.h"

enum {
    ADDRESS_BYTES = 8,
    OTHER_STACK = 1 << 20 /* a slot this far away is taken to be another thread's */
};

void calls_destroy(struct calls *calls)
{
    free(calls->frames);
}

bool calls_before(struct calls *calls, const struct step *step, bool enters)
{
    if (enters && !calls->inside) {
        calls->count++;
        calls->inside = true;
        calls->thread = step->thread;
        calls->delivered = !calls->transfers;
        calls->highest = 0;
        calls->own = calls->depth > 0 ? calls->frames[calls->depth - 1] : (struct frame){0};
    }
    return calls->inside && step->thread == calls->thread;
}

/* Where a jump has written or read an address, or 0. Without its site, any jump that does so may be
 * a call or a return. */
static uint64_t slot_of(const struct step *step, uint64_t next, enum flow flow)
{
    const bool jumps = next != step->address && next != step->address + step->size;
    if (step->access_count == 0 || step->access_count > MAX_ACCESSES ||
        (step->site.size != 0 ? step->site.flow != flow : !jumps))
        return 0;
    const struct access access = step->accesses[step->access_count - 1];
    const bool fits = access.writes == (flow == FLOW_CALL) && access.reads != access.writes &&
                      access.last - access.first == ADDRESS_BYTES - 1;
    return fits ? access.first : 0;
}

/* After an exception or a longjmp() there is no return. The call is seen to be over when the
 * program next calls or returns at its level of the stack, or above. */
static bool ends_call(const struct calls *calls, const struct step *step, uint64_t next,
                      uint64_t pushed, uint64_t popped)
{
    const struct frame own = calls->own;
    const bool returns = step->site.size != 0 || step->size == 1;
    if (calls->delivered && returns && popped > calls->highest)
        return true;
    if (own.slot == 0)
        return false;
    if (step->site.size == 0)
        return popped == own.slot && next == own.return_address;
    const uint64_t slot = pushed | popped;
    return slot >= own.slot && slot - own.slot < OTHER_STACK;
}

static void unwind(struct calls *calls, uint64_t slot)
{
    while (calls->depth > 0 && calls->frames[calls->depth - 1].slot <= slot)
        calls->depth--;
}

bool calls_after(struct calls *calls, const struct step *step, uint64_t next)
{
    const uint64_t pushed = slot_of(step, next, FLOW_CALL),
                   popped = slot_of(step, next, FLOW_RETURN);
    if (calls->inside && step->thread == calls->thread) {
        calls->inside = !ends_call(calls, step, next, pushed, popped);
        calls->highest = pushed > calls->highest ? pushed : calls->highest;
    }
    if (calls->inside)
        return true;
    calls->transfers = pushed != 0 || step->site.flow == FLOW_BRANCH;
    if (popped != 0 && (step->site.size != 0 ||
                        (calls->depth > 0 && calls->frames[calls->depth - 1].slot == popped)))
        unwind(calls, popped);
    if (pushed == 0)
        return true;
    unwind(calls, pushed);
    struct frame *const frames =
        array_make_room(calls->frames, calls->depth, &calls->capacity, sizeof *frames);
    if (frames == NULL)
        return false;
    calls->frames = frames;
    frames[calls->depth++] = (struct frame){pushed, step->address + step->size};
    return true;
}
