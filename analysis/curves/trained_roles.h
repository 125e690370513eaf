/* Which condition each person trained on, in studies that counterbalance it. */
#ifndef PERCEPT_ANALYSIS_CURVES_TRAINED_ROLES_H
#define PERCEPT_ANALYSIS_CURVES_TRAINED_ROLES_H

#include "analysis/trials/trials.h"

#define PC_TRAINED "trained"

/* Relabels each person's condition with the most trials as PC_TRAINED and, if there is only one other, that as
 * "untrained". `column` holds the conditions. The set gets groups of its own. */
percept_status pc_roles_assign(pc_trial_set *set, int column, pc_arena *arena, percept_error *err);

/* How many people have far more trials in another condition than in the one that is called trained. */
int pc_roles_in_doubt(const pc_trial_set *set, int column, const char *trained, pc_arena *arena);

#endif
