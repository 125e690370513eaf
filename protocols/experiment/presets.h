/* The experiment files under presets/, which the build puts into the library. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_PRESETS_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_PRESETS_H

#include "core/status.h"

typedef struct {
    const char *name, *text;
} pc_preset;

/* Ends with a NULL name. */
extern const pc_preset pc_presets[];

percept_status pc_preset_find(const char *name, const pc_preset **preset, percept_error *err);

#endif
