/* Making each group's plan. */
#ifndef PERCEPT_PROTOCOLS_TRIALS_PLANNER_H
#define PERCEPT_PROTOCOLS_TRIALS_PLANNER_H

#include "core/memo.h"
#include "protocols/experiment/experiment.h"
#include "protocols/trials/plan.h"

/* Makes a plan for each group, and gives the experiment its stimulus's level unit if it names none. */
percept_status pc_plans_make(pc_experiment *experiment, int threads, pc_arena *arena, pc_plan **plans,
                             percept_error *err);

/* Fills in the instructions of a plan's setup. */
percept_status pc_plan_instruct(pc_plan *plan, pc_arena *arena, percept_error *err);

/* Does the work that the learner shares among observers, unless the memo has it. Needed before any observer runs. */
percept_status pc_plan_prepare(pc_plan *plan, pc_memo *memo, pc_arena *arena, percept_error *err);

#endif
