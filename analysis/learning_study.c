#include "analysis/learning_study.h"

static percept_status measure_curves(const pc_study_plan *plan, const pc_trial_set *trials, pc_arena *arena,
                                     pc_learning_study *study, percept_error *err) {
    pc_learning_plan learning = plan->learning;
    pc_trial_set set = *trials;
    if (plan->trial_by_trial && !set.session_columns && !learning.sessions.bin)
        learning.sessions.bin = pc_trial_curves_bin(&set);
    if (learning.of_staircases && (pc_staircases_measure(plan->reversals, trials, arena, &study->staircases, err) ||
                                   pc_staircases_as_values(&study->staircases, arena, &set, err)))
        return pc_failed(err);
    if (learning.of_staircases && learning.better == PC_BETTER_AS_SHOWN)
        learning.better = study->staircases.errors_lower ? PC_HIGHER_BETTER : PC_LOWER_BETTER;
    return pc_learning_measure(&learning, &set, arena, &study->learning, err);
}

percept_status pc_learning_study_make(const pc_study_plan *plan, const pc_trial_set *trials, pc_arena *arena,
                                      pc_learning_study *study, percept_error *err) {
    *study = (pc_learning_study){.transfers = {.column = plan->learning.sessions.condition, .trained = plan->trained}};
    const pc_learning *learning = &study->learning;
    const pc_group_plan group = {
        .person_columns = plan->person_columns, .cohort_column = plan->cohort_column, .transfers = &study->transfers};
    const bool by_cohort = plan->cohort_column >= 0 || plan->learning.measure == PC_ACCURACY;
    if (measure_curves(plan, trials, arena, study, err) ||
        (plan->trained && pc_learning_transfer(learning, arena, &study->transfers, err)) ||
        pc_group_learning_measure(&group, learning, arena, &study->group, err) ||
        (by_cohort &&
         pc_cohorts_compare(learning, plan->cohort_column, &study->transfers, arena, &study->cohorts, err)) ||
        (plan->trial_by_trial && pc_trial_curves_fit(learning, &study->transfers, arena, &study->trial_curves, err)))
        return pc_failed(err);
    pc_text account = {0};
    pc_text_printf(&account, "%s%s", learning->sessions.set.account, study->group.notes);
    study->account = pc_account_keep(&account, arena);
    return study->account ? PERCEPT_OK : pc_no_memory(err);
}
