/* Gabor patches and Vernier pairs on a background of 1. `patches` draws them anywhere, in degrees. `vernier`, from Liu
 * et al. (2024), and `gabor` draw them in pixels, in one of a column of square tiles. */
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "stimuli/patch.h"
#include "stimuli/sources/source.h"

typedef enum { VERNIER, ORIENTATION, CONTRAST, DETECTION } task_kind;

typedef struct {
    pc_task_settings common;
    int task;
    int locations, location, tile;           /* in pixels */
    double pixels_per_degree, width, height; /* in degrees; 0 otherwise */
    bool reversed;
    percept_gabor patch;
    double offset, tilt, increment, separation, aperture;
    double step, jitter; /* of the published Vernier's own levels; 0 otherwise */
    int noise_kind;
    double noise, noise_sd, noise_element, noise_angle, noise_bandwidth, signal_share;
} settings;

_Static_assert(sizeof(pc_patch) == sizeof(((pc_frame_term *)0)->values), "a term holds a patch");

#define AT(field) offsetof(settings, field)
#define OWN PC_PER_CONDITION
#define NEW (PC_PER_CONDITION | PC_LATER)
// clang-format off
#define LEVELS(fallback, unit, help) {"levels", PC_REALS, AT(common.levels), fallback, -1e9, 1e9, unit, help, OWN}
#define TILE_PARAMS \
    {"locations", PC_INT, AT(locations), "2", 1, 40, "", "square tiles in the image, one above another"}, \
    {"location", PC_INT, AT(location), "1", 1, 40, "", "the tile that holds the stimulus, from the top", OWN}, \
    {"tile", PC_INT, AT(tile), "200", 1, PC_MAX_SIDE, "pixels", "the side of a tile"}, \
    {"angle", PC_REAL, AT(patch.angle), "45", -360, 360, "degrees", "of the bars, anticlockwise from vertical", OWN}, \
    {"reversed", PC_BOOL, AT(reversed), "false", 0, 0, "", "swap the two answers", OWN}, \
    {"noise", PC_REAL, AT(noise), "0.6", 0, 100, "", "half the sd of the noise on each pixel; the background is 1", OWN}, \
    {"contrast", PC_REAL, AT(patch.amplitude), "0.6", 0, 1, "", "Michelson contrast of the carrier", OWN}, \
    {"frequency", PC_REAL, AT(patch.frequency), "0.02", 0, 0.5, "cycles/pixel", "of the carrier", OWN}, \
    {"sigma", PC_REAL, AT(patch.sigma), "25", 0.1, PC_MAX_SIDE, "pixels", "the sd of the envelope", OWN}, \
    {"phase", PC_REAL, AT(patch.phase), "22.5", -360, 360, "degrees", "cosine phase of the carrier", OWN}
#define PAIR_PARAMS(apart, window_side, unit, flags) \
    {"separation", PC_REAL, AT(separation), apart, 0, PC_MAX_SIDE, unit, "between a Vernier's centres, along the bars", flags}, \
    {"window", PC_REAL, AT(patch.window), window_side, 0, PC_MAX_SIDE, unit, \
     "the side of the square that each patch is cut to; 0 for none", flags}
