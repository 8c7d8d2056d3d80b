/* The reader of checkpoints refuses any bytes with one line, or gives a simulation that can be run
 * and saved. An input is a word of choices, an index and a part. Mostly the hashes are made right,
 * since the fuzzer would never get past them. */
#include <stdlib.h>

#include "../property/scratch.h"
#include "base/hash.h"
#include "checkpoint/checkpoint.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

enum { LPS = 4, MOST_EVENTS = 200, MOST_BYTES = 1 << 16 };
enum { INDEX_SIZE = sizeof(struct index) + WORD, HEAD = 2 * WORD };
enum { CHOICE_RANKS, CHOICE_POLICY, CHOICE_SHUFFLE, CHOICE_HASHES };

static char folder[SCRATCH_SIZE];
static unsigned handled;

static void require(bool condition)
{
    if (!condition)
        abort();
}

/* ---- A model that survives any state: handshakes by number and by rule, promises and timers ----
 */

struct state {
    uint64_t size;
    char *block;
    uint8_t asked;
};

static void act(pdes_lp *lp, void *bytes)
{
    static const char payload[40];
    struct state *const state = bytes;
    if (!state->asked) {
        pdes_send(lp, PDES_PORT(0), 1.5, 0, payload, sizeof payload);
        pdes_send(lp, 2 * pdes_self(lp), 2.5, 0, NULL, 0);
    }
    state->asked = true;
    pdes_send(lp, PDES_PORT(1), 3, 1, payload, 3);
    pdes_promise_delay(lp, PDES_PORT(1), 2);
    const pdes_timer timer = pdes_schedule(lp, 1, 2, NULL, 0);
    /* Made up, since a handle from the file would be the model's to trust. */
    if (timer.private_serial > 8)
        pdes_cancel(lp, (pdes_timer){timer.private_event, 1});
    if (state->block == NULL)
        state->block = calloc(state->size = 5, 1);
}

static void handle(pdes_lp *lp, void *state, const pdes_event *event)
{
    if (++handled > MOST_EVENTS)
        pdes_fail(lp, PDES_FAILED, "enough");
    const uint32_t input = pdes_input(lp, event);
    if (event->kind == 0 && input != PDES_NONE)
        pdes_send(lp, pdes_way_back(lp, input), 1, 1, event->data, event->size);
    else if (event->kind == 0)
        pdes_send(lp, event->channel + 1, 1, 1, NULL, 0);
    else if (event->kind == 2)
        act(lp, state);
}

static void carry(pdes_lp *lp, void *bytes)
{
    struct state *const state = bytes;
    PDES_CARRY(lp, state->size);
    PDES_CARRY(lp, state->asked);
    state->block = pdes_carry_block(lp, state->block, state->size);
}

static void destroy(void *state)
{
    free(((struct state *)state)->block);
}

static void connect(pdes_ports *ports, pdes_lp_id lp, const void *context)
{
    (void)context;
    pdes_connect_handshake(ports, (lp + 1) % LPS, 1, 1, 2);
    pdes_connect(ports, (lp + 2) % LPS, 1, PDES_ORDERED);
}

static pdes_model *build(void)
{
    const pdes_lp_type type = {sizeof type, sizeof(struct state), act,
                               handle,      .destroy = destroy,   .carry = carry};
    pdes_model *const model = pdes_model_create();
    pdes_model_add_lps(model, &type, LPS, "lp", NULL);
    pdes_model_add_rule(model, 0, LPS, connect, NULL);
    for (pdes_lp_id lp = 0; lp < LPS; lp++)
        pdes_model_add_handshake(model, lp, (lp + 3) % LPS, 1, 1, lp % 2);
    return model;
}

/* ---- Files ---- */

static FILE *open_in_folder(const char *name, const char *mode)
{
    char path[2 * SCRATCH_SIZE];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *const file = fopen(path, mode);
    require(file != NULL);
    return file;
}

static FILE *open_part(uint64_t id, const char *mode)
{
    char name[SCRATCH_SIZE];
    snprintf(name, sizeof name, PART_PREFIX "%016llx-0", (unsigned long long)id);
    return open_in_folder(name, mode);
}

