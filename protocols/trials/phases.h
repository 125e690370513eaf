/* Taking one observer through its group's phases and tests. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_PHASES_H
#define PERCEPT_PROTOCOLS_TRIALS_PHASES_H

#include "protocols/trials/observer.h"

/* Runs observer `index` and fills the record. Weights that diverge stop the observer, which the record then says; that
 * is no failure. If the experiment saves observers, this one goes under `folder`. */
percept_status pc_observer_run(const pc_plan *plan, int index, const char *folder, pc_record *record,
                               percept_error *err);

#endif
