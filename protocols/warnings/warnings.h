/* What to tell the user before any training: settings that do nothing or defeat each other, and tasks that the learner
 * is given no means to do. Each function adds whole lines, and none twice. */
#ifndef PERCEPT_PROTOCOLS_WARNINGS_WARNINGS_H
#define PERCEPT_PROTOCOLS_WARNINGS_WARNINGS_H

#include "protocols/experiment/experiment.h"
#include "protocols/trials/plan.h"

/* A setting is idle if it is not the default, and has no effect in any group that has it. */
percept_status pc_warn_of_idle_settings(const pc_experiment *experiment, const pc_plan *plans, pc_text *lines,
                                        percept_error *err);

/* Conditions whose inputs hardly tell their answers apart, or that differ in a way that the features cannot show. */
percept_status pc_warn_of_unseen_conditions(const pc_study *study, const pc_plan *plans, pc_text *lines,
                                            percept_error *err);

#endif
