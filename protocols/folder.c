#include "protocols/folder.h"

#include <errno.h>
#include <ftw.h>
#include <stdlib.h>
#include <string.h>

#include "core/encoding.h"
#include "core/file.h"
#include "protocols/record.h"
#include "results/derived.h"

/* These are comments, so that one whole file describes the folder and still runs as the experiment. */
#define SHARD_MARK "# shard "
#define DESIGN_MARK "# design "

static uint64_t hash_tree(uint64_t hash, const pc_node *node) {
    hash = pc_hash_text(pc_hash_text(hash, node->key ? node->key : ""), node->text);
    for (const pc_node *child = node->children; child; child = child->next)
        hash = hash_tree(hash, child);
    return hash;
}

/* A line with a fingerprint of all that the tables depend on. */
static const char *design_line(const pc_node *root, pc_arena *arena) {
    static const char *const editable[] = {"title",    "description", "citation",    "level_unit",
                                           "findings", "published",   "comparisons", "figures"};
    uint64_t hash = PC_HASH_START;
    for (const pc_node *child = root->children; child; child = child->next) {
        bool counts = true;
        for (int i = 0; i < PC_COUNT(editable); i++)
            counts &= child != pc_node_child(root, editable[i]);
        hash = counts ? hash_tree(hash, child) : hash;
    }
    return pc_arena_printf(arena, DESIGN_MARK "%08x", (unsigned)(hash >> 32));
}

static const char *text_of(const pc_experiment *experiment, pc_arena *arena) {
    pc_text text = {0};
    pc_yaml_write(experiment->root, &text);
    return pc_text_keep(&text, arena);
}

static const char *file_of(const pc_experiment *experiment, pc_shard shard, pc_arena *arena) {
    const char *design = design_line(experiment->root, arena), *text = text_of(experiment, arena);
    const char *first = shard.count ? pc_arena_printf(arena, SHARD_MARK "%d/%d\n", shard.index, shard.count) : "";
    return design && text && first ? pc_arena_printf(arena, "%s%s\n%s", first, design, text) : NULL;
}

/* The file is hashed as it stands, without the defaults that a later release may add. */
static percept_status check_unedited(const char *path, const char *text, pc_arena *arena, percept_error *err) {
    pc_node *root;
    if (pc_yaml_read(text, path, true, NULL, arena, &root, err))
        return pc_failed(err);
    const char *line = design_line(root, arena);
    if (line && strstr(text, DESIGN_MARK) && !strstr(text, line))
        return pc_refuse(err,
                         "%s: its design was edited after the run; only titles, findings, published, comparisons and "
                         "figures can change without a new run",
                         path);
    return line ? PERCEPT_OK : pc_no_memory(err);
}

bool pc_shard_parse(const char *text, pc_shard *shard) {
    char *end;
    const long index = strtol(text, &end, 10), count = *end == '/' ? strtol(end + 1, &end, 10) : 0;
    if (index < 1 || index > count || count > PC_MAX_SHARDS || !strchr("\r\n", *end))
        return false;
    *shard = (pc_shard){(int)index, (int)count};
    return true;
}

percept_status pc_folder_read(const char *folder, pc_arena *arena, pc_stored_run *run, percept_error *err) {
    const char *path = pc_arena_printf(arena, "%s/experiment.yaml", folder);
    pc_text *text = pc_text_in(arena);
    if (!path || !text)
        return pc_no_memory(err);
    if (!pc_file_exists(path))
        return pc_refuse(err, "%s: is not a run folder; it has no experiment.yaml", folder);
    int guessed_line;
    if (pc_file_read(path, PC_MAX_YAML_BYTES, text, err) || pc_decode(text, path, NULL, &guessed_line, err) ||
        check_unedited(path, pc_text_string(text), arena, err))
        return pc_failed(err);
    run->shard = (pc_shard){0};
    if (!strncmp(pc_text_string(text), SHARD_MARK, strlen(SHARD_MARK)))
        pc_shard_parse(text->data + strlen(SHARD_MARK), &run->shard);
    return pc_experiment_load(path, (pc_changes){0}, arena, &run->experiment, err);
}

percept_status pc_experiments_match(const pc_experiment *stored, const pc_experiment *wanted, pc_arena *arena,
                                    percept_error *err) {
    const char *a = text_of(stored, arena), *b = text_of(wanted, arena);
    if (!a || !b)
        return pc_no_memory(err);
    for (size_t length; *a || *b; a += length + 1, b += length + 1) {
        length = strcspn(a, "\n");
        if (strncmp(a, b, length + 1) != 0) {
            a += strspn(a, " ");
            b += strspn(b, " ");
            return pc_refuse(err, "it has '%.*s' in place of '%.*s'", (int)strcspn(a, "\n"), a, (int)strcspn(b, "\n"),
                             b);
        }
    }
    return PERCEPT_OK;
}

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

