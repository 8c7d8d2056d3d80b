/* pdes: a conservative parallel discrete-event simulation kernel.
 *
 * Describe a model as logical processes (LPs) and the channels between them, create a simulation
 * of it on a world of ranks, run it, and collect what the LPs report. For one model and seed the
 * answer is the same, bit for bit, at any rank count and under any policy.
 *
 * Conventions
 * - Simulations share no state. The library never exits, and prints nothing (but METIS prints a
 *   few lines if it runs out of memory). One thread at a time may use an object.
 * - A *collective* function is called by every rank of the world, in the same order, and returns
 *   the same on all of them.
 * - Handlers, callbacks and visitors call no collective function of their own simulation. They may
 *   leave by a C++ exception or by longjmp(), but `destroy`, `carry`, `place`, a rule and a
 *   policy's functions may not. The other ranks then wait until this one calls a collective
 *   function of that simulation, such as pdes_sim_destroy(), so let that be its next collective
 *   call. It fails the simulation on all ranks with PDES_FAILED.
 * - The visitors of pdes_sim_collect() and pdes_sim_trace() are free of that: they may call any
 *   function but pdes_sim_destroy(), and leave in any way, without harm to the simulation.
 * - Pointer arguments are borrowed for the call and must not be NULL, unless stated otherwise.
 * - A struct that starts with `size` may grow in later versions: zero it, and set `size` to its
 *   sizeof. Structs that the library hands out by pointer may grow at the end.
 *
 * SPDX-License-Identifier: MIT */
#ifndef PDES_H
#define PDES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define PDES_API __attribute__((visibility("default")))
#define PDES_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define PDES_API
#define PDES_PRINTF(text, first)
#endif

#define PDES_VERSION "0.1.0"

/* The version of the library that is linked, in the form of PDES_VERSION. */
PDES_API const char *pdes_version(void);

/* ---- Limits and errors ---------------------------------------------------------------------- */

#define PDES_MAX_LPS UINT32_C(0x7fffffff)
#define PDES_MAX_CHANNELS UINT32_C(0x7fffffff) /* added one by one; and of all kinds on a rank */
#define PDES_MAX_PORTS UINT32_C(0x3ffffffe)    /* outputs of one LP, and inputs */
#define PDES_MAX_PAYLOAD ((size_t)64 << 20)    /* bytes in one event */
#define PDES_INLINE_PAYLOAD ((size_t)24)       /* up to here a payload travels inside its event */
#define PDES_MAX_RECORD ((size_t)0x7fffffff)   /* bytes in one record, or in one total */
#define PDES_MAX_VIRTUAL_RANKS UINT32_C(65536)
#define PDES_MESSAGE_SIZE 1024 /* holds any error message, with its terminator */

/* No LP, channel or mesh. */
#define PDES_NONE UINT32_MAX

typedef enum pdes_status {
    PDES_OK = 0,
    PDES_INVALID,        /* a bad argument, model description or input */
    PDES_NO_MEMORY,      /* an allocation failed */
    PDES_BROKEN_PROMISE, /* a send or promise broke a channel's rules */
    PDES_ENDLESS_LOOP,   /* zero-delay events keep time from advancing */
    PDES_UNSAFE_POLICY,  /* a policy gave a bound that did not hold */
    PDES_MISMATCH,       /* ranks differ in model or options, or a checkpoint does */
    PDES_STOPPED,        /* the progress callback ended the run */
    PDES_FAILED          /* anything else, such as a model's own error */
} pdes_status;

/* ---- The world: the processes that simulate together ---------------------------------------- */

typedef struct pdes_world pdes_world;

/* Collective. All processes that the launcher started; without a launcher, this process alone,
 * and MPI is not started. Initialises MPI if it is needed and nobody has. NULL if memory is short
 * or MPI has been finalised. Under a launcher that does not suit the MPI, each process is a world
 * of its own, and gets a pdes_options.warning. */
PDES_API pdes_world *pdes_world_create(void);

#ifdef MPI_VERSION
/* Collective over `communicator`, which it duplicates. Declared when <mpi.h> is included first.
 * NULL if memory is short, MPI is not running, or the communicator is null or an
 * intercommunicator. */
PDES_API pdes_world *pdes_world_create_on(MPI_Comm communicator);
#endif

/* Collective. Finalises MPI if this world initialised it. Destroy its simulations first.
 * Here and below a NULL world is this process alone. */
PDES_API void pdes_world_destroy(pdes_world *world);

PDES_API uint32_t pdes_world_rank(const pdes_world *world);
PDES_API uint32_t pdes_world_size(const pdes_world *world);

/* Collective. Returns the status of the lowest rank that passed a failure, and copies that rank's
 * message to all; PDES_OK if none did. Use it after work that can fail on some ranks only. */
PDES_API pdes_status pdes_world_agree(pdes_world *world, pdes_status status,
                                      char message[PDES_MESSAGE_SIZE]);

/* Collective. Copies `size` bytes from rank 0 to all. */
PDES_API void pdes_world_broadcast(pdes_world *world, void *data, size_t size);

/* ---- Describing a model --------------------------------------------------------------------- */

typedef struct pdes_model pdes_model;

/* The running LP, as its handlers see it. Valid until the handler returns. */
typedef struct pdes_lp pdes_lp;

/* LPs, channels and meshes are each numbered from 0, in the order in which they are added. */
typedef uint32_t pdes_lp_id;
typedef uint32_t pdes_channel;
typedef uint32_t pdes_mesh;

