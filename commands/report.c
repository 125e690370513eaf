#include "commands/command.h"
#include "core/files/file.h"
#include "protocols/storage/folder.h"

static percept_status redraw(const pc_args *args, pc_arena *arena, percept_error *err) {
    const char *folder = args->words.values[0];
    pc_stored_run run;
    if (pc_folder_read(folder, arena, &run, err) || pc_folder_lock(folder, arena, err))
        return pc_failed(err);
    if (run.shard.count)
        return pc_refuse(err, "%s: holds one shard; 'percept merge' joins the shards and writes the report", folder);
    if (!pc_folder_is_finished(folder, arena))
        return pc_refuse(err, "%s: the run is unfinished; 'percept run' with --resume finishes it", folder);
    pc_outcome outcome = {0};
    const percept_status status = pc_folder_report(folder, &run.experiment.study, &outcome, err);
    outcome.all_stopped = false; /* that was the run's failure, not the report's */
    return pc_show_outcome(args, status, &outcome, err);
}

const pc_command pc_report_command = {
    .name = "report",
    .summary = "redraw a run's report from its tables",
    .usage = "DIR",
    .description = "Works out a run's findings, statistics, figures and report.html again from its tables. Edit the "
                   "findings, comparisons or figures in the folder's experiment.yaml first to change them.",
    .examples = "percept run specificity --observers 10 --out runs/first\npercept report runs/first",
    .min_words = 1,
    .max_words = 1,
    .run = redraw,
};
