/* The files that `percept features` writes for one image. */
#ifndef PERCEPT_CLI_FEATURE_FILES_H
#define PERCEPT_CLI_FEATURE_FILES_H

#include "features/bank.h"
#include "features/maps.h"
#include "stimuli/display.h"

enum { CLI_MAP, CLI_RESPONSE, CLI_ENERGY };

typedef struct {
    int output;
    pc_bank_settings bank; /* for CLI_MAP */
    bool shorten;          /* cut the bank's height to that of a shorter image */
    pc_maps_settings maps; /* for the others */
    bool pictures;
} cli_feature_settings;

typedef struct {
    const char *image;
    pc_display display;
    const char *name, *array, *picture; /* the stem of the two files, and their paths */
} cli_feature_job;

/* Safe from several threads at once. */
percept_status cli_write_features(const cli_feature_settings *settings, const cli_feature_job *job, percept_error *err);

#endif
