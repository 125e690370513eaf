#include "protocols/storage/saved.h"

#include <libdeflate.h>
#include <math.h>

#include "core/files/binary.h"
#include "core/files/output.h"
#include "core/lanes.h"
#include "core/suggest.h"
#include "protocols/experiment/bind.h"
#include "protocols/experiment/design_bind.h"

static const char magic[8] = {'P', 'E', 'R', 'C', 'E', 'P', 'T', 'O'};
static const size_t most_bytes = (size_t)1 << 31;

typedef struct {
    const char *experiment, *group;
    int observer, classes;
    double seed, black, white;
    pc_shape image;
    pc_names phases, cued;
} origin;

#define AT(field) offsetof(origin, field)
static const pc_param origin_params[] = {{"experiment", PC_TEXT, AT(experiment), ""},
                                         {"group", PC_TEXT, AT(group), ""},
                                         {"observer", PC_INT, AT(observer), "1", 1, PC_MAX_OBSERVERS, ""},
                                         {"seed", PC_REAL, AT(seed), "0", 0, 1e15, ""},
                                         {"phases", PC_NAMES, AT(phases), ""},
                                         {"cued", PC_NAMES, AT(cued), ""},
                                         {"classes", PC_INT, AT(classes), "2", 2, PC_MAX_CLASSES, ""},
                                         {"image.rows", PC_INT, AT(image.rows), "1", 1, PC_MAX_SIDE, ""},
                                         {"image.columns", PC_INT, AT(image.columns), "1", 1, PC_MAX_SIDE, ""},
                                         {"image.channels", PC_INT, AT(image.channels), "1", 1, 3, ""},
                                         {"image.black", PC_REAL, AT(black), "0", -1e30, 1e30, ""},
                                         {"image.white", PC_REAL, AT(white), "1", -1e30, 1e30, ""},
                                         {NULL}};

static size_t value_size(const pc_array *array) {
    return array->doubles ? sizeof(double) : sizeof(float);
}

/* An array is `runs` runs of `bytes` bytes, `pitch` bytes apart. */
typedef struct {
    size_t runs, bytes, pitch;
} array_layout;

static array_layout layout_of(const pc_array *array) {
    const size_t bytes = array->extents[array->rank - 1] * value_size(array);
    array_layout layout = {.runs = 1, .bytes = bytes, .pitch = array->pitch ? array->pitch * value_size(array) : bytes};
    for (int i = 0; i < array->rank - 1; i++)
        layout.runs *= array->extents[i];
    return layout;
}

void pc_array_pack(const pc_array *array, pc_text *out) {
    const array_layout layout = layout_of(array);
    for (size_t run = 0; run < layout.runs; run++)
        pc_text_bytes(out, (const char *)array->data + run * layout.pitch, layout.bytes);
}

static const char *value_of(const pc_param *param, const void *settings, pc_arena *arena) {
    pc_text value = {0};
    pc_param_value(param, settings, &value);
    return pc_text_keep_or_empty(&value, arena);
}

/* A stage may have settled some settings from the stimuli, which a saved observer is without. */
static void write_settled(const pc_plan *plan, pc_node *features, pc_arena *work) {
    const pc_stage *stage = &plan->inputs->stage;
    for (const pc_param *param = stage->type->params; param->name; param++) {
        pc_node *node = pc_node_at(features, param->name);
        const char *settled = value_of(param, stage->settings, work);
        if (node && strcmp(settled, value_of(param, plan->design->stage_settings, work)) != 0) {
            node->text = settled;
            node->later = false;
        }
    }
}

/* A stage that attends numbers an experiment's places, and the weights go by those numbers. A learner that is shown
 * examples is shown them for each network at each place. NULL if memory ran out. */
static const char *cue_name(const pc_plan *plan, int condition, pc_arena *work) {
    const pc_design *d = plan->design;
    const pc_cue cue = plan->inputs->source.conditions[condition].cue;
    const int network = d->learner->takes_instructions ? d->conditions[d->condition_of_source[condition]].network : 0;
    return pc_arena_printf(work, "network%d_place%d_tile%d_row%d_column%d", network + 1, cue.location + 1, cue.tile,
                           cue.row, cue.column);
}

