/* The tables of each subject's learning, and of cohorts. */
#include <math.h>

#include "results/people/curve_parts.h"

static void add_session_header(const pc_learning *learning, pc_sheet *sheet) {
    const pc_session_measure measure = learning->plan.measure;
    const char *more = measure == PC_MEASURED ? ",n" : pc_shared_columns(&learning->plan.fit, sheet->arena);
    const char *columns = measure == PC_ACCURACY
                              ? "step,accuracy,ci_low,ci_high,trials"
                              : pc_arena_printf(sheet->arena, "step,%s,ci_low,ci_high,trials%s,status,note",
                                                learning->plan.follows_jnd ? "jnd" : "threshold", more);
    pc_sheet_label_header(sheet, learning->sessions.set.by, 0, columns ? columns : "");
}

void pc_fill_sessions(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    const pc_learning *learning = &study->learning;
    const pc_trial_set *set = &learning->sessions.set;
    const pc_fit_results fits = pc_session_fits(learning);
    add_session_header(learning, sheet);
    for (int i = 0; i < set->count; i++) {
        const int trials = pc_group_total(&set->groups[i]).total;
        pc_sheet_labels(sheet, set->groups[i].labels, set->by.count, 0);
        pc_sheet_number(sheet, learning->sessions.steps[i], PC_WHOLE_DIGITS);
        PC_SHEET_ESTIMATE(sheet, digits, learning->values[i]);
        pc_sheet_number(sheet, trials ? (double)trials : NAN, PC_WHOLE_DIGITS);
        if (learning->plan.measure == PC_FITTED) {
            pc_sheet_shared(sheet, &fits, i, digits);
            pc_sheet_text(sheet, percept_fit_status_name(fits.fits.items[i].status));
            pc_sheet_fit_note(sheet, &fits, i);
        } else if (learning->plan.measure == PC_MEASURED) {
            const int count = learning->value_counts[i];
            pc_sheet_number(sheet, count, PC_WHOLE_DIGITS);
            pc_sheet_text(sheet, percept_fit_status_name(count ? PERCEPT_FIT_OK : PERCEPT_FIT_NOT_IDENTIFIABLE));
            pc_sheet_text(
                sheet, count < set->groups[i].count ? "a staircase has too few reversals for --last or --discard" : "");
        }
    }
}

void pc_fill_curves(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    const pc_learning *learning = &study->learning;
    pc_sheet_label_header(
        sheet, learning->sessions.by, 0,
        "sessions,first,last,improvement,early,late,intercept,slope,line_at,steps_to_target,learner,note");
    for (int i = 0; i < learning->count; i++) {
        const pc_learning_curve *curve = &learning->curves[i];
        const percept_estimate *first = &learning->values[curve->first];
        const int lacking = curve->count - curve->steps.count, fast = study->cohorts.fast ? study->cohorts.fast[i] : -1;
        pc_sheet_labels(sheet, curve->labels, learning->sessions.by.count, 0);
        pc_sheet_number(sheet, curve->count, PC_WHOLE_DIGITS);
        PC_SHEET_NUMBERS(sheet, digits, first->value, first[curve->count - 1].value, curve->improvement, curve->early,
                         curve->late, curve->line.intercept, curve->line.slope, curve->line_at);
        if (isinf(curve->steps_to_target))
            pc_sheet_text(sheet, "never");
        else
            pc_sheet_number(sheet, curve->steps_to_target, digits);
        pc_sheet_text(sheet, fast < 0 ? "" : fast ? "fast" : "slow");
        pc_text note = {0};
        if (lacking || curve->doubtful)
            pc_text_item(&note, "; ", "%d not identifiable and left out, %d extrapolated", lacking, curve->doubtful);
        if (pc_line_is_extrapolated(learning, curve))
            pc_text_item(&note, "; ", "line_at lies far beyond its sessions");
        if (curve->higher_is_better && learning->higher_better_count < learning->count)
            pc_text_item(&note, "; ", "higher is better");
        pc_sheet_text(sheet, pc_text_keep(&note, sheet->arena));
    }
}

void pc_fill_fits(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    const pc_learning *learning = &study->learning;
    pc_sheet_label_header(sheet, learning->sessions.by, 0,
                          "model,start,asymptote,rate,rate_low,rate_high,r_squared,status");
    for (const pc_learning_curve *curve = learning->curves; curve < learning->curves + learning->count; curve++) {
        const bool worth_a_word = curve->steps.count >= PC_FEWEST_DECAY_STEPS && !study->group.is_group;
        for (const pc_decay *decay = curve->decays; decay < curve->decays + PC_DECAY_KINDS; decay++) {
            if (digits < PC_FULL_DIGITS && decay->status == PERCEPT_FIT_NOT_IDENTIFIABLE && !worth_a_word)
                continue;
            pc_sheet_labels(sheet, curve->labels, learning->sessions.by.count, 0);
            pc_sheet_text(sheet, pc_decay_name(decay->kind));
            PC_SHEET_NUMBERS(sheet, digits, decay->start, decay->asymptote);
            PC_SHEET_ESTIMATE(sheet, digits, decay->rate);
            pc_sheet_number(sheet, decay->r_squared, digits);
            pc_sheet_text(sheet, percept_fit_status_name(decay->status));
        }
    }
}

