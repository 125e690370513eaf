/* The `vernier` source of Liu et al. (2024), and `gabor`, an orientation task in the same layout: a column of square
 * tiles on a background of 1, with the stimulus in one tile. */
#include <math.h>

#include "stimuli/render.h"
#include "stimuli/sources/source.h"

typedef struct {
    int locations, location, tile;
    pc_reals levels;
    double noise;
    bool reversed;
    percept_gabor patch;
    double separation, step, jitter; /* vernier only */
} settings;

#define AT(field) offsetof(settings, field)
// clang-format off
#define SHARED_PARAMS \
    {"locations", PC_INT, AT(locations), "2", 1, 40, "", "square tiles in the image, one above another"}, \
    {"location", PC_INT, AT(location), "1", 1, 40, "", "the tile that holds the stimulus, from the top", \
     PC_PER_CONDITION}, \
    {"tile", PC_INT, AT(tile), "200", 1, PC_MAX_SIDE, "pixels", "the side of a tile"}, \
    {"angle", PC_REAL, AT(patch.angle), "45", -360, 360, "degrees", "of the bars, anticlockwise from vertical", \
     PC_PER_CONDITION}, \
    {"reversed", PC_BOOL, AT(reversed), "false", 0, 0, "", "swap the two answers", PC_PER_CONDITION}, \
    {"noise", PC_REAL, AT(noise), "0.6", 0, 100, "", "half the sd of the noise on each pixel; the background is 1", \
     PC_PER_CONDITION}, \
    {"contrast", PC_REAL, AT(patch.amplitude), "0.6", 0, 1, "", "Michelson contrast of the carrier", \
     PC_PER_CONDITION}, \
    {"frequency", PC_REAL, AT(patch.frequency), "0.02", 0, 0.5, "cycles/pixel", "of the carrier", PC_PER_CONDITION}, \
    {"sigma", PC_REAL, AT(patch.sigma), "25", 0.1, PC_MAX_SIDE, "pixels", "the sd of the envelope", PC_PER_CONDITION}, \
    {"phase", PC_REAL, AT(patch.phase), "22.5", -360, 360, "degrees", "cosine phase of the carrier", PC_PER_CONDITION}
// clang-format on

static const pc_param vernier_params[] = {
    {"levels", PC_REALS, AT(levels), "0..9", -1, 1000, "", "at level D each patch is moved step x (D + 1) pixels"},
    SHARED_PARAMS,
    {"step", PC_REAL, AT(step), "2", 0.001, 1000, "pixels", "how much further each patch moves per level"},
    {"jitter", PC_REAL, AT(jitter), "1", 0, 1000, "pixels", "some trials move each patch this much more or less"},
    {"separation", PC_REAL, AT(separation), "100", 0, PC_MAX_SIDE, "pixels",
     "between the patches' centres, along the bars", PC_PER_CONDITION},
    {"window", PC_REAL, AT(patch.window), "100", 0, PC_MAX_SIDE, "pixels",
     "the side of the square that each patch is cut to; 0 for none", PC_PER_CONDITION},
    {NULL}};

static const pc_param gabor_params[] = {
    {"levels", PC_REALS, AT(levels), "1..10", 0, 90, "degrees", "tilts either side of the angle; 1 is anticlockwise"},
    SHARED_PARAMS,
    {NULL}};

typedef struct {
    const settings *settings;
    double amount; /* the signed offset or tilt */
} pattern;

/* Fills in the background and gives the tile to draw in. */
static float *clear_image(const pc_source *source, const settings *s, float *out) {
    for (size_t i = 0; i < pc_shape_size(source->shape); i++)
        out[i] = 1;
    return out + (s->location - 1) * s->tile * s->tile;
}

static percept_status render_vernier(const pc_source *source, int index, float *out, percept_error *err) {
    const pattern *p = (const pattern *)source->state + index;
    const settings *s = p->settings;
    return percept_vernier_add(&s->patch, p->amount, s->separation, clear_image(source, s, out), s->tile, s->tile, err);
}