static void describe_cues(const pc_plan *plan, pc_node *texts, pc_arena *work) {
    pc_node *cued = pc_node_add(texts, PC_LIST, "cued", NULL, work);
    for (int c = 0; c < plan->inputs->source.condition_count; c++)
        pc_node_add(cued, PC_SCALAR, NULL, cue_name(plan, c, work), work);
}

static void describe(const pc_observer *observer, pc_arena *work, pc_text *out) {
    const pc_plan *plan = observer->plan;
    const pc_source *source = &plan->inputs->source;
    pc_node texts = {.kind = PC_MAP}, blocks = {.kind = PC_MAP};
    pc_node_add(&texts, PC_SCALAR, "experiment", plan->design->run.title, work);
    pc_node_add(&texts, PC_SCALAR, "group", plan->label, work);
    pc_node *phases = pc_node_add(&texts, PC_LIST, "phases", NULL, work);
    for (int i = 0; i < observer->history.count; i++)
        pc_node_add(phases, PC_SCALAR, NULL, observer->history.values[i], work);
    for (int i = 0; i < plan->design->phase_names.count; i++)
        if (plan->design->phases[i].settings.sessions)
            pc_node_add(phases, PC_SCALAR, NULL, plan->design->phases[i].name, work);
    pc_node *labels = pc_node_add(&texts, PC_LIST, "labels", NULL, work);
    for (int i = 0; i < source->labels.count; i++)
        pc_node_add(labels, PC_SCALAR, NULL, source->labels.values[i], work);
    if (plan->inputs->stage.type->attends)
        describe_cues(plan, &texts, work);
    for (int i = 0; i < 2; i++) {
        pc_node *copy = pc_node_copy(pc_node_child(plan->design->tree, i ? "learner" : "features"), work);
        if (copy)
            pc_node_append(&blocks, copy);
    }
    write_settled(plan, pc_node_child(&blocks, "features"), work);
    pc_yaml_write(&texts, out);
    pc_text_printf(out,
                   "observer: %d\nseed: %.0f\nclasses: %d\nimage: {rows: %d, columns: %d, channels: %d, black: %.9g, "
                   "white: %.9g}\n",
                   observer->index + 1, (double)plan->seed, source->classes, source->shape.rows, source->shape.columns,
                   source->shape.channels, source->black, source->white);
    pc_yaml_write(&blocks, out);
    pc_text_bytes(out, "", 1);
}

/* "rule = colour, units = 10" becomes "rule=colour,units=10/". Other text is made safe, and kept distinct by a hash. */
static const char *group_folder(const char *label, pc_arena *arena) {
    pc_text name = {0};
    bool changed = strlen(label) > 150;
    for (const char *at = label; *at && name.length < 150; at++) {
        const bool safe = strchr("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_=,+", *at) ||
                          (at > label && strchr(".-", *at));
        const bool separator = *at == ' ' && at > label && (at[1] == '=' || strchr("=,", at[-1]));
        changed |= !safe && !separator;
        pc_text_bytes(&name, safe ? at : "_", !separator);
    }
    if (changed)
        pc_text_printf(&name, "-%08x", (unsigned)pc_hash_text(PC_HASH_START, label));
    pc_text_add(&name, *label ? "/" : "");
    return pc_text_keep(&name, arena);
}

const char *pc_saved_name(const char *group_label, int observer, pc_arena *arena) {
    const char *group = group_label ? group_folder(group_label, arena) : NULL;
    return group ? pc_arena_printf(arena, "saved/%sobserver-%d.percept", group, observer + 1) : NULL;
}

