/* The energy channels as a feature stage: a set for each location, and one that all share. */
#include <math.h>
#include <string.h>

#include "features/energy.h"
#include "features/energy_kernel.h"

#define AT(field) offsetof(pc_energy_settings, field)
static const pc_param params[] = {
    PC_NORMALISE_PARAM("false"),
    {"angles", PC_REALS, AT(angles), "0..165:15", -360, 360, "degrees",
     "the channels' orientations, anticlockwise from vertical"},
    {"frequencies", PC_REALS, AT(frequencies), "1..4:log5", 1e-6, 1e3, "cycles/degree",
     "the channels' frequencies, rising"},
    {"orientation_width", PC_REAL, AT(specific.degrees), "30", 1, 170, "degrees",
     "of a channel, in full at half height"},
    {"frequency_width", PC_REAL, AT(specific.octaves), "1", 0.1, 6, "octaves", "likewise"},
    {"invariant.enabled", PC_BOOL, AT(has_invariant), "true", 0, 0, "",
     "add a set of broader channels that all locations share"},
    {"invariant.orientation_width", PC_REAL, AT(invariant.degrees), "48", 1, 170, "degrees", "of those"},
    {"invariant.frequency_width", PC_REAL, AT(invariant.octaves), "1.6", 0.1, 6, "octaves", "of those"},
    {"pools.width", PC_REAL, AT(pools.width), "2", 1e-3, 1e4, "degrees", "of a pool, in full at half height"},
    {"pools.columns", PC_INT, AT(pools.columns), "1", 1, PC_MOST_POOL_LINES, "",
     "pools across, in a grid about the cued place"},
    {"pools.rows", PC_INT, AT(pools.rows), "1", 1, PC_MOST_POOL_LINES, "", "pools down"},
    {"pools.x_spacing", PC_REAL, AT(pools.x_spacing), "0.5", 0, 1e4, "degrees", "between the columns"},
    {"pools.y_spacing", PC_REAL, AT(pools.y_spacing), "0.5", 0, 1e4, "degrees", "between the rows"},
    {"saturation", PC_REAL, AT(saturation), "0.001", 0, 1e6, "",
     "k, which is added to the energy that a channel is divided by"},
    {"neighbours", PC_REALS, AT(neighbours), "0.6, 0.15, 0.05", 0, 1e6, "",
     "the weights in that of its own frequency, and of those 1, 2, .. steps away"},
    {"field", PC_REAL, AT(field), "0", 0, 1e4, "degrees",
     "the side of the square that it sees about the cued place; 0 for the whole image or tile"},
    {"pixels_per_degree", PC_REAL, AT(pixels_per_degree), "0", 0, 1e6, "",
     "0 for the stimulus's own or, if that is in pixels, 1; 'match' replaces it unless it is within 10 %"},
    {"locations", PC_INT, AT(locations), "0", 0, 256, "",
     "that have a set of their own; 0 for as many as the experiment has"},
    {"match", PC_BOOL, AT(match), "false", 0, 0, "",
     "take the stimuli for 2 cycles/degree, fit the field to them, and give Verniers a grid of pools"},
    {NULL}};

typedef struct {
    const pc_energy *energy;
    pc_shape image, window;
    float middle, per_value; /* turn a value into a contrast */
    size_t set_size;
} state;

static percept_status check(const pc_energy_settings *s, pc_shape window, percept_error *err) {
    if (s->angles.count < 1 || s->angles.count > PC_MOST_ENERGY_ANGLES || s->frequencies.count < 1 ||
        s->frequencies.count > PC_MOST_ENERGY_FREQUENCIES)
        return pc_refuse(err, "the energy channels take 1 to %d angles and 1 to %d frequencies", PC_MOST_ENERGY_ANGLES,
                         PC_MOST_ENERGY_FREQUENCIES);
    for (int i = 1; i < s->frequencies.count; i++)
        if (s->frequencies.values[i] <= s->frequencies.values[i - 1])
            return pc_refuse(err, "the frequencies must rise");
    if (window.rows < 8 || window.columns < 8 || window.rows > PC_MOST_ENERGY_SIDE ||
        window.columns > PC_MOST_ENERGY_SIDE)
        return pc_refuse(err, "the energy channels see 8 to %d pixels a side, and their field is %d by %d",
                         PC_MOST_ENERGY_SIDE, window.columns, window.rows);
    if (s->frequencies.values[0] >= s->pixels_per_degree / 2)
        return pc_refuse(err,
                         "even the lowest frequency is too fine for %g pixels a degree; lower the frequencies, or give "
                         "the scale by 'pixels_per_degree' or 'match'",
                         s->pixels_per_degree);
    return PERCEPT_OK;
}