#define SHARED_PARAMS(usual_task, usual_offset, unit) \
    {"task", PC_CHOICE, AT(task), usual_task, 0, 0, "vernier|orientation|contrast|detection", \
     "the answers differ in the offset, the tilt, the increment or the presence of the patch", NEW}, \
    PC_TASK_PARAMS, \
    PC_INTERVALS_PARAM, \
    {"offset", PC_REAL, AT(offset), usual_offset, 0, PC_MAX_SIDE, unit, \
     "between a Vernier's patches, across the bars; class 1 has the lower one to the right", NEW}, \
    {"tilt", PC_REAL, AT(tilt), "10", 0, 90, "degrees", "from the angle; class 1 is anticlockwise", NEW}, \
    {"increment", PC_REAL, AT(increment), "0.1", 0, 1, "", "the contrast that class 1 has more", NEW}, \
    {"x", PC_REAL, AT(patch.x), "0", -PC_MAX_SIDE, PC_MAX_SIDE, unit, "position, right of the centre", NEW}, \
    {"y", PC_REAL, AT(patch.y), "0", -PC_MAX_SIDE, PC_MAX_SIDE, unit, "position, above the centre", NEW}, \
    {"aperture", PC_REAL, AT(aperture), "0", 0, 2 * PC_MAX_SIDE, unit, \
     "the diameter of a circle that holds the stimulus and its noise; 0 for none", NEW}, \
    {"noise_kind", PC_CHOICE, AT(noise_kind), "white", 0, 0, PC_NOISE_KINDS, \
     "added as it is, filtered by orientation, or put in the place of pixels", NEW}, \
    {"noise_element", PC_REAL, AT(noise_element), "0", 0, PC_MAX_SIDE, unit, \
     "the side of a square of noise, rounded to whole pixels; 0 for one", NEW}, \
    {"noise_angle", PC_REAL, AT(noise_angle), "0", -360, 360, "degrees", "of filtered noise's streaks", NEW}, \
    {"noise_bandwidth", PC_REAL, AT(noise_bandwidth), "11.3", 0.1, 89, "degrees", \
     "from that angle to where filtered noise has half its amplitude", NEW}, \
    {"signal_share", PC_REAL, AT(signal_share), "0.5", 0, 1, "", "the share of pixels that replacing noise leaves", NEW}
// clang-format on

static const pc_param vernier_params[] = {
    LEVELS("0..9", "", "at level D each patch is moved step x (D + 1) pixels"),
    TILE_PARAMS,
    {"step", PC_REAL, AT(step), "2", 0.001, 1000, "pixels", "how much further each patch moves per level"},
    {"jitter", PC_REAL, AT(jitter), "1", 0, 1000, "pixels", "some trials move each patch this much more or less"},
    PAIR_PARAMS("100", "100", "pixels", OWN),
    SHARED_PARAMS("vernier", "20", "pixels"),
    {NULL}};

static const pc_param gabor_params[] = {
    LEVELS("1..10", "", "tilts either side of the angle, in degrees; 1 is anticlockwise"),
    TILE_PARAMS,
    PAIR_PARAMS("100", "0", "pixels", NEW),
    SHARED_PARAMS("orientation", "20", "pixels"),
    {NULL}};

static const pc_param patches_params[] = {
    LEVELS("1..32:log11", "", "values of the task's own parameter, or of the one that level_sets names"),
    {"pixels_per_degree", PC_REAL, AT(pixels_per_degree), "24", 0.01, 1e5, "", "the display's scale"},
    {"width", PC_REAL, AT(width), "4", 0.001, 1000, "degrees", "of the image"},
    {"height", PC_REAL, AT(height), "0", 0, 1000, "degrees", "of the image, or of each of its tiles; 0 for its width"},
    {"locations", PC_INT, AT(locations), "1", 1, 40, "", "tiles, one above another, for places that are far apart"},
    {"location", PC_INT, AT(location), "1", 1, 40, "", "the tile that holds the stimulus, from the top", OWN},
    {"angle", PC_REAL, AT(patch.angle), "0", -360, 360, "degrees", "of the bars, anticlockwise from vertical", OWN},
    {"reversed", PC_BOOL, AT(reversed), "false", 0, 0, "", "swap the two answers", OWN},
    {"noise_sd", PC_REAL, AT(noise_sd), "0.2", 0, 200, "", "the noise's rms contrast", OWN},
    {"contrast", PC_REAL, AT(patch.amplitude), "0.5", 0, 1, "", "Michelson contrast of the carrier", OWN},
    {"frequency", PC_REAL, AT(patch.frequency), "1.5", 0, 1000, "cycles/degree", "of the carrier", OWN},
    {"sigma", PC_REAL, AT(patch.sigma), "0.4", 0.001, 1000, "degrees", "the sd of the envelope", OWN},
    {"phase", PC_REAL, AT(patch.phase), "0", -360, 360, "degrees", "cosine phase of the carrier", OWN},
    PAIR_PARAMS("1.6", "0", "degrees", OWN),
    SHARED_PARAMS("orientation", "0.1", "degrees"),
    {NULL}};

