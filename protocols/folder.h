/* A run folder's life: claimed, filled through its journal, then finished with tables and a report. */
#ifndef PERCEPT_PROTOCOLS_FOLDER_H
#define PERCEPT_PROTOCOLS_FOLDER_H

#include "protocols/experiment.h"
#include "protocols/journal.h"
#include "results/report.h"

enum { PC_MAX_SHARDS = 100000 };

/* Shard `index` of `count`, from 1, takes every count-th job. Zeros stand for the whole run. */
typedef struct {
    int index, count;
} pc_shard;

/* Reads "I/N". */
bool pc_shard_parse(const char *text, pc_shard *shard);

static inline bool pc_shard_takes(pc_shard shard, int job) {
    return shard.count == 0 || job % shard.count == shard.index - 1;
}

/* What a folder's experiment.yaml says. */
typedef struct {
    pc_experiment experiment;
    pc_shard shard;
} pc_stored_run;

percept_status pc_folder_read(const char *folder, pc_arena *arena, pc_stored_run *run, percept_error *err);

/* True for the start of an experiment.yaml that a run wrote. */
bool pc_is_runs_file(const char *text);

/* Refuses, naming the first difference, unless the two are the same experiment on the same images and saved observers.
 * If only one has a fingerprint of those, the wanted experiment gets a warning. */
percept_status pc_experiments_match(const pc_experiment *stored, const pc_experiment *wanted, pc_arena *arena,
                                    percept_error *err);

/* Locks the folder until the arena is freed, and writes its experiment.yaml. One that holds anything is refused, unless
 * `resume` is set and it holds this run, or `force` is set; that removes the files that an earlier run wrote,
 * and no others. Another file in the way of the run's own is refused before anything is removed. */
percept_status pc_folder_claim(const char *folder, const pc_experiment *experiment, pc_shard shard, bool resume,
                               bool force, pc_arena *arena, percept_error *err);

/* True once the tables are written. */
bool pc_folder_is_finished(const char *folder, pc_arena *arena);

/* Writes the tables from the records of all jobs. */
percept_status pc_folder_write_tables(const char *folder, const pc_study *study, const pc_journal_entry *entries,
                                      percept_error *err);

/* Writes a finished run's report, and then removes its journal. */
percept_status pc_folder_report(const char *folder, const pc_study *study, pc_outcome *outcome, percept_error *err);

/* Joins the folders of all of a run's shards into a finished run. */
percept_status pc_merge(pc_names shards, const char *folder, bool force, pc_arena *arena, pc_outcome *outcome,
                        percept_error *err);

/* True if `path` is `folder` or lies inside it. */
bool pc_path_is_within(const char *path, const char *folder);

#endif
