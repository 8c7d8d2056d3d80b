/* Machines and programs for the tests. A failure fails the test. */
#ifndef TEST_WCID_CASES_H
#define TEST_WCID_CASES_H

#include "wcid/method.h"

struct cache_shape shape_of(uint32_t sets, uint32_t ways);

/* Width 2, a fetch queue of 4, a window of 8, 2 misses; loads take 2 cycles and a misprediction
 * costs 3. Blocks have 64 bytes and pages 4096; the tables are roomy, and misses cost nothing. */
struct machine simple_machine(void);
/* Any proportions, with tables down to a single line or none. Half of them decode. */
struct machine random_machine(pdes_random *random);

/* Instructions of 4 bytes, one after another from `address`. */
void add_code(struct program *program, uint64_t address, uint32_t count);
/* One such instruction, which loads 8 bytes from `data`. */
void add_load(struct program *program, uint64_t address, uint64_t data);
/* A finished run through random code with loops, periodic and indirect branches, and data that is
 * fixed, strided or scattered. If the machine decodes, it has a few registers, all kinds of
 * instruction, and perhaps stretches of unknown code. */
struct program random_program(pdes_random *random, const struct machine *machine, uint32_t length);

/* Runs a method to its end; the caller destroys the analysis. */
void *analyse(const struct method *method, const struct machine *machine,
              const struct program *program, struct points points);

#endif
