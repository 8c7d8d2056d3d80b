#include "bus/queues.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct builder {
    struct queues *queues;
    uint16_t alphabet[QUEUES_MAX_GROUPS];
    uint32_t *joined; /* [queue * groups + group]: the queue with one of that group put last */
};

/* With the smallest group as the last letter, its processors' way to the head of the queue runs
 * in dictionary order, and one sweep over the queues follows them all the way. */
static void sort_alphabet(const struct bus *bus, uint16_t *alphabet)
{
    for (uint16_t group = 0; group < bus->group_count; group++) {
        size_t place = group;
        for (; place > 0 &&
               bus->groups[alphabet[place - 1]].processors < bus->groups[group].processors;
             place--)
            alphabet[place] = alphabet[place - 1];
        alphabet[place] = group;
    }
}

/* Numbers all queues that begin with `front`, and stores them once there is room. */
static void enumerate(struct builder *builder, const struct queue *front, uint32_t front_index)
{
    struct queues *const queues = builder->queues;
    const size_t groups = queues->bus->group_count;
    for (size_t letter = 0; letter < groups; letter++) {
        const uint16_t group = builder->alphabet[letter];
        if (front->members[group] == queues->bus->groups[group].processors)
            continue;
        struct queue longer = *front;
        longer.front = front_index;
        longer.first = front_index == QUEUE_EMPTY ? group : front->first;
        longer.last = group;
        longer.members[group]++;
        const uint32_t index = queues->count++;
        if (builder->joined) {
            queues->all[index] = longer;
            builder->joined[front_index * groups + group] = index;
        }
        enumerate(builder, &longer, index);
    }
}

static void enumerate_all(struct builder *builder)
{
    builder->queues->count = 1;
    enumerate(builder, &(const struct queue){0}, QUEUE_EMPTY);
}

static void link_rests(const struct builder *builder)
{
    const struct queues *const queues = builder->queues;
    const size_t groups = queues->bus->group_count;
    for (uint32_t index = 1; index < queues->count; index++) {
        struct queue *const queue = &queues->all[index];
        if (queue->front != QUEUE_EMPTY)
            queue->rest = builder->joined[queues->all[queue->front].rest * groups + queue->last];
        queues->headed[queue->rest * groups + queue->first] = index;
    }
}

bool queues_create(struct queues *queues, const struct bus *bus)
{
    *queues = (struct queues){.bus = bus};
    struct builder builder = {.queues = queues};
    sort_alphabet(bus, builder.alphabet);
    enumerate_all(&builder);

    queues->all = calloc(queues->count, sizeof *queues->all);
    queues->headed = calloc(queues->count, bus->group_count * sizeof *queues->headed);
    builder.joined = calloc(queues->count, bus->group_count * sizeof *builder.joined);
    const bool allocated = queues->all && queues->headed && builder.joined;
    if (allocated) {
        enumerate_all(&builder);
        link_rests(&builder);
    }
    free(builder.joined);
    return allocated;
}

void queues_destroy(struct queues *queues)
{
    free(queues->all);
    free(queues->headed);
}

bool split_weights_create(struct split_weights *weights, const struct bus *bus)
{
    *weights = (struct split_weights){0};
    for (size_t group = 0; group < bus->group_count; group++) {
        const size_t side = bus->groups[group].processors + 1;
        weights->of[group] = calloc(side * side, sizeof(double));
        if (!weights->of[group])
            return false;
    }
    return true;
}

void split_weights_destroy(struct split_weights *weights)
{
    for (size_t group = 0; group < QUEUES_MAX_GROUPS; group++)
        free(weights->of[group]);
}

