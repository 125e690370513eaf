/* What the sets of images share: visual angle, noise, and the path from values to a file. */
#ifndef PERCEPT_STIMULI_SETS_IMAGE_H
#define PERCEPT_STIMULI_SETS_IMAGE_H

#include "stimuli/sets/set.h"

// clang-format off
#define PC_SET_IMAGE_PARAMS \
    {"repeats", PC_INT, PC_SET_AT(repeats), "1", 1, PC_SET_MAX_FILES, "", \
     "files for each combination, each with fresh noise"}, \
    {"format", PC_CHOICE, PC_SET_AT(npy), "png", 0, 0, "png|npy", "npy holds the unclipped values as float32"}, \
    {"bits", PC_CHOICE, PC_SET_AT(deep), "8", 0, 0, "8|16", "per PNG sample"}, \
    {"encoding", PC_CHOICE, PC_SET_AT(encoding), "linear", 0, 0, PC_ENCODINGS, \
     "linear suits a display that is already linearised"}, \
    {"gamma", PC_REAL, PC_SET_AT(gamma), "0", 0, 10, "", \
     "the display's measured gamma, which implies --encoding gamma; 0 for 2.2"}, \
    {"dither", PC_BOOL, PC_SET_AT(dither), "false", 0, 0, "", "round at random, so that faint patterns survive"}, \
    {"fit", PC_BOOL, PC_SET_AT(fit), "false", 0, 0, "", \
     "scale down pattern and noise alike, by one factor for the set, so that they fit the display"}, \
    {"pixels_per_degree", PC_REAL, PC_SET_AT(pixels_per_degree), "0", 0, 1e5, "", \
     "with this, lengths are in degrees and frequencies in cycles per degree"}, \
    {"screen_width", PC_REAL, PC_SET_AT(screen_width), "0", 0, 1e4, "cm", \
     "with the next two, gives the pixels per degree"}, \
    {"screen_pixels", PC_REAL, PC_SET_AT(screen_pixels), "0", 0, 1e5, "", "pixels across the screen"}, \
    {"distance", PC_REAL, PC_SET_AT(distance), "0", 0, 1e4, "cm", "from the eye to the screen"}
// clang-format on

percept_status pc_set_prepare_images(pc_set *set, percept_error *err);

/* Refuses a list that holds a fraction. */
percept_status pc_set_require_whole(const pc_set *set, int list, percept_error *err);

/* The luminance that a background takes, so as to fall on a whole code. */
double pc_set_background(const pc_set *set, double luminance);

/* How the item's values map to its file. */
pc_display pc_set_display(const pc_set *set, const pc_set_item *item);

percept_status pc_set_save_image(const pc_set *set, const pc_set_item *item, const float *pattern, const char *path,
                                 pc_set_worker *worker, percept_error *err);

#endif
