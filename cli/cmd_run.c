#include "cli/command.h"
#include "cli/outcome.h"
#include "cli/ranks.h"

static const cli_option options[] = {
    {"out", "DIR", "the run folder to write"},
    {"model", "NAME|FILE.yaml", "a model in place of the experiment's own; 'percept list --models' names some"},
    {"observers", "N", "observers in each group"},
    {"seed", "S", "the seed of every random draw"},
    {"threads", "T", "threads to use; by default one for each core"},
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

/* These flags are short for a --set of the same name, and win over one. */
static percept_status read_changes(const cli_args *args, pc_arena *arena, pc_changes *changes, percept_error *err) {
    static const char *const shorthands[] = {"observers",      "seed",       "engine",
                                             "save-observers", "log-trials", "start-from"};
    if (cli_values(args, "set", arena, &changes->set, err) || cli_values(args, "vary", arena, &changes->vary, err) ||
        cli_values(args, "only", arena, &changes->only, err))
        return pc_failed(err);
    changes->model = cli_value(args, "model");
    const char **set = (const char **)changes->set.values; /* has room for every flag */
    for (int i = 0; i < PC_COUNT(shorthands); i++) {
        const char *value = cli_value(args, shorthands[i]);
        if (value && !(set[changes->set.count++] = pc_arena_printf(arena, "--%s=%s", shorthands[i], value)))
            return pc_no_memory(err);
    }
    return PERCEPT_OK;
}

static percept_status read_options(const cli_args *args, pc_run_options *run, percept_error *err) {
    const char *shard = cli_value(args, "shard");
    if (!(run->sink->folder = cli_value(args, "out")))
        return pc_refuse(err, "--out DIR is needed");
    if (shard && !pc_shard_parse(shard, &run->shard))
        return pc_refuse(err, "--shard %.40s: write it as I/N, with I from 1 to N and N at most %d", shard,
                         PC_MAX_SHARDS);
    run->resume = cli_value(args, "resume");
    run->force = cli_value(args, "force");
    return cli_int(args, "threads", 1, PC_MAX_THREADS, &run->threads, err);
}

static percept_status load(const cli_args *args, pc_arena *arena, pc_run_options *run, pc_experiment *experiment,
                           percept_error *err) {
    pc_changes changes;
    if (read_options(args, run, err) || read_changes(args, arena, &changes, err))
        return pc_failed(err);
    return pc_experiment_load(args->words.values[0], changes, arena, experiment, err);
}

static percept_status run_experiment(const cli_args *args, pc_arena *arena, percept_error *err) {
    cli_progress progress = {0};
    pc_sink sink = {0};
    pc_run_options run = {.sink = &sink, .warn = cli_show_warnings, .context = &progress};
    if (cli_join_ranks(arena, &run.team, err))
        return pc_failed(err);
    run.progress = run.team.rank == 0 ? cli_show_progress : NULL;
    pc_experiment experiment;
    pc_outcome outcome = {0};
    percept_status status = load(args, arena, &run, &experiment, err);
    if (run.team.agree)
        status = run.team.agree(status, err);
    if (!status)
        status = pc_run(&experiment, &run, arena, &outcome, err);
    cli_end_progress(&progress);
    if (run.team.rank > 0)
        err->message[0] = '\0';
    else if (run.shard.count)
        pc_text_printf(&outcome.summary, "Shard %d/%d is finished; 'percept merge' joins the shards.\n",
                       run.shard.index, run.shard.count);
    return cli_show_outcome(status, &outcome, err);
}

const cli_command cmd_run = {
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
