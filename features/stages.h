/* The feature stages that an experiment file can name. */
#ifndef PERCEPT_FEATURES_STAGES_H
#define PERCEPT_FEATURES_STAGES_H

#include "features/stage.h"

/* Ends with NULL. */
extern const pc_stage_type *const pc_stage_types[];

#endif
