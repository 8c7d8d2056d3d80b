/* pdes-bench speed: choosing the cases, and running them in interleaved rounds. */
#include "speed.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "spread.h"

/* Added to the limit of a run that may crawl, for its start and for chance. */
#define SLACK_SECONDS 0.5

struct parameters {
    const char *cases;
    pdes_app_texts ross;
    const char *ns3;
    const char *baseline;
    uint64_t repeats;
    double scale;
    double time_limit;
};

#define FIELD(field) .offset = offsetof(struct parameters, field)
static const pdes_app_option options[] = {
    {"cases", "LIST",
     "only these cases: each a name, or parts of names such as grid or grid-virtual. Models: w1 w2 "
     "w3 w4 cqn ring random grid star ordered numbered dragonfly switches hub idle large equal far "
     "cancel million tandems channel part. Figures: ns3 ross baseline ranks mpi tcp crowded hop "
     "reductions window auto real virtual memory setup time queue fold balance cost choice "
     "disturbed",
     .type = PDES_APP_TEXT, FIELD(cases)},
    {"repeats", "N", "rounds of runs", "5", .type = PDES_APP_COUNT, .low = 1,
     .high = SPREAD_MAX_REPEATS, FIELD(repeats)},
    {"scale", "FACTOR", "makes every run this much longer", "1", .type = PDES_APP_REAL,
     .above_low = true, .high = 1e4, FIELD(scale)},
    {"ross", "PATH", "the phold program of ROSS; of several builds the fastest counts",
     .type = PDES_APP_TEXTS, FIELD(ross)},
    {"ns3", "PATH", "bench/ns3-phold of a build tree (default: that of this one)",
     .type = PDES_APP_TEXT, FIELD(ns3)},
    {"baseline", "PATH", "an earlier pdes, for its rates and digests", .type = PDES_APP_TEXT,
     FIELD(baseline)},
    {"time-limit", "SECONDS", "give a run up after this long", "120", .type = PDES_APP_REAL,
     .above_low = true, .high = 1e9, FIELD(time_limit)},
    {0},
};

struct entry *speed_entry(const struct speed *speed, const char *name)
{
    size_t index = 0;
    while (strcmp(speed->plan.runs[index].name, name) != 0)
        index++;
    return &speed->entries[index];
}

static bool has_part(const char *name, const char *part, size_t length)
{
    for (;; name++) {
        const size_t own = strcspn(name, "-");
        if (own == length && strncasecmp(name, part, length) == 0)
            return true;
        name += own;
        if (!*name)
            return false;
    }
}

static bool has_all_parts(const char *name, const char *parts)
{
    for (;; parts++) {
        const size_t length = strcspn(parts, "-");
        if (!has_part(name, parts, length))
            return false;
        parts += length;
        if (!*parts)
            return true;
    }
}

/* The case of this name, or else all that have its parts. False if there are none. */
static bool choose(struct speed *speed, const char *word)
{
    const struct speed_plan *const plan = &speed->plan;
    for (size_t i = 0; i < plan->case_count; i++)
        if (strcasecmp(plan->cases[i].name, word) == 0)
            return speed->chosen[i] = true;
    bool known = false;
    for (size_t i = 0; i < plan->case_count; i++)
        if (has_all_parts(plan->cases[i].name, word))
            known = speed->chosen[i] = true;
    return known;
}

static bool choose_cases(struct bench *bench, struct speed *speed, const char *list)
{
    struct words words = {0};
    if (list && !words_read_list(bench, &words, "cases", list))
        return false;
    for (size_t i = 0; i < speed->plan.case_count; i++)
        speed->chosen[i] = !list;
    for (size_t i = 0; i < words.count; i++)
        if (!choose(speed, words.items[i]))
            return bench_fail(bench, PDES_INVALID, "unknown case '%.200s'; --help lists them",
                              words.items[i]);
    return true;
}

/* Absolute, because ROSS runs in another folder. */
static const char *locate(struct bench *bench, const char *option, const char *path)
{
    char here[PATH_MAX];
    if (access(path, X_OK) == 0 && getcwd(here, sizeof here))
        return path[0] == '/' ? path : bench_format(bench, "%s/%s", here, path);
    bench_fail(bench, PDES_INVALID, "--%s: cannot run %.800s: %s", option, path, strerror(errno));
    return "";
}

