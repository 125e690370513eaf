/* The `images` source: a folder of the user's own images, listed in its manifest.csv. */
#include <ctype.h>
#include <libdeflate.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/suggest.h"
#include "stimuli/sources/manifest.h"
#include "stimuli/sources/source.h"

enum { AS_FOUND, GREY, COLOUR };

typedef struct {
    pc_task_settings common;
    pc_manifest_settings manifest;
    const char *condition;
    double held_out, noise_sd;
    int channels;
    bool reversed;
} settings;

#define AT(field) offsetof(settings, field)
static const pc_param params[] = {
    {"folder", PC_TEXT, AT(manifest.folder), "", 0, 0, "", "holds manifest.csv and the images", PC_PATH},
    {"condition", PC_TEXT, AT(condition), "", 0, 0, "",
     "the manifest's condition to show; by default, the one with this condition's name", PC_PER_CONDITION},
    {"reversed", PC_BOOL, AT(reversed), "false", 0, 0, "", "number the labels from the other end", PC_PER_CONDITION},
    {"noise_sd", PC_REAL, AT(noise_sd), "0", 0, 1e6, "", "fresh noise to add to every value on each trial",
     PC_PER_CONDITION},
    {"held_out", PC_REAL, AT(held_out), "0.2", 0, 0.99, "",
     "without a split column, the share of each condition, level and label kept for tests; 0 tests on the training "
     "images"},
    {"labels", PC_NAMES, AT(manifest.labels), "", 0, 0, "", "the labels in the answers' order; by default, sorted"},
    {"condition_column", PC_TEXT, AT(manifest.condition_column), "", 0, 0, "", "to use in place of 'condition'"},
    {"level_column", PC_TEXT, AT(manifest.level_column), "", 0, 0, "", "to use in place of 'level'"},
    {"label_column", PC_TEXT, AT(manifest.label_column), "", 0, 0, "", "to use in place of 'label'"},
    {"split_column", PC_TEXT, AT(manifest.split_column), "", 0, 0, "", "to use in place of 'split'"},
    {"channels", PC_CHOICE, AT(channels), "auto", 0, 0, "auto|grey|colour", "auto is colour if any image has colour"},
    PC_DISPLAY_PARAMS(AT(manifest.display)),
    PC_LATER_LEVELS_PARAM,
    PC_TASK_PARAMS,
    {NULL}};

static bool same_extent(pc_shape a, pc_shape b) {
    return a.rows == b.rows && a.columns == b.columns;
}

/* The source's state is an array of the rows that are in use, by pattern. */
static percept_status render(const pc_source *source, int pattern, float *out, percept_error *err) {
    const pc_manifest_row *row = (const pc_manifest_row *)source->state + pattern;
    pc_arena arena = {0};
    pc_shape shape;
    float *values;
    percept_status status = pc_image_read(row->path, &row->display, &arena, &shape, &values, err);
    if (!status && !same_extent(shape, source->shape))
        status = pc_refuse(err, "%s: has changed size since the run began", row->path);
    if (!status)
        pc_image_convert(values, shape, source->shape.channels, out);
    pc_arena_free(&arena);
    return status;
}

/* Orders rows by cell (condition, level and label). */
static int cell_order(const pc_manifest_row *a, const pc_manifest_row *b) {
    const int by_condition = a->condition ? strcasecmp(a->condition, b->condition) : 0;
    return by_condition ? by_condition : a->level != b->level ? (a->level > b->level ? 1 : -1) : a->label - b->label;
}

typedef struct {
    pc_manifest_row *row;
    uint32_t lot; /* drawn from the file's name, so that neither the seed nor the rows' order moves it */
} entry;

static int entry_order(const void *left, const void *right) {
    const entry *a = left, *b = right;
    const int by_cell = cell_order(a->row, b->row);
    return by_cell ? by_cell : a->lot != b->lot ? (a->lot > b->lot ? 1 : -1) : strcmp(a->row->file, b->row->file);
}