/* Removes the kinds of file that runs write, and folders that are then empty. */
static int remove_own(const char *path, const struct stat *info, int kind, struct FTW *walk) {
    static const char *const endings[] = {".csv", ".html", ".svg", ".pdf", ".png", ".bin", ".percept", ".part"};
    (void)info;
    const char *ending = strrchr(path + walk->base, '.');
    bool own = kind == FTW_DP;
    for (int i = 0; ending && i < PC_COUNT(endings); i++)
        own |= !strcmp(ending, endings[i]);
    return own && remove(path) != 0 && errno != ENOTEMPTY ? -1 : 0;
}

static percept_status remove_entry(const char *folder, const char *name, percept_error *err) {
    pc_text path = {0};
    pc_text_printf(&path, "%s/%s", folder, name);
    percept_status status = path.failed ? pc_no_memory(err) : PERCEPT_OK;
    if (!status && nftw(path.data, remove_own, 8, FTW_DEPTH | FTW_PHYS) != 0 && errno != ENOENT)
        status = pc_fail(err, PERCEPT_IO, "%s: cannot be removed: %s", path.data, strerror(errno));
    pc_text_free(&path);
    return status;
}

/* summary.csv goes first, since it marks a run as finished. */
static percept_status clear_run(const char *folder, bool holds_run, percept_error *err) {
    static const char *const files[] = {"summary.csv",   "progress",      "report.html",  "observers.csv",
                                        "counts.csv",    "profiles.csv",  "findings.csv", "stopped.csv",
                                        "published.csv", "statistics.csv"};
    static const char *const folders[] = {"figures", "samples", "saved"};
    for (int i = 0; i < PC_COUNT(files); i++)
        if (remove_entry(folder, files[i], err))
            return pc_failed(err);
    for (int i = 0; holds_run && i < PC_COUNT(folders); i++)
        if (remove_entry(folder, folders[i], err))
            return pc_failed(err);
    return PERCEPT_OK;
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

static bool is_from_a_run(const char *path) {
    pc_text text = {0};
    percept_error unreadable;
    const bool marked = !pc_file_read(path, PC_MAX_YAML_BYTES, &text, &unreadable) && strstr(text.data, DESIGN_MARK);
    pc_text_free(&text);
    return marked;
}

percept_status pc_folder_claim(const char *folder, const pc_experiment *experiment, pc_shard shard, bool resume,
                               bool force, pc_arena *arena, percept_error *err) {
    const char *path = pc_arena_printf(arena, "%s/experiment.yaml", folder), *text = file_of(experiment, shard, arena);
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
    if (holds_run && !is_from_a_run(path))
        return pc_refuse(err, "%s: has an experiment.yaml that no run wrote; choose another folder", folder);
    if (holds_run && resume && !check_same_run(folder, experiment, shard, arena, err))
        return PERCEPT_OK;
    if (holds_run && !force)
        return resume ? pc_failed(err)
                      : pc_refuse(err, "%s: already holds a run; add --resume to finish it or --force to replace it",
                                  folder);
    if (force && clear_run(folder, holds_run, err))
        return pc_failed(err);
    return pc_file_write_under(folder, "experiment.yaml", &(pc_text){(char *)text, strlen(text)}, err);
}

static percept_status write_tables(const char *folder, const pc_study *study, const pc_journal_entry *entries,
                                   pc_arena *work, percept_error *err) {
    pc_text *record = pc_text_in(work);
    pc_extras_writer extras = pc_extras_start(study, folder, work);
    pc_data data;
    if (pc_data_make(study, work, &data, err))
        return pc_failed(err);
    for (int job = 0; job < study->group_count * study->observers; job++) {
        if (!entries[job].path)
            return pc_fail(err, PERCEPT_IO,
                           "%s: some observers are not in the journal; every rank must see this folder", folder);
        if (pc_journal_read(&entries[job], record, err) ||
            pc_record_collect(record, job / study->observers, job % study->observers, &data, &extras, err))
            return pc_failed(err);
    }
    if (pc_extras_finish(&extras, err) || pc_derive_measures(&data, err))
        return pc_failed(err);
    return pc_data_write(&data, folder, err);
}

percept_status pc_folder_write_tables(const char *folder, const pc_study *study, const pc_journal_entry *entries,
                                      percept_error *err) {
    pc_arena work = {0};
    const percept_status status = write_tables(folder, study, entries, &work, err);
    pc_arena_free(&work);
    return status;
}

percept_status pc_folder_report(const char *folder, const pc_study *study, pc_outcome *outcome, percept_error *err) {
    return pc_report(study, folder, outcome, err) ? pc_failed(err) : remove_entry(folder, "progress", err);
}
