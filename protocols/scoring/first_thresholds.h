/* The first thresholds of an experiment that was run on people: each condition's earliest, up to the end of the first
 * step of `people.phase`. */
#ifndef PERCEPT_PROTOCOLS_SCORING_FIRST_THRESHOLDS_H
#define PERCEPT_PROTOCOLS_SCORING_FIRST_THRESHOLDS_H

#include "protocols/experiment/experiment.h"
#include "results/scores/scorecard.h"

pc_first_thresholds pc_first_thresholds_of(const pc_experiment *experiment, const pc_data *data);

#endif
