/* A run folder's life: claimed, filled through its journal, then finished with tables and a report. */
#ifndef PERCEPT_PROTOCOLS_STORAGE_FOLDER_H
#define PERCEPT_PROTOCOLS_STORAGE_FOLDER_H

#include "protocols/storage/journal.h"
#include "protocols/storage/run_file.h"
#include "results/reports/report.h"

/* Locks the folder until the arena is freed, and writes its experiment.yaml. One that holds anything is refused, unless
 * `resume` is set and it holds this run, or `force` is set; that removes the files that an earlier run wrote,
 * and no others. Another file in the way of the run's own is refused before anything is removed. */
percept_status pc_folder_claim(const char *folder, const pc_experiment *experiment, pc_shard shard, bool resume,
                               bool force, pc_arena *arena, percept_error *err);

/* For any other command's results: creates and locks the folder, which must be empty unless `force` is set, and opens
 * its ledger. */
percept_status pc_folder_claim_for_results(const char *folder, bool force, pc_arena *arena, pc_ledger *ledger,
                                           percept_error *err);

/* True once the tables are written. */
bool pc_folder_is_finished(const char *folder, pc_arena *arena);

/* Writes the tables and the report from the records of all jobs, and then removes the journal. */
percept_status pc_folder_finish(const char *folder, const pc_experiment *experiment, const pc_journal_entry *entries,
                                pc_outcome *outcome, percept_error *err);

/* The same for a run whose tables are written, from those. */
percept_status pc_folder_report(const char *folder, const pc_study *study, pc_outcome *outcome, percept_error *err);

/* Joins the folders of all of a run's shards into a finished run. */
percept_status pc_merge(pc_names shards, const char *folder, bool force, pc_arena *arena, pc_outcome *outcome,
                        percept_error *err);

/* True if `path` is `folder` or lies inside it. */
bool pc_path_is_within(const char *path, const char *folder);

#endif
