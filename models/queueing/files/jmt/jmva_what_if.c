/* The what-if analysis of a JMVA file: one step of it, as a change to the loads or the demands. */
#include <strings.h>

#include "queueing/files/jmt/jmva.h"

static void vary_mix(struct jmva_model *model, const struct element *what_if)
{
    const struct network *const network = model->file.reader->network;
    const uint32_t own = model->varied_class;
    uint32_t other = PDES_NONE, others = 0;
    for (uint32_t i = 0; i < network->class_count; i++) {
        if (network->classes[i].closed && i != own) {
            other = i;
            others++;
        }
    }
    if (others != 1 || own == PDES_NONE || !network->classes[own].closed || model->value > 1) {
        reader_fail(model->file.reader, what_if->line,
                    "a what-if analysis of the population mix needs two closed classes, and shares "
                    "up to 1");
        return;
    }
    const double total = model->loads[own] + model->loads[other];
    model->loads[own] = total * model->value;
    model->loads[other] = total - model->loads[own];
}

/* A value is that of one class, or a factor for all. */
void jmva_vary(struct jmva_model *model, const struct element *what_if)
{
    struct jmt_file *const file = &model->file;
    const struct network *const network = file->reader->network;
    const char *const type = xml_attribute(what_if, "type"), *const whose = xml_attribute(
                                                                 what_if, "className");
    struct jmt_step step = {.whose = *whose ? whose : NULL};
    for (const char *list = xml_attribute(what_if, "values"); list && reader_ok(file->reader);) {
        const double value = jmva_take_amount(model, what_if, "a what-if value", &list);
        if (step.steps++ == file->reader->request->step)
            step.value = model->value = value;
        if (step.steps > INQUIRY_MAX_STEPS)
            reader_fail(file->reader, what_if->line, "a what-if analysis can have at most %d steps",
                        INQUIRY_MAX_STEPS);
    }
    model->varied_class = *whose ? jmt_job_class(file, what_if, whose) : PDES_NONE;
    const bool closed = strcasecmp(type, "Customer Numbers") == 0;
    if (strcasecmp(type, "Service Demands") == 0) {
        step.what = *whose ? "service demand" : "factor on the service demands";
        step.where = xml_attribute(what_if, "stationName");
        model->varied_station = jmt_station(file, what_if, step.where);
    } else if (strcasecmp(type, "Population Mix") == 0) {
        step.what = "share";
        vary_mix(model, what_if);
    } else if (closed || strcasecmp(type, "Arrival Rates") == 0) {
        const char *const names[2][2] = {{"arrival rate", "factor on the arrival rates"},
                                         {"customers", "factor on the customers"}};
        step.what = names[closed][!*whose];
        for (uint32_t i = 0; i < network->class_count; i++)
            if (network->classes[i].closed == closed && (!*whose || i == model->varied_class))
                model->loads[i] = step.value * (*whose ? 1 : model->loads[i]);
    } else {
        jmt_refuse(file, what_if, "this what-if analysis", type);
        return;
    }
    jmt_describe_step(file->reader, step);
}