void pc_fill_trial_fits(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    const pc_names by = study->learning.sessions.by;
    const bool full = digits == PC_FULL_DIGITS;
    const char *columns = pc_arena_printf(
        sheet->arena,
        "model,start,start_low,start_high,asymptote,asymptote_low,asymptote_high,rate,rate_low,rate_high,%s"
        "loglik,p_change,trials,status,note",
        full ? "last,beta,midpoint,guess,lapse," : "");
    pc_sheet_label_header(sheet, by, 0, columns ? columns : "");
    for (int i = 0; i < study->trial_curves.count; i++) {
        const pc_trial_curve *item = &study->trial_curves.items[i];
        for (const pc_trial_fit *fit = item->fits; fit < item->fits + PC_DECAY_KINDS; fit++) {
            pc_sheet_labels(sheet, item->curve->labels, by.count, 0);
            pc_sheet_text(sheet, pc_decay_name(fit->kind));
            PC_SHEET_ESTIMATE(sheet, digits, fit->start);
            PC_SHEET_ESTIMATE(sheet, digits, fit->asymptote);
            PC_SHEET_ESTIMATE(sheet, digits, fit->rate);
            if (full)
                PC_SHEET_NUMBERS(sheet, digits, fit->last, fit->beta, fit->midpoint, fit->guess, fit->lapse);
            pc_sheet_number(sheet, fit->log_likelihood, full ? digits + 2 : digits + 1);
            pc_sheet_number(sheet, fit->p_change, digits);
            pc_sheet_number(sheet, item->trials, PC_WHOLE_DIGITS);
            pc_sheet_text(sheet, percept_fit_status_name(fit->status));
            pc_sheet_text(sheet, fit->reason);
        }
    }
}

void pc_fill_transfer(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    const pc_names by = study->learning.sessions.by;
    pc_sheet_label_header(sheet, by, 0,
                          "before,after,improvement,trained_improvement,transfer_index,specificity_index");
    for (int i = 0; i < study->transfers.count; i++) {
        const pc_transfer *item = &study->transfers.items[i];
        pc_sheet_labels(sheet, item->untrained->labels, by.count, 0);
        PC_SHEET_NUMBERS(sheet, digits, item->before, item->after, item->improvement, item->trained->improvement,
                         item->transfer, item->specificity);
    }
}

void pc_fill_cohorts(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    pc_sheet_header(sheet, "cohort,subjects,bic_one,bic_two,groups,low_mean,low_sd,high_mean,high_sd,boundary,fast");
    for (int i = 0; i < study->cohorts.count; i++) {
        const pc_cohort *cohort = &study->cohorts.items[i];
        const pc_mixture *mixture = &cohort->mixture;
        if (isnan(mixture->bic_two))
            continue;
        pc_sheet_text(sheet, cohort->name);
        pc_sheet_number(sheet, cohort->count, PC_WHOLE_DIGITS);
        PC_SHEET_NUMBERS(sheet, digits, mixture->bic_one, mixture->bic_two, mixture->bic_two < mixture->bic_one ? 2 : 1,
                         mixture->parts[0].mean, sqrt(mixture->parts[0].variance), mixture->parts[1].mean,
                         sqrt(mixture->parts[1].variance), mixture->boundary);
        pc_sheet_number(sheet, isnan(mixture->boundary) ? NAN : (double)cohort->fast_count, PC_WHOLE_DIGITS);
    }
}

void pc_fill_tests(const pc_learning_study *study, int digits, pc_sheet *sheet) {
    pc_sheet_header(sheet, "learners,measure,test,cohort,other,n,other_n,statistic,p");
    for (int i = 0; study->learning.count > 1 && i < study->cohorts.test_count; i++) {
        const pc_cohort_test *item = &study->cohorts.tests[i];
        pc_sheet_text(sheet, item->only_fast ? "fast" : "all");
        pc_sheet_text(sheet, item->measure);
        pc_sheet_text(sheet, item->second ? "rank-sum" : "signed-rank");
        pc_sheet_text(sheet, item->first->name);
        pc_sheet_text(sheet, item->second ? item->second->name : "");
        PC_SHEET_NUMBERS(sheet, PC_WHOLE_DIGITS, item->counts[0], item->second ? (double)item->counts[1] : NAN);
        PC_SHEET_NUMBERS(sheet, digits, item->test.statistic, item->test.p);
    }
}
