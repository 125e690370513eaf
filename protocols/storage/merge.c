/* Joining shards. */
#include <string.h>

#include "core/files/output.h"
#include "protocols/storage/folder.h"
#include "protocols/storage/saved.h"

typedef struct {
    pc_stored_run first;
    const char **folders; /* by shard */
    pc_journal_entry *entries;
    int jobs;
} shard_set;

static percept_status check_complete(const shard_set *set, const char *folder, pc_shard shard, percept_error *err) {
    int missing = 0;
    for (int job = 0; job < set->jobs; job++)
        missing += pc_shard_takes(shard, job) && !set->entries[job].path;
    if (missing)
        return pc_refuse(err, "%s: shard %d/%d is unfinished, with %d observers to go; run it again with --resume",
                         folder, shard.index, shard.count, missing);
    return PERCEPT_OK;
}

static percept_status add_shard(shard_set *set, const char *folder, const char *first_folder, pc_arena *work,
                                pc_arena *arena, percept_error *err) {
    pc_stored_run run;
    if (pc_folder_read(folder, work, &run, err))
        return pc_failed(err);
    if (run.shard.count == 0)
        return pc_refuse(err, "%s: holds a whole run, not a shard", folder);
    if (run.shard.count != set->first.shard.count)
        return pc_refuse(err, "%s: mismatched: it is shard %d/%d, but %s is one of %d", folder, run.shard.index,
                         run.shard.count, first_folder, set->first.shard.count);
    if (pc_experiments_match(&run.experiment, &set->first.experiment, work, err))
        return pc_failed_at(err, "%s: mismatched: shard %d/%d is of another run than %s", folder, run.shard.index,
                            run.shard.count, first_folder);
    const char **place = &set->folders[run.shard.index - 1];
    if (*place)
        return pc_refuse(err, "shard %d/%d is repeated, in %s and %s", run.shard.index, run.shard.count, *place,
                         folder);
    *place = folder;
    return pc_journal_scan(folder, set->jobs, arena, set->entries, err) ? pc_failed(err)
                                                                        : check_complete(set, folder, run.shard, err);
}

static percept_status check_none_missing(const shard_set *set, pc_arena *arena, percept_error *err) {
    const int count = set->first.shard.count;
    pc_text *missing = pc_text_in(arena);
    if (!missing)
        return pc_no_memory(err);
    for (int i = 0; i < count; i++)
        if (!set->folders[i])
            pc_text_printf(missing, "%s%d/%d", missing->length ? ", " : "", i + 1, count);
    return missing->length || missing->failed ? pc_refuse(err, "missing shards: %s", pc_text_string(missing))
                                              : PERCEPT_OK;
}

static percept_status gather(pc_names shards, const char *folder, pc_arena *arena, shard_set *set, percept_error *err) {
    if (pc_folder_read(shards.values[0], arena, &set->first, err))
        return pc_failed(err);
    set->jobs = set->first.experiment.study.group_count * set->first.experiment.study.observers;
    set->folders = PC_NEW(arena, const char *, set->first.shard.count);
    set->entries = PC_NEW(arena, pc_journal_entry, set->jobs);
    if (!set->folders || !set->entries)
        return pc_no_memory(err);
    for (int i = 0; i < shards.count; i++) {
        if (pc_path_is_within(folder, shards.values[i]))
            return pc_refuse(err, "%s: is a shard's own folder; merge into another", folder);
        pc_arena work = {0};
        const percept_status status = add_shard(set, shards.values[i], shards.values[0], &work, arena, err);
        pc_arena_free(&work);
        if (status)
            return status;
    }
    return check_none_missing(set, arena, err);
}

/* A stopped observer has no file. */
static percept_status copy_saved(const shard_set *set, int job, const char *folder, pc_arena *work,
                                 percept_error *err) {
    const pc_study *study = &set->first.experiment.study;
    const char *name = pc_saved_name(pc_group_label(study, job / study->observers, work), job % study->observers, work);
    const char *path = name ? pc_arena_printf(work, "%s/%s", set->folders[job % set->first.shard.count], name) : NULL;
    pc_text *bytes = pc_text_in(work);
    if (!path || !bytes)
        return pc_no_memory(err);
    if (!pc_file_exists(path))
        return PERCEPT_OK;
    return pc_file_read(path, SIZE_MAX, bytes, err) ? pc_failed(err) : pc_file_write_under(folder, name, bytes, err);
}

/* The shards were planned, and the merged run is not, so it takes over their warnings. */
static percept_status gather_warnings(const shard_set *set, pc_arena *arena, pc_outcome *outcome, percept_error *err) {
    pc_text *warnings = set->first.experiment.warnings, *kept = pc_text_in(arena);
    const char *path = pc_arena_printf(arena, "%s/" PC_WARNINGS_FILE, set->folders[0]);
    if (!kept || !path)
        return pc_no_memory(err);
    if (pc_file_exists(path) && pc_file_read(path, PC_MAX_WARNING_BYTES, kept, err))
        return pc_failed(err);
    const size_t heading = strlen(PC_WARNINGS_HEADING);
    for (const char *line = kept->length > heading ? kept->data + heading : ""; *line; line += strspn(line, "\n")) {
        const size_t length = strcspn(line, "\n");
        pc_text_line(warnings, "%.*s", (int)length, line);
        line += length;
    }
    pc_text_add(&outcome->early_warnings, pc_text_string(warnings));
    return PERCEPT_OK;
}

percept_status pc_merge(pc_names shards, const char *folder, bool force, pc_arena *arena, pc_outcome *outcome,
                        percept_error *err) {
    shard_set set;
    const pc_experiment *experiment = &set.first.experiment;
    if (gather(shards, folder, arena, &set, err) || gather_warnings(&set, arena, outcome, err) ||
        pc_folder_claim(folder, experiment, (pc_shard){0}, false, force, arena, err))
        return pc_failed(err);
    for (int job = 0; experiment->designs->run.save_observers && job < set.jobs; job++) {
        pc_arena work = {0};
        const percept_status status = copy_saved(&set, job, folder, &work, err);
        pc_arena_free(&work);
        if (status)
            return status;
    }
    return pc_folder_finish(folder, experiment, set.entries, outcome, err);
}
