/* Pictures of what an observer sees, for the report. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_SAMPLES_H
#define PERCEPT_PROTOCOLS_TRIALS_SAMPLES_H

#include "protocols/trials/observer.h"
#include "results/reports/report.h"

/* Records pictures of each condition's stimuli and inputs. */
percept_status pc_record_samples(pc_observer *observer, pc_arena *work, percept_error *err);

/* The pc_illustrator that shows them. */
percept_status pc_illustrate_samples(const pc_illustrating *report, percept_error *err);

#endif
