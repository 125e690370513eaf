#include "stimuli/sources/manifest.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/files/file.h"
#include "core/suggest.h"
#include "core/tables/table.h"
#include "stimuli/sources/source.h"

static const pc_param display_params[] = {PC_DISPLAY_PARAMS(0)};
static const char *const display_columns[] = {"pixel_encoding", "pixel_gamma", "black_value", "white_value"};
enum { DISPLAY_COLUMNS = PC_COUNT(display_columns) };

typedef struct {
    const pc_manifest_settings *settings;
    pc_arena *arena;
    pc_table table;
    int file, condition, level, label, split, display[DISPLAY_COLUMNS]; /* columns, or -1 */
    const char **labels;                                                /* as they were found or given */
    int label_count;
    bool guessed_split;
} reader;

static percept_status open_table(reader *r, percept_error *err) {
    static const char *const usual[] = {"file", "condition", "level", "label"};
    const char *path = pc_arena_printf(r->arena, "%s/manifest.csv", r->settings->folder);
    if (!path)
        return pc_no_memory(err);
    if (pc_table_open(path, (pc_table_options){.expected = {usual, PC_COUNT(usual)}}, r->arena, &r->table, err))
        return pc_failed(err);
    r->condition = r->level = r->label = r->split = -1;
    for (int i = 0; i < DISPLAY_COLUMNS; i++)
        r->display[i] = pc_table_find(&r->table, display_columns[i]);
    return PERCEPT_OK;
}

static percept_status find_column(const reader *r, const char *given, const char *usual, int *column,
                                  percept_error *err) {
    if (!*given && pc_table_find(&r->table, usual) < 0)
        return PERCEPT_OK;
    return pc_table_column(&r->table, *given ? given : usual, column, err);
}

#define refuse_row(r, err, ...) (pc_error_set(err, PERCEPT_BAD_INPUT, __VA_ARGS__), at_row(r, err))
static percept_status at_row(const reader *r, percept_error *err) {
    return pc_failed_at(err, "%s:%d", r->table.name, r->table.line);
}

static percept_status read_text(const reader *r, int column, char **text, percept_error *err) {
    if (!(*text = pc_arena_strdup(r->arena, r->table.cells[column])))
        return pc_no_memory(err);
    return **text ? PERCEPT_OK : refuse_row(r, err, "'%s' is empty", r->table.header.values[column]);
}

static percept_status read_number(reader *r, int column, double *value, percept_error *err) {
    if (pc_table_number(&r->table, column, value, err))
        return pc_failed(err);
    return isfinite(*value) ? PERCEPT_OK : refuse_row(r, err, "'%s' has no value", r->table.header.values[column]);
}

/* The cell as it stands or, for a number, in one spelling. It lasts until `spelt` is freed or the next row is read. */
static percept_status read_word(reader *r, int column, pc_text *spelt, const char **word, percept_error *err) {
    *word = r->table.cells[column];
    double value;
    if (!pc_cell_is_number(*word))
        return PERCEPT_OK;
    if (read_number(r, column, &value, err))
        return pc_failed(err);
    pc_text_number(spelt, value + 0.0, 15);
    *word = pc_text_string(spelt);
    return spelt->failed ? pc_no_memory(err) : PERCEPT_OK;
}

static percept_status read_display(reader *r, pc_display *display, percept_error *err) {
    *display = r->settings->display;
    for (int i = 0; i < DISPLAY_COLUMNS; i++) {
        if (r->display[i] < 0)
            continue;
        pc_param param = display_params[i];
        param.name = display_columns[i];
        pc_text spelt = {0};
        const char *word;
        percept_status status = read_word(r, r->display[i], &spelt, &word, err);
        if (!status && pc_param_set(&param, word, display, r->arena, err))
            status = at_row(r, err);
        pc_text_free(&spelt);
        if (status)
            return status;
    }
    return display->black != display->white ? PERCEPT_OK : refuse_row(r, err, "black and white have the same value");
}

static bool same_label(const char *a, const char *b) {
    double x, y;
    return pc_parse_real(a, &x) && pc_parse_real(b, &y) ? x == y : !strcasecmp(a, b);
}

