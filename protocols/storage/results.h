/* From the journal's records to a run's results, and their tables. */
#ifndef PERCEPT_PROTOCOLS_STORAGE_RESULTS_H
#define PERCEPT_PROTOCOLS_STORAGE_RESULTS_H

#include "protocols/experiment/experiment.h"
#include "protocols/storage/journal.h"
#include "results/reports/report.h"

/* Fills in the data and the samples from the records of all jobs and, unless the sink is NULL, writes their tables. */
percept_status pc_results_collect(const pc_experiment *experiment, const pc_journal_entry *entries, pc_sink *sink,
                                  pc_arena *arena, pc_results *results, percept_error *err);

#endif
