/* What a command line asks for, and the one call that carries it out. */
#ifndef APP_REQUEST_H
#define APP_REQUEST_H

#include "options/option.h"

enum { REQUEST_MAX_REPLICATIONS = 1000000 };

enum report_format { REPORT_TABLE, REPORT_JSON, REPORT_CSV, REPORT_HTML };

/* What a person wants to see of the results. Zeroed means the usual. */
struct showing {
    const char *measures, *places; /* lists, as of LPs; or NULL */
    bool by_class;
    bool everything; /* that the lists do not rule out */
};

enum journal_kind { JOURNAL_LOG, JOURNAL_SAMPLES, JOURNALS };

struct journal_request {
    const char *path; /* NULL for none */
    const char *lps;  /* NULL for all */
};

/* The shared options that bear on the results. */
struct settings {
    const char *file; /* the model's, or NULL */
    uint64_t seed;
    double until; /* --until, else the model's default, else INFINITY */
    bool until_given;
    double warmup; /* 0 unless given as a time */
    bool warmup_given;
    bool auto_warmup;
    double precision;      /* 0 unless given */
    uint64_t replications; /* 1 unless given */
    bool replications_given;
};

struct request {
    const char *program; /* its name, for messages */
    const char *const *arguments;
    size_t argument_count;
    const pdes_app_command *model;
    bool solve;
    struct option_group parameters; /* the model's own options */
    struct option_group shared;
    struct settings settings;
    pdes_options options; /* without callbacks */
    const char *machine;  /* as typed; NULL on real ranks */
    bool verify;
    const char *checkpoint; /* NULL for none */
    double checkpoint_interval;

    enum report_format format;
    struct showing showing;
    const char *output;       /* NULL for standard output */
    const char *meant_format; /* that its ending names, if --format was left out */
    const char *trace;        /* NULL for none */
    struct journal_request journals[JOURNALS];
    double sample_interval; /* 0 unless given */
    bool progress;
};

static inline bool model_is_steady(const pdes_app_command *model)
{
    return model->flags & PDES_APP_STEADY;
}

static inline bool model_replicates(const pdes_app_command *model)
{
    return model_is_steady(model) || !(model->flags & PDES_APP_SINGLE);
}

/* Collective. Runs the model and writes its report. A failure's message is not printed. */
pdes_status request_execute(pdes_world *world, const struct request *request,
                            char message[PDES_MESSAGE_SIZE]);

#endif