static void find_model_file(struct bench *bench, struct entry *entry)
{
    const char *const model = entry->contender.run->model;
    const char *const name = bench_format(bench, "%.*s", (int)strcspn(model, " "), model);
    if (!strchr(name, '.'))
        return;
    entry->contender.file = bench_find_file(bench, bench_format(bench, "examples/%s", name),
                                            bench_format(bench, BENCH_MODELS "/%s", name), R_OK);
    if (!entry->contender.file)
        entry->absence = bench_format(bench, "no %s", name);
}

static void enter_runs(struct bench *bench, struct speed *speed, const struct parameters *given)
{
    const struct {
        const char *path, *absence;
    } programs[PROGRAMS] = {
        [PROGRAM_PDES] = {bench->settings.pdes, NULL},
        [PROGRAM_HOSTS] = {bench_find_file(bench, "scripts/hosts.sh", BENCH_HELPERS "/hosts.sh",
                                           X_OK),
                           "no hosts.sh"},
        [PROGRAM_BASELINE] = {given->baseline ? locate(bench, "baseline", given->baseline) : NULL,
                              "needs --baseline"},
        [PROGRAM_PHASES] = {bench_find_file(bench, "bench/phases", BENCH_HELPERS "/phases", X_OK),
                            "no phases"},
        [PROGRAM_NS3] = {given->ns3 ? locate(bench, "ns3", given->ns3)
                                    : bench_find_file(bench, "bench/ns3-phold", NULL, X_OK),
                         "needs --ns3"},
        [PROGRAM_ROSS] = {given->ross.count ? given->ross.items[0] : NULL, "needs --ross"},
        [PROGRAM_PINGPONG] = {bench_find_file(bench, "bench/pingpong", BENCH_HELPERS "/pingpong",
                                              X_OK),
                              "no pingpong"},
        [PROGRAM_PART] = {bench_find_file(bench, "bench/part", BENCH_HELPERS "/part", X_OK),
                          "no part"},
    };
    for (size_t i = 0; i < speed->plan.run_count; i++) {
        const struct speed_run *const run = &speed->plan.runs[i];
        const char *const path = programs[run->program].path;
        speed->entries[i] = (struct entry){
            .contender = {.run = run,
                          .path = path,
                          .folder = run->program == PROGRAM_ROSS ? bench->settings.out : NULL},
            .absence = path ? NULL : programs[run->program].absence,
            .samples = bench_allocate(bench, given->repeats, sizeof(struct sample)),
        };
        find_model_file(bench, &speed->entries[i]);
    }
}

static void want_runs_of(struct bench *bench, struct speed *speed, const struct speed_case *row)
{
    struct words names = {0};
    words_add(bench, &names, row->run);
    words_split(bench, &names, row->references);
    for (size_t i = 0; i < names.count && bench_ok(bench); i++) {
        struct entry *const entry = speed_entry(speed, names.items[i]);
        entry->wanted = !entry->absence;
    }
}

/* Only a first run is held to its pacer: a later one that is slow has been disturbed. */
static double time_limit_of(const struct speed *speed, const struct entry *entry, double longest)
{
    const struct speed_run *const run = entry->contender.run;
    const struct entry *const pacer = run->pacer ? speed_entry(speed, run->pacer) : NULL;
    if (!pacer || pacer->count == 0 || entry->count > 0)
        return longest;
    const struct sample *const pace = pacer->samples;
    return fmin(run->patience * pace->seconds + 2 * pace->of[SETUP_TIME] + SLACK_SECONDS, longest);
}

/* An earlier run of the same simulation that had another digest, or NULL. */
static const struct entry *dissenter(const struct speed *speed, const struct speed_run *run,
                                     const char *digest)
{
    for (size_t i = 0; i < speed->plan.run_count && *digest; i++) {
        const struct entry *const other = &speed->entries[i];
        const struct speed_run *const twin = other->contender.run;
        if (other->count > 0 && twin->length == run->length && twin->phold == run->phold &&
            strcmp(twin->model, run->model) == 0 && *other->samples->digest &&
            strcmp(other->samples->digest, digest) != 0)
            return other;
    }
    return NULL;
}