static percept_status number_label(reader *r, const char *word, int *label, percept_error *err) {
    for (*label = 0; *label < r->label_count; ++*label)
        if (same_label(r->labels[*label], word))
            return PERCEPT_OK;
    if (r->settings->labels.count)
        return pc_names_require(r->settings->labels, word, "label", label, err) ? at_row(r, err) : PERCEPT_OK;
    if (pc_cell_is_missing(word))
        return refuse_row(r, err, "the label is missing%s",
                          *word ? "; if that word is a label, list it in 'labels'" : "");
    if (r->label_count == PC_MAX_CLASSES)
        return refuse_row(r, err, "there are more than %d different labels", PC_MAX_CLASSES);
    return (r->labels[r->label_count++] = pc_arena_strdup(r->arena, word)) ? PERCEPT_OK : pc_no_memory(err);
}

static percept_status read_label(reader *r, int *label, percept_error *err) {
    pc_text spelt = {0};
    const char *word;
    const bool failed = read_word(r, r->label, &spelt, &word, err) || number_label(r, word, label, err);
    pc_text_free(&spelt);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

static int use_of(const char *word) {
    static const struct {
        const char *word;
        int use;
    } uses[] = {{"train", PC_FOR_TRAINING},
                {"training", PC_FOR_TRAINING},
                {"test", PC_FOR_TESTS},
                {"testing", PC_FOR_TESTS},
                {"val", PC_FOR_TESTS},
                {"validation", PC_FOR_TESTS},
                {"both", PC_FOR_TRAINING | PC_FOR_TESTS}};
    for (int i = 0; i < PC_COUNT(uses); i++)
        if (!strcasecmp(word, uses[i].word))
            return uses[i].use;
    return 0;
}

/* Under another name, the split is a spare column whose first row says train or test. */
static void recognise_split(reader *r) {
    for (int column = 0; r->split < 0 && column < r->table.header.count; column++) {
        const int use = use_of(r->table.cells[column]);
        if ((use == PC_FOR_TRAINING || use == PC_FOR_TESTS) && column != r->condition && column != r->label) {
            r->split = column;
            r->guessed_split = true;
        }
    }
}

static percept_status read_row(reader *r, pc_manifest_row *row, percept_error *err) {
    char *file, *condition = NULL;
    if (read_text(r, r->file, &file, err) || read_display(r, &row->display, err) ||
        (r->condition >= 0 && read_text(r, r->condition, &condition, err)) ||
        (r->level >= 0 && read_number(r, r->level, &row->level, err)) ||
        (r->label >= 0 && read_label(r, &row->label, err)))
        return pc_failed(err);
    if (r->split >= 0 && !(row->use = use_of(r->table.cells[r->split])))
        return refuse_row(r, err, "'%s' is '%.80s', but must be train, test or both", r->table.header.values[r->split],
                          r->table.cells[r->split]);
    for (char *slash = file; (slash = strchr(slash, '\\'));)
        *slash = '/';
    row->file = file;
    row->path = file[0] == '/' ? file : pc_arena_printf(r->arena, "%s/%s", r->settings->folder, file);
    row->condition = condition;
    row->line = r->table.line;
    return row->path ? PERCEPT_OK : pc_no_memory(err);
}

static percept_status read_rows(reader *r, pc_manifest *manifest, percept_error *err) {
    *manifest = (pc_manifest){.path = r->table.name};
    if (pc_table_column(&r->table, "file", &r->file, err))
        return pc_failed(err);
    percept_status status;
    while (!(status = pc_table_next(&r->table, err)) && r->table.cells) {
        if (manifest->count == PC_MAX_ITEMS)
            return refuse_row(r, err, "a manifest may list at most %d images", PC_MAX_ITEMS);
        if (manifest->count == 0 && r->label >= 0)
            recognise_split(r);
        if (!(manifest->rows = pc_arena_grow(r->arena, manifest->rows, manifest->count, sizeof *manifest->rows)))
            return pc_no_memory(err);
        if (read_row(r, &manifest->rows[manifest->count++], err))
            return pc_failed(err);
    }
    if (status)
        return status;
    pc_text warnings = {0};
    pc_table_warnings(&r->table, &warnings);
    if (r->guessed_split)
        pc_text_printf(&warnings, "%s: column %d is taken to say which images are for training and which for tests\n",
                       manifest->path, r->split + 1);
    if (!(manifest->warnings = pc_text_keep(&warnings, r->arena)))
        return pc_no_memory(err);
    return manifest->count ? PERCEPT_OK : pc_refuse(err, "%s: lists no images", manifest->path);
}

/* Numbers by value, then words by the alphabet. */
static int label_order(const void *left, const void *right) {
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    double x, y;
    const bool a_counts = pc_parse_real(a, &x), b_counts = pc_parse_real(b, &y);
    if (a_counts && b_counts)
        return (x > y) - (x < y);
    return a_counts != b_counts ? b_counts - a_counts : strcasecmp(a, b);
}

/* Numbers the labels so that the order of the rows makes no difference. */
static void sort_labels(const reader *r, pc_manifest *manifest) {
    const char *found[PC_MAX_CLASSES];
    memcpy(found, r->labels, sizeof found);
    qsort(r->labels, r->label_count, sizeof *r->labels, label_order);
    for (int i = 0; i < manifest->count; i++)
        manifest->rows[i].label = pc_names_find(manifest->labels, found[manifest->rows[i].label]);
}

percept_status pc_manifest_read(const pc_manifest_settings *settings, pc_arena *arena, pc_manifest *manifest,
                                percept_error *err) {
    reader r = {.settings = settings, .arena = arena, .labels = PC_NEW(arena, const char *, PC_MAX_CLASSES)};
    if (!r.labels)
        return pc_no_memory(err);
    if (settings->labels.count > PC_MAX_CLASSES)
        return pc_refuse(err, "'labels' may hold at most %d", PC_MAX_CLASSES);
    for (; r.label_count < settings->labels.count; r.label_count++)
        r.labels[r.label_count] = settings->labels.values[r.label_count];
    if (open_table(&r, err) ||
        pc_table_column(&r.table, *settings->label_column ? settings->label_column : "label", &r.label, err) ||
        find_column(&r, settings->condition_column, "condition", &r.condition, err) ||
        find_column(&r, settings->level_column, "level", &r.level, err) ||
        find_column(&r, settings->split_column, "split", &r.split, err) || read_rows(&r, manifest, err))
        return pc_failed(err);
    if (r.label_count < 2)
        return pc_refuse(err, "%s: every image has the label '%s'; a task needs at least two", manifest->path,
                         r.labels[0]);
    manifest->labels = (pc_names){r.labels, r.label_count};
    if (!settings->labels.count)
        sort_labels(&r, manifest);
    return PERCEPT_OK;
}

/* Reads only each file and its display. A folder without a manifest that records displays gives no rows. */
static percept_status read_displays(const char *folder, pc_display fallback, pc_arena *arena, pc_manifest *manifest,
                                    percept_error *err) {
    reader r = {.settings = &(pc_manifest_settings){.display = fallback, .folder = folder}, .arena = arena};
    *manifest = (pc_manifest){0};
    percept_error ignored;
    if (open_table(&r, &ignored) || r.display[DISPLAY_COLUMNS - 1] < 0)
        return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
    return read_rows(&r, manifest, err);
}

percept_status pc_displays_recall(pc_names paths, pc_display fallback, pc_arena *arena, pc_display **displays,
                                  percept_error *err) {
    if (!(*displays = PC_NEW(arena, pc_display, paths.count)))
        return pc_no_memory(err);
    pc_manifest manifest = {0};
    const char *current = "";
    for (int i = 0, at = 0; i < paths.count; i++) {
        const char *name = pc_file_name(paths.values[i]);
        const char *folder = pc_file_folder(paths.values[i], arena);
        if (!folder)
            return pc_no_memory(err);
        if (strcmp(folder, current) != 0 && read_displays(folder, fallback, arena, &manifest, err))
            return pc_failed(err);
        current = folder;
        (*displays)[i] = fallback;
        /* Searching on from the last match is quick when the images come in the manifest's order. */
        for (int tried = 0; tried < manifest.count; tried++) {
            at = (at + 1) % manifest.count;
            if (!strcmp(manifest.rows[at].file, name)) {
                (*displays)[i] = manifest.rows[at].display;
                break;
            }
        }
    }
    return PERCEPT_OK;
}