static bool has_published_levels(const settings *s) {
    return s->step > 0 && s->task == VERNIER && !*s->common.level_sets;
}

static const char *usual_level(const void *any) {
    static const char *const names[] = {
        [VERNIER] = "offset", [ORIENTATION] = "tilt", [CONTRAST] = "increment", [DETECTION] = "contrast"};
    const settings *s = any;
    return has_published_levels(s) ? NULL : names[s->task];
}

static const char *why_idle(const void *any, const char *key) {
    const settings *s = any;
    const bool for_pair = !strcmp(key, "offset") || !strcmp(key, "separation");
    if ((for_pair && s->task != VERNIER) || (!strcmp(key, "tilt") && s->task != ORIENTATION) ||
        (!strcmp(key, "increment") && s->task != CONTRAST))
        return "it belongs to another task";
    if ((!strcmp(key, "step") || !strcmp(key, "jitter")) && !has_published_levels(s))
        return "it belongs to the published Vernier levels";
    if (!strcmp(key, "offset") && has_published_levels(s))
        return "the level sets it";
    const bool for_filter = !strcmp(key, "noise_angle") || !strcmp(key, "noise_bandwidth");
    if ((for_filter && s->noise_kind != PC_FILTERED_NOISE) ||
        (!strcmp(key, "signal_share") && s->noise_kind != PC_REPLACING_NOISE))
        return "it belongs to another noise_kind";
    return NULL;
}

static double pixels_per_unit(const settings *s) {
    return s->pixels_per_degree ? s->pixels_per_degree : 1;
}

/* In one interval the classes lie either side of the reference. In two, class 0 is the reference itself. */
static pc_patch patch_of(const pc_source *source, const settings *s, int jitter, bool signal) {
    const double scale = pixels_per_unit(s), side = signal ? 1 : s->common.intervals == 2 ? 0 : -1;
    pc_patch patch = {.gabor = s->patch,
                      .count = 1,
                      .tiles = source->cued_tile_only ? 1 : s->locations,
                      .tile = source->cued_tile_only ? 1 : s->location,
                      .aperture = s->aperture * scale};
    patch.gabor.x *= scale;
    patch.gabor.y *= scale;
    patch.gabor.sigma *= scale;
    patch.gabor.window *= scale;
    patch.gabor.frequency /= scale;
    if (s->task == VERNIER) {
        patch.count = 2;
        patch.separation = s->separation * scale;
        patch.offset = side * (has_published_levels(s) ? 2 * (s->step * (s->common.level + 1) + jitter * s->jitter)
                                                       : s->offset * scale);
    } else if (s->task == ORIENTATION) {
        patch.gabor.angle += side * s->tilt;
    } else if (s->task == CONTRAST) {
        patch.gabor.amplitude += signal * s->increment;
    } else {
        patch.gabor.amplitude *= signal;
    }
    return patch;
}

static void add_to_frame(pc_frame *frame, pc_patch patch, double phase, double weight) {
    pc_frame_term *term = &frame->terms[frame->term_count++];
    patch.gabor.phase = phase;
    patch.gabor.amplitude = 0;
    term->weight = weight;
    memcpy(term->values, &patch, sizeof patch);
}

/* A phase that varies is a mix of the cosine and the sine patch. */
static void compose(const pc_source *source, const void *any, const pc_item *item, int label, pc_frame *frame) {
    const settings *s = any, *as_set = source->conditions[item->condition].settings;
    const pc_patch patch = patch_of(source, s, item->variant, label != s->reversed);
    const double contrast = patch.gabor.amplitude, radians = s->patch.phase * M_PI / 180;
    if (s->patch.phase == as_set->patch.phase) {
        add_to_frame(frame, patch, s->patch.phase, contrast);
    } else {
        add_to_frame(frame, patch, 0, contrast * cos(radians));
        add_to_frame(frame, patch, 90, contrast * sin(radians));
    }
    frame->noise = (pc_noise){.sd = 2 * s->noise + s->noise_sd,
                              .kind = s->noise_kind,
                              .element = (int)fmin(PC_MAX_SIDE, round(s->noise_element * pixels_per_unit(s))),
                              .angle = s->noise_angle,
                              .bandwidth = s->noise_bandwidth,
                              .signal_share = s->signal_share,
                              .background = source->background,
                              .aperture = pc_patch_aperture(&patch, source->shape)};
}