double queues_sum_splits(const struct queues *queues, uint32_t whole, const double *front,
                         const double *back, const struct split_weights *weights)
{
    const struct queue *const all = queues->all;
    const size_t groups = queues->bus->group_count;
    const double *row[QUEUES_MAX_GROUPS];
    for (size_t group = 0; group < groups; group++)
        row[group] = weights->of[group] + (size_t)all[whole].members[group] *
                                              (queues->bus->groups[group].processors + 1);

    /* Back parts are reached from the longest down, but needed from the shortest up. */
    double backs[QUEUES_MAX_LENGTH];
    size_t cuts = 0;
    for (uint32_t part = whole; part != QUEUE_EMPTY; part = all[part].rest)
        backs[cuts++] = back[all[part].rest];

    double sum = 0;
    for (uint32_t part = whole; cuts-- > 0; part = all[part].front) {
        double product = front[part] * backs[cuts];
        for (size_t group = 0; group < groups; group++)
            product *= row[group][all[part].members[group]];
        sum += product;
    }
    return sum;
}

/* ---- The order of requests ----
 *
 * The closed form divides by differences of rates, and cancels. Instead, start from an interval so
 * short that all orders are equally likely, and double it: an order within the whole is an order
 * within the first half followed by one within the second, and having no memory, both halves obey
 * the same law. Only positive terms are added, and rates that lie far apart cost no more than a few
 * further doublings. */

/* The error of the start falls fourfold with each. */
enum { LEAST_DOUBLINGS = 25 };

static void set_equal_orders(const struct queues *queues, double *order)
{
    order[QUEUE_EMPTY] = 1;
    for (uint32_t index = 1; index < queues->count; index++) {
        const struct queue *const queue = &queues->all[index];
        unsigned length = 0;
        for (size_t group = 0; group < queues->bus->group_count; group++)
            length += queue->members[group];
        order[index] = order[queue->front] * queue->members[queue->last] / length;
    }
}

/* The binomial probabilities that `front` of `whole` requests fall in the first half. */
static void set_halves(const struct bus_group *group, double half, double *weight)
{
    const double odds = exp(-group->rate * half);
    const double early = 1 / (1 + odds), late = odds * early;
    const size_t side = group->processors + 1;
    weight[0] = 1;
    for (size_t whole = 1; whole < side; whole++) {
        const double *const fewer = weight + (whole - 1) * side;
        weight[whole * side] = late * fewer[0];
        for (size_t front = 1; front <= whole; front++)
            weight[whole * side + front] = late * fewer[front] + early * fewer[front - 1];
    }
}

static void double_interval(const struct queues *queues, size_t holder, double half,
                            const struct split_weights *weights, const double *before,
                            double *order)
{
    const struct bus *const bus = queues->bus;
    for (size_t group = 0; group < bus->group_count; group++)
        set_halves(&bus->groups[group], half, weights->of[group]);
    for (uint32_t index = 1; index < queues->count; index++) {
        if (queues->all[index].members[holder] == bus->groups[holder].processors)
            continue; /* the holder itself cannot request */
        double all_late = before[index];
        for (size_t group = 0; group < bus->group_count; group++)
            all_late *= weights->of[group][(size_t)queues->all[index].members[group] *
                                           (bus->groups[group].processors + 1)];
        order[index] = all_late + queues_sum_splits(queues, index, before, before, weights);
    }
}

bool queues_order_probabilities(const struct queues *queues, size_t holder, double *order)
{
    const double time = queues->bus->groups[holder].hold;
    double fastest = 0;
    for (size_t group = 0; group < queues->bus->group_count; group++)
        fastest = fmax(fastest, queues->bus->groups[group].rate);
    /* Below one request in `time`, the start is closer to begin with. */
    const int scale = ilogb(fastest * time);
    const int doublings = LEAST_DOUBLINGS + (scale > 0 ? scale : scale / 2);

    struct split_weights weights;
    double *const before = calloc(queues->count, sizeof *before);
    const bool allocated = split_weights_create(&weights, queues->bus) && before;
    set_equal_orders(queues, order);
    for (int left = doublings; allocated && left > 0; left--) {
        memcpy(before, order, queues->count * sizeof *order);
        double_interval(queues, holder, ldexp(time, -left), &weights, before, order);
    }
    split_weights_destroy(&weights);
    free(before);
    return allocated;
}
