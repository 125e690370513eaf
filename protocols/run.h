/* Running an experiment from a program, as `percept run` does. Public. */
#ifndef PERCEPT_PROTOCOLS_RUN_H
#define PERCEPT_PROTOCOLS_RUN_H

#include "core/status.h"

/* Runs a preset or an experiment file, and writes its tables and report into `folder`, which must be new, be empty or
 * hold this same run, which is then finished. `settings` is NULL, or a list of "KEY=VALUE" as after --set, such as
 * "observers=20", that ends with NULL. With 0 threads there is one on each core. */
percept_status percept_run(const char *experiment, const char *const *settings, const char *folder, int threads,
                           percept_error *err);

#endif
