/* A run folder's experiment.yaml: the whole experiment, under comments with its shard and fingerprints. */
#ifndef PERCEPT_PROTOCOLS_STORAGE_RUN_FILE_H
#define PERCEPT_PROTOCOLS_STORAGE_RUN_FILE_H

#include "core/files/ledger.h"
#include "protocols/experiment/experiment.h"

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

/* The file's text, or NULL. */
const char *pc_run_file_text(const pc_experiment *experiment, pc_shard shard, pc_arena *arena);

bool pc_run_file_is_from_a_run(const char *path);

/* Refuses a file in the way that the user has edited, unless it describes the new run; it then `stays`. */
percept_status pc_run_file_check_way(const pc_ledger *ledger, const pc_experiment *experiment, const char *new_file,
                                     bool *stays, percept_error *err);

#endif
