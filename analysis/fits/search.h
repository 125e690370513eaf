/* Finding the global maximum of a psychometric likelihood, or why there is none. */
#ifndef PERCEPT_ANALYSIS_FITS_SEARCH_H
#define PERCEPT_ANALYSIS_FITS_SEARCH_H

#include "analysis/fits/climb.h"

/* Replaces `best` by any higher maximum found from a spread of starts. Its log-likelihood may be -infinity. */
void pc_curve_search(const pc_model *model, pc_hold hold, pc_curve *best);

#define PC_NO_TRIALS "there are no trials"
#define PC_ONE_LEVEL "only one level was tested"
#define PC_FEW_LEVELS "there are fewer levels than free parameters"
#define PC_STEP_FITS "no finite maximum: a step fits best"
#define PC_ASYMPTOTE_FITS "no finite maximum: the answers stay at an asymptote"
#define PC_FLAT_FITS "a flat line fits best"
#define PC_NEVER_REACHED "the fitted curve never reaches the criterion"

/* The global maximum. Gives NULL, or the reason why it fixes no curve; the log-likelihood is then the supremum. */
const char *pc_curve_maximise(const pc_model *model, pc_curve *best);

/* The same in the direction of the settings, or the better of the two, for which the model is left set. */
const char *pc_curve_fit(pc_model *model, percept_direction direction, pc_curve *best);

#endif