/* An LP handles its events in the order of (time, depth, sender, serial). */
typedef struct pdes_event {
    double time;
    uint32_t depth;       /* 0 if later than its cause, else the cause's depth + 1 */
    pdes_lp_id sender;    /* the LP itself for a timer; PDES_NONE from pdes_sim_inject() */
    uint64_t serial;      /* how many messages and timers the sender had made before this one */
    pdes_channel channel; /* as its sender names it, but for a rule's reply; else PDES_NONE */
    uint32_t kind;        /* the sender's own label */
    const void *data;     /* the payload, aligned to 8 bytes; valid until the handler returns */
    size_t size;
} pdes_event;

/* What LPs of one type do. Any handler but `event` may be NULL. A handler may touch only its own
 * LP's state and read-only data, or the answer would depend on the placement. */
/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): it can grow only at its end */
typedef struct pdes_lp_type {
    size_t size;
    size_t state_size; /* bytes of private state; zeroed, and aligned for any type */

    /* Once, at time 0 and depth 0, before any event. */
    void (*start)(pdes_lp *lp, void *state);
    void (*event)(pdes_lp *lp, void *state, const pdes_event *event);
    /* In each collection or reduction. Calls pdes_report(); may not send, schedule or promise. */
    void (*report)(pdes_lp *lp, const void *state);
    /* When the simulation is destroyed or the LP has moved away, to free what the state owns. It
     * may be given the zeroed state of an LP that never started. */
    void (*destroy)(void *state);

    /* Where the cost of an event falls under pdes_options.work and on a virtual machine: messages
     * leave when the handling ends, or, if this is set, when it begins. */
    bool sends_first;

    /* At each time of sampling: see pdes_options.sample. Calls pdes_sample(); may not send,
     * schedule or promise. */
    void (*sample)(pdes_lp *lp, const void *state);

    /* Whether these LPs may call pdes_end(), and the least delay that they give it: finite, and 0
     * or more. No rank runs further ahead of the earliest event than the least notice of any type,
     * so several ranks need a global reduction each time that much has passed; with 0, for every
     * time at which there is an event. On one rank it costs nothing. */
    double end_notice;
    bool may_end;

    /* Either of the next two makes these LPs *movable*: they can be saved in a checkpoint, and go
     * on in another process. `carry` lists all that the state holds by pdes_carry(). It is called
     * as the LP leaves, which may be just a copy, and again on a zeroed state as it arrives, in
     * place of `start`. It may not send, schedule or promise. */
    void (*carry)(pdes_lp *lp, void *state);
    bool movable;     /* in place of `carry`, if the state holds no pointer; timers are fine */
    uint32_t version; /* change it when the state or the payloads change their meaning */

    /* Whether these LPs, which must be movable, may run an event before it is known to be safe:
     * under the policy "speculate", and under "auto" where balancing finds that faster. The kernel
     * saves the LP before each such event, so `carry` must list all of the state even between two
     * events of one instant. If an earlier event then turns up, it puts the LP back, by `destroy`
     * and `carry` if there is one, and nothing is left of what the handler has asked of the kernel,
     * pdes_fail() included.
     *
     * So `event` may be called more than once for an event, and for events that never happen: it
     * sees what would happen if no further message came from other ranks. It may have no effect
     * but on its state and through `lp`. It must return, too: an exception, a longjmp() or an
     * assert() ends the run even for an event that never happens. Call pdes_fail() instead. */
    bool speculative;
} pdes_lp_type;

typedef enum pdes_order {
    PDES_UNORDERED, /* timestamps may decrease from one message to the next */
    PDES_ORDERED    /* they never do, so each message is also a promise */
} pdes_order;

/* Two ordered channels. */
typedef struct pdes_handshake {
    pdes_channel request;
    pdes_channel reply;
} pdes_handshake;

/* An empty model, or NULL if memory is short.
 *
 * The functions that build a model need no checks: the first failure is kept, later calls do
 * nothing and return PDES_NONE, and the simulation reports it. They accept a NULL model. Every
 * rank builds the same model, and none changes it while a simulation of it exists. */
PDES_API pdes_model *pdes_model_create(void);
PDES_API void pdes_model_destroy(pdes_model *model);

/* Adds `count` >= 1 LPs and returns the first. `type` and `name` are copied. Messages call them
 * `name`, or `name[index]` if there are several. `context`, which may be NULL, is what
 * pdes_context() returns; it must outlive the simulation. */
PDES_API pdes_lp_id pdes_model_add_lps(pdes_model *model, const pdes_lp_type *type, uint32_t count,
                                       const char *name, const void *context);

/* A channel whose messages take at least `min_delay`, which is finite and may be 0. */
PDES_API pdes_channel pdes_model_add_channel(pdes_model *model, pdes_lp_id from, pdes_lp_id to,
                                             double min_delay, pdes_order order);

/* A request channel and a reply channel. The responder sends at most one reply for each request
 * that it has handled. The requester sends a request only while fewer than `limit` are unanswered,
 * an answer counting once it is handled; 0 means no limit. */
PDES_API pdes_handshake pdes_model_add_handshake(pdes_model *model, pdes_lp_id requester,
                                                 pdes_lp_id responder, double request_delay,
                                                 double reply_delay, uint32_t limit);

/* Lets each of `count` LPs from `first` on send to any of them, unordered, in constant memory. */
PDES_API pdes_mesh pdes_model_add_mesh(pdes_model *model, pdes_lp_id first, uint32_t count,
                                       double min_delay);

/* The outputs of one LP, while its rule gives them. */
typedef struct pdes_ports pdes_ports;

