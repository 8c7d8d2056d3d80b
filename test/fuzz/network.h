/* What the fuzzers of network files share. The input is the model; what follows its first byte
 * 0xff after the third is the text of every replay file, so the file system is never touched. */
#ifndef TEST_FUZZ_NETWORK_H
#define TEST_FUZZ_NETWORK_H

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "queueing/description/calendar.h"
#include "queueing/files/netfile.h"
#include "queueing/solver/exact.h"

struct fuzz_input {
    const char *path;
    const uint8_t *data;
    size_t size;
};

static char *open_part(const char *path, size_t *size, void *context)
{
    const struct fuzz_input *const input = context;
    const uint8_t *const mark =
        input->size > 3 ? memchr(input->data + 3, 0xff, input->size - 3) : NULL;
    const size_t model_size = mark ? (size_t)(mark - input->data) : input->size;
    if (path != input->path && !mark)
        return NULL;
    *size = path == input->path ? model_size : input->size - model_size - 1;
    char *const bytes = malloc(*size + 1);
    return bytes ? memcpy(bytes, path == input->path ? input->data : mark + 1, *size) : NULL;
}

/* The YAML of a network reads back with the same visits, unless a name has grown too long. */
static void write_and_read_back(struct network *network)
{
    char *text = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&text, &size);
    if (!stream)
        return;
    const bool written = netfile_write_yaml(network, stream);
    fclose(stream);
    struct fuzz_input input = {"written.yaml", (const uint8_t *)text, size};
    struct network again = {0};
    if (written)
        netfile_read(
            &(struct netfile_request){.path = input.path, .open = open_part, .context = &input},
            &again);
    if (written && again.visit_count != network->visit_count &&
        !strstr(again.message, "200 bytes")) {
        fprintf(stderr, "%s\n%s", again.message, text);
        abort();
    }
    network_free(&again);
    free(text);
}

/* Whatever the schedules say, the periods follow each other. */
static void cut_into_periods(const struct network *network, double until)
{
    struct calendar calendar;
    if (calendar_create(&calendar, network, until) && calendar.period_count > 0 &&
        curve_fault(&calendar.periods))
        abort();
    calendar_free(&calendar);
}

/* A network that is accepted can be drawn and written, and solved or refused; any refusal names the
 * file. Inputs of an odd size are read as the second step of their what-if analysis. */
static void fuzz_network(struct fuzz_input input)
{
    struct network network = {0};
    struct inquiry inquiry = {0};
    const struct netfile_request request = {.path = input.path,
                                            .open = open_part,
                                            .context = &input,
                                            .inquiry = &inquiry,
                                            .what_if =
                                                input.size % 2 == 1 && !strstr(input.path, ".yaml"),
                                            .step = 1};
    if (netfile_read(&request, &network) && network.route_count < 1000) {
        write_and_read_back(&network);
        cut_into_periods(&network, input.size % 4 == 0 ? 100 : INFINITY);
        char buffer[4096];
        FILE *const stream = fmemopen(buffer, sizeof buffer, "w");
        if (stream) {
            netfile_write_dot(&network, stream);
            fclose(stream);
        }
        double vectors = 1;
        for (uint32_t i = 0; i < network.population_count; i++)
            vectors *= network.populations[i].count + 1.0;
        struct product_flows flows = {0};
        struct exact_visit *const answers =
            vectors < 500
                ? (inquiry.rates_follow_load ? exact_solve_by_load : exact_solve)(&network, &flows)
                : NULL;
        for (uint32_t i = 0; answers && i < network.visit_count; i++)
            if (!(answers[i].throughput >= 0 &&
                  isfinite(answers[i].throughput * answers[i].stretch)))
                abort();
        free(answers);
        product_free_flows(&flows);
    }
    if (network.status == PDES_INVALID && !strstr(network.message, ": "))
        abort();
    network_free(&network);
    inquiry_free(&inquiry);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
