/* Parameters of JMT sections, and the words in which features are refused. */
#include <math.h>
#include <string.h>
#include <strings.h>

#include "queueing/files/file_text.h"
#include "queueing/files/jmt/jmt.h"

/* Parts of JMT's names. The first that occurs counts. */
static const struct {
    const char *part, *feature;
} features[] = {
    {"Storage", "a Petri net place"},
    {"Enabling", "a Petri net transition"},
    {"Semaphore", "a semaphore"},
    {"Cache", "a cache"},
    {"Polling", "a polling server"},
    {"Switchover", "switchover times"},
    {"setUp", "setup times"},
    {"delayOff", "setup times"},
    {"Vacation", "server vacations"},
    {"LoadDependentRouting", "load-dependent routing"},
    {"PSStrategy", "this kind of processor sharing"},
    {"PSServer", "this kind of processor sharing"},
    {"PSPriority", "processor sharing with priorities"},
    {"maxRunning", "limited processor sharing"},
    {"numberOfVisits", "several visits in one service"},
    {"Parallelism", "jobs that need several servers"},
    {"serverNames", "servers of several types"},
    {"ServerType", "servers of several types"},
    {"Compatibilities", "servers that refuse some classes"},
};

bool jmt_refuse(struct jmt_file *file, const struct element *element, const char *feature,
                const char *name)
{
    if (name)
        return reader_fail(file->reader, element->line, "cannot simulate %s (%.100s)", feature,
                           *name ? name : "unnamed");
    return reader_fail(file->reader, element->line, "cannot simulate %s", feature);
}

bool jmt_refuse_name(struct jmt_file *file, const struct element *element, const char *name)
{
    for (size_t i = 0; i < sizeof features / sizeof *features; i++)
        if (strcasestr(name, features[i].part))
            return jmt_refuse(file, element, features[i].feature, name);
    return jmt_refuse(file, element, "this feature of JMT", name);
}

const struct element *jmt_seek(const struct jmt_file *file, const struct element *element,
                               const char *name)
{
    return reader_ok(file->reader) ? xml_find(element, name) : NULL;
}

const char *jmt_class(const struct element *element)
{
    if (!element)
        return "";
    const char *const path =
        xml_attribute(element, xml_is(element, "section") ? "className" : "classPath");
    const char *const dot = strrchr(path, '.');
    return dot ? dot + 1 : path;
}

bool jmt_is(const struct element *element, const char *java_class)
{
    return strcasecmp(jmt_class(element), java_class) == 0;
}

bool jmt_is_called(const struct element *parameter, const char *name)
{
    return strcasecmp(xml_attribute(parameter, "name"), name) == 0;
}

const struct element *jmt_first(const struct element *parameter)
{
    return parameter ? xml_find(parameter->first, "subParameter") : NULL;
}

const struct element *jmt_next(const struct element *subparameter)
{
    return subparameter ? xml_find(subparameter->next, "subParameter") : NULL;
}

const char *jmt_value(const struct element *parameter)
{
    const struct element *const value = parameter ? xml_find(parameter->first, "value") : NULL;
    return value ? value->text : "";
}

double jmt_number(struct jmt_file *file, const struct element *element, const char *what,
                  const char *text)
{
    double value;
    if (file_text_to_number(text, &value))
        return value;
    const struct element *const holder = xml_find(element->first, "value");
    reader_fail(file->reader, (holder ? holder : element)->line, "%.40s is '%.40s', %s", what, text,
                file_text_has_decimal_comma(text) ? "with a decimal comma; write a point"
                                                  : "which is not a number");
    return NAN;
}

int32_t jmt_integer(struct jmt_file *file, const struct element *element, const char *what,
                    const char *text, int32_t low)
{
    const double value = jmt_number(file, element, what, text);
    if (value >= low && value <= INT32_MAX && value == floor(value))
        return (int32_t)value;
    reader_fail(file->reader, element->line,
                "%s must be a whole number from %d to %d, but is %.40s", what, low, INT32_MAX,
                text);
    return low;
}

uint32_t jmt_station(struct jmt_file *file, const struct element *element, const char *name)
{
    return names_require(file->reader, element->line, &file->station_names, "station", name,
                         strlen(name));
}

uint32_t jmt_job_class(struct jmt_file *file, const struct element *element, const char *name)
{
    return names_require(file->reader, element->line, &file->class_names, "class", name,
                         strlen(name));
}

/* An entry is for the <refClass> elements before it. Without any, entries are in the order of the
 * classes, and JMT ignores those beyond the last. */
bool jmt_by_class(struct jmt_file *file, const struct element *parameter,
                  const struct element **entries)
{
    const uint32_t classes = file->reader->network->class_count;
    for (uint32_t i = 0; i < classes; i++)
        entries[i] = NULL;
    const bool named = xml_find(parameter->first, "refClass");
    const struct element *label = parameter->first;
    uint32_t count = 0;
    for (const struct element *entry = jmt_first(parameter); entry && reader_ok(file->reader);
         entry = jmt_next(entry)) {
        if (!named && count < classes)
            entries[count++] = entry;
        for (; label != entry; label = label->next) {
            const uint32_t job_class =
                xml_is(label, "refClass") ? jmt_job_class(file, label, label->text) : PDES_NONE;
            if (job_class != PDES_NONE && entries[job_class])
                reader_fail(file->reader, label->line, "'%.80s' has two entries for class '%.80s'",
                            xml_attribute(parameter, "name"), label->text);
            if (job_class != PDES_NONE)
                entries[job_class] = entry;
        }
    }
    return reader_ok(file->reader);
}

const struct element *jmt_common_entry(struct jmt_file *file, const struct element *parameter,
                                       const char *feature)
{
    const struct element **const entries = file->by_class[0];
    const struct element *common = NULL;
    if (!parameter || !jmt_by_class(file, parameter, entries))
        return NULL;
    for (uint32_t i = 0; i < file->reader->network->class_count; i++) {
        common = common ? common : entries[i];
        if (entries[i] && (!jmt_is(entries[i], jmt_class(common)) ||
                           strcasecmp(jmt_value(entries[i]), jmt_value(common)) != 0))
            jmt_refuse(file, entries[i], feature, NULL);
    }
    return common;
}
