/* The options that all models share. */
#ifndef APP_SHARED_H
#define APP_SHARED_H

#include "command/command.h"

struct shared_options {
    uint64_t seed;
    double until;
    const char *warmup;
    double precision;
    uint64_t replications;

    unsigned format;
    const char *show, *places;
    bool by_class;
    const char *output;
    const char *log, *log_lps;
    const char *samples, *sample_lps;
    double sample_every;
    bool progress;
    double time_limit;
    const char *checkpoint;
    double checkpoint_every;

    unsigned policy;
    unsigned balance;
    unsigned transport;
    bool no_bind;
    uint64_t ranks_per_node;
    double work;

    uint64_t virtual_ranks;
    const char *machine;
    uint64_t shuffle;
    bool verify;
    bool explain;
    const char *trace;
    uint64_t trace_limit;
};

extern const pdes_app_option shared_rows[];

/* Whether `model` honours this shared option. */
bool shared_applies(const pdes_app_option *row, const pdes_app_command *model);

/* Checks the options of `group` against each other and the model, and enters them. */
pdes_status shared_apply(struct command *command, const struct option_group *group,
                         char message[PDES_MESSAGE_SIZE]);

#endif
