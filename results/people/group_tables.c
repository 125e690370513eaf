/* The tables of a study's group. */
#include <math.h>

#include "results/people/curve_parts.h"

static void add_header(const pc_learning_study *study, const char *columns, pc_sheet *sheet) {
    pc_sheet_label_header(sheet, study->learning.sessions.by, study->group.person_columns, columns);
}

static void add_labels(const pc_learning_study *study, const pc_group_condition *condition, pc_sheet *sheet) {
    pc_sheet_labels(sheet, condition->labels, study->learning.sessions.by.count, study->group.person_columns);
}

const char *pc_condition_name(const pc_learning_study *study, const pc_group_condition *condition, pc_arena *arena) {
    const char *name =
        pc_labels_title(study->learning.sessions.by, condition->labels, study->group.person_columns, arena);
    return name && *name ? name : "all";
}

static void add_note(const pc_group_condition *condition, pc_sheet *sheet) {
    pc_text note = {0};
    if (condition->lacking)
        pc_text_item(&note, "; ",
                     condition->trained ? "%d left out for want of a first or last value"
                                        : "%d left out for want of a value before or after the training",
                     condition->lacking);
    if (condition->measured_count > condition->count)
        pc_text_item(&note, "; ", "%d more started from 0, and count only in before and after",
                     condition->measured_count - condition->count);
    if (condition->unlike)
        pc_text_item(&note, "; ", "%d with another first or last step", condition->unlike);
    if (condition->doubtful)
        pc_text_item(&note, "; ", "%d with an extrapolated threshold", condition->doubtful);
    if (*condition->transfer_note)
        pc_text_item(&note, "; ", "%s", condition->transfer_note);
    pc_sheet_text(sheet, pc_text_keep(&note, sheet->arena));
}

void pc_fill_group(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    const pc_group_learning *group = &study->group;
    add_header(study, "n,improvement,improvement_se,transfer_index,transfer_low,transfer_high,before,after,note",
               sheet);
    for (const pc_group_condition *c = group->conditions; c < group->conditions + group->count; c++) {
        add_labels(study, c, sheet);
        pc_sheet_number(sheet, c->count, PC_WHOLE_DIGITS);
        PC_SHEET_NUMBERS(sheet, digits, c->improvement.mean.value, c->improvement.sd / sqrt(c->count));
        PC_SHEET_ESTIMATE(sheet, digits, c->transfer);
        PC_SHEET_NUMBERS(sheet, digits, c->before, c->after);
        add_note(c, sheet);
    }
}

void pc_fill_means(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    const pc_group_learning *group = &study->group;
    add_header(study, "step,n,mean,ci_low,ci_high,minus_se,plus_se", sheet);
    for (const pc_group_condition *c = group->conditions; c < group->conditions + group->count; c++)
        for (const pc_group_step *step = c->steps; step < c->steps + c->step_count; step++) {
            add_labels(study, c, sheet);
            PC_SHEET_NUMBERS(sheet, PC_WHOLE_DIGITS, step->step, step->average.count);
            PC_SHEET_ESTIMATE(sheet, digits, step->average.mean);
            PC_SHEET_NUMBERS(sheet, digits, step->average.minus_se, step->average.plus_se);
        }
}

void pc_fill_contrasts(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    const pc_group_learning *group = &study->group;
    pc_sheet_header(sheet, "compares,condition,other,test,n,other_n,difference,difference_se,t,df,p,p_holm,p_rank");
    for (const pc_contrast *c = group->contrasts; c < group->contrasts + group->contrast_count; c++) {
        const bool unpaired = c->kind == PC_UNPAIRED_IMPROVEMENTS;
        pc_sheet_text(sheet, c->second ? "improvements" : "before and after");
        pc_sheet_text(sheet, pc_condition_name(study, c->first, sheet->arena));
        pc_sheet_text(sheet, c->second ? pc_condition_name(study, c->second, sheet->arena) : "");
        pc_sheet_text(sheet, unpaired ? "Welch" : "paired");
        PC_SHEET_NUMBERS(sheet, PC_WHOLE_DIGITS, c->counts[0], unpaired ? (double)c->counts[1] : NAN);
        PC_SHEET_NUMBERS(sheet, digits, c->difference, c->difference_se, c->test.statistic, c->test.df, c->test.p,
                         c->p_holm, c->p_rank);
    }
}
