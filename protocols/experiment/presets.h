/* The experiments under presets/ and the models under models/, which the build puts into the library. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_PRESETS_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_PRESETS_H

#include "core/arena.h"

typedef struct {
    const char *name, *text;
} pc_preset;

/* Each ends with a NULL name. */
extern const pc_preset pc_presets[], pc_models[];

/* `what` is "preset" or "model", for the message. */
percept_status pc_preset_find(const pc_preset *among, const char *what, const char *name, const pc_preset **preset,
                              percept_error *err);

/* The text of a file or, if there is none of that name, of a built-in one. Then `folder` is NULL, and otherwise where
 * the file's relative paths start. */
percept_status pc_preset_or_file(const pc_preset *among, const char *what, const char *source, pc_arena *arena,
                                 const char **text, const char **folder, percept_error *err);

#endif
