/* The spatial frequency of a display's examples, by which a stage can set its filters. */
#ifndef PERCEPT_FEATURES_SPECTRUM_H
#define PERCEPT_FEATURES_SPECTRUM_H

#include "features/stage.h"

/* The mean frequency, in cycles per pixel, of the components with at least half of the peak's power. The display must
 * be grey. Examples that are all blank are refused. */
percept_status pc_examples_frequency(const pc_stage_display *display, double *frequency, percept_error *err);

#endif