percept_status pc_saved_write(const pc_observer *observer, const char *folder, percept_error *err) {
    pc_arena work = {0};
    pc_arrays arrays = {0};
    pc_text bytes = {0};
    observer->learner->arrays(observer->state, &work, &arrays);
    pc_text_bytes(&bytes, magic, sizeof magic);
    pc_put_word(&bytes, PC_SAVED_FORMAT);
    describe(observer, &work, &bytes);
    for (const pc_array *array = arrays.items; !work.failed && array < arrays.items + arrays.count; array++) {
        pc_put_string(&bytes, array->name);
        pc_put_word(&bytes, value_size(array));
        pc_put_word(&bytes, array->rank);
        for (int i = 0; i < array->rank; i++)
            pc_put_word(&bytes, array->extents[i]);
        pc_array_pack(array, &bytes);
    }
    pc_put_word(&bytes, libdeflate_crc32(0, bytes.data, bytes.length));
    const percept_status status =
        pc_file_write_under(folder, pc_saved_name(observer->plan->label, observer->index, &work), &bytes, err);
    pc_text_free(&bytes);
    pc_arena_free(&work);
    return status;
}

/* A file whose checksum and description have been read. */
typedef struct {
    const char *path;
    origin from;
    pc_byte_reader arrays;
    uint32_t checksum;
} contents;

static uint32_t stored_checksum(const pc_text *bytes) {
    return pc_take_word(&(pc_byte_reader){.at = bytes->data + bytes->length - 4, .left = 4});
}

static bool has_magic(const pc_text *bytes) {
    return bytes->length >= sizeof magic + 8 && !memcmp(bytes->data, magic, sizeof magic);
}

bool pc_saved_is_whole(const pc_text *bytes) {
    return has_magic(bytes) && stored_checksum(bytes) == libdeflate_crc32(0, bytes->data, bytes->length - 4);
}

static percept_status read_contents(const char *path, pc_arena *arena, contents *file, pc_saved *saved,
                                    percept_error *err) {
    pc_text *bytes = pc_text_in(arena);
    if (!bytes)
        return pc_no_memory(err);
    if (pc_file_read(path, most_bytes, bytes, err))
        return pc_failed(err);
    if (!has_magic(bytes))
        return pc_refuse(err, "%s: not a saved observer", path);
    const size_t length = bytes->length - 4;
    pc_byte_reader reader = {.at = bytes->data + sizeof magic, .left = length - sizeof magic};
    if (!pc_saved_is_whole(bytes))
        return pc_refuse(err, "%s: damaged or cut short; its checksum does not match", path);
    const uint32_t format = pc_take_word(&reader);
    if (format != PC_SAVED_FORMAT)
        return pc_refuse(err, "%s: is in format %u, and this Percept reads format %d", path, format, PC_SAVED_FORMAT);
    *saved = (pc_saved){.format = (int)format, .description = pc_take_string(&reader)};
    *file = (contents){.path = path, .arrays = reader, .checksum = stored_checksum(bytes)};
    if (strlen(saved->description) > PC_MAX_YAML_BYTES)
        return pc_refuse(err, "%s: its description is over the limit of 1 MiB", path);
    pc_node *tree;
    if (pc_yaml_read(saved->description, path, false, NULL, arena, &tree, err) ||
        pc_bind(
            tree,
            (pc_binding){.tables = {origin_params}, .settings = {&file->from}, .other_keys = "labels features learner"},
            arena, err))
        return pc_failed(err);
    return pc_design_bind_observer(tree, arena, &saved->design, err);
}

static bool all_finite(const pc_array *array, const char *values, size_t bytes) {
    for (size_t at = 0; at < bytes; at += value_size(array)) {
        float single = 0;
        double twice = 0;
        memcpy(array->doubles ? (void *)&twice : (void *)&single, values + at, value_size(array));
        if (!isfinite(single) || !isfinite(twice))
            return false;
    }
    return true;
}

static percept_status restore(contents *file, const pc_learner_type *learner, void *state, pc_arena *arena,
                              pc_arrays *arrays, percept_error *err) {
    learner->arrays(state, arena, arrays);
    if (arena->failed)
        return pc_no_memory(err);
    pc_byte_reader *reader = &file->arrays;
    for (const pc_array *array = arrays->items; array < arrays->items + arrays->count; array++) {
        bool fits = !strcmp(pc_take_string(reader), array->name) && pc_take_word(reader) == value_size(array) &&
                    pc_take_word(reader) == (uint32_t)array->rank;
        for (int i = 0; fits && i < array->rank; i++)
            fits = pc_take_word(reader) == (uint32_t)array->extents[i];
        const array_layout layout = layout_of(array);
        const char *values = fits ? pc_take(reader, layout.runs, layout.bytes) : NULL;
        if (!values)
            return pc_refuse(err, "%s: does not fit this learner's sizes; its '%s' is missing or has another shape",
                             file->path, array->name);
        if (!all_finite(array, values, layout.runs * layout.bytes))
            return pc_refuse(err, "%s: its '%s' holds a value that is not a number", file->path, array->name);
        for (size_t run = 0; run < layout.runs; run++)
            memcpy((char *)array->data + run * layout.pitch, values + run * layout.bytes, layout.bytes);
    }
    return reader->left ? pc_refuse(err, "%s: holds more networks or layers than this learner has", file->path)
                        : PERCEPT_OK;
}