/* Gives the channels that start at `count` LPs from `first` on by a *rule*, so that no rank has to
 * hold them all. The rule calls pdes_connect() for each output of `lp`. It may be asked about any
 * of these LPs, on any rank and more than once, and always gives the same answer. An LP has at most
 * one rule. `context` may be NULL, and must outlive the simulation. */
PDES_API void pdes_model_add_rule(pdes_model *model, pdes_lp_id first, uint32_t count,
                                  void (*rule)(pdes_ports *ports, pdes_lp_id lp,
                                               const void *context),
                                  const void *context);

/* In a rule: the LP's next output, as by pdes_model_add_channel() and pdes_model_add_handshake().
 * Its handlers name output number k, from 0, as the channel PDES_PORT(k). The responder of a
 * handshake replies by pdes_way_back(). */
PDES_API void pdes_connect(pdes_ports *ports, pdes_lp_id to, double min_delay, pdes_order order);
PDES_API void pdes_connect_handshake(pdes_ports *ports, pdes_lp_id responder, double request_delay,
                                     double reply_delay, uint32_t limit);
#define PDES_PORT(k) ((pdes_channel)(UINT32_C(0x80000000) + (k)))

/* The work of each of these LPs relative to others (default 1), for balancing ranks. Positive. */
PDES_API void pdes_model_set_weight(pdes_model *model, pdes_lp_id first, uint32_t count,
                                    double weight);

/* Replaces automatic placement. `place` returns the rank of an LP, below `ranks`, and gives the
 * same answer on every rank. `ranks` never exceeds the number of LPs. */
PDES_API void pdes_model_set_placement(pdes_model *model,
                                       uint32_t (*place)(pdes_lp_id lp, uint32_t ranks,
                                                         const void *context),
                                       const void *context);

/* The run fails with PDES_ENDLESS_LOOP when a chain of zero-delay events grows longer than
 * `depth`, or one rank makes 100 times as many at one instant. The default is 100,000 plus the
 * number of LPs; the most is 2^31 - 1. The second limit guards a rank's memory, so it is tightest
 * on one rank: a model that passes there passes anywhere. */
PDES_API void pdes_model_set_depth_limit(pdes_model *model, uint32_t depth);

/* The name under which the first LPs were added that are not movable, or NULL if all are. */
PDES_API const char *pdes_model_immovable(const pdes_model *model);

/* ---- Inside a handler ----------------------------------------------------------------------- */

/* A call that breaks a rule does nothing, and fails the run when the handler returns. Times are
 * finite. A payload of `size` bytes is copied; `data` may be NULL if `size` is 0. A function that
 * takes a delay means the time pdes_now() + delay; one that ends in `_at` takes the time itself,
 * because now + (t - now) need not be t. */

PDES_API double pdes_now(const pdes_lp *lp);
PDES_API pdes_lp_id pdes_self(const pdes_lp *lp);
/* The LP's position among those that were added with it, and the context given then. */
PDES_API uint32_t pdes_index(const pdes_lp *lp);
PDES_API const void *pdes_context(const pdes_lp *lp);

/* Sends on a channel that starts at this LP. The time must be at least now + the channel's
 * minimum delay, and keep the channel's order, promises and handshake. */
PDES_API void pdes_send(pdes_lp *lp, pdes_channel channel, double delay, uint32_t kind,
                        const void *data, size_t size);
PDES_API void pdes_send_at(pdes_lp *lp, pdes_channel channel, double time, uint32_t kind,
                           const void *data, size_t size);

/* How many outputs this LP's rule has given it; and the LP to which a channel of its own leads. */
PDES_API uint32_t pdes_port_count(const pdes_lp *lp);
PDES_API pdes_lp_id pdes_channel_target(pdes_lp *lp, pdes_channel channel);

/* The channels that rules lead to this LP are its *inputs*. They are numbered from 0 by their
 * senders, and for one sender by its ports; its replies come last, by the ports that they answer.
 * pdes_input() is the one that an event came in on, or PDES_NONE if it came in another way. */
PDES_API uint32_t pdes_input_count(pdes_lp *lp);
PDES_API uint32_t pdes_input(pdes_lp *lp, const pdes_event *event);
PDES_API pdes_lp_id pdes_input_source(pdes_lp *lp, uint32_t input);
/* The channel from this LP to the source of an input: for a handshake its other half, and else a
 * port that is no handshake, or PDES_NONE. Of several between two LPs, the n-th input goes with the
 * n-th port, or with the last. */
PDES_API pdes_channel pdes_way_back(pdes_lp *lp, uint32_t input);

/* Sends over a mesh that holds both this LP and `to`, which may be the same. */
PDES_API void pdes_mesh_send(pdes_lp *lp, pdes_mesh mesh, pdes_lp_id to, double delay,
                             uint32_t kind, const void *data, size_t size);
PDES_API void pdes_mesh_send_at(pdes_lp *lp, pdes_mesh mesh, pdes_lp_id to, double time,
                                uint32_t kind, const void *data, size_t size);

/* Names a timer, wherever its LP moves. A zeroed one names none. */
typedef struct pdes_timer {
    void *private_event;
    uint64_t private_serial;
} pdes_timer;

/* Sets a timer: an event to this LP, at now or later. The result may be ignored. */
PDES_API pdes_timer pdes_schedule(pdes_lp *lp, double delay, uint32_t kind, const void *data,
                                  size_t size);
PDES_API pdes_timer pdes_schedule_at(pdes_lp *lp, double time, uint32_t kind, const void *data,
                                     size_t size);

