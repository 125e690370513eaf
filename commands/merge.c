#include "commands/command.h"
#include "protocols/storage/folder.h"

static const pc_option options[] = {
    {"out", "DIR", "the run folder to write"}, {"force", NULL, "replace the run that the folder holds"}, {NULL}};

static percept_status merge(const pc_args *args, pc_arena *arena, percept_error *err) {
    const char *folder = pc_flag_value(args, "out");
    if (!folder)
        return pc_refuse(err, "--out DIR is needed");
    pc_outcome outcome = {0};
    return pc_show_outcome(args, pc_merge(args->words, folder, pc_flag_value(args, "force"), arena, &outcome, err),
                           &outcome, err);
}

const pc_command pc_merge_command = {
    .name = "merge",
    .summary = "join the shards of a run",
    .usage = "DIR... --out DIR",
    .description = "Joins the folders of all of a run's shards into the run that one process would have made. Missing, "
                   "repeated, unfinished and mismatched shards are named.",
    .examples = "percept run specificity --observers 10 --shard 1/2 --out runs/part-1\n"
                "percept run specificity --observers 10 --shard 2/2 --out runs/part-2\n"
                "percept merge runs/part-1 runs/part-2 --out runs/whole",
    .options = options,
    .min_words = 1,
    .max_words = -1,
    .run = merge,
};