/* A file that is listed twice in the cell stays on one side. */
static void hold_out_in_cell(const entry *cell, int count, double share) {
    int files = 1;
    for (int i = 1; i < count; i++)
        files += entry_order(&cell[i - 1], &cell[i]) != 0;
    const double held = fmin(files - 1, fmax(1, round(share * files)));
    for (int i = 0, file = 0; i < count; i++) {
        file += i > 0 && entry_order(&cell[i - 1], &cell[i]) != 0;
        cell[i].row->use = !share || !held ? PC_FOR_TRAINING | PC_FOR_TESTS
                           : file < held   ? PC_FOR_TESTS
                                           : PC_FOR_TRAINING;
    }
}

static percept_status hold_out(const pc_manifest *manifest, double share, percept_error *err) {
    entry *entries = calloc(manifest->count, sizeof *entries);
    if (!entries)
        return pc_no_memory(err);
    for (int i = 0; i < manifest->count; i++) {
        pc_rng rng = pc_rng_stream(0, 0, 0, manifest->rows[i].file);
        entries[i] = (entry){&manifest->rows[i], pc_rng_next(&rng)};
    }
    qsort(entries, manifest->count, sizeof *entries, entry_order);
    for (int first = 0, end = 1; end <= manifest->count; end++)
        if (end == manifest->count || cell_order(entries[first].row, entries[end].row)) {
            hold_out_in_cell(entries + first, end - first, share);
            first = end;
        }
    free(entries);
    return PERCEPT_OK;
}

static bool belongs(const pc_manifest_row *row, const char *condition) {
    return !condition || !strcasecmp(row->condition, condition);
}

/* The manifest's name for the condition, or NULL for every row. A lone condition on each side needs no naming. */
static percept_status choose_condition(const pc_manifest *manifest, const pc_source_condition *condition, bool alone,
                                       const char **name, percept_error *err) {
    const char *given = ((const settings *)condition->settings)->condition, *first = manifest->rows[0].condition;
    *name = NULL;
    if (!first)
        return *given ? pc_refuse(err, "%s: has no condition column to find '%s' in", manifest->path, given)
                      : PERCEPT_OK;
    pc_suggestion suggestion = {.given = *given ? given : condition->name};
    const char *seen[64];
    int kinds = 0;
    for (const pc_manifest_row *row = manifest->rows; row < manifest->rows + manifest->count; row++) {
        if (belongs(row, suggestion.given)) {
            *name = row->condition;
            return PERCEPT_OK;
        }
        if (kinds < PC_COUNT(seen) && pc_names_find((pc_names){seen, kinds}, row->condition) < 0)
            pc_suggest(&suggestion, seen[kinds++] = row->condition);
    }
    if (alone && kinds == 1 && !*given)
        return PERCEPT_OK;
    pc_suggestion_error(&suggestion, "condition", err);
    return pc_failed_at(err, "%s", manifest->path);
}

/* Gives the source its items, and the rows that they use as its patterns. */
static percept_status gather(const pc_manifest *manifest, const pc_source_condition *conditions, int count,
                             pc_arena *arena, pc_source *source, percept_error *err) {
    int *numbers = PC_NEW(arena, int, manifest->count); /* of each row's pattern, from 1 */
    pc_manifest_row *patterns = PC_NEW(arena, pc_manifest_row, manifest->count);

    pc_item *items = NULL;
    if (!numbers || !patterns)
        return pc_no_memory(err);
    for (int c = 0; c < count; c++) {
        const settings *s = conditions[c].settings;
        const char *name;
        if (choose_condition(manifest, &conditions[c], count == 1, &name, err))
            return pc_failed(err);

        for (int i = 0; i < manifest->count; i++) {
            const pc_manifest_row *row = &manifest->rows[i];
            if (!belongs(row, name))
                continue;
            if (source->item_count == PC_MAX_ITEMS)
                return pc_refuse(err, "the conditions have more than %d images in all", PC_MAX_ITEMS);
            if (!(items = pc_arena_grow(arena, items, source->item_count, sizeof *items)))
                return pc_no_memory(err);
            if (!numbers[i])
                patterns[(numbers[i] = ++source->pattern_count) - 1] = *row;
            items[source->item_count++] =
                (pc_item){.condition = c,
                          .level = row->level,
                          .label = s->reversed ? source->classes - 1 - row->label : row->label,
                          .pattern = numbers[i] - 1,
                          .training_weight = (row->use & PC_FOR_TRAINING) != 0,
                          .test_weight = (row->use & PC_FOR_TESTS) != 0};
        }
    }
    source->items = items;

    source->state = patterns;
    return PERCEPT_OK;
}

