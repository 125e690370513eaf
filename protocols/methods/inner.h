/* What the methods that look inside the observer add to a report. */
#ifndef PERCEPT_PROTOCOLS_METHODS_INNER_H
#define PERCEPT_PROTOCOLS_METHODS_INNER_H

#include "results/reports/report.h"

percept_status pc_illustrate_reconstructions(const pc_illustrating *report, percept_error *err);

#endif
