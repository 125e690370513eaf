#include "protocols/storage/folder.h"

#include <stdlib.h>
#include <string.h>

#include "core/files/output.h"
#include "protocols/storage/adopt.h"
#include "protocols/storage/results.h"
#include "protocols/storage/saved.h"

bool pc_folder_is_finished(const char *folder, pc_arena *arena) {
    const char *summary = pc_arena_printf(arena, "%s/summary.csv", folder);
    return summary && pc_file_exists(summary);
}

bool pc_path_is_within(const char *path, const char *folder) {
    char *inner = realpath(path, NULL), *outer = realpath(folder, NULL);
    const bool within = inner && outer && !strncmp(inner, outer, strlen(outer)) && strchr("/", inner[strlen(outer)]);
    free(inner);
    free(outer);
    return within;
}

static percept_status for_each(const pc_ledger *ledger, const char *const *names, int count,
                               percept_status (*act)(const pc_ledger *, const char *, percept_error *),
                               percept_error *err) {
    for (int i = 0; i < count; i++)
        if (names[i] && act(ledger, names[i], err))
            return pc_failed(err);
    return PERCEPT_OK;
}

/* A figure finds another name if its own is taken. */
static percept_status check_way_for_report(const pc_ledger *ledger, const pc_study *study, percept_error *err) {
    const char *const names[] = {"report.html", "findings.csv", "statistics.csv",
                                 study->published_count ? "published.csv" : NULL};
    return for_each(ledger, names, PC_COUNT(names), pc_ledger_check, err);
}

static percept_status check_way_for_run(const pc_ledger *ledger, const pc_experiment *experiment, percept_error *err) {
    const pc_study *study = &experiment->study;
    const char *const names[] = {"summary.csv", "stopped.csv", "samples/index.csv", PC_WARNINGS_FILE,
                                 experiment->designs->run.log_trials ? PC_TRIAL_LOG_FILE : NULL};
    if (for_each(ledger, names, PC_COUNT(names), pc_ledger_check, err) || check_way_for_report(ledger, study, err))
        return pc_failed(err);
    for (pc_table_kind table = PC_MEASURES; table < PC_TABLES; table++)
        if (pc_study_fills(study, table) && pc_ledger_check(ledger, pc_table_layouts[table].file, err))
            return pc_failed(err);
    const int saved = experiment->designs->run.save_observers ? study->group_count * study->observers : 0;
    percept_status status = PERCEPT_OK;
    for (int job = 0; !status && job < saved; job++) {
        pc_arena work = {0};
        const char *name =
            pc_saved_name(pc_group_label(study, job / study->observers, &work), job % study->observers, &work);
        status = name ? pc_ledger_check(ledger, name, err) : pc_no_memory(err);
        pc_arena_free(&work);
    }
    return status;
}

static percept_status clear_report(const pc_ledger *ledger, percept_error *err) {
    static const char *const names[] = {"report.html", "findings.csv", "published.csv", "statistics.csv", "figures/"};
    return for_each(ledger, names, PC_COUNT(names), pc_ledger_remove, err);
}

/* summary.csv goes first, since it marks a run as finished. */
static percept_status clear_run(const pc_ledger *ledger, percept_error *err) {
    static const char *const names[] = {"observers.csv",  "counts.csv", "profiles.csv", "stopped.csv",
                                        PC_WARNINGS_FILE, "samples/",   "saved/",       PC_TRIAL_LOG_FILE};
    if (pc_ledger_remove(ledger, "summary.csv", err) || pc_journal_remove(ledger->folder, err) ||
        clear_report(ledger, err))
        return pc_failed(err);
    return for_each(ledger, names, PC_COUNT(names), pc_ledger_remove, err);
}

static percept_status check_same_run(const char *folder, const pc_experiment *experiment, pc_shard shard,
                                     pc_arena *arena, percept_error *err) {
    pc_stored_run stored;
    if (pc_folder_read(folder, arena, &stored, err))
        return pc_failed(err);
    if (stored.shard.index != shard.index || stored.shard.count != shard.count)
        return stored.shard.count ? pc_refuse(err, "%s: holds shard %d/%d; resume it with that --shard", folder,
                                              stored.shard.index, stored.shard.count)
                                  : pc_refuse(err, "%s: holds a whole run, not a shard", folder);
    if (pc_experiments_match(&stored.experiment, experiment, arena, err))
        return pc_failed_at(err, "%s: holds another run, so it cannot be resumed (--force replaces it)", folder);
    return PERCEPT_OK;
}

static percept_status keep_warnings(const char *folder, const pc_text *warnings, percept_error *err) {
    if (warnings->length == 0)
        return warnings->failed ? pc_no_memory(err) : PERCEPT_OK;
    pc_text text = {0};
    pc_text_printf(&text, PC_WARNINGS_HEADING "%s", warnings->data);
    const percept_status status = pc_file_write_under(folder, PC_WARNINGS_FILE, &text, err);
    pc_text_free(&text);
    return status;
}

