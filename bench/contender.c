#include "contender.h"

#include <dirent.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cores.h"
#include "launch.h"
#include "process.h"

#define TUNING_SHARE 0.25
/* The exit status of hosts.sh where it cannot make hosts. */
enum { NOT_PERMITTED = 77 };

static struct sample sample_of(double events, double hops, double seconds, double peak_rss_kib)
{
    return (struct sample){{[RATE] = events / seconds * 1e-6,
                            [EVENT_TIME] = seconds / events * 1e9,
                            [HOP_TIME] = hops > 0 ? seconds / hops * 1e9 : NAN,
                            [MEMORY] = peak_rss_kib * 1024e-6,
                            [SETUP_TIME] = NAN,
                            [VIRTUAL_TIME] = NAN,
                            [SAVE_TIME] = NAN,
                            [RESTORE_TIME] = NAN,
                            [FIRST_HALF] = NAN,
                            [SECOND_HALF] = NAN,
                            [CHANNELS] = NAN},
                           .seconds = seconds,
                           .digest = ""};
}

/* On the disk of the results. */
static const char *checkpoint_folder(struct bench *bench)
{
    return bench_format(bench, "%s/.speed-checkpoint", bench->settings.out);
}

static struct words pdes_command(struct bench *bench, const struct contender *contender,
                                 double length)
{
    const struct speed_run *const run = contender->run;
    const struct phold *const phold = run->phold;
    const int named = phold ? 0 : (int)strcspn(run->model, " ");
    const char *const model = phold ? "phold" : bench_format(bench, "%.*s", named, run->model);
    struct words command = {0};
    if (run->program == PROGRAM_HOSTS) {
        words_add(bench, &command, contender->path);
        words_add(bench, &command, bench_format(bench, "%u", run->ranks));
    }
    process_launch_on(bench, &command, run->ranks);
    words_add(bench, &command,
              run->program == PROGRAM_HOSTS ? bench->settings.pdes : contender->path);
    launch_add_model(bench, &command,
                     contender->file ? contender->file
                     : *model        ? model
                                     : NULL,
                     contender->time_limit);
    if (phold)
        words_split(bench, &command,
                    bench_format(bench, "--lps %u --events %u --remote %g --lookahead %g",
                                 phold->lps, phold->events, phold->remote, phold->lookahead));
    words_split(bench, &command,
                bench_format(bench, "%s %s --until %g", run->model + named, run->manner, length));
    if (run->checkpointed) {
        words_add(bench, &command, "--checkpoint");
        words_add(bench, &command, checkpoint_folder(bench));
    }
    return command;
}

static double result_named(const struct launch *launch, const char *measure)
{
    const json_t *const rows = launch_results(launch);
    for (size_t i = 0; i < json_array_size(rows); i++)
        if (strcmp(member_text(json_array_get(rows, i), "measure"), measure) == 0)
            return member_number(json_array_get(rows, i), "mean");
    return NAN;
}

static const char *measure_pdes(struct bench *bench, const struct contender *contender,
                                double length, struct sample *sample)
{
    const struct words command = pdes_command(bench, contender, length);
    struct launch launch;
    launch_run(bench, &launch, &command, contender->time_limit);
    const json_t *const ranks = launch_ranks(&launch);
    double peak = NAN;
    for (size_t rank = 0; rank < json_array_size(ranks); rank++)
        peak = fmax(peak, member_number(json_array_get(ranks, rank), "peak_rss_kib"));
    *sample = sample_of(launch_figure(&launch, "events"), launch_figure(&launch, "remote_events"),
                        launch_figure(&launch, "seconds"), peak);
    sample->of[SETUP_TIME] = launch_figure(&launch, "setup_seconds");
    sample->of[VIRTUAL_TIME] = launch_figure(&launch, "virtual_time");
    sample->of[SAVE_TIME] = launch_figure(&launch, "save_seconds");
    sample->of[RESTORE_TIME] = launch_figure(&launch, "restore_seconds");
    sample->of[FIRST_HALF] = launch_figure(&launch, "first_half_seconds");
    sample->of[SECOND_HALF] = launch_figure(&launch, "second_half_seconds");
    sample->of[CHANNELS] = result_named(&launch, "channels") / contender->run->ranks;
    sample->digest = bench_format(bench, "%s", member_text(launch.report, "digest"));
    if (launch.outcome == LAUNCH_CUT_OFF)
        sample->outcome = SAMPLE_CUT_OFF;
    if (contender->run->program == PROGRAM_HOSTS && launch.status == NOT_PERMITTED)
        sample->outcome = SAMPLE_NOT_PERMITTED;
    launch_release(&launch);
    return launch.complaint;
}

static void remove_checkpoint(struct bench *bench)
{
    const char *const folder = checkpoint_folder(bench);
    DIR *const listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        unlinkat(dirfd(listing), entry->d_name, 0);
    closedir(listing);
    rmdir(folder);
}

static const char *measure_checkpointed(struct bench *bench, const struct contender *contender,
                                        double length, struct sample *sample)
{
    struct sample again = *sample;
    remove_checkpoint(bench);
    const char *complaint = measure_pdes(bench, contender, length, sample);
    if (!complaint)
        complaint = measure_pdes(bench, contender, length, &again);
    remove_checkpoint(bench);
    sample->of[RESTORE_TIME] = again.of[RESTORE_TIME];
    sample->of[MEMORY] = fmax(sample->of[MEMORY], again.of[MEMORY]);
    if (!complaint && strcmp(sample->digest, again.digest) != 0)
        complaint = "it has another digest when it is restored";
    return complaint;
}

