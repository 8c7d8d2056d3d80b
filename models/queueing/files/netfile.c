#include "queueing/files/netfile.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/file_text.h"
#include "queueing/files/jmt/jmt.h"
#include "queueing/files/yaml/yaml_file.h"

static const struct format {
    const char *ending;
    void (*read)(struct reader *reader, const char *text);
} formats[] = {{".yaml", yaml_read}, {".yml", yaml_read}, {".jsimg", jmt_read},
               {".jsimw", jmt_read}, {".jsim", jmt_read}, {".jmva", jmva_read}};

static const struct format *format_of(const char *path)
{
    const char *const dot = strrchr(path, '.');
    for (size_t i = 0; dot && i < sizeof formats / sizeof *formats; i++)
        if (strcasecmp(dot, formats[i].ending) == 0)
            return &formats[i];
    return NULL;
}

bool netfile_read(const struct netfile_request *request, struct network *network)
{
    struct reader reader = {.request = request, .network = network, .path = request->path};
    network->file = request->path;
    const struct format *const format = format_of(request->path);
    if (!format)
        return reader_fail(&reader, 0,
                           "a network file ends in .yaml, .yml, .jsimg, .jsimw, .jsim or .jmva");
    if (format->read == yaml_read && request->what_if)
        return reader_fail(
            &reader, 0,
            "--what-if needs a JMT file; vary a parameter of a YAML file by `pdes-bench sweep`");
    if (format->read != yaml_read && request->settings.count > 0)
        return reader_fail(
            &reader, 0,
            "--set needs a YAML file: a JMT file has no parameters; --yaml writes it as one");

    char *const text = file_text_read(&reader, 0, request->path);
    if (text)
        format->read(&reader, text);
    free(text);
    reader_close(&reader);
    return network_finish(network);
}

void inquiry_free(struct inquiry *inquiry)
{
    for (size_t i = 0; i < inquiry->count; i++) {
        free(inquiry->queries[i].type);
        free(inquiry->queries[i].at);
        free(inquiry->queries[i].class_name);
    }
    free(inquiry->queries);
    *inquiry = (struct inquiry){0};
}