/* The checksum is of the pixels, so saving an image again with other compression does not change it. */
static percept_status measure(const pc_manifest_row *row, pc_shape *shape, uint32_t *checksum, percept_error *err) {
    pc_arena arena = {0};
    float *values;
    const percept_status status = pc_image_read(row->path, &(pc_display){.white = 1}, &arena, shape, &values, err);
    *checksum = status ? 0 : libdeflate_crc32(0, values, pc_shape_size(*shape) * sizeof *values);
    pc_arena_free(&arena);
    return status;
}

static uint64_t fingerprint_of(const pc_source *source, const uint32_t *checksums) {
    const pc_manifest_row *rows = source->state;
    uint64_t hash = pc_hash(PC_HASH_START, &source->shape, sizeof source->shape);
    for (const pc_item *item = source->items; item < source->items + source->item_count; item++) {
        const pc_display *display = &rows[item->pattern].display;
        const double facts[] = {
            item->condition,          item->level,       item->label,    item->training_weight, item->test_weight,
            checksums[item->pattern], display->encoding, display->gamma, display->black,        display->white};
        hash = pc_hash(hash, facts, sizeof facts);
    }
    return hash;
}

/* The position of the extent that most have, if there is one: Boyer and Moore's majority vote. */
static int commonest(const pc_shape *shapes, int count) {
    int candidate = 0;
    for (int i = 1, lead = 1; i < count; i++)
        if ((lead += same_extent(shapes[i], shapes[candidate]) ? 1 : -1) < 0) {
            candidate = i;
            lead = 1;
        }
    return candidate;
}

/* Decodes every image once, so that a bad one is named before any training. */
static percept_status check_images(const char *manifest, int channels, pc_arena *arena, pc_source *source,
                                   percept_error *err) {
    const pc_manifest_row *rows = source->state;
    pc_shape *shapes = PC_NEW(arena, pc_shape, source->pattern_count);
    uint32_t *checksums = PC_NEW(arena, uint32_t, source->pattern_count);
    if (!shapes || !checksums)
        return pc_no_memory(err);
    int first_bad = source->pattern_count, bad = 0;
#pragma omp parallel for num_threads(source->threads) schedule(dynamic, 8) reduction(min : first_bad) reduction(+ : bad)
    for (int i = 0; i < source->pattern_count; i++) {
        percept_error found_again_below;
        if (measure(&rows[i], &shapes[i], &checksums[i], &found_again_below)) {
            first_bad = i < first_bad ? i : first_bad;
            bad++;
        }
    }
    for (int i = first_bad; i < source->pattern_count; i++)
        if (measure(&rows[i], &shapes[i], &checksums[i], err)) {
            if (bad > 1)
                pc_error_set(err, err->status, "%s (%d images in all cannot be read)", err->message, bad);
            return pc_failed_at(err, "%s:%d", manifest, rows[i].line);
        }
    const int usual = commonest(shapes, source->pattern_count);
    source->shape = (pc_shape){shapes[usual].rows, shapes[usual].columns, channels == COLOUR ? 3 : 1};
    for (int i = 0; i < source->pattern_count; i++) {
        if (!same_extent(shapes[i], source->shape))
            return pc_refuse(err, "%s:%d: %s is %d wide and %d high, but %s is %d wide and %d high", manifest,
                             rows[i].line, rows[i].file, shapes[i].columns, shapes[i].rows, rows[usual].file,
                             source->shape.columns, source->shape.rows);
        if (channels == AS_FOUND && shapes[i].channels == 3)
            source->shape.channels = 3;
    }
    source->fingerprint = fingerprint_of(source, checksums);
    return PERCEPT_OK;
}