/* Steps into saved/, and into the group's own folder, where there are such. */
static const char *starting_file(const pc_plan *plan, int observer, pc_arena *arena) {
    const char *path = plan->design->run.start_from, *steps[] = {"saved", group_folder(plan->label, arena)};
    if (!pc_is_folder(path))
        return path;
    for (int i = 0; i < PC_COUNT(steps) && steps[i] && *steps[i]; i++) {
        const char *deeper = pc_arena_printf(arena, "%s/%.*s", path, (int)strcspn(steps[i], "/"), steps[i]);
        path = pc_is_folder(deeper) ? deeper : path;
    }
    return pc_arena_printf(arena, "%s/observer-%d.percept", path, observer + 1);
}

static bool same_features(const pc_design *saved, const pc_stage *stage, pc_arena *work) {
    bool same = saved->stage == stage->type;
    for (const pc_param *param = stage->type->params; same && param->name; param++)
        same = !strcmp(value_of(param, saved->stage_settings, work), value_of(param, stage->settings, work));
    return same;
}

static percept_status check_cues(const pc_plan *plan, const contents *file, pc_arena *work, percept_error *err) {
    const pc_source *source = &plan->inputs->source;
    for (int c = 0; plan->inputs->stage.type->attends && c < source->condition_count; c++) {
        const char *name = cue_name(plan, c, work);
        if (!name)
            return pc_no_memory(err);
        if (pc_names_find(file->from.cued, name) < 0)
            return pc_refuse(err,
                             "%s: has no weights for the place and network of '%s'; list the same conditions in both "
                             "experiments, trained or not",
                             file->path, source->conditions[c].name);
    }
    return PERCEPT_OK;
}

static percept_status start(pc_observer *o, pc_arena *work, percept_error *err) {
    const pc_design *design = o->plan->design;
    const char *path = starting_file(o->plan, o->index, work);
    contents file;
    pc_saved saved;
    if (!path || !o->state)
        return pc_no_memory(err);
    if (path != design->run.start_from && !pc_file_exists(path))
        return o->index
                   ? pc_refuse(err, "%s is missing; run at most %d observers, or name one file for all", path, o->index)
                   : pc_refuse(err, "%s is missing; name a run made with --save-observers, or one group's folder in it",
                               path);
    if (read_contents(path, work, &file, &saved, err))
        return pc_failed(err);
    if (saved.design.learner != design->learner)
        return pc_refuse(err, "%s: holds a %s learner, not a %s one", path, saved.design.learner->name,
                         design->learner->name);
    if (!same_features(&saved.design, &o->plan->inputs->stage, work))
        return pc_refuse(err, "%s: learnt on other features than this experiment's; 'percept model' shows them", path);
    if (check_cues(o->plan, &file, work, err))
        return pc_failed(err);
    const char **history = PC_NEW(o->arena, const char *, file.from.phases.count);
    for (int i = 0; history && i < file.from.phases.count; i++)
        history[i] = pc_arena_strdup(o->arena, file.from.phases.values[i]);
    o->history = (pc_names){history, file.from.phases.count};
    o->saved_checksum = file.checksum;
    return o->arena->failed ? pc_no_memory(err) : restore(&file, design->learner, o->state, work, &saved.arrays, err);
}

percept_status pc_saved_start(pc_observer *observer, percept_error *err) {
    pc_arena work = {0};
    const percept_status status = start(observer, &work, err);
    pc_arena_free(&work);
    return status ? pc_failed_at(err, "%s", pc_node_where(observer->plan->design->tree, "start_from")) : PERCEPT_OK;
}