/* Cancels a timer of this LP. False, and harmless, if it has fired or been cancelled. */
PDES_API bool pdes_cancel(pdes_lp *lp, pdes_timer timer);

/* Promises for an ordered channel that starts at this LP; a weaker one changes nothing.
 * "No further message is stamped before `time`", where INFINITY closes the channel; and
 * "the next message, whenever it is sent, takes at least `delay`". */
PDES_API void pdes_promise_time(pdes_lp *lp, pdes_channel channel, double time);
PDES_API void pdes_promise_delay(pdes_lp *lp, pdes_channel channel, double delay);

/* Stands in for computing: spends this many seconds of processor time, or charges them to the
 * virtual machine. From 0 to 1e30. Simulated time is not affected. */
PDES_API void pdes_spend(pdes_lp *lp, double seconds);

/* Ends the simulation at a time that is at least now + the `end_notice` of this LP's type. All
 * events up to *and including* that time are handled, and no later one. Of several ends the
 * earliest counts. A run that gets past it returns PDES_OK with pdes_summary.ended set; results can
 * then be collected, and further runs do nothing. */
PDES_API void pdes_end(pdes_lp *lp, double delay);
PDES_API void pdes_end_at(pdes_lp *lp, double time);

/* Adds a line to pdes_options.log; it needs no newline. It returns at once if there is no log, if
 * this LP is not followed, and in a `report` or `sample` handler. */
PDES_API void pdes_log(pdes_lp *lp, const char *format, ...) PDES_PRINTF(2, 3);

/* In a `sample` handler: hands a value to pdes_options.sample. `name` is copied. */
PDES_API void pdes_sample(pdes_lp *lp, const char *name, double value);

/* Fails the run on all ranks with `status` and exactly this message, once the handler returns.
 * PDES_OK is taken as PDES_FAILED. */
PDES_API void pdes_fail(pdes_lp *lp, pdes_status status, const char *format, ...) PDES_PRINTF(3, 4);

/* Whether the run is going to fail for something that this rank has met, such as a lack of memory.
 * A handler with a very long loop can then leave it. */
PDES_API bool pdes_failed(const pdes_lp *lp);

/* In a `report` handler: hands a record to the collection or reduction. The bytes are copied. */
PDES_API void pdes_report(pdes_lp *lp, uint32_t kind, const void *data, size_t size);

/* In a `carry` handler: takes bytes along as the LP leaves, and puts them back as it arrives. They
 * hold no pointer. After a failure they arrive as zeros. */
PDES_API void pdes_carry(pdes_lp *lp, void *data, size_t size);
#define PDES_CARRY(lp, field) pdes_carry(lp, &(field), sizeof(field))
/* The same for the contents of a `block` from malloc(), or NULL. Store the result: it is `block` as
 * the LP leaves, and as it arrives a new one, or NULL after a failure. */
PDES_API void *pdes_carry_block(pdes_lp *lp, void *block, size_t size);
/* Whether the LP is arriving in its `carry` handler, and must rebuild what it does not carry. */
PDES_API bool pdes_arriving(const pdes_lp *lp);

/* ---- Random streams ------------------------------------------------------------------------- */

/* A xoshiro256++ generator. A plain value: copy it to look ahead. */
typedef struct pdes_random {
    uint64_t state[4];
} pdes_random;

/* The LP's stream 0, which the kernel keeps for it. */
PDES_API pdes_random *pdes_stream(pdes_lp *lp);
/* The start of the LP's stream `number`, to keep in its state. Use 1 and up, since 0 would
 * repeat what pdes_stream() gives. */
PDES_API pdes_random pdes_stream_open(const pdes_lp *lp, uint64_t number);
/* The same outside a handler. A stream depends on these three values only. */
PDES_API pdes_random pdes_random_seed(uint64_t seed, pdes_lp_id lp, uint64_t number);

/* Parameters outside a distribution's domain give NaN, which no send accepts. */
PDES_API uint64_t pdes_random_bits(pdes_random *random);
/* Uniform on 0 .. bound - 1, without bias; 0 if `bound` is 0. */
PDES_API uint64_t pdes_random_below(pdes_random *random, uint64_t bound);
/* Uniform on [0, 1). */
PDES_API double pdes_random_unit(pdes_random *random);
PDES_API double pdes_random_uniform(pdes_random *random, double low, double high);
PDES_API double pdes_random_exponential(pdes_random *random, double mean);
PDES_API double pdes_random_normal(pdes_random *random, double mean, double deviation);
/* exp of a normal variate with this mean and deviation. */
PDES_API double pdes_random_lognormal(pdes_random *random, double mu, double sigma);
/* The sum of `phases` exponentials; `mean` is that of the sum. */
PDES_API double pdes_random_erlang(pdes_random *random, uint32_t phases, double mean);
PDES_API double pdes_random_gamma(pdes_random *random, double shape, double scale);
PDES_API double pdes_random_weibull(pdes_random *random, double shape, double scale);
/* At least `scale`; P(X > x) = (scale / x)^shape. */
PDES_API double pdes_random_pareto(pdes_random *random, double shape, double scale);

/* ---- Statistics ----------------------------------------------------------------------------- */

/* Tallies and time averages are plain values for an LP's state: zeroed means empty and measuring
 * from time 0. Report them, and merge them in LP order. They cut simulated time into at most
 * PDES_BATCHES batches, whose width doubles as the run grows, so that those of different LPs line
 * up. Times passed to one of them never decrease. Their fields are private. */
#define PDES_BATCHES 32

