/* The measures that a JMT file asks for, by JMT's definitions. */
#ifndef QUEUEING_RESULTS_ASKED_H
#define QUEUEING_RESULTS_ASKED_H

#include "queueing/description/network.h"
#include "queueing/files/inquiry.h"
#include "support/app.h"

/* In `conclude` or `solve`: works them out from the rows in hand, and gives them to the app. */
void asked_answer(pdes_app *app, const struct network *network, const struct inquiry *inquiry);

#endif
