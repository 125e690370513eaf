/* percept run: one experiment, on simulated observers. */
#include "commands/run_options.h"

static const pc_option options[] = {
    {"out", "DIR", "the run folder to write"},
    {"model", "NAME|FILE.yaml", "a model in place of the experiment's own; 'percept list --models' names some"},
    PC_SAMPLE_OPTIONS,
    {"set", "KEY=VALUE", "change a setting; KEY is its path, or the end of it, and a VALUE such as x10 multiplies",
     true},
    {"vary", "KEY=V1,V2,..", "run the same observers with each value; several make a grid", true},
    {"only", "FACTOR=VALUE", "keep only these levels of a factor", true},
    {"engine", "features|pixels", "draw the Gabor bank's noise directly, or filter noisy images"},
    {"save-observers", NULL, "keep each finished observer under DIR/saved"},
    {"log-trials", NULL, "write every answered trial to DIR/trials.csv"},
    {"start-from", "PATH", "start from saved observers: a run folder, a folder of them, or one file"},
    {"resume", NULL, "finish an interrupted run"},
    {"force", NULL, "replace the run that the folder holds"},
    {"shard", "I/N", "run only the I-th of N shares, for percept merge to join"},
    {NULL}};

static percept_status load(const pc_args *args, pc_arena *arena, pc_experiment *experiment, percept_error *err) {
    pc_changes changes;
    if (pc_flag_changes(args, arena, &changes, err))
        return pc_failed(err);
    return pc_experiment_load(pc_named_document(args, args->words.values[0]), changes, arena, experiment, err);
}

static percept_status simulate(const pc_args *args, const pc_run_options *run, pc_arena *arena, pc_outcome *outcome,
                               percept_error *err) {
    pc_experiment experiment;
    if (pc_team_agree(run->team, load(args, arena, &experiment, err), err) ||
        pc_run(&experiment, run, arena, outcome, err))
        return pc_failed(err);
    if (run->shard.count && run->team.rank == 0)
        pc_text_printf(&outcome->summary, "Shard %d/%d is finished; 'percept merge' joins the shards.\n",
                       run->shard.index, run->shard.count);
    return PERCEPT_OK;
}

static percept_status run_experiment(const pc_args *args, pc_arena *arena, percept_error *err) {
    return pc_simulate(args, simulate, arena, err);
}

const pc_command pc_run_command = {
    .name = "run",
    .summary = "run an experiment on simulated observers",
    .usage = "PRESET|FILE.yaml --out DIR [options]",
    .description = "Runs an experiment on simulated observers, prints its results, and writes its tables, figures and "
                   "report.html into a folder. Under mpirun the observers are spread over the ranks.",
    .examples = "percept run double-training --out runs/double --observers 20\n"
                "percept run specificity --out runs/fast-gain --observers 10 --set gain.rate=x10\n"
                "percept run specificity --out runs/noise --observers 10 --vary stimulus.noise=0.3,0.6,1.2\n"
                "percept run transition --out runs/ends --observers 10 --only sessions=2,12",
    .options = options,
    .min_words = 1,
    .max_words = 1,
    .run = run_experiment,
};