static void instruct(const pc_source *source, pc_source_condition *condition) {
    static const char *const questions[] = {
        [VERNIER] = "vernier", [ORIENTATION] = "orientation", [CONTRAST] = "contrast", [DETECTION] = "detection"};
    const settings *s = condition->settings;
    const pc_patch patch = patch_of(source, s, 0, true);
    const pc_aperture centre = pc_patch_aperture(&patch, source->shape);
    condition->question = questions[s->task];
    condition->reference = s->patch.angle;
    condition->cue = (pc_cue){.tile = s->location,
                              .row = (int)lround(fmax(-1e5, fmin(1e5, centre.row))),
                              .column = (int)lround(fmax(-1e5, fmin(1e5, centre.column)))};
}

static percept_status add_term(const pc_source *source, const pc_frame_term *term, float background, float *image,
                               percept_error *err) {
    pc_patch patch;
    memcpy(&patch, term->values, sizeof patch);
    patch.gabor.amplitude = term->weight;
    return pc_patch_add(&patch, background, source->shape, image, err);
}

static percept_status render(const pc_source *source, int pattern, float *out, percept_error *err) {
    const int *item_of_pattern = source->state;
    return pc_item_render(source, &source->items[item_of_pattern[pattern]], out, err);
}

/* The chance that a normal, truncated to [-1, 1] and rounded, gives `steps`. */
static double jitter_chance(int steps, double sd) {
    const double none = erf(0.5 / (sd * M_SQRT2)) / erf(1 / (sd * M_SQRT2));
    return steps ? (1 - none) / 2 : none;
}

static int jitter_reach(const settings *s) {
    return has_published_levels(s) && s->jitter > 0;
}

static percept_status find_shape(const settings *s, int tiles, pc_shape *shape, percept_error *err) {
    const double columns = s->tile ? s->tile : round(s->width * s->pixels_per_degree);
    const double rows = tiles * (s->height ? round(s->height * s->pixels_per_degree) : columns);
    if (s->tile && rows > PC_MAX_SIDE)
        return pc_refuse(err, "%d locations of %d pixels make more than %d rows", s->locations, s->tile, PC_MAX_SIDE);
    if (fmin(rows, columns) < 1 || fmax(rows, columns) > PC_MAX_SIDE)
        return pc_refuse(err, "the image would be %g by %g pixels; each side must have 1 to %d", columns, rows,
                         PC_MAX_SIDE);
    *shape = (pc_shape){(int)rows, (int)columns, 1};
    return PERCEPT_OK;
}

/* Of the parameter at this offset, which the level may set. */
static double highest_of(const pc_source_condition *condition, size_t offset) {
    const pc_reals levels = pc_task_of(condition)->levels;
    if (!condition->level_param || condition->level_param->offset != offset)
        return *(const double *)((const char *)condition->settings + offset);
    return gsl_stats_max(levels.values, 1, levels.count);
}

static percept_status check_condition(const pc_source *source, const pc_source_condition *condition, pc_text *warnings,
                                      percept_error *err) {
    const settings *s = condition->settings;
    const pc_patch patch = patch_of(source, s, 0, true);
    if (s->location > s->locations)
        return pc_refuse(err, "condition '%s' has location %d, but 'locations' is %d", condition->name, s->location,
                         s->locations);
    for (int i = 0; has_published_levels(s) && i < s->common.levels.count; i++)
        if (s->common.levels.values[i] < -1 || s->common.levels.values[i] > 1000)
            return pc_refuse(err, "'levels' must be from -1 to 1000, not %g", s->common.levels.values[i]);
    if (s->noise_kind == PC_FILTERED_NOISE && round(s->noise_element * pixels_per_unit(s)) > 1)
        return pc_refuse(err, "condition '%s': filtered noise has no elements", condition->name);
    if (highest_of(condition, AT(patch.frequency)) / pixels_per_unit(s) > 0.5)
        return pc_refuse(err, "condition '%s': its frequency is above the display's limit of %g cycles/degree",
                         condition->name, s->pixels_per_degree / 2);
    const double element = s->noise_element * pixels_per_unit(s);
    if (element > 0 && fabs(fmax(1, round(element)) / element - 1) > 0.2)
        pc_text_line(warnings, "the noise elements of '%s' are %.2g pixels, and are rounded to %g", condition->name,
                     element, fmax(1, round(element)));
    if (s->task == CONTRAST && highest_of(condition, AT(patch.amplitude)) + highest_of(condition, AT(increment)) > 1)
        pc_text_line(warnings, "in '%s', contrast and increment together can pass 1, which no display can show",
                     condition->name);
    if (2 * fabs(patch.gabor.x) > source->shape.columns || 2 * fabs(patch.gabor.y) > source->shape.rows / patch.tiles)
        pc_text_line(warnings, "the condition '%s' is centred outside the image; x and y count from the image's middle",
                     condition->name);
    return PERCEPT_OK;
}

