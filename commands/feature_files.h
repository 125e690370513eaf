/* The files that `percept features` writes for one image. */
#ifndef PERCEPT_COMMANDS_FEATURE_FILES_H
#define PERCEPT_COMMANDS_FEATURE_FILES_H

#include "features/bank.h"
#include "features/maps.h"
#include "stimuli/display.h"

enum { PC_MAP_OUTPUT, PC_RESPONSE_OUTPUT, PC_ENERGY_OUTPUT };

typedef struct {
    int output;
    pc_bank_settings bank; /* for PC_MAP_OUTPUT */
    bool shorten;          /* cut the bank's height to that of a shorter image */
    pc_maps_settings maps; /* for the others */
    bool pictures;
} pc_feature_settings;

typedef struct {
    const char *image;
    pc_display display;
    const char *name, *array, *picture; /* the stem of the two files, and their paths */
} pc_feature_job;

/* Safe from several threads at once. */
percept_status pc_write_features(const pc_feature_settings *settings, const pc_feature_job *job, percept_error *err);

#endif