typedef struct pdes_estimate {
    double mean; /* NaN if nothing was observed */
    double ci95; /* half-width by batch means; NaN if there is too little for an honest one */
} pdes_estimate;

/* Observations, such as waiting times. */
typedef struct pdes_tally {
    double private_head[8];
    double private_sum[PDES_BATCHES];
    double private_count[PDES_BATCHES];
} pdes_tally;

/* Forgets all observations, and ignores those before `time`, which may lie ahead: a warm-up. */
PDES_API void pdes_tally_restart(pdes_tally *tally, double time);
PDES_API void pdes_tally_add(pdes_tally *tally, double time, double value);
/* Adds the observations of `other`, which measures from the same time. An empty `tally` takes
 * that time over. */
PDES_API void pdes_tally_merge(pdes_tally *tally, const pdes_tally *other);
PDES_API uint64_t pdes_tally_count(const pdes_tally *tally);
PDES_API pdes_estimate pdes_tally_mean(const pdes_tally *tally);
/* Observations per unit of time, up to `end`. */
PDES_API pdes_estimate pdes_tally_rate(const pdes_tally *tally, double end);

/* A level that holds between changes, such as a queue length. It starts at 0. */
typedef struct pdes_average {
    double private_head[8];
    double private_area[PDES_BATCHES];
} pdes_average;

/* Forgets the past and measures from `time`, which may lie ahead. The level is kept. */
PDES_API void pdes_average_restart(pdes_average *average, double time);
PDES_API void pdes_average_set(pdes_average *average, double time, double level);
/* Makes `average` that of the sum of both levels up to `end`. As for tallies, both measure from
 * the same time, or `average` is empty. */
PDES_API void pdes_average_merge(pdes_average *average, const pdes_average *other, double end);
PDES_API pdes_estimate pdes_average_mean(const pdes_average *average, double end);

/* The spread of observations: their variance, extremes and percentiles. A plain value like a tally,
 * of 16 KiB. Restarts and merges are those of a tally, and a value that is not finite makes all
 * results NaN. Only the mean and the variance depend on the order of merges, in their last bits. */
typedef struct pdes_histogram {
    double private_head[8];
    uint64_t private_numbers[8];
    uint16_t private_pages[32];
    uint64_t private_bins[32 * 64];
} pdes_histogram;

PDES_API void pdes_histogram_restart(pdes_histogram *histogram, double time);
PDES_API void pdes_histogram_add(pdes_histogram *histogram, double time, double value);
PDES_API void pdes_histogram_merge(pdes_histogram *histogram, const pdes_histogram *other);
PDES_API uint64_t pdes_histogram_count(const pdes_histogram *histogram);
/* NaN if there are no observations. */
PDES_API double pdes_histogram_mean(const pdes_histogram *histogram);
/* Of the sample, over count - 1; NaN if there are fewer than two. */
PDES_API double pdes_histogram_variance(const pdes_histogram *histogram);
/* The least observation that `fraction` of all do not exceed: 0.5 for the median. Exact for 0, the
 * minimum, and 1, the maximum. Otherwise within 1/64 of its size if the observations other than 0
 * fall into at most 32 intervals between powers of two, of either sign, adjacent or not; within
 * 1/32 if into 32 between powers of four, and so on. NaN if there are none, or `fraction` is not
 * between 0 and 1. */
PDES_API double pdes_histogram_quantile(const pdes_histogram *histogram, double fraction);

/* The mean of independent values, such as replications, with Student's interval. */
PDES_API pdes_estimate pdes_sample_mean(const double *values, size_t count);

/* ---- Policies ------------------------------------------------------------------------------- */

/* What one end knows of a channel or mesh that crosses ranks. */
typedef struct pdes_channel_view {
    double min_delay;
    double promised_time;  /* at the sender: from pdes_promise_time(), else 0 */
    double promised_delay; /* at the sender: from pdes_promise_delay(), else 0 */
    /* At the receiver of a handshake channel: how many more messages can come before this end
     * sends again. On a reply channel, the replies owed. */
    uint64_t expected;
} pdes_channel_view;

/* What a rank knows of itself when it could send null messages. */
typedef struct pdes_rank_view {
    uint32_t listeners;  /* ranks that it would send them to */
    uint32_t idle_nulls; /* times it has sent some since it last ran an event */
} pdes_rank_view;

/* A policy decides how ranks learn what is safe. It changes the speed, never the answer; a bound
 * that does not hold fails the run with PDES_UNSAFE_POLICY. When a policy cannot advance at all,
 * the kernel rescues it. Each function may be NULL, and is passed `context`. */
typedef struct pdes_policy {
    size_t size;
    const char *name;
    void *context;

    /* The earliest timestamp that the channel can still carry, given that its sender runs no event
     * before `now`. Without this function no bounds are sent. */
    double (*bound)(const pdes_channel_view *channel, double now, void *context);
    /* Whether the receiver may ignore a handshake channel until it next sends on the other channel
     * of the pair. With this function, handshakes get no null messages; the request channel of one
     * without a limit counts as a plain channel. */
    bool (*silent)(const pdes_channel_view *channel, void *context);
    /* Whether bounds that no event carries are worth null messages now. Default: always. */
    bool (*worth_nulls)(const pdes_rank_view *rank, void *context);
    /* Whether ranks also advance by the global reduction of the earliest pending events. */
    bool windows;
} pdes_policy;

/* "met", "net", "hcl", "window", "auto" or "speculate", in any letter case. Never freed. NULL for
 * any other name: check it, since pdes_options takes NULL as the default. Under "speculate", LPs
 * whose type is not `speculative` wait until their events are safe. */