static pc_item *list_items(const pc_source *source, int c, pc_item *item) {
    const settings *s = source->conditions[c].settings;
    const int reach = jitter_reach(s);
    for (int i = 0; i < s->common.levels.count; i++)
        for (int signal = 0; signal <= 1; signal++)
            for (int jitter = -reach; jitter <= reach; jitter++)
                *item++ = (pc_item){.condition = c,
                                    .level = s->common.levels.values[i],
                                    .label = signal != s->reversed,
                                    .training_weight = reach ? jitter_chance(jitter, 0.5) : 1,
                                    .test_weight = reach ? jitter_chance(jitter, 1) : 1,
                                    .variant = jitter};
    return item;
}

static percept_status open_patches(pc_source *source, pc_arena *arena, percept_error *err) {
    pc_text *warnings = pc_text_in(arena);
    if (!warnings)
        return pc_no_memory(err);
    const settings *shared = source->conditions->settings;
    source->pixels_per_degree = shared->pixels_per_degree;
    if (find_shape(shared, source->cued_tile_only ? 1 : shared->locations, &source->shape, err))
        return pc_failed(err);
    double count = 0;
    for (int c = 0; c < source->condition_count; c++) {
        const settings *s = source->conditions[c].settings;
        count += s->common.levels.count * 2 * (2 * jitter_reach(s) + 1);
        if (check_condition(source, &source->conditions[c], warnings, err))
            return pc_failed(err);
    }
    pc_item *items;
    if (pc_source_reserve(source, count, arena, &items, err))
        return pc_failed(err);
    int *item_of_pattern = PC_NEW(arena, int, source->item_count);
    if (!item_of_pattern || warnings->failed)
        return pc_no_memory(err);
    pc_item *next = items;
    for (int c = 0; c < source->condition_count; c++)
        next = list_items(source, c, next);
    for (int i = 0; i < source->item_count; i++) {
        items[i].pattern = source->conditions[items[i].condition].listed ? source->pattern_count++ : PC_UNLISTED;
        if (items[i].pattern != PC_UNLISTED)
            item_of_pattern[items[i].pattern] = i;
    }
    source->classes = 2;
    source->background = 1;
    source->white = 2;
    source->level_unit = "levels";
    source->warnings = pc_text_string(warnings);
    source->state = item_of_pattern;
    return PERCEPT_OK;
}

#define PATCH_SOURCE(type_name, type_help, table)                                                                      \
    {                                                                                                                  \
        .name = (type_name), .help = (type_help), .params = (table), .settings_size = sizeof(settings),                \
        .usual_level = usual_level, .why_idle = why_idle, .instruct = instruct, .open = open_patches,                  \
        .compose = compose, .render = render, .add_term = add_term                                                     \
    }

const pc_source_type pc_source_vernier =
    PATCH_SOURCE("vernier", "two Gabor patches in noise: which way are they offset?", vernier_params);
const pc_source_type pc_source_gabor =
    PATCH_SOURCE("gabor", "a Gabor patch in noise: which way is it tilted?", gabor_params);
const pc_source_type pc_source_patches = PATCH_SOURCE(
    "patches", "a Gabor patch or a Vernier pair in degrees of visual angle, for any of four tasks", patches_params);
