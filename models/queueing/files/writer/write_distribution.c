/* Each distribution in the form whose parameters are its own values. */
#include <math.h>

#include "queueing/files/writer/writer.h"

static const struct form {
    const char *name;
    const char *keys[3]; /* of its values; of a list of pairs, of the two lists */
} forms[] = {
    [DISTRIBUTION_CONSTANT] = {"constant", {NULL}},
    [DISTRIBUTION_EXPONENTIAL] = {"exponential", {NULL}},
    [DISTRIBUTION_UNIFORM] = {"uniform", {"min", "max"}},
    [DISTRIBUTION_ERLANG] = {"erlang", {"phases", "mean"}},
    [DISTRIBUTION_HYPEREXPONENTIAL] = {"hyperexponential", {"probabilities", "means"}},
    [DISTRIBUTION_COXIAN] = {"coxian", {"exits", "means"}},
    [DISTRIBUTION_GAMMA] = {"gamma", {"shape", "scale"}},
    [DISTRIBUTION_LOGNORMAL] = {"lognormal", {"mu", "sigma"}},
    [DISTRIBUTION_WEIBULL] = {"weibull", {"shape", "scale"}},
    [DISTRIBUTION_PARETO] = {"pareto", {"shape", "scale"}},
    [DISTRIBUTION_REPLAY] = {"replay", {NULL}},
    [DISTRIBUTION_NORMAL] = {"normal", {"mean", "sd"}},
    [DISTRIBUTION_TRIANGULAR] = {"triangular", {"min", "mode", "max"}},
    [DISTRIBUTION_SAMPLE] = {"empirical", {NULL}},
    [DISTRIBUTION_DISCRETE] = {"empirical", {"probabilities", "values"}},
};

struct subject {
    struct writer *writer;
    const struct distribution *distribution;
    bool of_arrivals;
};

static void write_value(struct subject subject, const char *key, size_t index)
{
    const enum distribution_kind kind = subject.distribution->kind;
    const double *const values = subject.distribution->values;
    const char *rest = "";
    if (subject.of_arrivals && distribution_holds_time(kind, index))
        rest = " / " WRITER_LOAD;
    else if (subject.of_arrivals && kind == DISTRIBUTION_LOGNORMAL && index == 0)
        rest = " - log(" WRITER_LOAD ")";
    const bool summed = kind == DISTRIBUTION_DISCRETE && index % 2 == 0 && index > 0;
    emit_formula(subject.writer, key,
                 summed ? shortest_addend(values[index - 2], values[index]) : values[index], rest);
}

static void write_list(struct subject subject, const char *key, size_t first, size_t end,
                       size_t stride)
{
    emit_list(subject.writer, key, ONE_LINE);
    for (size_t i = first; i < end; i += stride)
        write_value(subject, NULL, i);
    emit_list_end(subject.writer);
}

static void write_parameters(struct subject subject)
{
    const enum distribution_kind kind = subject.distribution->kind;
    const size_t count = subject.distribution->count;
    const struct form *const form = &forms[kind];
    if (kind == DISTRIBUTION_REPLAY || kind == DISTRIBUTION_SAMPLE) {
        write_list(subject, form->name, 0, count, 1);
        return;
    }
    if (!form->keys[0]) {
        write_value(subject, form->name, 0);
        return;
    }
    emit_mapping(subject.writer, form->name, ONE_LINE);
    if (kind == DISTRIBUTION_HYPEREXPONENTIAL || kind == DISTRIBUTION_COXIAN ||
        kind == DISTRIBUTION_DISCRETE) {
        write_list(subject, form->keys[1], 1, count, 2);
        write_list(subject, form->keys[0], 0, kind == DISTRIBUTION_COXIAN ? count - 2 : count, 2);
    } else {
        for (size_t i = 0; i < count; i++)
            write_value(subject, form->keys[i], i);
    }
    emit_mapping_end(subject.writer);
}

void write_distribution(struct writer *writer, const char *key, uint32_t distribution,
                        bool of_arrivals)
{
    const struct distribution *const times = &writer->network->distributions[distribution];
    const struct subject subject = {writer, times, of_arrivals};
    const double rate = times->kind == DISTRIBUTION_EXPONENTIAL && times->shift == 0
                            ? shortest_rate(times->values[0])
                            : (double)NAN;
    if (of_arrivals && !isnan(rate)) {
        emit_formula(writer, "rate", rate, " * " WRITER_LOAD);
        return;
    }
    if (times->kind == DISTRIBUTION_CONSTANT && times->shift == 0) {
        write_value(subject, key, 0);
        return;
    }
    emit_mapping(writer, key, ONE_LINE);
    /* A mean such as 1/3 reads better as its rate. */
    if (!isnan(rate) && shortest_rate(rate) != times->values[0]) {
        emit_mapping(writer, forms[times->kind].name, ONE_LINE);
        emit_number(writer, "rate", rate);
        emit_mapping_end(writer);
    } else {
        write_parameters(subject);
    }
    if (times->shift > 0)
        emit_formula(writer, "shift", times->shift, of_arrivals ? " / " WRITER_LOAD : "");
    emit_mapping_end(writer);
}
