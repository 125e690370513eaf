/* The stimulus sources that an experiment file can name. */
#ifndef PERCEPT_STIMULI_SOURCES_SOURCES_H
#define PERCEPT_STIMULI_SOURCES_SOURCES_H

#include "stimuli/sources/source.h"

/* All of them, then NULL. */
extern const pc_source_type *const pc_source_types[];

#endif
