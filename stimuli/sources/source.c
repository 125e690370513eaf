#include "stimuli/sources/source.h"

#include <gsl/gsl_sort_double.h>
#include <string.h>

#include "core/suggest.h"

enum { MOST_LEVELS = 1000, MOST_SETTINGS_BYTES = 512 };

/* A copy of a condition's settings for one trial. */
typedef union {
    pc_task_settings task;
    char bytes[MOST_SETTINGS_BYTES];
} trial_settings;

static double *field_of(trial_settings *settings, const pc_param *param) {
    return (double *)(settings->bytes + param->offset);
}

static void set_level(const pc_source *source, const pc_source_condition *condition, double level,
                      trial_settings *settings) {
    memcpy(settings, condition->settings, source->type->settings_size);
    *(condition->level_param ? field_of(settings, condition->level_param) : &settings->task.level) = level;
}

static void draw_spreads(pc_spreads spreads, pc_rng *rng, trial_settings *settings) {
    for (const pc_spread *spread = spreads.items; rng && spread < spreads.items + spreads.count; spread++)
        *field_of(settings, spread->param) = pc_spread_draw(*spread, *field_of(settings, spread->param), rng);
}

static int compose_frames(const pc_source *source, const pc_item *item, double level, pc_rng *rng, pc_frame *frames) {
    const pc_source_condition *condition = &source->conditions[item->condition];
    trial_settings shared;
    set_level(source, condition, level, &shared);
    draw_spreads(condition->each_trial, rng, &shared);
    for (int interval = 0; interval < condition->intervals; interval++) {
        trial_settings own = shared;
        draw_spreads(condition->each_image, rng, &own);
        frames[interval] = (pc_frame){.pattern = PC_UNLISTED, .cue = condition->cue};
        source->type->compose(source, &own, item, pc_class_shown(item->label, condition->intervals, interval),
                              &frames[interval]);
    }
    return condition->intervals;
}

int pc_source_frames(const pc_source *source, const pc_item *item, double level, pc_rng *rng,
                     pc_frame frames[PC_MAX_INTERVALS]) {
    const pc_source_condition *condition = &source->conditions[item->condition];
    if (!condition->listed || level != item->level)
        return compose_frames(source, item, level, rng, frames);
    frames->pattern = item->pattern;
    frames->noise = condition->noise;
    frames->cue = condition->cue;
    return 1;
}

percept_status pc_frame_render(const pc_source *source, const pc_frame *frame, float *image, percept_error *err) {
    if (frame->pattern != PC_UNLISTED)
        return source->type->render(source, frame->pattern, image, err);
    for (size_t i = 0; i < pc_shape_size(source->shape); i++)
        image[i] = source->background;
    for (int i = 0; i < frame->term_count; i++)
        if (source->type->add_term(source, &frame->terms[i], source->background, image, err))
            return pc_failed(err);
    return PERCEPT_OK;
}

percept_status pc_frame_add_noise(const pc_source *source, const pc_frame *frame, pc_noise_maker *maker, pc_rng *rng,
                                  const float *clean, float *noisy, percept_error *err) {
    const size_t size = pc_shape_size(source->shape);
    if (source->noise_scale && frame->noise.sd > 0) {
        pc_add_white_noise(clean, size, frame->noise.sd, source->noise_scale, rng, noisy);
        return PERCEPT_OK;
    }
    memmove(noisy, clean, size * sizeof *noisy);
    return pc_add_noise(maker, &frame->noise, rng, noisy) ? PERCEPT_OK : pc_no_memory(err);
}

percept_status pc_item_render(const pc_source *source, const pc_item *item, float *out, percept_error *err) {
    pc_frame frames[PC_MAX_INTERVALS] = {0};
    const int intervals = compose_frames(source, item, item->level, NULL, frames);
    /* Of two intervals, it is the second whose class is the answer. */
    return pc_frame_render(source, &frames[intervals - 1], out, err);
}

percept_status pc_source_reserve(pc_source *source, double count, pc_arena *arena, pc_item **items,
                                 percept_error *err) {
    if (count > PC_MAX_ITEMS)
        return pc_refuse(err, "the conditions have %.0f stimuli in all; the limit is %d", count, PC_MAX_ITEMS);
    source->item_count = (int)count;
    source->items = *items = PC_NEW(arena, pc_item, source->item_count);
    return *items ? PERCEPT_OK : pc_no_memory(err);
}

static bool can_vary(const pc_param *param) {
    return param->kind == PC_REAL && param->flags & PC_PER_CONDITION;
}

percept_status pc_source_condition_settle(const pc_source_type *type, pc_source_condition *condition,
                                          percept_error *err) {
    const pc_task_settings *task = pc_task_of(condition);
    const char *usual = type->usual_level ? type->usual_level(task) : NULL;
    const char *name = *task->level_sets ? task->level_sets : usual;
    if (name && pc_param_require(type->params, name, can_vary, &condition->level_param, err))
        return pc_failed_at(err, "level_sets");
    const pc_param *param = condition->level_param;
    const bool is_noise = param && (!strcmp(param->name, "noise") || !strcmp(param->name, "noise_sd"));
    condition->higher_is_harder = task->higher_is == PC_AS_USUAL ? is_noise : task->higher_is == PC_HIGHER_IS_HARDER;
    condition->level_unit = !param ? NULL : *param->unit ? param->unit : param->name;
    condition->intervals = task->intervals ? task->intervals : 1;
    condition->takes_any_level = param || type->add_term;
    condition->listed = !*task->level_sets && condition->intervals == 1 && !task->randomise.count && !task->rove.count;
    return PERCEPT_OK;
}

