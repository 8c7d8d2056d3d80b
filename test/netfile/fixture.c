#include "netfile/fixture.h"

#include <stdlib.h>
#include <string.h>

static struct network latest;

static char *open_text(const char *path, size_t *size, void *context)
{
    const struct fixture *const fixture = context;
    const bool model = strcmp(path, fixture->path) == 0;
    const char *const text = model ? fixture->text : fixture->trace;
    if (!text || (!model && strcmp(path, "times.csv") != 0))
        return NULL;
    *size = model && fixture->size ? fixture->size : strlen(text);
    char *const bytes = malloc(*size + 1);
    ck_assert_ptr_nonnull(bytes);
    return memcpy(bytes, text, *size);
}

static bool read_fixture(struct fixture fixture)
{
    fixture.path = fixture.path ? fixture.path : "net.yaml";
    network_free(&latest);
    return netfile_read(
        &(struct netfile_request){.path = fixture.path,
                                  .settings = {&fixture.setting, fixture.setting != NULL},
                                  .open = open_text,
                                  .context = &fixture},
        &latest);
}

struct network *accepted(struct fixture fixture)
{
    const bool good = read_fixture(fixture);
    ck_assert_msg(good, "%s", latest.message);
    return &latest;
}

void refused(struct fixture fixture, const char *expected)
{
    ck_assert_msg(!read_fixture(fixture), "accepted instead of: %s", expected);
    ck_assert_int_eq(latest.status, PDES_INVALID);
    ck_assert_msg(strstr(latest.message, expected), "\"%s\" instead of \"%s\"", latest.message,
                  expected);
}

const char *routes_of(const struct network *network)
{
    static char text[2000];
    FILE *const stream = fmemopen(text, sizeof text, "w");
    ck_assert_ptr_nonnull(stream);
    for (uint32_t i = 0; i < network->route_count; i++) {
        const struct network_route *const route = &network->routes[i];
        fputs(i > 0 ? "; " : "", stream);
        if (route->job_class != NETWORK_ALL && network->class_count > 1)
            fprintf(stream, "%s:", network->classes[route->job_class].name);
        fprintf(stream, "%s>%s", network->stations[route->from].name,
                network->stations[route->to].name);
        if (route->routing != NETWORK_BY_PROBABILITY)
            fputs(route->routing == NETWORK_ROUND_ROBIN ? " in turn" : " if shortest", stream);
        else if (route->probability < 1 && network->stations[route->from].kind != NETWORK_FORK)
            fprintf(stream, " %g", route->probability);
        if (route->delay > 0)
            fprintf(stream, " +%g", route->delay);
        if (route->switches)
            fprintf(stream, " as %s", network->classes[route->new_class].name);
    }
    fclose(stream);
    return text;
}

const struct distribution *times_at(const struct network *network, uint32_t station)
{
    return &network->distributions[network->visits[network->first_visit[station]].distribution];
}
