/* The reference page of experiment files, written from the parameter tables. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_REFERENCE_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_REFERENCE_H

#include "core/text.h"

void pc_reference_write(pc_text *markdown);

#endif
