/* Sets of Vernier pairs and of single Gabor patches, on a background whose value is 1. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/suggest.h"
#include "stimuli/patch.h"
#include "stimuli/sets/image.h"

/* The two kinds number their values alike. AMOUNT is the offset or the tilt, and the rest after it are Vernier's. */
enum {
    WIDTH,
    HEIGHT,
    LOCATIONS,
    BACKGROUND,
    ANGLE,
    LOCATION,
    X,
    Y,
    FREQUENCY,
    PHASE,
    SIGMA,
    CONTRAST,
    NOISE,
    NOISE_KIND,
    NOISE_ELEMENT,
    NOISE_ANGLE,
    NOISE_BANDWIDTH,
    SIGNAL_SHARE,
    APERTURE,
    WINDOW,
    AMOUNT,
    SEPARATION,
    MODEL_LEVEL
};

// clang-format off
#define SHARED_LISTS(angles, phase) \
    PC_SET_LIST(WIDTH, "width", "200", 1, PC_MAX_SIDE, "pixels", "of the image"), \
    PC_SET_LIST(HEIGHT, "height", "", 1, PC_MAX_SIDE, "pixels", "of the image; by default each location is square"), \
    PC_SET_LIST(LOCATIONS, "locations", "", 1, 40, "", \
                "tiles, one above another; by default as many as --location needs, or 2 for the model's Vernier"), \
    PC_SET_LIST(BACKGROUND, "background", "0.5", 0.01, 0.99, "", "luminance, where black is 0 and white 1"), \
    PC_SET_LIST(ANGLE, "angle", angles, -360, 360, "degrees", "of the bars, anticlockwise from vertical"), \
    PC_SET_LIST(LOCATION, "location", "1", 1, 40, "", "the tile that holds the stimulus, from the top"), \
    PC_SET_LIST(X, "x", "0", -PC_MAX_SIDE, PC_MAX_SIDE, PC_LENGTH, "position, right of the tile's centre"), \
    PC_SET_LIST(Y, "y", "0", -PC_MAX_SIDE, PC_MAX_SIDE, PC_LENGTH, "position, above the tile's centre"), \
    PC_SET_LIST(FREQUENCY, "frequency", "0.02", 0, 1000, PC_FREQUENCY, "of the carrier"), \
    PC_SET_LIST(PHASE, "phase", phase, -360, 360, "degrees", "cosine phase of the carrier"), \
    PC_SET_LIST(SIGMA, "sigma", "25", 0.001, 1e6, PC_LENGTH, "the sd of the envelope"), \
    PC_SET_LIST(CONTRAST, "contrast", "0.6", 0, 1, "", "Michelson contrast of the carrier"), \
    PC_SET_LIST(NOISE, "noise", "0", 0, 100, "", \
                "the sd of pixel noise is 2 x noise x background: at mid-grey, this share of black to white"), \
    PC_SET_WORDS(NOISE_KIND, "noise_kind", "white", "white, filtered by orientation, or replacing pixels", PC_LATER), \
    PC_SET_LIST(NOISE_ELEMENT, "noise_element", "0", 0, PC_MAX_SIDE, PC_LENGTH, \
                "the side of a square of noise, rounded to whole pixels; 0 for one", PC_LATER), \
    PC_SET_LIST(NOISE_ANGLE, "noise_angle", "0", -360, 360, "degrees", "of filtered noise's streaks", PC_LATER), \
    PC_SET_LIST(NOISE_BANDWIDTH, "noise_bandwidth", "11.3", 0.1, 89, "degrees", \
                "from that angle to where filtered noise has half its amplitude", PC_LATER), \
    PC_SET_LIST(SIGNAL_SHARE, "signal_share", "0.5", 0, 1, "", "the share of pixels that replacing noise leaves", PC_LATER), \
    PC_SET_LIST(APERTURE, "aperture", "0", 0, 2 * PC_MAX_SIDE, PC_LENGTH, \
                "the diameter of a circle that holds the stimulus and its noise; 0 for none", PC_LATER)
#define RANDOMISE_PARAM \
    {"randomise", PC_NAMES, PC_SET_AT(randomise), "", 0, 0, "", \
     "parameters drawn anew for each file, as NAME=REACH either way, or phase"}