PDES_API const pdes_policy *pdes_policy_find(const char *name);

/* ---- Running -------------------------------------------------------------------------------- */

typedef struct pdes_sim pdes_sim;

/* A cost drawn uniformly between two values. */
typedef struct pdes_cost {
    double low, high;
} pdes_cost;

/* The costs of a virtual machine, in any one unit of time. A global reduction costs each rank one
 * null, and takes one latency for each doubling of the ranks. Saving a speculative LP, or putting
 * it back, costs one null, and one more for each 4 KiB. An event that is undone costs like any. */
typedef struct pdes_machine {
    size_t size;
    pdes_cost event;   /* handling an event */
    pdes_cost null;    /* receiving a null message */
    pdes_cost message; /* receiving an event from another rank */
    double latency;
} pdes_machine;

/* "paper" (Nakagawa et al.: events 2 to 4, nulls 0.5 to 1) or "cluster" (the default, in seconds);
 * NULL for any other name. Never freed. */
PDES_API const pdes_machine *pdes_machine_find(const char *name);

typedef enum pdes_transport {
    PDES_TRANSPORT_AUTO, /* shared-memory rings inside a node, MPI between nodes */
    PDES_TRANSPORT_MPI   /* MPI everywhere */
} pdes_transport;

/* Whether the kernel may move LPs while they run: onto fewer ranks, down to one, where ranks cost
 * more than they gain; back onto more; and from busy ranks to idle ones. All LPs must be movable. A
 * rank without LPs sleeps. The answer stays the same, and on a virtual machine so do the moves. */
typedef enum pdes_balance {
    PDES_BALANCE_OFF,
    /* LPs stay, and a warning tells if real ranks are clearly slower than one would be. The next
     * two come down to this where they cannot or may not move LPs. */
    PDES_BALANCE_WARN,
    /* LPs move under the policy auto, on real ranks that are fewer than the LPs, unless the model
     * has its own placement. */
    PDES_BALANCE_AUTO,
    PDES_BALANCE_ON /* under any policy and on any ranks */
} pdes_balance;

/* For pdes_options.virtual_ranks. */
#define PDES_RANK_PER_LP UINT32_MAX

/* Totals over all ranks, a moment ago. */
typedef struct pdes_progress {
    double time; /* simulated time that all ranks have reached */
    double seconds;
    uint64_t events;
    uint64_t nulls;
} pdes_progress;

/* One call of pdes_log() or pdes_sample(). Its strings are valid until the callback returns. */
typedef struct pdes_note {
    double time;
    pdes_lp_id lp;
    const char *lp_name;
    const char *text; /* the line, or the name of the value */
    double value;     /* NaN for a line */
} pdes_note;

/* Zero is the default of every field. Pointers in it must outlive the simulation. */
typedef struct pdes_options {
    size_t size;
    uint64_t seed;
    const pdes_policy *policy; /* default: auto */
    double work;               /* seconds of processor time to spend on each event */

    pdes_transport transport;
    uint32_t ranks_per_node; /* treat each node as several of at most this many ranks */

    /* Step `virtual_ranks` ranks inside one process, on `machine`. The world must have one rank.
     * `work` is then added to the cost of an event instead of being spent. `shuffle` runs them in
     * random order, with random delays and the smallest buffers; if all LPs are movable, it also
     * moves them at random, and fails the run for a state that is not carried whole. */
    const pdes_machine *machine;
    uint64_t shuffle_seed;
    uint32_t virtual_ranks;
    bool shuffle;

    bool keep_affinity;   /* never bind a rank to a core (it is bound only while it runs) */
    bool explain;         /* measure waits for pdes_sim_explain() */
    uint64_t trace_limit; /* keep up to this many spans on each rank for pdes_sim_trace() */

    /* Called on each working rank about 20 times a second. Returning false on any of them ends
     * the run on all with PDES_STOPPED. */
    bool (*progress)(const pdes_progress *progress, void *context);
    /* Called during a run, with one line on trouble that does not end it: the run crawls, a rank
     * has fallen silent, a positive delay is lost to rounding, the launcher's processes have not
     * joined, ranks round differently, or a node lacks shared memory. It is called once for each
     * kind of trouble, for the last three once in a world; on rank 0, except when rank 0 cannot be
     * reached. */
    void (*warning)(const char *message, void *context);
    void *context; /* for all callbacks, above and below */

    /* Set `log` and `sample` on all ranks or on none. They are called on rank 0, with the same
     * notes in the same order on any ranks and wherever the run pauses: first the lines of `start`
     * handlers, by LP; then, for each time, its samples, by LP, and the lines of its events, in the
     * order of (depth, sender, serial). Notes come in bursts during a run, and all have come when
     * it returns. A rank keeps about 1 MiB of them, and those of one instant. Results do not
     * change.
     *
     * A run that fails delivers the notes up to the failure, those of the failing event included,
     * but not what another rank had yet to reach; its samples may lie beyond pdes_summary.time.
     * Notes may be lost if memory is short, if a `sample` handler or one of these callbacks throws,
     * or if anything throws on rank 0. */
    void (*log)(const pdes_note *line, void *context);
    /* Samples are taken at 0 and at each multiple of `sample_interval`, which is positive and
     * finite, up to and including pdes_summary.time. They show the state before the events of their
     * time. */
    void (*sample)(const pdes_note *value, void *context);
    double sample_interval;
    /* Whether an LP is logged and sampled; default: all. Asked once for each, on any rank, and
     * again if it moves. */
    bool (*follow)(pdes_lp_id lp, const char *name, void *context);

    /* Set it on all ranks or on none. Called on each working rank every few milliseconds or more
     * often. True on any of them brings all to one simulated time, where the run returns PDES_OK
     * with pdes_summary.paused set. If all LPs are movable, that is made quick: no real rank then
     * runs further ahead of the slowest than that gets in about a quarter of a second, or than the
     * least lookahead between ranks if that is more. */
    bool (*should_pause)(const pdes_progress *progress, void *context);

    /* A rank that this has put to sleep calls `progress` and `should_pause` twice a second. With
     * PDES_BALANCE_ON, `shuffle` also takes the decisions at random, and may be set on real ranks
     * for that. */
    pdes_balance balance;
} pdes_options;

