/* The experiments under presets/ and the models under models/, which the build puts into the library. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_PRESETS_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_PRESETS_H

#include "core/arena.h"
#include "core/document.h"

/* Each ends with a NULL name. */
extern const pc_document pc_presets[], pc_models[];

/* `what` is "preset" or "model", for the message. */
percept_status pc_preset_find(const pc_document *among, const char *what, const char *name, const pc_document **preset,
                              percept_error *err);

/* Its own text, or that of the file or, if there is none of that name, of the built-in one. `folder` is where a file's
 * relative paths start, and otherwise NULL. */
percept_status pc_document_read(const pc_document *among, const char *what, pc_document document, pc_arena *arena,
                                const char **text, const char **folder, percept_error *err);

#endif