static percept_status check_levels(const pc_source_condition *condition, percept_error *err) {
    const pc_reals levels = pc_task_of(condition)->levels;
    const pc_param *param = condition->level_param;
    if (!condition->takes_any_level)
        return levels.count ? pc_refuse(err, "'levels' needs 'level_sets', to say what they set") : PERCEPT_OK;
    if (levels.count < 1 || levels.count > MOST_LEVELS)
        return pc_refuse(err, "'levels' must hold 1 to %d values, not %d", MOST_LEVELS, levels.count);
    for (int i = 0; i < levels.count; i++) {
        if (param && (levels.values[i] < param->min || levels.values[i] > param->max))
            return pc_refuse(err, "'levels' holds %g, but sets '%s', which takes %g to %g", levels.values[i],
                             param->name, param->min, param->max);
        for (int k = 0; k < i; k++)
            if (levels.values[k] == levels.values[i])
                return pc_refuse(err, "'levels' holds %g twice", levels.values[i]);
    }
    return PERCEPT_OK;
}

static percept_status prepare_condition(const pc_source_type *type, pc_arena *arena, pc_source_condition *condition,
                                        percept_error *err) {
    if (!(condition->settings = pc_arena_copy(arena, condition->settings, type->settings_size)))
        return pc_no_memory(err);
    const pc_task_settings *task = pc_task_of(condition);
    if (pc_source_condition_settle(type, condition, err) || check_levels(condition, err))
        return pc_failed(err);
    if (pc_spreads_parse(task->randomise, type->params, can_vary, arena, &condition->each_image, err))
        return pc_failed_at(err, "randomise");
    if (pc_spreads_parse(task->rove, type->params, can_vary, arena, &condition->each_trial, err))
        return pc_failed_at(err, "rove");
    return PERCEPT_OK;
}

static percept_status repeat_at_levels(pc_source *source, pc_arena *arena, percept_error *err) {
    const pc_item *first = source->items, *end = first + source->item_count;
    double count = 0;
    for (const pc_item *item = first; item < end; item++) {
        const int levels = pc_task_of(&source->conditions[item->condition])->levels.count;
        count += levels ? levels : 1;
    }
    pc_item *repeated;
    if (pc_source_reserve(source, count, arena, &repeated, err))
        return pc_failed(err);
    for (const pc_item *item = first; item < end; item++) {
        const pc_reals levels = pc_task_of(&source->conditions[item->condition])->levels;
        for (int i = 0; i == 0 || i < levels.count; i++, repeated++) {
            *repeated = *item;
            repeated->level = levels.count ? levels.values[i] : item->level;
        }
    }
    return PERCEPT_OK;
}

/* Conditions with the same tile and pixel share a location. Locations are numbered from the top, so that they do not
 * depend on the order of the conditions. */
static percept_status find_cues(pc_source *source, pc_source_condition *conditions, pc_arena *arena,
                                percept_error *err) {
    const int count = source->condition_count;
    double *places = PC_NEW(arena, double, count), *sorted = PC_NEW(arena, double, count);
    if (!places || !sorted)
        return pc_no_memory(err);
    for (int c = 0; c < count; c++) {
        const pc_cue *cue = &conditions[c].cue;
        conditions[c].cue = (pc_cue){.row = source->shape.rows / 2, .column = source->shape.columns / 2};
        if (source->type->instruct)
            source->type->instruct(source, &conditions[c]);
        sorted[c] = places[c] = cue->tile * 0x1p40 + cue->row * 0x1p20 + cue->column;
    }
    gsl_sort(sorted, 1, count);
    for (int i = 0; i < count; i++) {
        if (i > 0 && sorted[i] == sorted[i - 1])
            continue;
        for (int c = 0; c < count; c++)
            conditions[c].cue.location = places[c] == sorted[i] ? source->location_count : conditions[c].cue.location;
        source->location_count++;
    }
    return PERCEPT_OK;
}

percept_status pc_source_open(const pc_source_type *type, const pc_source_condition *conditions, int count,
                              bool cued_tile_only, int threads, pc_arena *arena, pc_source *source,
                              percept_error *err) {
    pc_source_condition *own = pc_arena_copy(arena, conditions, count * sizeof *own);
    if (!own || type->settings_size > MOST_SETTINGS_BYTES)
        return pc_no_memory(err);
    *source = (pc_source){.type = type,
                          .conditions = own,
                          .condition_count = count,
                          .threads = threads,
                          .cued_tile_only = cued_tile_only};
    for (int c = 0; c < count; c++)
        if (prepare_condition(type, arena, &own[c], err))
            return pc_failed_at(err, "condition '%s'", own[c].name);
    if (type->open(source, arena, err) || (!type->add_term && repeat_at_levels(source, arena, err)) ||
        find_cues(source, own, arena, err))
        return pc_failed(err);
    for (int i = 0; i < source->item_count; i++) {
        const pc_item *item = &source->items[i];
        pc_frame frames[PC_MAX_INTERVALS] = {0};
        if (i > 0 && item->condition == item[-1].condition)
            continue;
        compose_frames(source, item, item->level, NULL, frames);
        own[item->condition].noise = frames->noise;
    }
    for (int c = 0; c < count; c++)
        own[c].level_unit = own[c].level_unit ? own[c].level_unit : source->level_unit;
    return PERCEPT_OK;
}
