/* The Gaussian classes of Schmid et al. (eLife 12:RP88406): x = c mu + noise, with label 1 for c > 0. */
#include <math.h>
#include <string.h>

#include "stimuli/sources/source.h"

typedef struct {
    pc_task_settings common;
    int dimensions, signal_dimensions;
    double distance, noise;
    pc_names variances;
} settings;

#define AT(field) offsetof(settings, field)
static const pc_param params[] = {
    {"dimensions", PC_INT, AT(dimensions), "50", 1, PC_MAX_SIDE, "", "coordinates in a sample"},
    {"distance", PC_REAL, AT(distance), "1.5", 0, 1000, "", "the length of mu: from the origin to a mean at level 1",
     PC_PER_CONDITION},
    {"signal_dimensions", PC_INT, AT(signal_dimensions), "1", 1, PC_MAX_SIDE, "",
     "mu is spread evenly over the first so many coordinates"},
    {"variances", PC_NAMES, AT(variances), "", 0, 0, "",
     "of the noise on the first coordinates, the rest being 1; 2x20 is twenty 2s"},
    {"levels", PC_REALS, AT(common.levels), "0.2, 0.6, 1", 0, 1000, "",
     "the classes' means are at plus and minus level x mu", PC_PER_CONDITION},
    {"noise", PC_REAL, AT(noise), "1", 0, 100, "", "a factor on the sd of every coordinate", PC_PER_CONDITION},
    PC_TASK_PARAMS,
    PC_INTERVALS_PARAM,
    {NULL}};

static void compose(const pc_source *source, const void *any, const pc_item *item, int label, pc_frame *frame) {
    (void)source, (void)item;
    const settings *s = any;
    const double level = *s->common.level_sets ? 1 : s->common.level;
    frame->terms[frame->term_count++].weight = (label ? level : -level) * s->distance / sqrt(s->signal_dimensions);
    frame->noise.sd = s->noise;
}

static percept_status add_term(const pc_source *source, const pc_frame_term *term, float background, float *image,
                               percept_error *err) {
    (void)background, (void)err;
    const settings *s = source->conditions->settings;
    for (int i = 0; i < s->signal_dimensions; i++)
        image[i] += (float)term->weight;
    return PERCEPT_OK;
}

/* Each item is its own pattern. */
static percept_status render(const pc_source *source, int pattern, float *out, percept_error *err) {
    return pc_item_render(source, &source->items[pattern], out, err);
}

/* Reads "VARIANCE" or "VARIANCExCOUNT". */
static bool parse_run(char *entry, double *variance, double *count) {
    char *times = strchr(entry, 'x');
    *count = 1;
    if (times)
        *times = '\0';
    return pc_parse_real(entry, variance) && *variance >= 0 && *variance <= 1e6 &&
           (!times || (pc_parse_real(times + 1, count) && *count >= 1 && *count == floor(*count)));
}

static percept_status fill_sds(const settings *s, pc_arena *arena, float *sds, percept_error *err) {
    int filled = 0;
    for (int i = 0; i < s->variances.count; i++) {
        char *entry = pc_arena_strdup(arena, s->variances.values[i]);
        double variance, count;
        if (!entry)
            return pc_no_memory(err);
        if (!parse_run(entry, &variance, &count))
            return pc_refuse(err,
                             "'variances' holds '%.80s', which is not a variance from 0 to 1e6, or a run of them "
                             "such as 2x20",
                             s->variances.values[i]);
        if (filled + count > s->dimensions)
            return pc_refuse(err, "'variances' has more values than the %d dimensions", s->dimensions);
        for (int k = 0; k < count; k++)
            sds[filled++] = sqrt(variance);
    }
    while (filled < s->dimensions)
        sds[filled++] = 1;
    return PERCEPT_OK;
}

static percept_status open_gaussian(pc_source *source, pc_arena *arena, percept_error *err) {
    const settings *s = source->conditions->settings;
    float *sds = PC_NEW(arena, float, s->dimensions);
    if (!sds)
        return pc_no_memory(err);
    if (s->signal_dimensions > s->dimensions)
        return pc_refuse(err, "'signal_dimensions' is %d, but there are only %d dimensions", s->signal_dimensions,
                         s->dimensions);
    for (int c = 0; c < source->condition_count; c++)
        source->pattern_count += 2 * pc_task_of(&source->conditions[c])->levels.count;
    pc_item *items;
    if (fill_sds(s, arena, sds, err) || pc_source_reserve(source, source->pattern_count, arena, &items, err))
        return pc_failed(err);
    for (int c = 0, pattern = 0; c < source->condition_count; c++) {
        const pc_reals levels = pc_task_of(&source->conditions[c])->levels;
        for (int i = 0; i < 2 * levels.count; i++, pattern++)
            items[pattern] = (pc_item){.condition = c,
                                       .level = levels.values[i / 2],
                                       .label = i % 2,
                                       .pattern = pattern,
                                       .training_weight = 1,
                                       .test_weight = 1};
    }
    source->shape = (pc_shape){1, s->dimensions, 1};
    source->classes = 2;
    source->noise_scale = sds;
    source->black = -s->distance - 2;
    source->white = s->distance + 2;
    source->level_unit = "";
    return PERCEPT_OK;
}

const pc_source_type pc_source_gaussian = {.name = "gaussian",
                                           .help = "vectors from two Gaussian classes",
                                           .params = params,
                                           .settings_size = sizeof(settings),
                                           .open = open_gaussian,
                                           .compose = compose,
                                           .render = render,
                                           .add_term = add_term};
