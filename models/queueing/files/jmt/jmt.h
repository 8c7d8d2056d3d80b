/* The files of Java Modelling Tools. Shared by the files of this folder.
 *
 * A JMT station has an input, a service and an output section, each a Java class with parameters.
 * Only what is known to mean the same here is accepted; everything else is refused by name. */
#ifndef QUEUEING_FILES_JMT_JMT_H
#define QUEUEING_FILES_JMT_JMT_H

#include "queueing/files/jmt/xml.h"
#include "queueing/files/replay.h"

struct jmt_connection {
    uint32_t from, to, line;
};

struct jmt_node {
    const struct element *element;
    const struct element *input, *service, *output; /* NULL at a sink */
    struct jmt_connection *connections;             /* from it, in the order of the file */
    size_t connection_count;
    struct network_span routes;            /* from it, once they are added */
    const struct element *fork_strategies; /* of a fork that is not simplified */
    int32_t fork_limit;   /* of the jobs between a fork and its join; below 1 for none */
    uint32_t fork_pool;   /* 1 + the pool that keeps that limit, or 0 */
    bool guarded;         /* a join that counts only the tasks of a job's own class */
    uint32_t region;      /* 1 + the pool of its region, or 0 */
    uint32_t linked_from; /* scratch: 1 + the last station that was found to lead here */
};

struct jmt_file {
    struct reader *reader;
    struct names class_names, station_names, region_names;
    struct jmt_node *nodes;
    struct replays replays;
    struct list disabled; /* struct network_service: without their distribution */
    uint32_t most_jobs;   /* in a model that has only closed classes and no fork; else 0 */
    uint32_t load_levels; /* made so far */
    const struct element **by_class[3]; /* room for results of jmt_by_class() */
};

/* These read the text from file_text_read() into the reader's network: of JSIM, and of JMVA. */
void jmt_read(struct reader *reader, const char *text);
void jmva_read(struct reader *reader, const char *text);

/* ---- jmt_value.c ---- */

/* Fails with "cannot simulate FEATURE", adding JMT's own `name` for it unless that is NULL. */
bool jmt_refuse(struct jmt_file *file, const struct element *element, const char *feature,
                const char *name);
/* The same for a Java class or a parameter, in plain words where we have them. */
bool jmt_refuse_name(struct jmt_file *file, const struct element *element, const char *name);

/* The first element of that name from `element` on; NULL once there has been a failure. */
const struct element *jmt_seek(const struct jmt_file *file, const struct element *element,
                               const char *name);

/* The Java class of a section or parameter, without its package. */
const char *jmt_class(const struct element *element);
bool jmt_is(const struct element *element, const char *java_class);
bool jmt_is_called(const struct element *parameter, const char *name);
/* The subparameters of a parameter, one after the other; NULL at the end, and for NULL. */
const struct element *jmt_first(const struct element *parameter);
const struct element *jmt_next(const struct element *subparameter);

/* The text of a parameter's <value>; "" if it has none. */
const char *jmt_value(const struct element *parameter);
/* NaN after a failure. */
double jmt_number(struct jmt_file *file, const struct element *element, const char *what,
                  const char *text);
/* `low` after a failure. */
int32_t jmt_integer(struct jmt_file *file, const struct element *element, const char *what,
                    const char *text, int32_t low);
/* The station or class that `name` refers to, or PDES_NONE. */
uint32_t jmt_station(struct jmt_file *file, const struct element *element, const char *name);
uint32_t jmt_job_class(struct jmt_file *file, const struct element *element, const char *name);

/* Sets entries[class] from a parameter's list; to NULL for a class that it leaves out. */
bool jmt_by_class(struct jmt_file *file, const struct element *parameter,
                  const struct element **entries);
/* The entry that all classes have, or NULL if none has one. `feature` is refused if they differ. */
const struct element *jmt_common_entry(struct jmt_file *file, const struct element *parameter,
                                       const char *feature);

/* ---- One station each ---- */

/* jmt_station.c: adds the station itself. */
void jmt_add_station(struct jmt_file *file, struct jmt_node *node);
/* jmt_discipline.c: gives the queue that is about to be added its discipline. Any of these
 * parameters may be NULL. */
struct jmt_ordering {
    const struct element *order, *sharing, *weights;
};
void jmt_set_discipline(struct jmt_file *file, const struct jmt_node *node,
                        struct jmt_ordering ordering, struct network_station *station);
/* jmt_service.c */
void jmt_add_services(struct jmt_file *file, uint32_t station, const struct element *parameter);
/* Takes the element that names the distribution, which its parameters follow. */
uint32_t jmt_add_distribution(struct jmt_file *file, const struct element *distribution);
/* A copy of a distribution with all its times multiplied. */
uint32_t jmt_add_scaled(struct jmt_file *file, uint32_t distribution, double factor);
/* The mean that JMT shows for it. */
double jmt_mean(const struct jmt_file *file, uint32_t distribution);
/* Last of all: gives a time of 0 to the classes that come where their service is disabled. */
void jmt_serve_disabled(struct jmt_file *file);
/* jmt_load.c: returns the distribution for one job. */
uint32_t jmt_add_load_levels(struct jmt_file *file, const struct element *strategy,
                             struct network_service service);
/* jmt_impatience.c */
void jmt_add_impatience(struct jmt_file *file, uint32_t station, const struct element *parameter);
/* jmt_fork.c */
void jmt_add_quorums(struct jmt_file *file, uint32_t station, const struct element *parameter);
void jmt_add_branches(struct jmt_file *file, uint32_t station);
/* jmt_route.c: once all stations are there. */
void jmt_add_routes(struct jmt_file *file, uint32_t station);
/* The station that a strategy names, which must have a connection from `station`; or PDES_NONE. */
uint32_t jmt_target(struct jmt_file *file, uint32_t station, const struct element *name);

/* ---- The whole model ---- */

/* jmt_region.c: once all stations are there, and before the routes. */
void jmt_add_region(struct jmt_file *file, const struct element *region);
/* Whether the units of its pool are its `memory`, or else the weights of its jobs. */
bool jmt_region_counts(struct jmt_file *file, const struct element *region, bool memory);
/* jmt_fork_limit.c: likewise, after the regions. */
void jmt_limit_forks(struct jmt_file *file);
/* jmt_reunion.c: once all routes are there. */
void jmt_restore_classes(struct jmt_file *file);
/* jmt_query.c */
void jmt_add_queries(struct jmt_file *file, const struct element *root, const struct element *sim);
/* Copies the texts. Does nothing unless the request has an inquiry. */
void jmt_add_query(struct reader *reader, uint32_t line, struct query query);
/* jmt_what_if.c: changes the network to the requested step of `parametric`, which may be NULL. */
void jmt_vary(struct jmt_file *file, const struct element *parametric);
/* Tells the user of an analysis that has not been asked for. */
void jmt_note_what_if(const struct reader *reader, bool has_measures);
/* Tells the request's inquiry what this step is. `whose` and `where` may be NULL. */
struct jmt_step {
    uint32_t steps;
    const char *what, *whose, *where;
    double value;
};
void jmt_describe_step(const struct reader *reader, struct jmt_step step);

#endif
