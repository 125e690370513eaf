#include "protocols/folder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/encoding.h"
#include "core/output.h"
#include "protocols/adopt.h"
#include "protocols/record.h"
#include "protocols/saved.h"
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
    const char *inputs =
        experiment->inputs ? pc_arena_printf(arena, PC_INPUTS_MARK "%016" PRIx64 "\n", experiment->inputs) : "";
    return arena->failed ? NULL : pc_arena_printf(arena, "%s%s\n%s%s", first, design, inputs, text);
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
    if (pc_experiment_load(path, (pc_changes){0}, arena, &run->experiment, err))
        return pc_failed(err);
    run->experiment.inputs = run->experiment.recorded_inputs;
    return PERCEPT_OK;
}

bool pc_is_runs_file(const char *text) {
    if (!strncmp(text, SHARD_MARK, strlen(SHARD_MARK)))
        text += strcspn(text, "\n") + (strchr(text, '\n') != NULL);
    if (strncmp(text, DESIGN_MARK, strlen(DESIGN_MARK)) != 0)
        return false;
    return strspn(text + strlen(DESIGN_MARK), "0123456789abcdef") == 8;
}

static percept_status match_inputs(const pc_experiment *stored, const pc_experiment *wanted, percept_error *err) {
    if (stored->inputs && wanted->inputs && stored->inputs != wanted->inputs)
        return pc_refuse(err, "it ran on other images or saved observers, though their paths are the same");
    if (!stored->inputs != !wanted->inputs)
        pc_text_line(wanted->warnings, "part of this run has no fingerprint of its images or saved observers, so "
                                       "Percept cannot tell whether they have changed");
    return PERCEPT_OK;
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
    return match_inputs(stored, wanted, err);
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
    const char *const names[] = {"summary.csv", "stopped.csv", "samples/index.csv", PC_WARNINGS_FILE};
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
                                        PC_WARNINGS_FILE, "samples/",   "saved/"};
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

static bool is_from_a_run(const char *path) {
    pc_text text = {0};
    percept_error unreadable;
    const bool marked = !pc_file_read(path, PC_MAX_YAML_BYTES, &text, &unreadable) && strstr(text.data, DESIGN_MARK) &&
                        pc_is_runs_file(strchr(text.data, '#'));
    pc_text_free(&text);
    return marked;
}

/* The comment lines at the top that hold the shard and the fingerprints. */
static bool has_the_same_marks(const char *held, const char *wanted) {
    static const char *const marks[] = {SHARD_MARK, DESIGN_MARK, PC_INPUTS_MARK};
    for (int i = 0; i < PC_COUNT(marks); i++) {
        const size_t length = strncmp(wanted, marks[i], strlen(marks[i])) ? 0 : strcspn(wanted, "\n");
        if (length ? strncmp(held, wanted, length) != 0 : !strncmp(held, marks[i], strlen(marks[i])))
            return false;
        if (length) {
            held += length + strspn(held + length, "\r\n");
            wanted += length + 1;
        }
    }
    return true;
}

/* An experiment.yaml with edited findings or comments is the user's work. It stays if it describes the new run. */
static percept_status check_way_for_experiment(const pc_ledger *ledger, const pc_experiment *experiment,
                                               const char *new_file, bool *stays, percept_error *err) {
    if (!(*stays = pc_ledger_check(ledger, "experiment.yaml", err)))
        return PERCEPT_OK;
    const char *path = pc_arena_printf(ledger->arena, "%s/experiment.yaml", ledger->folder);
    pc_text *file = pc_text_in(ledger->arena);
    pc_experiment edited;
    percept_error differs;
    if (!path || !file || pc_file_read(path, PC_MAX_YAML_BYTES, file, &differs) ||
        !has_the_same_marks(file->data, new_file) ||
        pc_experiment_load(path, (pc_changes){0}, ledger->arena, &edited, &differs))
        return pc_failed(err);
    const char *held = text_of(&edited, ledger->arena), *wanted = text_of(experiment, ledger->arena);
    return held && wanted && !strcmp(held, wanted) ? PERCEPT_OK : pc_failed(err);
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
    if (check_way_for_run(&ledger, experiment, err) ||
        check_way_for_experiment(&ledger, experiment, text, &stays, err) || clear_run(&ledger, err) ||
        (!stays && pc_file_write_under(folder, "experiment.yaml", &file, err)))
        return pc_failed(err);
    return keep_warnings(folder, experiment->warnings, err);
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
    pc_text *warnings = pc_text_in(work); /* the report gives them */
    if (!warnings)
        return pc_no_memory(err);
    if (pc_extras_finish(&extras, err) || pc_data_add_unreached(&data, err) || pc_derive_measures(&data, warnings, err))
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
    pc_arena work = {0};
    pc_ledger ledger;
    const bool failed = pc_ledger_open(folder, &work, &ledger, err) || check_way_for_report(&ledger, study, err) ||
                        clear_report(&ledger, err) || pc_report(study, folder, outcome, err) ||
                        pc_journal_remove(folder, err) || pc_ledger_tidy(folder, err);
    pc_arena_free(&work);
    return failed ? pc_failed(err) : PERCEPT_OK;
}