// clang-format on

const pc_param pc_set_vernier_params[] = {
    SHARED_LISTS("45", "22.5"),
    PC_SET_LIST(WINDOW, "window", "", 0, 1e7, PC_LENGTH,
                "the side of the square that each patch is cut to; 0 for none, and by default the separation"),
    PC_SET_LIST(AMOUNT, "offset", "-40..-4:4,4..40:4", -PC_MAX_SIDE, PC_MAX_SIDE, PC_LENGTH,
                "between the patches, across the bars; at angle 0 a positive one puts the lower patch to the right"),
    PC_SET_LIST(SEPARATION, "separation", "", 0, 1e7, PC_LENGTH,
                "between the patches' centres, along the bars; by default 4 sigma"),
    PC_SET_IMAGE_PARAMS,
    RANDOMISE_PARAM,
    {NULL}};

const pc_param pc_set_gabor_params[] = {
    SHARED_LISTS("0..165:15", "0"),
    PC_SET_LIST(WINDOW, "window", "0", 0, 1e7, PC_LENGTH, "the side of a square to cut the patch to; 0 for none"),
    PC_SET_LIST(AMOUNT, "tilt", "0", -90, 90, "degrees", "added to the angle, for an orientation-discrimination set"),
    PC_SET_IMAGE_PARAMS,
    RANDOMISE_PARAM,
    {NULL}};

static const char *const noise_kind_names[] = {
    [PC_WHITE_NOISE] = "white", [PC_FILTERED_NOISE] = "filtered", [PC_REPLACING_NOISE] = "replacing"};
static const pc_names noise_kinds = {noise_kind_names, PC_COUNT(noise_kind_names)};

static percept_status check_noise(const pc_set *set, percept_error *err) {
    const pc_set_list *lists = set->settings.lists;
    bool used[PC_COUNT(noise_kind_names)] = {0};
    for (int i = 0, kind; i < lists[NOISE_KIND].words.count; i++) {
        if (pc_names_require(noise_kinds, lists[NOISE_KIND].words.values[i], "noise kind", &kind, err))
            return pc_failed(err);
        used[kind] = true;
    }
    if ((lists[NOISE_ANGLE].given || lists[NOISE_BANDWIDTH].given) && !used[PC_FILTERED_NOISE])
        return pc_refuse(err, "--noise-angle and --noise-bandwidth go with --noise-kind filtered");
    if (lists[SIGNAL_SHARE].given && !used[PC_REPLACING_NOISE])
        return pc_refuse(err, "--signal-share goes with --noise-kind replacing");
    if (lists[NOISE_ELEMENT].given && used[PC_FILTERED_NOISE])
        return pc_refuse(err, "filtered noise has no elements");
    if ((lists[NOISE_KIND].given || lists[NOISE_ELEMENT].given) && !lists[NOISE].given)
        return pc_refuse(err, "--noise-kind and --noise-element need --noise, which is 0 unless given");
    return PERCEPT_OK;
}

/* The size of the image, its tiles and its background are the same for all of a condition's files. */
static bool can_be_drawn(const pc_param *param) {
    const size_t list = (param->offset - PC_SET_AT(lists)) / sizeof(pc_set_list);
    return param->kind == PC_REALS && list >= ANGLE && list != LOCATION;
}

static percept_status read_spreads(pc_set *set, percept_error *err) {
    if (pc_spreads_parse(set->settings.randomise, set->kind->params, can_be_drawn, set->arena, &set->spreads, err))
        return pc_failed_at(err, "--randomise");
    for (int i = 0; i < set->spreads.count; i++) {
        const pc_param *param = set->spreads.items[i].param;
        pc_set_list *list = &set->settings.lists[param - set->kind->params];
        if (!list->given && (list->reals.count == 0 || param->flags & PC_LATER))
            return pc_refuse(err, "--randomise: give %s a value to vary about", param->name);
    }
    return PERCEPT_OK;
}

