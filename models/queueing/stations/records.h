/* What a station reports. It works out its own results, and passes on raw statistics only where
 * they are merged into those of the system. */
#ifndef QUEUEING_STATIONS_RECORDS_H
#define QUEUEING_STATIONS_RECORDS_H

#include "queueing/stations/holding.h"
#include "queueing/stations/node.h"

/* In the order of the rows. */
enum measure {
    MEASURE_JOBS,
    MEASURE_WAITING,
    MEASURE_RESPONSE,
    MEASURE_WAIT,
    MEASURE_UTILIZATION,
    MEASURE_BLOCKED,
    MEASURE_THROUGHPUT,
    MEASURE_DROPS,
    MEASURE_P50,
    MEASURE_P95,
    MEASURE_P99,
    MEASURE_INSIDE,
    MEASURE_COUNT
};

/* A station reports all its shares before its summaries, which can so be judged as they come. */
enum record_kind {
    RECORD_SHARE,    /* for each class */
    RECORD_DROPS,    /* a pdes_tally, after the share of its class */
    RECORD_SYSTEM,   /* likewise, a struct passage, */
    RECORD_BINS,     /* and then the bins of its histogram */
    RECORD_SUMMARY,  /* for all classes together, and then for each that has a name */
    RECORD_TRAVEL,   /* for each link with a delay */
    RECORD_BLOCKAGE, /* for each job of a queue that cannot move until other queues do */
    RECORD_DETAIL,   /* see details.h */
    RECORD_CLAIM,    /* for each job that holds a pool and waits for this one */
    /* Of a watch: see findings.h. */
    RECORD_PRESENT,  /* a pdes_average, after the share of its class, */
    RECORD_FATES,    /* and likewise those in the system */
    RECORD_FINDINGS, /* for all classes together, and then for each that has a name */
    RECORD_PERIODS,  /* a watch's sums */
    RECORD_SYSTEM_PERIODS,
    RECORD_DRIVER /* an estimate for each of the driver's rows */
};

struct summary {
    pdes_estimate values[MEASURE_COUNT];
    uint32_t job_class; /* PDES_NONE for all together */
};

/* A class's part in the results of the system, and the evidence on its stability. */
struct share {
    struct levels levels;
    uint64_t arrivals;
    int64_t balance;
    double emptied;
    uint32_t visit;
    uint32_t waiting; /* for service, or for room elsewhere */
    uint32_t initial;
};

/* The mean number of jobs on a link, by Little's law. */
struct travel {
    pdes_estimate jobs;
    uint32_t job_class; /* in which they arrive */
};

struct blockage {
    double since;
    uint32_t target; /* a station */
};

struct open_claim {
    double since;
    uint64_t family;
    struct move move;
    uint32_t pool;
};

/* The `report` handler of every station, and the `sample` handler of queues, delays and pools. */
void records_report(pdes_lp *lp, const void *state);
void records_sample(pdes_lp *lp, const void *state);

/* Fills the response, its percentiles and the throughput. */
void summarise_passage(struct summary *summary, const struct passage *passage, double end);
/* The mean of a level, divided among `parts`. */
pdes_estimate summarise_level(const pdes_average *average, double end, double parts);

#endif
