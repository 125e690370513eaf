#include "analysis/curves/learning_study.h"

#include "analysis/curves/trained_roles.h"

static percept_status measure_curves(const pc_study_plan *plan, const pc_trial_set *trials, pc_arena *arena,
                                     pc_learning_study *study, percept_error *err) {
    pc_learning_plan learning = plan->learning;
    pc_trial_set set = *trials;
    if (plan->trial_by_trial && !set.session_columns && !learning.sessions.bin)
        learning.sessions.bin = pc_trial_curves_bin(&set);
    if (learning.of_staircases && (pc_staircases_measure(plan->reversals, trials, arena, &study->staircases, err) ||
                                   pc_staircases_as_values(&study->staircases, arena, &set, err)))
        return pc_failed(err);

    return pc_learning_measure(&learning, &set, arena, &study->learning, err);
}

static const char *account_for(const pc_study_plan *plan, const pc_trial_set *trials, const pc_learning_study *study,
                               pc_arena *arena) {
    const pc_learning *learning = &study->learning;
    const int column = study->transfers.column;
    const int doubtful = plan->trained ? pc_roles_in_doubt(trials, column, plan->trained, arena) : 0;
    int extrapolated = 0;
    for (int i = 0; i < study->cohorts.count; i++)
        for (int k = 0; k < study->cohorts.items[i].count; k++)
            extrapolated += pc_line_is_extrapolated(learning, &learning->curves[study->cohorts.items[i].members[k]]);
    pc_text account = {0};
    pc_text_printf(&account, "%s%s", learning->sessions.set.account, study->group.notes);
    if (doubtful)
        pc_text_printf(&account,
                       "\nwarning: %d of the people have more trials in another condition than in '%.80s'; if it was "
                       "counterbalanced, give --trained '%.80s' without a value",
                       doubtful, plan->trained, trials->by.values[column]);
    if (extrapolated && learning->count > 1)
        pc_text_printf(&account,
                       "\nthe cohort analysis reads the lines of %d curves far beyond their last sessions; see --at",
                       extrapolated);
    return pc_account_keep(&account, arena);
}

percept_status pc_learning_study_make(const pc_study_plan *plan, const pc_trial_set *trials, pc_arena *arena,
                                      pc_learning_study *study, percept_error *err) {
    const int column = plan->learning.sessions.condition;
    const bool by_role = column >= 0 && !plan->trained;
    pc_trial_set set = *trials;
    if (by_role && pc_roles_assign(&set, column, arena, err))
        return pc_failed(err);
    *study = (pc_learning_study){.transfers = {.column = column, .trained = by_role ? PC_TRAINED : plan->trained}};
    const pc_learning *learning = &study->learning;
    const pc_group_plan group = {
        .person_columns = plan->person_columns, .cohort_column = plan->cohort_column, .transfers = &study->transfers};
    const bool by_cohort = plan->cohort_column >= 0 || plan->learning.measure == PC_ACCURACY;
    if (measure_curves(plan, &set, arena, study, err) ||
        (column >= 0 && pc_learning_transfer(learning, arena, &study->transfers, err)) ||
        pc_group_learning_measure(&group, learning, arena, &study->group, err) ||
        (by_cohort &&
         pc_cohorts_compare(learning, plan->cohort_column, &study->transfers, arena, &study->cohorts, err)) ||
        (plan->trial_by_trial && pc_trial_curves_fit(learning, &study->transfers, arena, &study->trial_curves, err)))
        return pc_failed(err);
    study->account = account_for(plan, trials, study, arena);
    return study->account ? PERCEPT_OK : pc_no_memory(err);
}