/* Collective. `world` and `model` must outlive the simulation; `options` may be NULL.
 * Returns NULL, on all ranks, only if memory is short. Any other failure, such as a mistake in the
 * model, is kept and returned by the functions below, which take NULL as PDES_NO_MEMORY. */
PDES_API pdes_sim *pdes_sim_create(pdes_world *world, const pdes_model *model,
                                   const pdes_options *options);
/* Collective. NULL is ignored. */
PDES_API void pdes_sim_destroy(pdes_sim *sim);

/* Collective. Runs the events strictly before `until`, or all of them if it is INFINITY. Call it
 * again with a later time to go on; the answer does not depend on where the run pauses.
 * A failure is final: every later call returns it. */
PDES_API pdes_status pdes_sim_run(pdes_sim *sim, double until);

/* Collective, before or between runs, with the same arguments on all ranks (the payload's bytes are
 * not compared). Sends an event from outside the model to any LP, for pdes_summary.time or later.
 * Runs the `start` handlers if no run has. A mistake fails the simulation. Once the model has
 * ended, the event stays pending.
 *
 * The event has PDES_NONE as its sender and channel, and its serial counts earlier injections. Its
 * depth is 0, so it follows the other events of that time and depth. But if events of its time have
 * been handled, as after a run to INFINITY, its depth is one more than that of the last. */
PDES_API pdes_status pdes_sim_inject(pdes_sim *sim, pdes_lp_id to, double time, uint32_t kind,
                                     const void *data, size_t size);

/* One line on the failure, the same on all ranks; "" if there is none. Owned by the simulation.
 * If a model has several mistakes, which one is met may depend on the ranks. */
PDES_API const char *pdes_sim_error(const pdes_sim *sim);

/* One call of pdes_report(). */
typedef struct pdes_record {
    pdes_lp_id lp;
    uint32_t kind;
    const void *data; /* aligned to 8 bytes; valid until the visitor returns */
    size_t size;
} pdes_record;

/* Collective. Runs every `report` handler, with pdes_now() at pdes_summary.time, and shows all
 * records to `visit` on every rank, in LP order. Each rank holds them all before the first visit.
 */
PDES_API pdes_status pdes_sim_collect(pdes_sim *sim,
                                      void (*visit)(const pdes_record *record, void *context),
                                      void *context);

/* Whose visitor is called. Where it is not, it may be NULL. */
typedef enum pdes_audience {
    PDES_TO_ALL,     /* every rank sees everything */
    PDES_TO_RANK_0,  /* rank 0 sees everything, and the others nothing */
    PDES_TO_OWN_RANK /* nothing travels: a process sees what its own ranks have, in the same order
                      */
} pdes_audience;

/* Collective. pdes_sim_collect() for an audience, which is the same on all ranks, and for any
 * amount: a rank holds a few MiB, or what one LP reports if that is more. So if the records exceed
 * 4 MiB, at 40 bytes more than its size for each, handlers and visits take turns, and a failure may
 * come after some visits. */
PDES_API pdes_status pdes_sim_collect_to(pdes_sim *sim, pdes_audience audience,
                                         void (*visit)(const pdes_record *record, void *context),
                                         void *context);

/* Collective. Runs every `report` handler, and reduces the records where they are to a *total*: a
 * plain value of `size` bytes, without pointers. Every rank gets it in `total`, the same bit for
 * bit on any ranks and placement. It is zeroed if there are no records, and untouched on failure.
 *
 * LPs 0 to 63 share a total that starts zeroed and aligned for any type, as do LPs 64 to 127, and
 * so on. `add` adds their records to it, in LP order. Neighbours are then merged in pairs, the
 * pairs in pairs, and so on: `merge` adds the total of the `later` LPs to that of the earlier ones.
 * It never sees a total without records. Both may be called on any rank, and change only `total`.
 */
PDES_API pdes_status pdes_sim_reduce(pdes_sim *sim, void *total, size_t size,
                                     void (*add)(void *total, const pdes_record *record,
                                                 void *context),
                                     void (*merge)(void *total, const void *later, void *context),
                                     void *context);

/* The whole simulation so far. The first five fields do not depend on how it was run, unless it has
 * failed: ranks then stop wherever they are. */
