#include "protocols/storage/run_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/files/encoding.h"
#include "core/files/file.h"

/* These are comments, so that one whole file describes the folder and still runs as the experiment. */
#define SHARD_MARK "# shard "
#define DESIGN_MARK "# design "

static uint64_t hash_tree(uint64_t hash, const pc_node *node) {
    hash = pc_hash_text(pc_hash_text(hash, node->key ? node->key : ""), node->text);
    for (const pc_node *child = node->children; child; child = child->next)
        hash = pc_node_is_implied(child) ? hash : hash_tree(hash, child);
    return hash;
}

/* A line with a fingerprint of all that the tables depend on. */
static const char *design_line(const pc_node *root, pc_arena *arena) {
    static const char *const editable[] = {"title",    "description", "citation",    "level_unit",
                                           "findings", "published",   "comparisons", "figures"};
    uint64_t hash = PC_HASH_START;
    for (const pc_node *child = root->children; child; child = child->next) {
        bool counts = !pc_node_is_implied(child);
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

const char *pc_run_file_text(const pc_experiment *experiment, pc_shard shard, pc_arena *arena) {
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
    if (pc_experiment_load((pc_document){.name = path}, (pc_changes){0}, arena, &run->experiment, err))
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

static bool starts_alike(const char *line, const char *other) {
    return !strncmp(line + strspn(line, " "), other, strcspn(other, ":\n") + 1);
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
            /* A setting that has its default may be written in neither. */
            const size_t key = strcspn(a, ":\n") + 1;
            const char *next_a = a + strcspn(a, "\n"), *next_b = b + strcspn(b, "\n");
            if (strncmp(a, b, key) != 0 && *next_a && starts_alike(next_a + 1, b))
                return pc_refuse(err, "it has '%.*s' as well", (int)(next_a - a), a);
            if (strncmp(a, b, key) != 0 && *next_b && starts_alike(next_b + 1, a))
                return pc_refuse(err, "it lacks '%.*s'", (int)(next_b - b), b);
            return pc_refuse(err, "it has '%.*s' in place of '%.*s'", (int)strcspn(a, "\n"), a, (int)strcspn(b, "\n"),
                             b);
        }
    }
    return match_inputs(stored, wanted, err);
}

bool pc_run_file_is_from_a_run(const char *path) {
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

percept_status pc_run_file_check_way(const pc_ledger *ledger, const pc_experiment *experiment, const char *new_file,
                                     bool *stays, percept_error *err) {
    if (!(*stays = pc_ledger_check(ledger, "experiment.yaml", err)))
        return PERCEPT_OK;
    const char *path = pc_arena_printf(ledger->arena, "%s/experiment.yaml", ledger->folder);
    pc_text *file = pc_text_in(ledger->arena);
    pc_experiment edited;
    percept_error differs;
    if (!path || !file || pc_file_read(path, PC_MAX_YAML_BYTES, file, &differs) ||
        !has_the_same_marks(file->data, new_file) ||
        pc_experiment_load((pc_document){.name = path}, (pc_changes){0}, ledger->arena, &edited, &differs))
        return pc_failed(err);
    const char *held = text_of(&edited, ledger->arena), *wanted = text_of(experiment, ledger->arena);
    return held && wanted && !strcmp(held, wanted) ? PERCEPT_OK : pc_failed(err);
}
