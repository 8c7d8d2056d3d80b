/* Small programs of the kinds that real-time code is made of, and some ways to walk a list. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define KERNEL(name)                                                                               \
    uint64_t name(void);                                                                           \
    __attribute__((noinline)) uint64_t name(void)

enum { N = 128, NODES = 256, ROUNDS = 2, SIDE = 7 };

static uint32_t numbers[N], spare[N];
static double samples[N], left[SIDE][SIDE], right[SIDE][SIDE], product[SIDE][SIDE];
static _Alignas(64) struct node {
    uint64_t value;
    struct node *next;
    char rest[48];
} nodes[NODES];

KERNEL(insertion_sort)
{
    for (int i = 1; i < 32; i++) {
        const uint32_t number = numbers[i];
        int place = i;
        for (; place > 0 && numbers[place - 1] > number; place--)
            numbers[place] = numbers[place - 1];
        numbers[place] = number;
    }
    return numbers[0];
}

KERNEL(binary_search)
{
    uint64_t sum = 0;
    for (int i = 32; i < 64; i++) {
        unsigned low = 0, high = 32;
        while (low < high) {
            const unsigned middle = (low + high) / 2;
            if (numbers[middle] < numbers[i])
                low = middle + 1;
            else
                high = middle;
        }
        sum += low;
    }
    return sum;
}

KERNEL(matrix_product)
{
    for (int i = 0; i < SIDE; i++)
        for (int j = 0; j < SIDE; j++)
            for (int k = 0; k < SIDE; k++)
                product[i][j] += left[i][k] * right[k][j];
    return (uint64_t)product[numbers[0] % SIDE][1];
}

KERNEL(filter)
{
    double state = 0;
    for (int i = 2; i < N; i++)
        samples[i] = state = state / 3 + 0.5 * samples[i - 1] + 0.25 * samples[i - 2];
    return (uint64_t)state;
}

KERNEL(checksum)
{
    uint32_t sum = UINT32_MAX;
    for (int i = 0; i < 32; i++) {
        sum ^= numbers[i];
        for (int bit = 0; bit < 8; bit++)
            sum = sum >> 1 ^ (sum & 1 ? 0xedb88320 : 0);
    }
    return sum;
}

KERNEL(histogram)
{
    for (int i = 0; i < N; i++)
        spare[numbers[i] % 16]++;
    return spare[3];
}

KERNEL(common_divisors)
{
    uint64_t sum = 0;
    for (int i = 64; i < 84; i++) {
        uint32_t one = numbers[i], other = numbers[i + 1];
        while (other != 0) {
            const uint32_t rest = one % other;
            one = other;
            other = rest;
        }
        sum += one;
    }
    return sum;
}

static uint64_t count_queens(unsigned columns, unsigned up, unsigned down)
{
    uint64_t count = columns == 31;
    for (unsigned open = 31 & ~(columns | up | down); open != 0; open &= open - 1) {
        const unsigned bit = open & -open;
        count += count_queens(columns | bit, (up | bit) << 1, (down | bit) >> 1);
    }
    return count;
}

KERNEL(queens)
{
    return count_queens(spare[N - 1], 0, 0);
}

KERNEL(interpreter)
{
    uint64_t value = 1;
    for (int i = 0; i < N; i++) {
        switch (numbers[i] % 6) {
        case 0:
            value += numbers[i];
            break;
        case 1:
            value *= numbers[i];
            break;
        case 2:
            spare[value % 64] = numbers[i];
            break;
        case 3:
            value ^= spare[value % 64];
            break;
        case 4:
            value >>= 3;
            break;
        default:
            value = ~value;
        }
    }
    return value;
}

static int compare(const void *one, const void *other)
{
    return memcmp(one, other, sizeof *numbers);
}

KERNEL(library_sort)
{
    qsort(numbers + 100, 12, sizeof *numbers, compare);
    return numbers[100];
}

KERNEL(chase)
{
    const volatile struct node *node = nodes;
    for (int i = 0; i < ROUNDS * NODES; i++)
        node = node->next; /* the chase */
    return node->value;
}

/* The first load of each block misses, and the second gives the next address. */
KERNEL(chase_and_sum)
{
    uint64_t sum = 0;
    const volatile struct node *node = nodes;
    for (int i = 0; i < ROUNDS * NODES; i++) {
        sum += node->value;
        node = node->next;
    }
    return sum;
}

/* As without optimisation, each address passes through the stack. */
KERNEL(chase_through_memory)
{
    const struct node *volatile node = nodes;
    for (int i = 0; i < ROUNDS * NODES; i++)
        node = node->next;
    return node->value;
}

KERNEL(scan)
{
    uint64_t sum = 0;
    for (unsigned i = 0; i < ROUNDS * NODES; i++)
        sum += ((const volatile struct node *)nodes)[i % NODES].value;
    return sum;
}

/* Each block is read by code that is not in a dynamically linked executable. */
KERNEL(scan_in_a_library)
{
    static void *(*volatile const find)(const void *, int, size_t) = memchr;
    uint64_t found = 0;
    for (unsigned i = 0; i < ROUNDS * NODES; i++)
        found += find(nodes[i % NODES].rest, 1, 8) != NULL;
    return found;
}

int main(void)
{
    uint32_t random = 1;
    for (int i = 0; i < N; i++) {
        random = random * 69069 + 1;
        samples[i] = numbers[i] = random >> 12;
        left[i / SIDE % SIDE][i % SIDE] = right[i % SIDE][i / SIDE % SIDE] = i;
    }
    for (int i = 0; i < NODES; i++)
        nodes[i] = (struct node){.value = numbers[i % N], .next = &nodes[(i + 1) % NODES]};

    static uint64_t (*volatile const kernels[])(void) = {insertion_sort,
                                                         binary_search,
                                                         matrix_product,
                                                         filter,
                                                         checksum,
                                                         histogram,
                                                         common_divisors,
                                                         queens,
                                                         interpreter,
                                                         library_sort,
                                                         chase,
                                                         chase_and_sum,
                                                         chase_through_memory,
                                                         scan,
                                                         scan_in_a_library};
    for (size_t i = 0; i < sizeof kernels / sizeof *kernels; i++)
        kernels[i]();
    return 0;
}
