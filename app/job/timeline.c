/* The timeline in the Chrome trace event format, which Perfetto opens: a track for each rank. */
#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "job/job.h"
#include "text/json_writer.h"
#include "text/text.h"

struct timeline {
    struct json_writer json;
    uint32_t rank; /* of the last span */
};

/* Viewers count whole nanoseconds. Rounding both ends alike keeps neighbours from overlapping. */
static double nanoseconds(double seconds)
{
    return round(seconds * 1e9);
}

/* In microseconds. Some viewers work the end out as a double, and nest the next span inside this
 * one if that is a last bit too high. So it falls short by a few of those bits. */
static double duration_of(const pdes_span *span)
{
    const double begin = nanoseconds(span->begin), end = nanoseconds(span->end);
    return fmax(end - begin - 4 * DBL_EPSILON * end, 0) / 1000;
}

static void begin_record(struct json_writer *json, const char *name, const char *phase,
                         uint32_t rank)
{
    json_begin(json, NULL, '{', JSON_ONE_LINE);
    json_put_text(json, "name", name);
    json_put_text(json, "ph", phase);
    json_put_count(json, "pid", 1);
    /* Thread 0 is the idle task to Perfetto. */
    json_put_count(json, "tid", (uint64_t)rank + 1);
}

static void name_track(struct json_writer *json, uint32_t rank)
{
    char name[sizeof "rank 4294967295"];
    snprintf(name, sizeof name, "rank %" PRIu32, rank);
    begin_record(json, "thread_name", "M", rank);
    json_begin(json, "args", '{', JSON_ONE_LINE);
    json_put_text(json, "name", name);
    json_end(json, '}');
    json_end(json, '}');
}

static void write_span(const pdes_span *span, void *context)
{
    static const char *const kinds[] = {
        [PDES_SPAN_EVENT] = "event", [PDES_SPAN_NULL] = "null", [PDES_SPAN_WAIT] = "wait"};
    struct timeline *const timeline = context;
    struct json_writer *const json = &timeline->json;
    if (span->rank != timeline->rank)
        name_track(json, span->rank);
    timeline->rank = span->rank;

    begin_record(json, *span->name ? span->name : kinds[span->kind], "X", span->rank);
    json_put_text(json, "cat", kinds[span->kind]);
    json_put_number(json, "ts", nanoseconds(span->begin) / 1000);
    json_put_number(json, "dur", duration_of(span));
    json_begin(json, "args", '{', JSON_ONE_LINE);
    json_put_number(json, "time", span->time);
    if (span->peer != PDES_NONE)
        json_put_count(json, "peer", span->peer);
    json_end(json, '}');
    json_end(json, '}');
}

void job_write_timeline(pdes_app *app, FILE *stream)
{
    struct timeline timeline = {.json.stream = stream, .rank = PDES_NONE};
    struct json_writer *const json = &timeline.json;
    if (stream) {
        json_begin(json, NULL, '{', JSON_SPREAD);
        json_put_text(json, "displayTimeUnit", "ns");
        json_begin(json, "traceEvents", '[', JSON_SPREAD);
    }
    uint64_t dropped = 0;
    const pdes_status status =
        pdes_sim_trace_to(app->sim, PDES_TO_RANK_0, write_span, &timeline, &dropped);
    if (stream) {
        json_end(json, ']');
        json_begin(json, "otherData", '{', JSON_ONE_LINE);
        json_put_count(json, "dropped", dropped);
        json_end(json, '}');
        json_end(json, '}');
    }

    app->traced = status == PDES_OK && !json->out_of_memory;
    if (status == PDES_NO_MEMORY || json->out_of_memory)
        job_out_of_memory(app);
    else if (status != PDES_OK)
        pdes_app_fail(app, status, "cannot gather the trace: %s", pdes_sim_error(app->sim));
    else if (stream && dropped > 0)
        text_warn(app->request->program,
                  "the trace ends early: %" PRIu64 " spans beyond --trace-limit %" PRIu64
                  " for each rank were dropped",
                  dropped, app->request->options.trace_limit);
}