/* A mistyped word would otherwise become one more answer unseen. */
static void list_word_labels(const pc_manifest *manifest, pc_text *text) {
    double number;
    if (pc_parse_real(manifest->labels.values[manifest->labels.count - 1], &number))
        return; /* words sort last */
    pc_text_printf(text, "%s: with no 'labels' given, the answers are", manifest->path);
    for (int i = 0; i < manifest->labels.count; i++) {
        pc_text_printf(text, "%s %d for '", i ? "," : "", i);
        for (const char *at = manifest->labels.values[i]; *at; at++)
            pc_text_bytes(text, iscntrl((unsigned char)*at) ? "?" : at, 1);
        pc_text_add(text, "'");
    }
    pc_text_add(text, "\n");
}

static void list_idle_settings(const pc_manifest *manifest, const settings *s, bool unsplit, pc_arena *arena,
                               pc_text *text) {
    const pc_display *given = &s->manifest.display, *used = &manifest->rows[0].display;
    const struct {
        const char *key, *reason;
        bool idle;
    } checks[] = {{"held_out", "the manifest has a split column", !unsplit},
                  {"encoding", "the manifest gives it", given->encoding != used->encoding},
                  {"gamma", "the encoding is not gamma", used->encoding != PC_GAMMA},
                  {"gamma", "the manifest gives it", used->encoding == PC_GAMMA && given->gamma != used->gamma},
                  {"black", "the manifest gives it", given->black != used->black},
                  {"white", "the manifest gives it", given->white != used->white}};
    for (int i = 0; i < PC_COUNT(checks); i++)
        if (checks[i].idle && !pc_param_is_default(pc_param_find(params, checks[i].key), s, arena))
            pc_text_printf(text, "%s: stimulus.%s has no effect, since %s\n", manifest->path, checks[i].key,
                           checks[i].reason);
}

static const char *warnings_for(const pc_manifest *manifest, const settings *s, const pc_source *source, bool unsplit,
                                pc_arena *arena) {
    const bool held_out = unsplit && s->held_out > 0;
    const pc_manifest_row *rows = source->state;
    int shared = 0;
    for (int i = 0; held_out && i < source->pattern_count; i++)
        shared += rows[i].use == (PC_FOR_TRAINING | PC_FOR_TESTS);
    pc_text text = {0};
    pc_text_add(&text, manifest->warnings);
    list_idle_settings(manifest, s, unsplit, arena, &text);
    if (!s->manifest.labels.count)
        list_word_labels(manifest, &text);
    if (source->pattern_count < manifest->count)
        pc_text_printf(&text, "%s: %d of the %d images are in none of the experiment's conditions\n", manifest->path,
                       manifest->count - source->pattern_count, manifest->count);
    if (shared)
        pc_text_printf(&text,
                       "%s: %d images are alone in their condition, level and label, so serve for both "
                       "training and tests\n",
                       manifest->path, shared);
    return pc_text_keep(&text, arena);
}

static void compose(const pc_source *source, const void *any, const pc_item *item, int label, pc_frame *frame) {
    (void)source, (void)label;
    frame->pattern = item->pattern;
    frame->noise.sd = ((const settings *)any)->noise_sd;
}

static percept_status open_images(pc_source *source, pc_arena *arena, percept_error *err) {
    const settings *s = source->conditions->settings;
    if (!*s->manifest.folder)
        return pc_refuse(err, "the images source needs a 'folder'");
    pc_manifest manifest;
    if (pc_manifest_read(&s->manifest, arena, &manifest, err))
        return pc_failed(err);
    const pc_display *display = &manifest.rows[0].display;
    source->classes = manifest.labels.count;
    source->labels = manifest.labels;
    source->black = display->black;
    source->white = display->white;
    source->level_unit = "";
    const bool unsplit = !manifest.rows[0].use;
    if ((unsplit && hold_out(&manifest, s->held_out, err)) ||
        gather(&manifest, source->conditions, source->condition_count, arena, source, err) ||
        check_images(manifest.path, s->channels, arena, source, err))
        return pc_failed(err);
    source->warnings = warnings_for(&manifest, s, source, unsplit, arena);
    return source->warnings ? PERCEPT_OK : pc_no_memory(err);
}

const pc_source_type pc_source_images = {.name = "images",
                                         .help = "a folder of PNG or .npy images, listed in its manifest.csv",
                                         .params = params,
                                         .settings_size = sizeof(settings),
                                         .open = open_images,
                                         .compose = compose,
                                         .render = render};
