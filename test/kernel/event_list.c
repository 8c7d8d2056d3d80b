/* The event list against a plain binary heap of keys, under loads that suit no fixed bucket width.
 */
#include <stdlib.h>

#include "events/list.h"
#include "support/suite.h"

enum shape { SMOOTH, LOCK_STEP, INSTANT, NEAR_AND_FAR, ALL_SCALES, BURSTS, EVER_EARLIER, SHAPES };
enum { STEPS = 60000, MOST = 2 * STEPS };

struct bench {
    struct event_list list;
    struct event_store store;
    pdes_random random;
    struct key now;
    uint64_t serial;
    struct key reference[MOST + 1]; /* a heap from index 1 */
    size_t count;
    bool cancelled[MOST];
};

static void reference_add(struct bench *bench, struct key key)
{
    size_t i = ++bench->count;
    for (; i > 1 && key_before(key, bench->reference[i / 2]); i /= 2)
        bench->reference[i] = bench->reference[i / 2];
    bench->reference[i] = key;
}

static struct key reference_take(struct bench *bench)
{
    struct key *const keys = bench->reference;
    const struct key first = keys[1];
    keys[1] = keys[bench->count--];
    for (size_t i = 1, least = 1;; i = least) {
        for (size_t child = 2 * i; child <= 2 * i + 1 && child <= bench->count; child++)
            least = key_before(keys[child], keys[least]) ? child : least;
        if (least == i)
            return first;
        const struct key lower = keys[i];
        keys[i] = keys[least];
        keys[least] = lower;
    }
}

static double next_delay(struct bench *bench, enum shape shape)
{
    const double unit = pdes_random_unit(&bench->random);
    switch (shape) {
    case LOCK_STEP:
        return floor(1 + 2 * unit);
    case INSTANT:
        return unit < 0.9 ? 0 : 1;
    case NEAR_AND_FAR:
        return unit < 0.99 ? unit : unit * 1e15;
    case ALL_SCALES:
        return pow(10, 600 * unit - 300);
    case BURSTS:
        return ceil(bench->now.time) - bench->now.time + 1 + unit * 1e-9;
    case EVER_EARLIER:
        return (1 + unit) * pow(0.999, (double)bench->serial);
    default:
        return -log1p(-unit);
    }
}

static struct event *add(struct bench *bench, double delay)
{
    struct event *const event = pool_take(&bench->store.events);
    *event = (struct event){.key = key_after(bench->now, delay)};
    event->key.tie += pdes_random_below(&bench->random, 50);
    event->key.serial = bench->serial++;
    list_add(&bench->list, event);
    return event;
}

static void add_both(struct bench *bench, enum shape shape)
{
    struct event *const event = add(bench, next_delay(bench, shape));
    reference_add(bench, event->key);
    if (pdes_random_below(&bench->random, 8) == 0) {
        bench->cancelled[event->key.serial] = true;
        list_cancel(&bench->list, &bench->store, event);
    }
    list_first(&bench->list); /* a rank looks ahead, and then earlier events arrive */
}

static struct event *take(struct bench *bench)
{
    const struct entry *const first = list_first(&bench->list);
    struct event *const event = first->event;
    list_remove(&bench->list, first);
    bench->list.cancelled -= (event->traits & EVENT_CANCELLED) != 0;
    return event;
}

static void take_both(struct bench *bench)
{
    const struct key expected = reference_take(bench);
    if (bench->cancelled[expected.serial])
        return;
    struct event *event = take(bench);
    while (event->traits & EVENT_CANCELLED)
        event = take(bench);
    if (event->key.serial != expected.serial)
        ck_abort_msg("took an event at %g before one at %g", event->key.time, expected.time);
    bench->now = expected;
    store_give(&bench->store, event);
}

static struct bench *open_bench(uint64_t seed)
{
    struct bench *const bench = calloc(1, sizeof *bench);
    ck_assert_ptr_nonnull(bench);
    pd_list_init(&bench->list);
    pd_store_init(&bench->store);
    bench->random = pdes_random_seed(seed, 0, 0);
    return bench;
}

