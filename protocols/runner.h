/* Running an experiment's observers, on threads and on ranks. */
#ifndef PERCEPT_PROTOCOLS_RUNNER_H
#define PERCEPT_PROTOCOLS_RUNNER_H

#include "core/numerics.h"
#include "protocols/storage/folder.h"

/* Processes that run one experiment together, and all see its folder. Zeros stand for a process by itself. */
typedef struct {
    int rank, size;
    bool strangers; /* a launcher started other processes too, which MPI does not join */
    /* Waits for all ranks, and gives each the first failure among them. */
    percept_status (*agree)(percept_status status, percept_error *err);
    /* Gives every rank the sums of all ranks' values. */
    void (*add_up)(double *values, int count);
} pc_team;

/* The status of a step that all ranks have taken. */
static inline percept_status pc_team_agree(pc_team team, percept_status status, percept_error *err) {
    return team.agree ? team.agree(status, err) : status;
}

/* Refuses on all ranks, unless they have the same hash of what is named. */
percept_status pc_team_check_same(pc_team team, uint64_t hash, const char *what, percept_error *err);

typedef struct {
    pc_sink *sink;       /* NULL writes nothing; only a folder can be resumed or shared out, or keep saved observers */
    pc_results *results; /* if set, without a folder: is given the results, and no report is made */
    int threads;         /* 0 for one on each core */
    bool resume, force;
    pc_cancel cancel;
    pc_shard shard;
    pc_team team;
    /* Optional. Called by one thread at a time, with this process's observers. While the learner prepares, `done` is
     * -1. */
    void (*progress)(void *context, int done, int total);
    /* Optional. Called on rank 0 before any training, with the lines of warning if there are any. */
    void (*warn)(void *context, const char *lines);
    /* Optional. Called on rank 0, in work of many runs, with a line on how far that has come. */
    void (*announce)(void *context, const char *line);
    void *context;
} pc_run_options;

/* Does only the checks that a run starts with, which settle the level's unit and the fingerprint of the inputs. */
percept_status pc_run_check(pc_experiment *experiment, const char *folder, pc_arena *arena, percept_error *err);

/* Runs whatever the journal lacks. Then rank 0 of a whole run writes the tables and the report. */
percept_status pc_run(pc_experiment *experiment, const pc_run_options *options, pc_arena *arena, pc_outcome *outcome,
                      percept_error *err);

#endif
