/* The keys that stand for traits. */
#include "queueing/files/writer/writer.h"

enum shape { AMOUNT, TIMES, CHOICE, OWN };

static const struct {
    const char *key;
    enum shape shape;
    const char *choices[2];
} forms[] = {
    [NETWORK_HOLDS] = {"holds", OWN, {0}},
    [NETWORK_PATIENCE] = {"patience", TIMES, {0}},
    [NETWORK_BALKING] = {"balk", OWN, {0}},
    [NETWORK_BALKS_BY_PRIORITY] = {"balk-counts", CHOICE, {"all", "ahead"}},
    [NETWORK_TARGET] = {"target", AMOUNT, {0}},
    [NETWORK_TAKES] = {"takes", AMOUNT, {0}},
    [NETWORK_LIMIT] = {"limit", AMOUNT, {0}},
    [NETWORK_TURNS_AWAY] = {"when-full", CHOICE, {"wait", "drop"}},
    [NETWORK_RATES] = {"rate", OWN, {0}},
    [NETWORK_BATCH] = {"batch", OWN, {0}},
    [NETWORK_QUOTA] = {"jobs", AMOUNT, {0}},
    [NETWORK_CLOSING] = {"until", AMOUNT, {0}},
    [NETWORK_RUNS_AHEAD] = {"when-blocked", CHOICE, {"pause", "run-ahead"}},
    [NETWORK_WEIGHT] = {"weight", AMOUNT, {0}},
    [NETWORK_QUORUM] = {"quorum", AMOUNT, {0}},
    [NETWORK_SUBSET] = {"choose", TIMES, {0}},
    [NETWORK_LOAD_LEVEL] = {"service-at-load", OWN, {0}},
    [NETWORK_UNITS] = {"units", AMOUNT, {0}},
    [NETWORK_SHIFTS] = {"servers", OWN, {0}},
    [NETWORK_UPTIME] = {"uptime", TIMES, {0}},
    [NETWORK_REPAIR] = {"repair", TIMES, {0}},
    [NETWORK_FAILS_TOGETHER] = {"together", CHOICE, {"no", "yes"}},
    [NETWORK_BLOCKED_OUTSIDE] = {"blocked-jobs", CHOICE, {"inside", "outside"}},
    [NETWORK_INTERRUPTS_NEWEST] = {"interrupt", CHOICE, {"oldest", "newest"}},
};

/* Of more steps than this, each gets a line. */
enum { FEW = 6 };

static void write_steps(struct writer *writer, const char *key, const struct curve *curve)
{
    emit_mapping(writer, key, curve->count > FEW ? SPREAD : ONE_LINE);
    for (uint32_t i = 0; i < curve->count; i++) {
        emit_number(writer, NULL, curve->steps[i].from);
        emit_number(writer, NULL, curve->steps[i].value);
    }
    emit_mapping_end(writer);
}

static void write_schedule(struct writer *writer, const char *key, const struct curve *curve,
                           bool of_arrivals)
{
    emit_mapping(writer, key, SPREAD);
    write_steps(writer, "from", curve);
    if (curve->cycle > 0)
        emit_number(writer, "repeat", curve->cycle);
    if (of_arrivals)
        emit_word(writer, "scale", WRITER_LOAD);
    emit_mapping_end(writer);
}

static void write_batch(struct writer *writer, const char *key, const struct network_trait *trait)
{
    const struct curve *const sizes =
        trait->part == PDES_NONE ? NULL : &writer->network->curves[trait->part];
    if (sizes && sizes->count == 1) {
        emit_number(writer, key, sizes->steps[0].value);
        return;
    }
    emit_mapping(writer, key, ONE_LINE);
    if (!sizes)
        emit_number(writer, "geometric", trait->value);
    for (uint32_t i = 0; sizes && i < sizes->count; i++) {
        emit_number(writer, NULL, sizes->steps[i].value);
        emit_number(writer, NULL,
                    shortest_addend(sizes->steps[i].from,
                                    i + 1 < sizes->count ? sizes->steps[i + 1].from : 1));
    }
    emit_mapping_end(writer);
}

static void write_own(struct writer *writer, const struct network_trait *traits, uint32_t count)
{
    const struct network *const network = writer->network;
    const char *const key = forms[traits->kind].key;
    switch (traits->kind) {
    case NETWORK_HOLDS:
        emit_list(writer, key, ONE_LINE);
        for (uint32_t i = 0; i < count && traits[i].part != PDES_NONE; i++)
            emit_name(writer, NULL, network->stations[traits[i].part].name);
        emit_list_end(writer);
        break;
    case NETWORK_LOAD_LEVEL:
        emit_mapping(writer, key, SPREAD);
        for (uint32_t i = 0; i < count; i++) {
            emit_number(writer, NULL, traits[i].value);
            write_distribution(writer, NULL, traits[i].part, false);
        }
        emit_mapping_end(writer);
        break;
    case NETWORK_BALKING:
        write_steps(writer, key, &network->curves[traits->part]);
        break;
    case NETWORK_BATCH:
        write_batch(writer, key, traits);
        break;
    default:
        write_schedule(writer,
                       network->stations[traits->station].kind == NETWORK_POOL
                           ? forms[NETWORK_UNITS].key
                           : key,
                       &network->curves[traits->part], traits->kind == NETWORK_RATES);
    }
}

/* The traits of breakdowns follow each other, and share a mapping. */
static void write_kind(struct writer *writer, const struct network_trait *traits, uint32_t count)
{
    const enum network_trait_kind kind = traits->kind;
    if (kind == NETWORK_UPTIME)
        emit_mapping(writer, "breakdowns", SPREAD);
    if (forms[kind].shape == AMOUNT)
        emit_number(writer, forms[kind].key, traits->value);
    else if (forms[kind].shape == TIMES)
        write_distribution(writer, forms[kind].key, traits->part, false);
    else if (forms[kind].shape == CHOICE)
        emit_word(writer, forms[kind].key, forms[kind].choices[traits->value != 0]);
    else
        write_own(writer, traits, count);
    if (kind == (network_has_trait(writer->network, traits->station, NETWORK_FAILS_TOGETHER)
                     ? NETWORK_FAILS_TOGETHER
                     : NETWORK_REPAIR))
        emit_mapping_end(writer);
}

void write_traits(struct writer *writer, uint32_t station, uint32_t job_class)
{
    const struct network_visit visit = {station, .job_class = job_class};
    for (size_t kind = 0; kind < sizeof forms / sizeof *forms; kind++) {
        const struct network_span span =
            network_traits_of(writer->network, &visit, (enum network_trait_kind)kind);
        if (span.count > 0 && writer->network->traits[span.first].job_class == job_class)
            write_kind(writer, &writer->network->traits[span.first], span.count);
    }
}

void write_periods(struct writer *writer)
{
    const struct network_periods *const periods = &writer->network->periods;
    if (periods->length == 0 && periods->end == 0)
        return;
    emit_mapping(writer, "periods", ONE_LINE);
    if (periods->length > 0)
        emit_number(writer, "every", periods->length);
    if (periods->end > 0)
        emit_number(writer, "until", periods->end);
    emit_mapping_end(writer);
}