static percept_status settle(const pc_stage_display *display, pc_energy_settings *s, percept_error *err) {
    if (display->shape.channels != 1 || display->shape.rows == 1)
        return pc_refuse(err, "the energy channels need grey images");
    if (s->pixels_per_degree == 0)
        s->pixels_per_degree = display->pixels_per_degree ? display->pixels_per_degree : 1;
    if (s->locations && s->locations < display->locations)
        return pc_refuse(err, "'locations' is %d, but the experiment has %d", s->locations, display->locations);
    s->locations = (int)fmax(1, fmax(s->locations, display->locations));
    const bool matches = s->match;
    s->match = false;
    return matches ? pc_energy_match(display, s, err) : PERCEPT_OK;
}

static percept_status make(const pc_stage_display *display, pc_arena *arena, pc_stage *stage, percept_error *err) {
    pc_energy_settings *s = stage->settings;
    state *made = PC_NEW(arena, state, 1);
    if (!made)
        return pc_no_memory(err);
    if (settle(display, s, err))
        return pc_failed(err);
    const double side = s->field ? round(s->field * s->pixels_per_degree) : INFINITY;
    const pc_shape window = {.rows = 2 * (int)ceil(fmin(side, display->shape.rows) / 2),
                             .columns = 2 * (int)ceil(fmin(side, display->shape.columns) / 2),
                             .channels = 1};
    if (check(s, window, err) || pc_energy_make(s, window, arena, &made->energy, err))
        return pc_failed(err);
    const int set_rows = s->pools.rows * s->pools.columns * s->frequencies.count;
    made->image = display->shape;
    made->window = window;
    made->middle = (float)((display->white + display->black) / 2);
    made->per_value = (float)(2 / (display->white - display->black));
    made->set_size = (size_t)set_rows * s->angles.count;
    stage->state = made;
    stage->output = (pc_shape){set_rows * (s->locations + s->has_invariant), s->angles.count, 1};
    stage->layout = (pc_channel_layout){.locations = s->locations, .shared = s->has_invariant, .angles = s->angles};
    stage->high = 5;
    return PERCEPT_OK;
}

static float *make_scratch(const pc_stage *stage, pc_arena *arena) {
    return pc_energy_scratch(((const state *)stage->state)->energy, arena);
}

/* Beyond the image there is no contrast. */
static void cut_window(const state *s, const float *image, pc_cue cue, float *window) {
    const int top = cue.row - s->window.rows / 2, left = cue.column - s->window.columns / 2;
    const int first = left < 0 ? -left : 0, end = (int)fmin(s->window.columns, s->image.columns - left);
    memset(window, 0, pc_shape_size(s->window) * sizeof *window);
    for (int row = top < 0 ? -top : 0; row < s->window.rows && top + row < s->image.rows; row++) {
        const float *from = image + (size_t)(top + row) * s->image.columns;
        float *to = window + row * s->window.columns;
#pragma omp simd
        for (int column = first; column < end; column++)
            to[column] = (from[left + column] - s->middle) * s->per_value;
    }
}

static void apply(const pc_stage *stage, const float *image, pc_cue cue, float *scratch, float *out) {
    const state *s = stage->state;
    cut_window(s, image, cue, scratch);
    memset(out, 0, stage->layout.locations * s->set_size * sizeof *out);
    pc_energy_apply(s->energy, scratch, out + cue.location * s->set_size, out + stage->layout.locations * s->set_size);
}

static const char *why_idle(const void *as_given, const void *as_settled, const char *parameter) {
    const pc_energy_settings *given = as_given, *settled = as_settled;
    if (!strncmp(parameter, "pools.", 6) && settled->pools.rows != given->pools.rows)
        return "'match' lays out a Vernier's pools unless pools.rows or pools.columns is given";
    if (!strcmp(parameter, "pixels_per_degree") && settled->pixels_per_degree != given->pixels_per_degree)
        return "'match' takes the scale from the stimuli";
    if ((!strcmp(parameter, "pools.x_spacing") && settled->pools.columns == 1) ||
        (!strcmp(parameter, "pools.y_spacing") && settled->pools.rows == 1))
        return "there is only one pool in that direction";
    if (!strncmp(parameter, "invariant.", 10) && strcmp(parameter, "invariant.enabled") != 0 && !settled->has_invariant)
        return "invariant.enabled is false";
    return NULL;
}

const pc_stage_type pc_energy_stage = {
    .name = "energy",
    .help = "normalised energy over orientation, frequency and a grid of pools, at the cued place",
    .params = params,
    .settings_size = sizeof(pc_energy_settings),
    .attends = true,
    .title = "the energy channels",
    .x_label = "orientation channel",
    .y_label = "set, pool and frequency",
    .make = make,
    .scratch = make_scratch,
    .apply = apply,
    .why_idle = why_idle};
