/* The Gaussian classes of Schmid et al. (eLife 12:RP88406): x = c mu + noise, with label 1 for c > 0. */
#include <math.h>
#include <string.h>

#include "stimuli/sources/source.h"

typedef struct {
    int dimensions, signal_dimensions;
    double distance, noise;
    pc_names variances;
    pc_reals levels;
} settings;

#define AT(field) offsetof(settings, field)
static const pc_param params[] = {
    {"dimensions", PC_INT, AT(dimensions), "50", 1, PC_MAX_SIDE, "", "coordinates in a sample"},
    {"distance", PC_REAL, AT(distance), "1.5", 0, 1000, "", "the length of mu: from the origin to a mean at level 1"},
    {"signal_dimensions", PC_INT, AT(signal_dimensions), "1", 1, PC_MAX_SIDE, "",
     "mu is spread evenly over the first so many coordinates"},
    {"variances", PC_NAMES, AT(variances), "", 0, 0, "",
     "of the noise on the first coordinates, the rest being 1; 2x20 is twenty 2s"},
    {"levels", PC_REALS, AT(levels), "0.2, 0.6, 1", 0, 1000, "", "the classes' means are at plus and minus level x mu"},
    {"noise", PC_REAL, AT(noise), "1", 0, 100, "", "a factor on the sd of every coordinate", PC_PER_CONDITION},
    {NULL}};

/* Pattern 2 i + label is level i. */
static percept_status render(const pc_source *source, int pattern, float *out, percept_error *err) {
    (void)err;
    const settings *s = source->state;
    const double c = s->levels.values[pattern / 2] * (pattern % 2 ? 1 : -1);
    for (int i = 0; i < s->dimensions; i++)
        out[i] = i < s->signal_dimensions ? c * s->distance / sqrt(s->signal_dimensions) : 0;
    return PERCEPT_OK;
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

static percept_status open_gaussian(const pc_source_condition *conditions, int count, pc_arena *arena,
                                    pc_source *source, percept_error *err) {
    const settings *s = pc_arena_copy(arena, conditions[0].settings, sizeof *s);
    float *sds = s ? PC_NEW(arena, float, s->dimensions) : NULL;
    if (!sds)
        return pc_no_memory(err);
    if (s->signal_dimensions > s->dimensions)
        return pc_refuse(err, "'signal_dimensions' is %d, but there are only %d dimensions", s->signal_dimensions,
                         s->dimensions);
    *source = (pc_source){.shape = {1, s->dimensions, 1},
                          .classes = 2,
                          .pattern_count = 2 * s->levels.count,
                          .noise_scale = sds,
                          .black = -s->distance - 2,
                          .white = s->distance + 2,
                          .level_unit = "",
                          .state = s,
                          .render = render};
    pc_item *items;
    double *noise;
    if (pc_source_check_levels(s->levels, err) || fill_sds(s, arena, sds, err) ||
        pc_source_reserve(source, count, source->pattern_count, arena, &items, &noise, err))
        return pc_failed(err);
    for (int c = 0; c < count; c++) {
        noise[c] = ((const settings *)conditions[c].settings)->noise;
        for (int pattern = 0; pattern < source->pattern_count; pattern++)
            *items++ = (pc_item){.condition = c,
                                 .level = s->levels.values[pattern / 2],
                                 .label = pattern % 2,
                                 .pattern = pattern,
                                 .training_weight = 1,
                                 .test_weight = 1};
    }
    return PERCEPT_OK;
}

const pc_source_type pc_source_gaussian = {.name = "gaussian",
                                           .help = "vectors from two Gaussian classes",
                                           .params = params,
                                           .settings_size = sizeof(settings),
                                           .open = open_gaussian};
