#include "stimuli/sets/set.h"

#include <math.h>
#include <string.h>

#include "core/files/output.h"
#include "core/numerics.h"

enum { DIGITS = 10 };

int pc_set_list_length(const pc_set_list *list) {
    const int length = list->reals.count + list->words.count;
    return length ? length : 1;
}

/* What a value of this parameter, as the user types it, is multiplied by to be in pixels. */
static double to_pixels(const pc_set *set, const pc_param *param) {
    const double scale = set->settings.pixels_per_degree ? set->settings.pixels_per_degree : 1;
    return !strcmp(param->unit, PC_LENGTH) ? scale : !strcmp(param->unit, PC_FREQUENCY) ? 1 / scale : 1;
}

static void draw_spreads(const pc_set *set, pc_set_item *item) {
    pc_rng rng = pc_rng_stream(set->settings.seed, 0, item->index, "randomise");
    for (const pc_spread *spread = set->spreads.items; spread < set->spreads.items + set->spreads.count; spread++) {
        double *value = &item->values[spread->param - set->kind->params];
        const double scale = to_pixels(set, spread->param);
        *value = scale * pc_spread_draw(*spread, *value / scale, &rng);
    }
}

percept_status pc_set_item_at(const pc_set *set, int index, pc_set_item *item, percept_error *err) {
    *item = (pc_set_item){.index = index, .repeat = index % set->settings.repeats};
    const int digits = set->count < 100000 ? 5 : 8;
    snprintf(item->file, sizeof item->file, "%s-%0*d.%s", set->kind->name, digits, index, set->ending);
    int rest = index / set->settings.repeats;
    for (int i = set->list_count - 1; i >= 0; i--) {
        const pc_set_list *list = &set->settings.lists[i];
        item->at[i] = rest % pc_set_list_length(list);
        rest /= pc_set_list_length(list);
        item->values[i] = list->reals.count ? list->reals.values[item->at[i]] : NAN;
        if (list->given)
            item->values[i] *= to_pixels(set, &set->kind->params[i]);
    }
    draw_spreads(set, item);
    return set->kind->describe(set, item, err);
}

/* The item stands for so many files. */
static void survey(pc_set *set, const pc_set_item *item, int files) {
    const double noise_reach = 4; /* sds; a fitted set clips fewer than 1 value in 10,000 */
    set->largest = (pc_shape){fmax(set->largest.rows, item->shape.rows),
                              fmax(set->largest.columns, item->shape.columns), item->shape.channels};
    set->aliased += item->aliased * files;
    set->cropped += (item->cropped && !item->outside) * files;
    set->outside += item->outside * files;
    const double room = fmin(item->luminance, 1 - item->luminance);
    const double reach = item->slope * (item->amplitude + noise_reach * item->noise.sd);
    if (set->settings.fit && reach > room)
        set->contrast_scale = fmin(set->contrast_scale, room / reach);
    if (reach > 0 && item->noise.sd == 0)
        set->faintest = fmin(set->faintest, reach);
}

percept_status pc_set_plan(const pc_set_kind *kind, const pc_set_settings *settings, pc_arena *arena, pc_set *set,
                           percept_error *err) {
    *set = (pc_set){.arena = arena, .kind = kind, .settings = *settings, .contrast_scale = 1, .faintest = 1};
    for (const pc_param *param = kind->params; param->kind == PC_REALS || param->kind == PC_NAMES; param++) {
        const pc_set_list *list = &settings->lists[set->list_count++];
        if (*param->fallback && !list->reals.count && !list->words.count)
            return pc_refuse(err, "--%s needs at least one value", param->name);
    }
    if (kind->prepare(set, err))
        return pc_failed(err);
    double count = set->settings.repeats;
    for (int i = 0; i < set->list_count; i++)
        count *= pc_set_list_length(&set->settings.lists[i]);
    if (count > PC_SET_MAX_FILES)
        return pc_refuse(err, "the lists and repeats make %.12g files; the limit is %d", count, PC_SET_MAX_FILES);
    set->count = (int)count;
    const int alike = set->spreads.count ? 1 : set->settings.repeats;
    for (int index = 0; index < set->count; index += alike) {
        pc_set_item item;
        if (pc_set_item_at(set, index, &item, err))
            return pc_failed(err);
        survey(set, &item, alike);
    }
    return PERCEPT_OK;
}