static void close_bench(struct bench *bench)
{
    pd_list_free(&bench->list);
    pd_store_free(&bench->store);
    free(bench);
}

START_TEST(events_come_out_in_key_order)
{
    const enum shape shape = (enum shape)(_i % SHAPES);
    const size_t populations[] = {3, 70, 20000};
    const size_t population = populations[_i / SHAPES];
    struct bench *const bench = open_bench((uint64_t)_i);
    for (size_t step = 0; step < STEPS; step++) {
        /* The population swells and shrinks. */
        const size_t goal = step / (STEPS / 4) % 2 == 0 ? population : 1 + population / 8;
        for (int i = 0; i < 2 && bench->count <= goal; i++)
            add_both(bench, shape);
        if (shape != EVER_EARLIER || bench->count > goal)
            take_both(bench);
    }
    while (bench->count > 0)
        take_both(bench);
    ck_assert_uint_eq(bench->list.count, bench->list.cancelled);
    close_bench(bench);
}
END_TEST

START_TEST(cancelled_timers_far_ahead_do_not_pile_up)
{
    struct bench *const bench = open_bench(1);
    for (int i = 0; i < _i; i++)
        add(bench, pdes_random_unit(&bench->random));
    uint64_t most = 0;
    for (int step = 0; step < STEPS; step++) {
        list_cancel(&bench->list, &bench->store, add(bench, 1e9));
        add(bench, pdes_random_unit(&bench->random));
        struct event *const event = take(bench);
        bench->now = event->key;
        store_give(&bench->store, event);
        most = bench->list.count > most ? bench->list.count : most;
    }
    ck_assert_double_lt(bench->now.time, 1e6);
    ck_assert_uint_eq(bench->list.count - bench->list.cancelled, (uint64_t)_i);
    ck_assert_uint_lt(most, 2000);
    close_bench(bench);
}
END_TEST

/* Its serial must survive too: that is how a stale timer is known. */
START_TEST(a_shelved_event_is_reused_once)
{
    enum { BLOCKS = 40 };
    struct pool pool = {.block_size = sizeof(struct event)};
    struct event *events[BLOCKS];
    for (int i = 0; i < BLOCKS; i++) {
        events[i] = pool_take(&pool);
        events[i]->key.serial = (uint64_t)i;
    }
    for (int i = 0; i < BLOCKS; i++) {
        pool_give(&pool, events[i]);
        if (i == _i || i == 3 * _i)
            pd_pool_shelve(&pool);
    }
    for (int i = 0; i < BLOCKS; i++) {
        const struct event *const event = pool_take(&pool);
        ck_assert_uint_lt(event->key.serial, BLOCKS);
        ck_assert_ptr_eq(event, events[event->key.serial]);
        events[event->key.serial] = NULL;
    }
    ck_assert_uint_eq(pool.shelf.size, 0);
    pd_pool_free(&pool);
}
END_TEST

/* As when an event is undone and made again, many times over. */
START_TEST(events_with_one_key_all_come_out)
{
    enum { TWINS = 100 };
    static struct event events[TWINS];
    struct event_list list;
    pd_list_init(&list);
    for (int i = 0; i < TWINS; i++) {
        events[i].key = key_at(1, 0);
        list_add(&list, &events[i]);
    }
    for (const struct entry *first; (first = list_first(&list)) != NULL; list_remove(&list, first))
        first->event->kind++;
    for (int i = 0; i < TWINS; i++)
        ck_assert_uint_eq(events[i].kind, 1);
    pd_list_free(&list);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_shelved_event_is_reused_once, 11, 14);
    tcase_add_loop_test(tests, events_come_out_in_key_order, 0, 3 * SHAPES);
    tcase_add_test(tests, events_with_one_key_all_come_out);
    tcase_add_loop_test(tests, cancelled_timers_far_ahead_do_not_pile_up, 0, 3);
}