static percept_status render_gabor(const pc_source *source, int index, float *out, percept_error *err) {
    const pattern *p = (const pattern *)source->state + index;
    const settings *s = p->settings;
    percept_gabor patch = s->patch;
    patch.angle += p->amount;
    return percept_gabor_add(&patch, clear_image(source, s, out), s->tile, s->tile, err);
}

/* The chance that a normal, truncated to [-1, 1] and rounded, gives `steps`. */
static double jitter_chance(int steps, double sd) {
    const double none = erf(0.5 / (sd * M_SQRT2)) / erf(1 / (sd * M_SQRT2));
    return steps ? (1 - none) / 2 : none;
}

static double vernier_offset(const settings *s, double level, int jitter) {
    return 2 * (s->step * (level + 1) + jitter * s->jitter);
}

static double gabor_tilt(const settings *s, double level, int jitter) {
    (void)s, (void)jitter;
    return level;
}

static percept_status open_tiles(const pc_source_condition *conditions, int count,
                                 double (*amount)(const settings *, double, int), pc_arena *arena, pc_source *source,
                                 percept_error *err) {
    const settings *first = conditions[0].settings;
    if (first->locations * first->tile > PC_MAX_SIDE)
        return pc_refuse(err, "%d locations of %d pixels make more than %d rows", first->locations, first->tile,
                         PC_MAX_SIDE);
    const int reach = first->jitter > 0;
    pc_item *items;
    double *noise;
    if (pc_source_check_levels(first->levels, err) ||
        pc_source_reserve(source, count, first->levels.count * 2 * (2 * reach + 1), arena, &items, &noise, err))
        return pc_failed(err);
    pattern *patterns = PC_NEW(arena, pattern, source->item_count);
    if (!patterns)
        return pc_no_memory(err);
    for (int c = 0, i = 0; c < count; c++) {
        const settings *s = pc_arena_copy(arena, conditions[c].settings, sizeof *s);
        if (!s)
            return pc_no_memory(err);
        if (s->location > s->locations)
            return pc_refuse(err, "condition '%s' has location %d, but 'locations' is %d", conditions[c].name,
                             s->location, s->locations);
        noise[c] = 2 * s->noise;
        for (const double *level = s->levels.values; level < s->levels.values + s->levels.count; level++)
            for (int sign = -1; sign <= 1; sign += 2)
                for (int e = -reach; e <= reach; e++, i++) {
                    patterns[i] = (pattern){s, sign * amount(s, *level, e)};
                    items[i] = (pc_item){.condition = c,
                                         .level = *level,
                                         .label = (sign > 0) != s->reversed,
                                         .pattern = i,
                                         .training_weight = reach ? jitter_chance(e, 0.5) : 1,
                                         .test_weight = reach ? jitter_chance(e, 1) : 1};
                }
    }
    source->shape = (pc_shape){first->locations * first->tile, first->tile, 1};
    source->pattern_count = source->item_count;
    source->state = patterns;
    return PERCEPT_OK;
}

static percept_status open_vernier(const pc_source_condition *conditions, int count, pc_arena *arena, pc_source *source,
                                   percept_error *err) {
    *source = (pc_source){.classes = 2, .white = 2, .level_unit = "levels", .render = render_vernier};
    return open_tiles(conditions, count, vernier_offset, arena, source, err);
}

static percept_status open_gabor(const pc_source_condition *conditions, int count, pc_arena *arena, pc_source *source,
                                 percept_error *err) {
    *source = (pc_source){.classes = 2, .white = 2, .level_unit = "degrees", .render = render_gabor};
    return open_tiles(conditions, count, gabor_tilt, arena, source, err);
}

const pc_source_type pc_source_vernier = {.name = "vernier",
                                          .help = "two Gabor patches in noise: which way are they offset?",
                                          .params = vernier_params,
                                          .settings_size = sizeof(settings),
                                          .open = open_vernier};
const pc_source_type pc_source_gabor = {.name = "gabor",
                                        .help = "a Gabor patch in noise: which way is it tilted?",
                                        .params = gabor_params,
                                        .settings_size = sizeof(settings),
                                        .open = open_gabor};