/* An input whose part is bare cargo, from a true save. */
static size_t make_seed(uint8_t *input, size_t most)
{
    char message[PDES_MESSAGE_SIZE];
    pdes_checkpoint *checkpoint = NULL;
    scratch_make(folder, false);
    pdes_model *const model = build();
    pdes_sim *const sim = pdes_sim_create(NULL, model, NULL);
    handled = 0;
    require(pdes_checkpoint_open(&checkpoint, NULL, folder, message) == PDES_OK &&
            pdes_sim_run(sim, 2.2) == PDES_OK &&
            pdes_sim_save(sim, checkpoint, NULL, 0, message) == PDES_OK);
    memset(input, 0, WORD);
    memcpy(input + WORD, checkpoint->index.data, INDEX_SIZE);
    FILE *const part = open_part(index_of(checkpoint)->id, "r");
    require(fseek(part, HEAD, SEEK_SET) == 0);
    const size_t size = fread(input + WORD + INDEX_SIZE, 1, most - WORD - INDEX_SIZE, part);
    require(feof(part));
    fclose(part);
    pdes_checkpoint_close(checkpoint);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
    scratch_remove(folder);
    return WORD + INDEX_SIZE + size - HEAD;
}

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    if (most >= 4096 && (size < WORD + INDEX_SIZE || seed % 1000 == 0))
        size = make_seed(data, most);
    return LLVMFuzzerMutate(data, size, most);
}

static void write_files(const uint8_t *data, size_t size, unsigned hashes)
{
    uint64_t words[INDEX_SIZE / WORD] = {0};
    const size_t index_size = size < INDEX_SIZE ? size : INDEX_SIZE;
    memcpy(words, data, index_size);
    if (hashes < 15)
        words[INDEX_SIZE / WORD - 1] = hash_words(1, words, INDEX_SIZE - WORD);
    FILE *file = open_in_folder(INDEX_FILE, "w");
    fwrite(words, 1, index_size, file);
    fclose(file);

    const uint64_t id = words[offsetof(struct index, id) / WORD];
    const size_t cargo = hashes < 14 ? (size - index_size) / WORD * WORD : size - index_size;
    uint64_t head[] = {cargo, hash_add(hash_add(1, id), 0)};
    file = open_part(id, "w");
    if (hashes < 14) {
        head[1] = hash_words(head[1], data + index_size, cargo);
        fwrite(head, HEAD, 1, file);
    }
    fwrite(data + index_size, 1, cargo, file);
    fwrite((const uint64_t[]){0, hash_words(head[1], NULL, 0)}, HEAD, 1, file);
    fclose(file);
}

static bool is_one_line(const char *message)
{
    return message[0] != '\0' && strchr(message, '\n') == NULL;
}

/* Null messages alone would crawl to a time that the fuzzer has made huge. */
static void restore_and_run(pdes_checkpoint *checkpoint, const uint8_t *choices)
{
    char message[PDES_MESSAGE_SIZE];
    pdes_options options = {.size = sizeof options,
                            .policy =
                                pdes_policy_find(choices[CHOICE_POLICY] % 2 ? "auto" : "window"),
                            .virtual_ranks = choices[CHOICE_RANKS] % (LPS + 1)};
    options.shuffle = options.virtual_ranks > 0 && choices[CHOICE_SHUFFLE] % 2 == 1;
    pdes_model *const model = build();
    pdes_sim *const sim = pdes_sim_create(NULL, model, &options);
    handled = 0;
    if (pdes_sim_restore(sim, checkpoint) != PDES_OK ||
        pdes_sim_run(sim, pdes_sim_summary(sim)->time + 4) != PDES_OK)
        require(is_one_line(pdes_sim_error(sim)));
    else
        require(pdes_sim_save(sim, checkpoint, NULL, 0, message) == PDES_OK);
    pdes_sim_destroy(sim);
    pdes_model_destroy(model);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < WORD || size > MOST_BYTES)
        return 0;
    char message[PDES_MESSAGE_SIZE];
    pdes_checkpoint *checkpoint = NULL;
    scratch_make(folder, false);
    write_files(data + WORD, size - WORD, data[CHOICE_HASHES] % 16);
    if (pdes_checkpoint_open(&checkpoint, NULL, folder, message) == PDES_OK)
        restore_and_run(checkpoint, data);
    else
        require(is_one_line(message));
    pdes_checkpoint_close(checkpoint);
    scratch_remove(folder);
    return 0;
}
