#include "network/harness.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "queueing/simulate.h"

uint32_t add_class(struct network *network, const char *name, int32_t priority)
{
    return network_add_class(network, (struct network_class){.name = name, .priority = priority});
}

uint32_t add_closed_class(struct network *network, const char *name, uint32_t home, uint32_t jobs)
{
    const uint32_t added = network_add_class(
        network, (struct network_class){.name = name, .closed = true, .reference = home});
    network_add_population(
        network, (struct network_population){.station = home, .job_class = added, .count = jobs});
    return added;
}

uint32_t add_plain(struct network *network, const char *name, enum network_kind kind)
{
    return network_add_station(network, (struct network_station){.name = name, .kind = kind});
}

uint32_t add_constant(struct network *network, double value)
{
    return network_add_distribution(network, DISTRIBUTION(CONSTANT, value));
}

void serve(struct network *network, uint32_t station, uint32_t job_class, uint32_t distribution)
{
    network_add_service(network, (struct network_service){.station = station,
                                                          .job_class = job_class,
                                                          .distribution = distribution});
}

uint32_t add_served(struct network *network, struct network_station station, uint32_t distribution)
{
    const uint32_t added = network_add_station(network, station);
    serve(network, added, NETWORK_ALL, distribution);
    return added;
}

uint32_t add_timed(struct network *network, struct network_station station, double mean)
{
    return add_served(network, station, network_add_exponential(network, mean));
}

uint32_t add_source(struct network *network, const char *name, double rate)
{
    return add_timed(network, (struct network_station){.name = name, .kind = NETWORK_SOURCE},
                     1 / rate);
}

void lead(struct network *network, uint32_t from, uint32_t to, double probability)
{
    network_add_route(
        network, (struct network_route){
                     .from = from, .job_class = NETWORK_ALL, .to = to, .probability = probability});
}

void lead_by(struct network *network, uint32_t from, uint32_t to, enum network_routing routing)
{
    network_add_route(network,
                      (struct network_route){
                          .from = from, .job_class = NETWORK_ALL, .to = to, .routing = routing});
}

void add_single(struct network *network, struct network_station queue)
{
    queue.name = "queue";
    add_plain(network, "in", NETWORK_SOURCE);
    network_add_station(network, queue);
    add_plain(network, "out", NETWORK_SINK);
    lead(network, IN, QUEUE, 1);
    lead(network, QUEUE, OUT, 1);
}

struct network single_queue(struct network_station queue, double rate, struct distribution service)
{
    struct network network = {0};
    add_class(&network, NULL, 0);
    add_single(&network, queue);
    serve(&network, IN, 0, network_add_exponential(&network, 1 / rate));
    serve(&network, QUEUE, 0, network_add_distribution(&network, service));
    return network;
}

static void prepare(pdes_app *app, pdes_app_run *run)
{
    run->context = pdes_app_allocate(app, 1, sizeof(struct network_context));
    if (run->context)
        network_prepare(app, run, run->parameters);
}

static void release(void *context)
{
    network_context_free(context);
}

static json_t *execute(struct request *request, char message[PDES_MESSAGE_SIZE])
{
    const int report = memfd_create("report", 0);
    const int saved = dup(STDOUT_FILENO);
    fflush(stdout);
    ck_assert(report >= 0 && saved >= 0 && dup2(report, STDOUT_FILENO) >= 0);
    const pdes_status status = request_execute(NULL, request, message);
    ck_assert(dup2(saved, STDOUT_FILENO) >= 0 && lseek(report, 0, SEEK_SET) == 0);
    FILE *const stream = fdopen(report, "r");
    json_t *const parsed = status == PDES_OK ? json_loadf(stream, 0, NULL) : NULL;
    fclose(stream);
    close(saved);
    return parsed;
}

json_t *try_run(struct network *network, struct how how, char message[PDES_MESSAGE_SIZE])
{
    static const pdes_app_command model = {.name = "test",
                                           NETWORK_COMMAND,
                                           .prepare = prepare,
                                           .release = release,
                                           .conclude = network_conclude};
    ck_assert_msg(network_finish(network), "%s", network->message);
    struct request request = {.program = "test",
                              .model = &model,
                              .parameters = {.values = network},
                              .settings = {.seed = how.seed ? how.seed : 1,
                                           .until = how.until > 0 ? how.until : INFINITY,
                                           .until_given = how.until > 0,
                                           .warmup = how.warmup,
                                           .warmup_given = how.warmup > 0 || how.auto_warmup,
                                           .auto_warmup = how.auto_warmup,
                                           .precision = how.precision,
                                           .replications = how.replications ? how.replications : 1,
                                           .replications_given = how.replications > 0},
                              .options = how.options,
                              .machine = how.options.virtual_ranks ? "cluster" : NULL,
                              .format = REPORT_JSON};
    request.options.size = sizeof request.options;
    request.options.seed = request.settings.seed;
    request.options.keep_affinity = true;
    if (!how.options.policy)
        request.options.policy = pdes_policy_find("auto");
    return execute(&request, message);
}

const json_t *run(struct network *network, struct how how)
{
    static json_t *last;
    char message[PDES_MESSAGE_SIZE];
    json_decref(last);
    last = try_run(network, how, message);
    ck_assert_msg(last != NULL, "%s", message);
    return last;
}

const json_t *run_once(struct network *network, struct how how)
{
    const json_t *const report = run(network, how);
    network_free(network);
    return report;
}

static const json_t *find_row(const json_t *report, const char *wanted)
{
    const json_t *const rows = json_object_get(report, "results");
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *const row = json_array_get(rows, i);
        const char *const job_class = json_string_value(json_object_get(row, "class"));
        char name[256];
        snprintf(name, sizeof name, "%s/%s%s%s", json_string_value(json_object_get(row, "at")),
                 job_class ? job_class : "", job_class ? "/" : "",
                 json_string_value(json_object_get(row, "measure")));
        if (strcmp(name, wanted) == 0)
            return row;
    }
    return NULL;
}

static double number_at(const json_t *object, const char *key)
{
    const json_t *const value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

bool has_row(const json_t *report, const char *row)
{
    return find_row(report, row) != NULL;
}

pdes_estimate result(const json_t *report, const char *row)
{
    const json_t *const found = find_row(report, row);
    ck_assert_msg(found != NULL, "no row %s", row);
    return (pdes_estimate){number_at(found, "mean"), number_at(found, "ci95")};
}

double figure(const json_t *report, const char *name)
{
    return number_at(json_object_get(report, "run"), name);
}

bool has_note(const json_t *report, const char *part)
{
    const json_t *const notes = json_object_get(report, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++)
        if (strstr(json_string_value(json_array_get(notes, i)), part))
            return true;
    return false;
}

void agrees(const json_t *report, const char *row, double expected)
{
    const pdes_estimate got = result(report, row);
    ck_assert_msg(fabs(got.mean - expected) <= 2 * got.ci95 && got.ci95 <= 0.05 * expected,
                  "%s is %g +- %g, and should be %g", row, got.mean, got.ci95, expected);
}

void is_near(const json_t *report, const char *row, double expected, double fraction)
{
    const double got = result(report, row).mean;
    ck_assert_msg(fabs(got - expected) <= fraction * fabs(expected),
                  "%s is %.12g, and should be %.12g", row, got, expected);
}

void is_exactly(const json_t *report, const char *row, double expected)
{
    is_near(report, row, expected, 1e-9);
}
