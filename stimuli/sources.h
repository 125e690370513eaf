/* The stimulus sources that an experiment file can name. */
#ifndef PERCEPT_STIMULI_SOURCES_H
#define PERCEPT_STIMULI_SOURCES_H

#include "stimuli/source.h"

extern const pc_source_type pc_source_vernier, pc_source_gabor, pc_source_shapes, pc_source_gaussian, pc_source_images;

/* All of them, then NULL. */
extern const pc_source_type *const pc_source_types[];

/* For a source's `open`: gives the source `per_condition` zeroed items and a noise sd for each condition. */
percept_status pc_source_reserve(pc_source *source, int conditions, double per_condition, pc_arena *arena,
                                 pc_item **items, double **noise, percept_error *err);

/* Refuses a list of levels that is empty or holds one twice. */
percept_status pc_source_check_levels(pc_reals levels, percept_error *err);

#endif