static percept_status prepare(pc_set *set, percept_error *err) {
    if (pc_set_require_whole(set, WIDTH, err) || pc_set_require_whole(set, HEIGHT, err) ||
        pc_set_require_whole(set, LOCATIONS, err) || pc_set_require_whole(set, LOCATION, err) ||
        check_noise(set, err) || read_spreads(set, err))
        return pc_failed(err);
    /* Phase is left out, since it is varied so that it cannot be learnt. */
    static const int unnamed[] = {BACKGROUND,
                                  X,
                                  Y,
                                  FREQUENCY,
                                  SIGMA,
                                  CONTRAST,
                                  NOISE,
                                  NOISE_KIND,
                                  NOISE_ELEMENT,
                                  NOISE_ANGLE,
                                  NOISE_BANDWIDTH,
                                  SIGNAL_SHARE,
                                  APERTURE,
                                  WINDOW,
                                  SEPARATION};
    const bool contrast_is_level = set->kind == &pc_set_gabor && !set->settings.lists[AMOUNT].given;
    for (int i = 0; i < PC_COUNT(unnamed); i++)
        if (pc_set_list_length(&set->settings.lists[unnamed[i]]) > 1 && !(unnamed[i] == CONTRAST && contrast_is_level))
            set->mixed |= 1u << unnamed[i];
    return pc_set_prepare_images(set, err);
}

static percept_status prepare_gabor(pc_set *set, percept_error *err) {
    pc_set_list *lists = set->settings.lists;
    if (lists[AMOUNT].given && !lists[ANGLE].given)
        lists[ANGLE].reals.count = 1;
    return prepare(set, err);
}

static void default_to(double *value, double fallback) {
    if (isnan(*value))
        *value = fallback;
}

static pc_patch patch_of(const pc_set *set, const pc_set_item *item) {
    const double *v = item->values;
    const bool is_pair = set->kind == &pc_set_vernier;
    return (pc_patch){.gabor = {.x = v[X],
                                .y = v[Y],
                                .angle = v[ANGLE] + (is_pair ? 0 : v[AMOUNT]),
                                .frequency = v[FREQUENCY],
                                .phase = v[PHASE],
                                .sigma = v[SIGMA],
                                .amplitude = v[CONTRAST],
                                .window = v[WINDOW]},
                      .count = is_pair ? 2 : 1,
                      .offset = v[AMOUNT],
                      .separation = v[SEPARATION],
                      .tiles = v[LOCATIONS],
                      .tile = v[LOCATION],
                      .aperture = v[APERTURE]};
}

static pc_noise noise_of(const pc_set *set, const pc_set_item *item) {
    const double *v = item->values;
    const pc_patch patch = patch_of(set, item);
    percept_error checked;
    int kind = PC_WHITE_NOISE;
    pc_names_require(noise_kinds, set->settings.lists[NOISE_KIND].words.values[item->at[NOISE_KIND]], "", &kind,
                     &checked);
    return (pc_noise){.sd = 2 * v[NOISE],
                      .kind = kind,
                      .element = (int)fmin(PC_MAX_SIDE, round(v[NOISE_ELEMENT])),
                      .angle = v[NOISE_ANGLE],
                      .bandwidth = v[NOISE_BANDWIDTH],
                      .signal_share = v[SIGNAL_SHARE],
                      .background = 1,
                      .aperture = pc_patch_aperture(&patch, item->shape)};
}

static percept_status describe_image(const pc_set *set, int least_locations, pc_set_item *item, percept_error *err) {
    double *v = item->values, locations = least_locations;
    const pc_reals places = set->settings.lists[LOCATION].reals;
    for (int i = 0; i < places.count; i++)
        locations = fmax(locations, places.values[i]);
    default_to(&v[LOCATIONS], locations);
    default_to(&v[HEIGHT], v[LOCATIONS] * v[WIDTH]);
    if (v[LOCATION] > v[LOCATIONS])
        return pc_refuse(err, "--location is %g, but --locations is %g", v[LOCATION], v[LOCATIONS]);
    if (v[HEIGHT] > PC_MAX_SIDE || v[HEIGHT] < v[LOCATIONS])
        return pc_refuse(err, "with %g locations the height must be from %g to %d pixels, not %g", v[LOCATIONS],
                         v[LOCATIONS], PC_MAX_SIDE, v[HEIGHT]);
    if (!(v[BACKGROUND] = pc_set_background(set, v[BACKGROUND])))
        return pc_refuse(err, "--background is too dark for this encoding: it comes out black");
    item->shape = (pc_shape){v[HEIGHT], v[WIDTH], 1};
    item->aliased = v[FREQUENCY] >= 0.5;
    item->centre = 1;
    item->luminance = item->slope = v[BACKGROUND];
    item->amplitude = v[CONTRAST];
    item->noise = noise_of(set, item);
    return PERCEPT_OK;
}