/* Value i is a list's entry or, after the lists, a derived one. NULL once they have ended. */
static const pc_param *value_param(const pc_set *set, int i) {
    if (i < set->list_count)
        return &set->kind->params[i];
    const pc_param *derived = set->kind->derived;
    return derived && derived[i - set->list_count].name ? &derived[i - set->list_count] : NULL;
}

/* A set that uses none of the later lists has the columns of release 0.1. */
static bool is_in_manifest(const pc_set *set, int i) {
    bool used = !(value_param(set, i)->flags & PC_LATER);
    for (int list = 0; list < set->list_count; list++)
        used |= set->kind->params[list].flags & PC_LATER && set->settings.lists[list].given;
    return used;
}

static void add_value(const pc_set *set, const pc_set_item *item, int i, int digits, pc_text *text) {
    const pc_names words = set->settings.lists[i].words;
    if (words.count)
        pc_text_csv(text, words.values[item->at[i]]);
    else
        pc_text_number(text, item->values[i] / to_pixels(set, value_param(set, i)), digits);
}

void pc_set_caption(const pc_set *set, const pc_set_item *item, pc_text *text) {
    pc_text_printf(text, "%d", item->index);
    const char *separator = ": ";
    for (int i = 0; i < set->list_count; i++)
        if (pc_set_list_length(&set->settings.lists[i]) > 1) {
            pc_text_add(text, separator);
            if (set->settings.lists[i].reals.count)
                pc_text_printf(text, "%s ", set->kind->params[i].name);
            add_value(set, item, i, 4, text);
            separator = ", ";
        }
}

/* Builder keeps "level" for its own scripts, and the browsers that run its studies keep the other two. */
static const char *builder_prefix(const char *name) {
    return !strcmp(name, "level") || !strcmp(name, "location") || !strcmp(name, "window") ? "stimulus_" : "";
}

static void add_header(const pc_set *set, bool for_builder, pc_text *text) {
    pc_text_printf(text, "file,condition,%slevel,label", for_builder ? builder_prefix("level") : "");
    for (int i = 0; value_param(set, i); i++) {
        if (!is_in_manifest(set, i))
            continue;
        const char *name = value_param(set, i)->name;
        const char *suffix = name[1] ? "" : "_position"; /* PsychoPy's scripts use x and y */
        pc_text_printf(text, ",%s%s%s", for_builder ? builder_prefix(name) : "", name, suffix);
    }
    pc_text_printf(text, ",repeat,seed,%s\n", set->columns);
}

static void start_row(const pc_set *set, const pc_set_item *item, pc_text *text) {
    pc_text_printf(text, "%s,%s,%.*g,%d", item->file, item->condition, DIGITS, item->level, item->label);
    for (int i = 0; value_param(set, i); i++) {
        if (!is_in_manifest(set, i))
            continue;
        pc_text_add(text, ",");
        add_value(set, item, i, DIGITS, text);
    }
    pc_text_printf(text, ",%d,%d", item->repeat + 1, set->settings.seed);
}

typedef struct {
    pc_set_worker worker;
    float *pattern;
    pc_set_item drawn; /* what the pattern shows; repeats mostly share it */
    percept_error err;
} thread_state;

static percept_status write_item(const pc_set *set, const char *folder, int index, thread_state *t) {
    pc_set_item item;
    if (pc_set_item_at(set, index, &item, &t->err))
        return pc_failed(&t->err);
    if (t->worker.out && pc_shape_size(item.shape) != pc_shape_size(set->largest))
        return pc_refuse(&t->err, "the stimuli differ in size, so they do not fit in one array");
    bool stale = !t->pattern || set->spreads.count || memcmp(item.at, t->drawn.at, sizeof item.at) != 0;
    for (int i = set->list_count; i < PC_SET_VALUES; i++)
        stale |= item.values[i] != t->drawn.values[i];
    if (!t->pattern && !(t->pattern = PC_NEW(&t->worker.arena, float, pc_shape_size(set->largest))))
        return pc_no_memory(&t->err);
    if (stale && set->kind->draw(set, &item, t->pattern, &t->err))
        return pc_failed(&t->err);
    t->drawn = item;
    pc_text path = {0};
    pc_text_printf(&path, "%s/%s", folder, item.file);
    start_row(set, &item, &t->worker.rows);
    const percept_status status =
        path.failed ? pc_no_memory(&t->err) : set->kind->save(set, &item, t->pattern, path.data, &t->worker, &t->err);
    pc_text_add(&t->worker.rows, "\n");
    pc_text_free(&path);
    return status;
}

