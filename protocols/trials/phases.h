/* Taking one observer through its group's phases and tests. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_PHASES_H
#define PERCEPT_PROTOCOLS_TRIALS_PHASES_H

#include "protocols/trials/observer.h"

/* What a phase records with `record_every`. */
extern const pc_measure_info pc_reward_measures[];

/* Runs an observer that has only its plan, index, presenter, record and log, and fills the record. Weights that diverge
 * stop the observer, which the record then says; that is no failure. If the experiment saves observers, this one goes
 * under `folder`. */
percept_status pc_observer_run(pc_observer observer, const char *folder, percept_error *err);

#endif