/* For a patch whose centre is this far from the tile's. It is cropped if it has over a third of its peak contrast at
 * the edge, and outside if it has about a hundredth there, from beyond. */
static void check_edges(pc_set_item *item, double right, double up) {
    const double *v = item->values, half_window = v[WINDOW] ? v[WINDOW] / 2 : INFINITY;
    const double beyond = fmax(fabs(right) - v[WIDTH] / 2, fabs(up) - v[HEIGHT] / v[LOCATIONS] / 2);
    item->cropped |= beyond + fmin(1.45 * v[SIGMA], half_window) > 0;
    item->outside |= beyond > fmin(3 * v[SIGMA], half_window);
}

/* The answer is the amount's sign. With no amount neither answer is right, so the repeats take turns. */
static void describe_task(pc_set_item *item, double pixels_per_unit) {
    const double amount = item->values[AMOUNT];
    snprintf(item->condition, sizeof item->condition, "ori%d_loc%d", item->at[ANGLE] + 1, (int)item->values[LOCATION]);
    item->level = fabs(amount) / pixels_per_unit;
    item->label = amount ? amount > 0 : item->repeat % 2;
}

static percept_status describe_vernier(const pc_set *set, pc_set_item *item, percept_error *err) {
    const pc_set_settings *s = &set->settings;
    double *v = item->values;
    default_to(&v[SEPARATION], 4 * v[SIGMA]);
    default_to(&v[WINDOW], v[SEPARATION]);
    v[MODEL_LEVEL] = fabs(v[AMOUNT]) / 4 - 1;
    describe_task(item, s->pixels_per_degree ? s->pixels_per_degree : 1);
    const bool for_a_screen =
        s->lists[WIDTH].given || s->lists[HEIGHT].given || (s->pixels_per_degree && !s->lists[LOCATION].given);
    if (describe_image(set, for_a_screen ? 1 : 2, item, err))
        return pc_failed(err);
    const double cosine = cos(v[ANGLE] * M_PI / 180), sine = sin(v[ANGLE] * M_PI / 180);
    const double right = (v[AMOUNT] * cosine + v[SEPARATION] * sine) / 2,
                 up = (v[AMOUNT] * sine - v[SEPARATION] * cosine) / 2;
    check_edges(item, v[X] + right, v[Y] + up);
    check_edges(item, v[X] - right, v[Y] - up);
    return PERCEPT_OK;
}

static percept_status describe_gabor(const pc_set *set, pc_set_item *item, percept_error *err) {
    if (set->settings.lists[AMOUNT].given) {
        describe_task(item, 1);
    } else {
        snprintf(item->condition, sizeof item->condition, "loc%d", (int)item->values[LOCATION]);
        item->level = item->values[CONTRAST];
        item->label = item->at[ANGLE];
    }
    if (describe_image(set, 1, item, err))
        return pc_failed(err);
    check_edges(item, item->values[X], item->values[Y]);
    return PERCEPT_OK;
}

static percept_status draw(const pc_set *set, const pc_set_item *item, float *out, percept_error *err) {
    const pc_patch patch = patch_of(set, item);
    for (size_t i = 0; i < pc_shape_size(item->shape); i++)
        out[i] = 1;
    return pc_patch_add(&patch, 1, item->shape, out, err);
}

static const pc_param vernier_derived[] = {{"model_level", .unit = ""}, {NULL}};
const pc_set_kind pc_set_vernier = {.name = "vernier",
                                    .params = pc_set_vernier_params,
                                    .derived = vernier_derived,
                                    .prepare = prepare,
                                    .describe = describe_vernier,
                                    .draw = draw,
                                    .save = pc_set_save_image};
const pc_set_kind pc_set_gabor = {.name = "gabor",
                                  .params = pc_set_gabor_params,
                                  .derived = NULL,
                                  .prepare = prepare_gabor,
                                  .describe = describe_gabor,
                                  .draw = draw,
                                  .save = pc_set_save_image};