percept_status pc_set_draw(const pc_set *set, float *values, pc_text *manifest, percept_error *err) {
    thread_state t = {0};
    add_header(set, false, &t.worker.rows);
    for (int index = 0; index < set->count && !t.err.status; index++) {
        t.worker.out = values + index * pc_shape_size(set->largest);
        write_item(set, "", index, &t);
    }
    *manifest = t.worker.rows;
    pc_arena_free(&t.worker.arena);
    if (t.err.status)
        return (*err = t.err).status;
    return manifest->failed ? pc_no_memory(err) : PERCEPT_OK;
}

typedef struct {
    pc_output manifest, conditions; /* the second has no stream if it is not wanted */
} listings;

static percept_status open_listing(const pc_set *set, const char *folder, bool for_builder, pc_output *output,
                                   percept_error *err) {
    pc_text text = {0};
    pc_text_printf(&text, "%s/%s", folder, for_builder ? PC_CONDITIONS_FILE : "manifest.csv");
    const percept_status status = text.failed ? pc_no_memory(err) : pc_output_open(output, text.data, err);
    if (!status) {
        pc_text_clear(&text);
        add_header(set, for_builder, &text);
        pc_output_drain(output, &text);
    }
    pc_text_free(&text);
    return status;
}

/* In each round every thread writes a run of files; their rows then join the manifest in order. */
static percept_status write_items(const pc_set *set, const char *folder, thread_state *threads, int thread_count,
                                  listings *lists, percept_error *err) {
    const int run = (int)fmin(256, ceil((double)set->count / thread_count));
    for (int first = 0; first < set->count; first += run * thread_count) {
#pragma omp parallel for num_threads(thread_count) schedule(static, 1)
        for (int t = 0; t < thread_count; t++)
            for (int index = first + t * run; index < first + (t + 1) * run && index < set->count; index++)
                if (write_item(set, folder, index, &threads[t]))
                    break;
        for (int t = 0; t < thread_count; t++) {
            if (threads[t].err.status) {
                *err = threads[t].err;
                return pc_failed(err);
            }
            pc_text *rows = &threads[t].worker.rows;
            if (rows->failed)
                return pc_no_memory(err);
            if (lists->conditions.stream)
                pc_output_write(&lists->conditions, pc_text_string(rows), rows->length);
            pc_output_drain(&lists->manifest, rows);
        }
    }
    if (lists->conditions.stream && pc_output_commit(&lists->conditions, err))
        return pc_failed(err);
    return pc_output_commit(&lists->manifest, err);
}

percept_status pc_set_write(pc_set *set, const char *folder, bool with_conditions, percept_error *err) {
    const int thread_count = set->settings.threads ? set->settings.threads : pc_default_threads();
    pc_arena arena = {0};
    thread_state *threads = PC_NEW(&arena, thread_state, thread_count);
    listings lists = {0};
    percept_status status = threads ? open_listing(set, folder, false, &lists.manifest, err) : pc_no_memory(err);
    if (!status && with_conditions)
        status = open_listing(set, folder, true, &lists.conditions, err);
    if (!status)
        status = write_items(set, folder, threads, thread_count, &lists, err);
    set->clipped = 0;
    for (int t = 0; threads && t < thread_count; t++) {
        set->clipped += threads[t].worker.clipped / set->count;
        pc_text_free(&threads[t].worker.rows);
        pc_arena_free(&threads[t].worker.arena);
    }
    pc_output_discard(&lists.manifest);
    pc_output_discard(&lists.conditions);
    pc_arena_free(&arena);
    return status;
}
