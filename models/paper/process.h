/* The processes P1 to P4 of Nakagawa, Koshida and Ozawa, "Synchronization Methods with Prediction
 * of Parallel Discrete Simulation System" (1982), as far as the three models share them.
 *
 * P1 generates customers, P2 buffers them, and the later stages hold one at a time. A stage starts
 * a customer only when the next stage is free, and sends it at once, stamped with the end of its
 * service. A customer is the time of its arrival. */
#ifndef MODELS_PROCESS_H
#define MODELS_PROCESS_H

#include "pdes_app.h"

enum { MAX_PROCESSES = 4, MAX_BRANCHES = 2 };

enum message {
    CUSTOMER, /* from the stage before */
    READY     /* from the stage after: it is free again */
};

struct paper_parameters {
    double tmin;
    uint64_t customers;
};

/* The context of a process. */
struct role {
    const struct paper_parameters *parameters;
    const pdes_app_run *run;
    double mean;                       /* of the exponential part of its intervals */
    pdes_channel onward[MAX_BRANCHES]; /* for customers */
    pdes_channel back;                 /* for READY */
    unsigned branches;                 /* how many of `onward` there are */
};

/* First come, first served. */
struct buffer {
    double *customers;
    size_t capacity; /* 0 or a power of two */
    size_t first, count;
};

/* A service is planned ahead, and the run may end before it does. */
struct service {
    double begin, done;
    double arrival; /* of its customer at a last stage, else NaN */
};

/* What a stage reports. */
struct measures {
    struct service planned[MAX_BRANCHES]; /* that the rest leaves out */
    uint64_t planned_count;
    uint64_t served;
    pdes_average busy;
    pdes_tally sojourn; /* at a last stage */
};

struct process {
    double interval;            /* the next one, drawn in advance */
    double done;                /* when the latest service ends */
    bool blocked[MAX_BRANCHES]; /* that next stage has a customer: the paper's "not SW" */
    struct buffer buffer;
    struct measures measures;
};

/* A stage's handlers, but for `event`. */
#define STAGE_TYPE(start_handler)                                                                  \
    .size = sizeof(pdes_lp_type), .state_size = sizeof(struct process), .start = (start_handler),  \
    .report = stage_report, .destroy = stage_destroy, .carry = stage_carry, .speculative = true

void stage_start(pdes_lp *lp, void *state);
/* For a stage whose next message on each of its channels takes its next interval. */
void stage_start_promising(pdes_lp *lp, void *state);
void stage_promise(pdes_lp *lp, const struct process *stage);
void stage_report(pdes_lp *lp, const void *state);
void stage_destroy(void *state);
void stage_carry(pdes_lp *lp, void *state);

/* Counts in what lies before `end` of the planned services. */
void measures_settle(struct measures *measures, double end, double warmup);

/* Serves a customer from now, or from the end of the one before, and returns when it is done. */
double stage_serve(pdes_lp *lp, struct process *stage, double arrival);
/* Serves the first in the buffer, and sends it along that branch. */
void stage_forward(pdes_lp *lp, struct process *stage, unsigned branch);
/* Buffers the customer of this event; fails the run if it cannot. */
void stage_admit(pdes_lp *lp, struct process *stage, const pdes_event *event);

extern const pdes_lp_type source_type;     /* P1 */
extern const pdes_lp_type buffering_type;  /* P2 of Models I and II */
extern const pdes_lp_type last_stage_type; /* where customers leave */

/* A model: P1, then stages that each shake hands with an earlier one. */
struct layout {
    struct {
        const pdes_lp_type *type; /* NULL past the last */
        double alpha;             /* from the paper's Table 1 */
        unsigned fed_by;          /* 1 for P1, and so on */
    } processes[MAX_PROCESSES];
};

extern const pdes_app_option paper_options[];
/* The context of the run is the model's layout. */
void paper_build(pdes_app *app, pdes_model *model);
void paper_measure(pdes_app *app);

/* What the three models have in common. */
#define PAPER_MODEL                                                                                \
    .size = sizeof(pdes_app_command), .options = paper_options,                                    \
    .option_size = sizeof(pdes_app_option), .parameters_size = sizeof(struct paper_parameters),    \
    .flags = PDES_APP_WARMUP | PDES_APP_SINGLE, .build = paper_build, .measure = paper_measure

#endif