percept_status pc_saved_check(const pc_plan *plan, int observers, uint64_t *fingerprint, percept_error *err) {
    const char *from = plan->design->run.start_from;
    if (!*from)
        return PERCEPT_OK;
    pc_arena work = {0};
    pc_rng rng = pc_rng_stream(0, 0, 0, "unused weights");
    pc_observer trial = {
        .plan = plan, .state = plan->design->learner->create(&plan->setup, &rng, &work), .arena = &work};
    percept_status status = PERCEPT_OK;
    for (; !status && trial.index < (pc_is_folder(from) ? observers : 1); trial.index++) {
        status = pc_saved_start(&trial, err);
        *fingerprint = pc_hash(*fingerprint, &trial.saved_checksum, sizeof trial.saved_checksum);
    }
    pc_arena_free(&work);
    return status;
}

percept_status pc_saved_open(const char *path, pc_arena *arena, pc_saved *saved, percept_error *err) {
    contents file;
    if (read_contents(path, arena, &file, saved, err))
        return pc_failed(err);
    const pc_learner_type *learner = saved->design.learner;

    const pc_node *listed = pc_node_child(saved->design.tree, "labels");
    const char **labels = PC_NEW(arena, const char *, pc_node_count(listed));
    if (!labels)
        return pc_no_memory(err);
    int label_count = 0;
    for (const pc_node *label = listed ? listed->children : NULL; label; label = label->next)
        labels[label_count++] = label->text;
    saved->source = (pc_source){.shape = file.from.image,
                                .classes = file.from.classes,
                                .labels = {labels, label_count},
                                .black = file.from.black,
                                .white = file.from.white};
    if (!(file.from.black < file.from.white))
        return pc_refuse(err, "%s: its image's black is not below its white", path);
    const pc_stage_display display = {.shape = file.from.image, .black = file.from.black, .white = file.from.white};
    if (pc_stage_make(saved->design.stage, saved->design.stage_settings, &display, arena, &saved->stage, err))
        return pc_failed_at(err, "%s", path);
    if (pc_shape_size(saved->stage.output) > PC_MAX_KEPT_VALUES / (4 * PC_LANES))
        return pc_refuse(err, "%s: its inputs are larger than any run allows", path);
    saved->setup = (pc_learner_setup){.settings = saved->design.learner_settings,
                                      .input = saved->stage.output,
                                      .layout = saved->stage.layout,
                                      .low = saved->stage.low,
                                      .high = saved->stage.high,
                                      .classes = file.from.classes,
                                      .pattern_count = 0,
                                      .largest_batch = PC_LANES};
    if (learner->check(&saved->setup, &saved->networks, err))
        return pc_failed_at(err, "%s", path);
    pc_rng rng = pc_rng_stream(0, 0, 0, "unused weights");
    if (!(saved->state = learner->create(&saved->setup, &rng, arena)))
        return pc_no_memory(err);
    return restore(&file, learner, saved->state, arena, &saved->arrays, err);
}

percept_status pc_saved_answer(const pc_saved *saved, const float *image, int network, int location, pc_rng *rng,
                               pc_arena *work, int *answer, percept_error *err) {
    const size_t size = pc_shape_size(saved->stage.output);
    float *input = PC_NEW(work, float, size), *scratch = pc_stage_scratch(&saved->stage, work);
    if (work->failed)
        return pc_no_memory(err);
    const pc_cue cue = {
        .location = location, .row = saved->source.shape.rows / 2, .column = saved->source.shape.columns / 2};
    pc_stage_apply(&saved->stage, image, cue, scratch, input);
    if (pc_stage_normalises(&saved->stage))
        pc_normalise(input, size);
    const pc_batch batch = {.count = 1,
                            .rows = (const float *[]){input},
                            .networks = &network,
                            .locations = &location,
                            .patterns = (int[]){-1}};
    pc_response response;
    if (saved->design.learner->respond(saved->state, &batch, false, rng, &response, err))
        return pc_failed(err);
    *answer = response.answer;
    return PERCEPT_OK;
}
