/* Queueing networks from files: our own YAML, and those of JMT. */
#ifndef QUEUEING_FILES_NETFILE_H
#define QUEUEING_FILES_NETFILE_H

#include "queueing/description/network.h"
#include "queueing/files/inquiry.h"
#include "support/app.h"

/* Reads the file at `path`, in the format that its ending names, into a zeroed network and
 * finishes that. `settings` are the NAME=VALUE of --set. The file's parameters,
 * and any failure, go to the app. Call network_free() in any case; the network borrows `path`. */
bool netfile_load(pdes_app *app, const char *path, const pdes_app_texts *settings,
                  struct network *network);

/* The same without an app, for tests and tools. Only `path` is needed. */
struct netfile_request {
    const char *path;
    pdes_app_texts settings;
    /* Takes the place of the file system, for replay files too. Returns bytes to free(), or NULL
     * if there is no such file. */
    char *(*open)(const char *path, size_t *size, void *context);
    /* These are told of each parameter, replay file and remark for the user. */
    void (*parameter)(const char *name, double value, void *context);
    void (*replay)(const char *path, void *context);
    void (*note)(const char *sentence, void *context);
    void *context;

    /* Zeroed, to be filled from a JMT file and freed by the caller in any case; or NULL. */
    struct inquiry *inquiry;
    bool what_if; /* read the model as it is in `step` of the file's analysis */
    uint32_t step;
};

/* If false, see the network's `status` and `message`. */
bool netfile_read(const struct netfile_request *request, struct network *network);

/* Writes a finished network for Graphviz. */
void netfile_write_dot(const struct network *network, FILE *stream);
/* Writes one without drivers as YAML, which reads back as a network with the same results. A
 * failure is kept in the network; errors of the stream are left to the caller. */
bool netfile_write_yaml(struct network *network, FILE *stream);

#endif