static const char *measure_confined(struct bench *bench, const struct contender *contender,
                                    double length, struct sample *sample)
{
    const unsigned busy = contender->run->busy_core;
    struct confinement confinement;
    const char *complaint =
        cores_confine(&confinement) ? NULL : "cannot confine it to two processors";
    const pid_t occupant = busy > 0 && !complaint ? cores_occupy(busy, contender->time_limit) : 0;
    if (occupant < 0)
        complaint = "cannot start a busy process beside it";
    if (!complaint)
        complaint = measure_pdes(bench, contender, length, sample);
    cores_vacate(occupant);
    cores_release(&confinement);
    return complaint;
}

static const char *peer_arguments(struct bench *bench, const struct contender *contender,
                                  double length)
{
    const struct speed_run *const run = contender->run;
    const struct phold *const phold = run->phold;
    if (run->program == PROGRAM_PART)
        return "";
    if (run->program == PROGRAM_PINGPONG)
        return bench_format(bench, "%g", length);
    if (run->program == PROGRAM_NS3)
        return bench_format(bench, "%u %u %g %g %g", phold->lps, phold->events, phold->remote,
                            phold->lookahead, length);
    /* ROSS counts LPs for each rank, and --synch=2 is its conservative mode. */
    return bench_format(bench,
                        "--synch=2 --nlp=%u --start-events=%u --remote=%g --lookahead=%g --mean=1 "
                        "--end=%g %s",
                        phold->lps / run->ranks, phold->events, phold->remote, phold->lookahead,
                        length, contender->settings);
}

static double number_after(const char *text, const char *label)
{
    const char *const found = strstr(text, label);
    return found ? strtod(found + strlen(label), NULL) : NAN;
}

static const char *measure_peer(struct bench *bench, const struct contender *contender,
                                double length, struct sample *sample)
{
    const enum program program = contender->run->program;
    struct process process = {.folder = contender->folder, .time_limit = contender->time_limit};
    process_launch_on(bench, &process.command, contender->run->ranks);
    words_add(bench, &process.command, contender->path);
    words_split(bench, &process.command, peer_arguments(bench, contender, length));

    const bool ran = process_run(bench, &process);
    const bool succeeded = ran && process_succeeded(&process);
    const char *const text = succeeded ? process.output : "";
    const bool ross = program == PROGRAM_ROSS;
    const double events = number_after(text, ross ? "Net Events Processed" : "events");
    const double seconds = ross ? events / number_after(text, "Event Rate (events/sec)")
                                : number_after(text, "seconds");
    const bool pingpong = program == PROGRAM_PINGPONG;
    *sample = sample_of(events, pingpong ? events : 0, seconds, process.peak_rss_kib);
    if (program == PROGRAM_PART) {
        *sample = sample_of(NAN, 0, seconds, number_after(text, "peak_kib"));
        sample->of[SETUP_TIME] = seconds;
    }
    const char *const complaint = ran && !succeeded ? process_complaint(bench, &process) : NULL;
    process_release(&process);
    return complaint;
}

const char *contender_measure(struct bench *bench, const struct contender *contender, double scale,
                              struct sample *sample)
{
    /* An event makes the next one a unit of time later, on average. Less would measure nothing. */
    const double length = fmax(contender->run->length * scale, 1.5);
    const enum program program = contender->run->program;
    const char *complaint = NULL;
    *sample = sample_of(NAN, NAN, NAN, NAN);
    if (program > PROGRAM_PHASES)
        complaint = measure_peer(bench, contender, length, sample);
    else if (contender->run->checkpointed)
        complaint = measure_checkpointed(bench, contender, length, sample);
    else if (contender->run->ranks > CORES || contender->run->busy_core > 0)
        complaint = measure_confined(bench, contender, length, sample);
    else
        complaint = measure_pdes(bench, contender, length, sample);
    if (complaint)
        return complaint;

    if (program == PROGRAM_PART && isnan(sample->of[SETUP_TIME] + sample->of[MEMORY]))
        return "it reported no time and memory";
    if (program != PROGRAM_PART && !(sample->of[RATE] > 0 && isfinite(sample->of[RATE])))
        return "it reported no event rate";
    sample->outcome = SAMPLE_TAKEN;
    return NULL;
}

const char *contender_tune_ross(struct bench *bench, struct contender *contender, double scale,
                                const struct words *paths)
{
    /* From wide windows, which like long batches, to narrow ones, which like frequent reductions.
     */
    static const char *const settings[] = {
        "--batch=64 --gvt-interval=16",
        "--batch=256 --gvt-interval=4 --read-buffer=64",
        "--batch=16 --gvt-interval=4",
        "--batch=1024 --gvt-interval=1",
    };
    const size_t count = sizeof settings / sizeof *settings;
    const char *complaint = NULL;
    double best = 0;
    for (size_t i = 0; i < paths->count * count && bench_ok(bench); i++) {
        struct contender candidate = *contender;
        candidate.path = paths->items[i / count];
        candidate.settings = settings[i % count];
        struct sample sample;
        complaint = contender_measure(bench, &candidate, scale * TUNING_SHARE, &sample);
        if (!complaint && sample.of[RATE] > best) {
            best = sample.of[RATE];
            *contender = candidate;
        }
    }
    return best > 0 ? NULL : complaint;
}