typedef struct pdes_summary {
    uint64_t digest;        /* of the seed and each event's key, but not its kind or payload */
    uint64_t events;        /* handled; cancelled timers do not count */
    uint64_t pending;       /* not yet handled */
    double time;            /* the latest finite `until`, or the last event if that is later */
    double last_event_time; /* 0 if there was none */

    uint32_t ranks;
    uint64_t remote_events; /* sent from one rank to another */
    uint64_t nulls;         /* messages with a bound and no event */
    uint64_t rescues;       /* times the backstop moved a policy that could not advance */
    uint64_t reductions;    /* global reductions, for any purpose */
    double seconds;         /* wall time in the event loop */
    double virtual_time;    /* when the last event ended on a virtual machine, else NaN */

    bool ended; /* by pdes_end(), and `time` is then that end; the same however it was run */
    /* By pdes_options.should_pause, short of `until`. All is then as after a run to `time`. */
    bool paused;

    uint64_t moves;  /* of an LP from one rank to another, since the simulation was created */
    uint64_t undone; /* events run ahead in vain, since it was created; not among `events` */
} pdes_summary;

typedef struct pdes_rank_summary {
    uint32_t lps;
    uint64_t events;
    uint64_t nulls;        /* sent */
    double efficiency;     /* the share of the run not spent waiting */
    uint64_t peak_rss_kib; /* of its process, as of at most a millisecond earlier */
    uint64_t undone;
} pdes_rank_summary;

/* As of the last run, collection or trace, failed or not. Owned by the simulation, and the same on
 * all ranks. NULL if `sim` is NULL or there is no such rank. */
PDES_API const pdes_summary *pdes_sim_summary(const pdes_sim *sim);
PDES_API const pdes_rank_summary *pdes_sim_rank_summary(const pdes_sim *sim, uint32_t rank);

/* Collective. Lines for a person: what each rank waited for, the cycle with the least lookahead,
 * and what to try. Owned by the simulation until the next call. NULL without
 * pdes_options.explain, if the run never began, or if memory is short. */
PDES_API const char *pdes_sim_explain(pdes_sim *sim);

typedef enum pdes_span_kind { PDES_SPAN_EVENT, PDES_SPAN_NULL, PDES_SPAN_WAIT } pdes_span_kind;

/* A piece of a rank's timeline. The ranks of a node share one clock, and the nodes' clocks are
 * aligned to within the time that a message takes. */
typedef struct pdes_span {
    pdes_span_kind kind;
    uint32_t rank;
    double begin, end; /* seconds in the event loop, or time on the virtual machine */
    double time;       /* simulated: of the event, of the null's bound, or of the horizon */
    uint32_t peer;     /* the rank that sent the null or was waited for, else PDES_NONE */
    const char *name;  /* the event's LP, else ""; valid until the visitor returns */
} pdes_span;

/* Collective. Shows the spans kept under pdes_options.trace_limit to `visit` on every rank, rank
 * by rank. `dropped`, which may be NULL, receives the number beyond the limit. Works after a
 * failed run too. */
PDES_API pdes_status pdes_sim_trace(pdes_sim *sim,
                                    void (*visit)(const pdes_span *span, void *context),
                                    void *context, uint64_t *dropped);
/* Collective. The same for an audience, in a few MiB. `dropped` counts those of all ranks, on every
 * rank. */
PDES_API pdes_status pdes_sim_trace_to(pdes_sim *sim, pdes_audience audience,
                                       void (*visit)(const pdes_span *span, void *context),
                                       void *context, uint64_t *dropped);

/* ---- Checkpoints ---------------------------------------------------------------------------- */

/* A folder that holds one saved simulation, or none yet. All ranks can reach it by the same path.
 */
typedef struct pdes_checkpoint pdes_checkpoint;

/* Collective. Opens the folder, and makes it if it is missing or empty. Returns PDES_INVALID if it
 * holds other files, is damaged, or is open in another process. After a failure, `*checkpoint` is
 * NULL and `message` says why. */
PDES_API pdes_status pdes_checkpoint_open(pdes_checkpoint **checkpoint, pdes_world *world,
                                          const char *folder, char message[PDES_MESSAGE_SIZE]);
/* NULL is ignored. */
PDES_API void pdes_checkpoint_close(pdes_checkpoint *checkpoint);

/* The label of the saved simulation, aligned to 8 bytes and valid until the next save; NULL if
 * there is no saved simulation. */
PDES_API const void *pdes_checkpoint_label(const pdes_checkpoint *checkpoint, size_t *size);

/* Collective, between runs. Saves a simulation of movable LPs in place of the last, with rank 0's
 * `label`: `size` bytes of the caller's own, at most PDES_MAX_PAYLOAD. Whenever the process is
 * killed, the folder holds one of the two. A failure, such as a full disk, is told in `message`; it
 * leaves the last checkpoint, and the simulation can go on unless a `carry` handler has failed. */
PDES_API pdes_status pdes_sim_save(pdes_sim *sim, pdes_checkpoint *checkpoint, const void *label,
                                   size_t size, char message[PDES_MESSAGE_SIZE]);

/* Collective, right after pdes_sim_create(). Puts the simulation where the saved one was, on any
 * ranks and under any policy; does nothing if none is saved. Fails the simulation with
 * PDES_MISMATCH if that one had another seed, or other LPs or channels, and with PDES_INVALID if it
 * is damaged or an LP is not movable.
 *
 * If a type has changed its `version` or `state_size`, this warns and runs from the start to the
 * saved time instead, without repeating notes. Like any run that can pause short of it, as the
 * summary then says. It fails if events had been injected. */
PDES_API pdes_status pdes_sim_restore(pdes_sim *sim, const pdes_checkpoint *checkpoint);

/* In a `carry` handler, for an LP that runs a simulation of its own on a NULL world: saves that, or
 * restores it into one that has just been created. A failure is the LP's. */
PDES_API void pdes_carry_sim(pdes_lp *lp, pdes_sim *sim);

#ifdef __cplusplus
}
#endif

#endif