/* A run that fails or crawls is left out from then on, and the others go on. */
static void take_turn(struct bench *bench, const struct speed *speed, struct entry *entry,
                      const struct parameters *given, const struct words *ross)
{
    struct contender *const contender = &entry->contender;
    struct sample *const sample = &entry->samples[entry->count];
    const char *complaint = NULL;
    contender->time_limit = time_limit_of(speed, entry, given->time_limit);
    if (contender->run->program == PROGRAM_ROSS && entry->count == 0)
        complaint = contender_tune_ross(bench, contender, given->scale, ross);
    if (!complaint)
        complaint = contender_measure(bench, contender, given->scale, sample);
    if (!bench_ok(bench))
        return;

    const struct entry *const other =
        complaint ? NULL : dissenter(speed, contender->run, sample->digest);
    if (other)
        complaint = bench_format(bench, "its digest is %s, but that of %s is %s", sample->digest,
                                 other->contender.run->name, other->samples->digest);
    if (!complaint) {
        entry->count++;
    } else if (sample->outcome == SAMPLE_NOT_PERMITTED) {
        const char *const reason = strstr(complaint, "cannot make hosts");
        entry->absence = reason ? reason : complaint;
    } else if (sample->outcome == SAMPLE_CUT_OFF && contender->time_limit < given->time_limit) {
        entry->cut_off = true;
        entry->absence = "cut off";
    } else {
        entry->absence = "failed";
        bench_fail(bench, PDES_FAILED, "run %s: %s", contender->run->name, complaint);
        bench_defer_failure(bench);
    }
}

/* The runs that are made once have a last round to themselves. Some have reports that swell
 * pdes-bench, and the system would count that in the peak memory of any peer started later. */
static bool is_in_round(const struct entry *entry, size_t round, size_t repeats)
{
    return entry->wanted && entry->contender.run->once == (round == repeats);
}

static void run_rounds(struct bench *bench, const struct speed *speed,
                       const struct parameters *given, const struct words *ross)
{
    const size_t runs = speed->plan.run_count;
    const size_t turns = (given->repeats + 1) * runs;
    size_t total = 0;
    for (size_t i = 0; i < turns; i++)
        total += is_in_round(&speed->entries[i % runs], i / runs, given->repeats);
    for (size_t i = 0, done = 0; i < turns && bench_ok(bench); i++) {
        struct entry *const entry = &speed->entries[i % runs];
        if (!is_in_round(entry, i / runs, given->repeats))
            continue;
        bench_progress(bench, done++, total, entry->contender.run->name);
        if (!entry->absence)
            take_turn(bench, speed, entry, given, ross);
    }
    bench_progress(bench, 0, 0, NULL);
}

static bool run(struct bench *bench, const void *parameters, const pdes_app_texts *passed)
{
    (void)passed;
    const struct parameters *const given = parameters;
    struct words ross = {0};
    for (size_t i = 0; i < given->ross.count; i++)
        words_add(bench, &ross, locate(bench, "ross", given->ross.items[i]));
    struct speed speed = {.plan = speed_plan_make(bench)};
    speed.chosen = bench_allocate(bench, speed.plan.case_count, sizeof *speed.chosen);
    speed.entries = bench_allocate(bench, speed.plan.run_count, sizeof *speed.entries);
    if (!bench_ok(bench) || !choose_cases(bench, &speed, given->cases))
        return false;
    enter_runs(bench, &speed, given);
    for (size_t i = 0; i < speed.plan.case_count; i++)
        if (speed.chosen[i])
            want_runs_of(bench, &speed, &speed.plan.cases[i]);
    if (!bench_ok(bench) || !bench_prepare_folder(bench, "speed.csv"))
        return false;

    run_rounds(bench, &speed, given, &ross);
    bench_defer_failure(bench);
    /* A failure with nothing measured leaves the files of an earlier run alone. */
    bool worth_writing = bench->deferred_status == PDES_OK;
    for (size_t i = 0; i < speed.plan.run_count; i++)
        worth_writing |= speed.entries[i].count > 0;
    return worth_writing && speed_report(bench, &speed);
}

const struct bench_command speed_command = {
    .name = "speed",
    .synopsis = "speed [--cases LIST] [OPTION...] --out DIR",
    .description = "Measures pdes against ns-3, ROSS, itself and its targets.\n"
                   "Takes about twenty minutes, and needs two idle cores.",
    .options = options,
    .parameters_size = sizeof(struct parameters),
    .run = run,
};