percept_status pc_folder_claim(const char *folder, const pc_experiment *experiment, pc_shard shard, bool resume,
                               bool force, pc_arena *arena, percept_error *err) {
    const char *path = pc_arena_printf(arena, "%s/experiment.yaml", folder),
               *text = pc_run_file_text(experiment, shard, arena);
    if (!path || !text)
        return pc_no_memory(err);
    if (strlen(text) > PC_MAX_YAML_BYTES)
        return pc_refuse(err, "with its defaults filled in, the experiment is over the limit of 1 MiB");
    if (pc_folder_make(folder, err))
        return pc_failed(err);
    if (!force && !pc_folder_is_empty(folder) && !pc_file_exists(path))
        return pc_refuse(err, "%s: is not empty; choose another folder, or add --force to write into it", folder);
    if (pc_folder_lock(folder, arena, err))
        return pc_failed(err);
    const bool holds_run = pc_file_exists(path);
    if (holds_run && !pc_run_file_is_from_a_run(path))
        return pc_refuse(err, "%s: has an experiment.yaml that no run wrote; choose another folder", folder);
    const bool resumed = holds_run && resume && !check_same_run(folder, experiment, shard, arena, err);
    if (holds_run && !resumed && !force)
        return resume ? pc_failed(err)
                      : pc_refuse(err, "%s: already holds a run; add --resume to finish it or --force to replace it",
                                  folder);
    pc_ledger ledger;
    if (pc_ledger_open(folder, arena, &ledger, err))
        return pc_failed(err);
    if (resumed)
        return pc_folder_is_finished(folder, arena) ? PERCEPT_OK : check_way_for_run(&ledger, experiment, err);
    const pc_text file = {.data = (char *)text, .length = strlen(text)};
    bool stays = false;
    if (check_way_for_run(&ledger, experiment, err) || pc_run_file_check_way(&ledger, experiment, text, &stays, err) ||
        clear_run(&ledger, err) || (!stays && pc_file_write_under(folder, "experiment.yaml", &file, err)))
        return pc_failed(err);
    return keep_warnings(folder, experiment->warnings, err);
}

percept_status pc_folder_claim_for_results(const char *folder, bool force, pc_arena *arena, pc_ledger *ledger,
                                           percept_error *err) {
    if (pc_folder_make(folder, err))
        return pc_failed(err);
    if (!force && !pc_folder_is_empty(folder))
        return pc_refuse(err, "%s: is not empty; choose another folder, or add --force to write into it", folder);
    return pc_folder_lock(folder, arena, err) ? pc_failed(err) : pc_ledger_open(folder, arena, ledger, err);
}

/* "" for a file that is not there. */
static percept_status read_text(const char *folder, const char *name, pc_arena *arena, const char **text,
                                percept_error *err) {
    const char *path = pc_arena_printf(arena, "%s/%s", folder, name);
    pc_text *contents = pc_text_in(arena);
    if (!path || !contents)
        return pc_no_memory(err);
    if (pc_file_exists(path) && pc_file_read(path, PC_MAX_WARNING_BYTES, contents, err))
        return pc_failed(err);
    *text = pc_text_string(contents);
    return PERCEPT_OK;
}

static percept_status replace_report(const char *folder, pc_results *results, pc_arena *work, pc_outcome *outcome,
                                     percept_error *err) {
    pc_ledger ledger;
    if (read_text(folder, "experiment.yaml", work, &results->experiment, err) ||
        read_text(folder, PC_WARNINGS_FILE, work, &results->early_warnings, err) ||
        pc_ledger_open(folder, work, &ledger, err) || check_way_for_report(&ledger, results->data.study, err) ||
        clear_report(&ledger, err) || pc_report(results, &(pc_sink){.folder = folder}, outcome, err) ||
        pc_journal_remove(folder, err))
        return pc_failed(err);
    return pc_ledger_tidy(folder, err);
}

percept_status pc_folder_finish(const char *folder, const pc_experiment *experiment, const pc_journal_entry *entries,
                                pc_outcome *outcome, percept_error *err) {
    for (int job = 0; job < experiment->study.group_count * experiment->study.observers; job++)
        if (!entries[job].path)
            return pc_fail(err, PERCEPT_IO,
                           "%s: some observers are not in the journal; every rank must see this folder", folder);
    pc_arena work = {0};
    pc_results results;
    const bool failed = pc_results_collect(experiment, entries, &(pc_sink){.folder = folder}, &work, &results, err) ||
                        replace_report(folder, &results, &work, outcome, err);
    pc_arena_free(&work);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

percept_status pc_folder_report(const char *folder, const pc_study *study, pc_outcome *outcome, percept_error *err) {
    pc_arena work = {0};
    pc_results results;
    const bool failed = pc_data_make(study, &work, &results.data, err) || pc_data_read(&results.data, folder, err) ||
                        pc_samples_read(&results.data, folder, &results.samples, err) ||
                        replace_report(folder, &results, &work, outcome, err);
    pc_arena_free(&work);
    return failed ? pc_failed(err) : PERCEPT_OK;
}
