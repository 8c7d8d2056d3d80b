/* Turns the records of the ranges into results and the profile. */
#ifndef WCID_FINDINGS_H
#define WCID_FINDINGS_H

#include "support/app.h"
#include "wcid/range.h"

/* In `measure`. */
void report_findings(pdes_app *app, const struct study *study,
                     const struct wcid_parameters *parameters);

#endif
