#include "results/curve_report.h"

#include "core/output.h"

#include <math.h>

static void add_numbers(pc_sheet *sheet, const double *values, int count, int digits) {
    for (int i = 0; i < count; i++)
        pc_sheet_number(sheet, values[i], digits);
}

#define ADD_NUMBERS(sheet, digits, ...)                                                                                \
    add_numbers(sheet, (double[]){__VA_ARGS__}, PC_COUNT(((double[]){__VA_ARGS__})), digits)

enum { WHOLE = 15 }; /* digits enough for any count or step */

static void fill_sessions(const pc_curve_results *results, int digits, pc_sheet *sheet) {
    const pc_learning *learning = &results->learning;
    const pc_trial_set *set = &learning->sessions;
    pc_sheet_label_header(sheet, set->by, -1,
                          learning->fits ? "step,threshold,ci_low,ci_high,trials,status,note"
                                         : "step,accuracy,ci_low,ci_high,trials");
    for (int i = 0; i < set->count; i++) {
        double trials = 0;
        for (int k = 0; k < set->groups[i].count; k++)
            trials += set->groups[i].blocks[k].total;
        pc_sheet_labels(sheet, set->groups[i].labels, set->by.count, -1);
        pc_sheet_number(sheet, learning->steps[i], WHOLE);
        ADD_NUMBERS(sheet, digits, learning->values[i].value, learning->values[i].low, learning->values[i].high);
        pc_sheet_number(sheet, trials, WHOLE);
        if (learning->fits) {
            pc_sheet_text(sheet, percept_fit_status_name(learning->fits[i].status));
            pc_sheet_text(sheet, learning->fits[i].reason);
        }
    }
}

static void fill_curves(const pc_curve_results *results, int digits, pc_sheet *sheet) {
    const pc_learning *learning = &results->learning;
    pc_sheet_label_header(
        sheet, learning->by, -1,
        "sessions,first,last,improvement,early,late,intercept,slope,line_at,steps_to_target,learner,note");
    for (int i = 0; i < learning->count; i++) {
        const pc_learning_curve *curve = &learning->curves[i];
        const percept_estimate *first = &learning->values[curve->first];
        const int lacking = curve->count - curve->steps.count,
                  fast = results->cohorts.fast ? results->cohorts.fast[i] : -1;
        pc_sheet_labels(sheet, curve->labels, learning->by.count, -1);
        pc_sheet_number(sheet, curve->count, WHOLE);
        ADD_NUMBERS(sheet, digits, first->value, first[curve->count - 1].value, curve->improvement, curve->early,
                    curve->late, curve->line.intercept, curve->line.slope, curve->line_at);
        if (isinf(curve->steps_to_target))
            pc_sheet_text(sheet, "never");
        else
            pc_sheet_number(sheet, curve->steps_to_target, digits);
        pc_sheet_text(sheet, fast < 0 ? "" : fast ? "fast" : "slow");
        if (lacking || curve->doubtful)
            pc_sheet_printf(sheet, "%d not identifiable and left out, %d extrapolated", lacking, curve->doubtful);
        else
            pc_sheet_text(sheet, "");
    }
}

static void fill_fits(const pc_curve_results *results, int digits, pc_sheet *sheet) {
    const pc_learning *learning = &results->learning;
    pc_sheet_label_header(sheet, learning->by, -1, "model,start,asymptote,rate,rate_low,rate_high,r_squared,status");
    for (const pc_learning_curve *curve = learning->curves; curve < learning->curves + learning->count; curve++)
        for (const pc_decay *decay = curve->decays; decay < curve->decays + PC_DECAY_KINDS; decay++) {
            pc_sheet_labels(sheet, curve->labels, learning->by.count, -1);
            pc_sheet_text(sheet, decay->kind == PC_POWER ? "power" : "exponential");
            ADD_NUMBERS(sheet, digits, decay->start, decay->asymptote, decay->rate.value, decay->rate.low,
                        decay->rate.high, decay->r_squared);
            pc_sheet_text(sheet, percept_fit_status_name(decay->status));
        }
}

static void fill_transfer(const pc_curve_results *results, int digits, pc_sheet *sheet) {
    const pc_names by = results->learning.by;
    pc_sheet_label_header(sheet, by, -1,
                          "before,after,improvement,trained_improvement,transfer_index,specificity_index");
    for (int i = 0; i < results->transfers.count; i++) {
        const pc_transfer *item = &results->transfers.items[i];
        pc_sheet_labels(sheet, item->untrained->labels, by.count, -1);
        ADD_NUMBERS(sheet, digits, item->before, item->after, item->improvement, item->trained->improvement,
                    item->transfer, item->specificity);
    }
}

static void fill_cohorts(const pc_curve_results *results, int digits, pc_sheet *sheet) {
    pc_sheet_header(sheet, "cohort,subjects,bic_one,bic_two,groups,low_mean,low_sd,high_mean,high_sd,boundary,fast");
    for (int i = 0; i < results->cohorts.count; i++) {
        const pc_cohort *cohort = &results->cohorts.items[i];
        const pc_mixture *mixture = &cohort->mixture;
        if (isnan(mixture->bic_two))
            continue;
        pc_sheet_text(sheet, cohort->name);
        pc_sheet_number(sheet, cohort->count, WHOLE);
        ADD_NUMBERS(sheet, digits, mixture->bic_one, mixture->bic_two, mixture->bic_two < mixture->bic_one ? 2 : 1,
                    mixture->parts[0].mean, sqrt(mixture->parts[0].variance), mixture->parts[1].mean,
                    sqrt(mixture->parts[1].variance), mixture->boundary);
        pc_sheet_number(sheet, isnan(mixture->boundary) ? NAN : (double)cohort->fast_count, WHOLE);
    }
}

static void fill_tests(const pc_curve_results *results, int digits, pc_sheet *sheet) {
    pc_sheet_header(sheet, "learners,measure,test,cohort,other,n,other_n,statistic,p");
    for (int i = 0; results->learning.count > 1 && i < results->cohorts.test_count; i++) {
        const pc_cohort_test *item = &results->cohorts.tests[i];
        pc_sheet_text(sheet, item->only_fast ? "fast" : "all");
        pc_sheet_text(sheet, item->measure);
        pc_sheet_text(sheet, item->second ? "rank-sum" : "signed-rank");
        pc_sheet_text(sheet, item->first->name);
        pc_sheet_text(sheet, item->second ? item->second->name : "");
        ADD_NUMBERS(sheet, WHOLE, item->counts[0], item->second ? (double)item->counts[1] : NAN);
        ADD_NUMBERS(sheet, digits, item->test.statistic, item->test.p);
    }
}

static const struct {
    const char *file, *title, *legend;
    void (*fill)(const pc_curve_results *results, int digits, pc_sheet *sheet);
} tables[PC_CURVE_TABLE_COUNT] = {
    {"sessions.csv", "Sessions", "The step is a session's place in time.", fill_sessions},
    {"curves.csv", "Curves", "Improvement is in percent, from the first session to the last.", fill_curves},
    {"fits.csv", "Exponential and power fits",
     "value = asymptote + (start - asymptote) d, with d = exp(-rate t) or (1 + t)^-rate and t = step - first step.",
     fill_fits},
    {"transfer.csv", "Transfer",
     "Transfer is improvement / trained improvement; specificity is (after - trained last) / (trained first - trained "
     "last).",
     fill_transfer},
    {"cohorts.csv", "One group of learners or two", "Gaussians fitted to line_at; the lower BIC wins.", fill_cohorts},
    {"tests.csv", "Rank tests", "Two-sided, and not corrected for their number.", fill_tests}};

static pc_sheet sheet_of(const pc_curve_results *results, int table, bool full, pc_arena *arena) {
    pc_sheet sheet = {arena};
    tables[table].fill(results, full ? 7 : 4, &sheet);
    if (!full && pc_sheet_rows(&sheet) > 0)
        pc_sheet_drop_empty(&sheet);
    return sheet;
}

void pc_curve_csv(const pc_curve_results *results, int table, pc_arena *arena, pc_text *out) {
    const pc_sheet sheet = sheet_of(results, table, true, arena);
    pc_sheet_csv(&sheet, out);
}

static const char *definitions(const pc_learning *learning, pc_arena *arena) {
    const pc_learning_plan *plan = &learning->plan;
    const char *formula = plan->fit ? pc_fit_formula(plan->fit, learning->sessions.level_name, arena) : NULL;
    pc_text text = {0};
    if (formula)
        pc_text_add(&text, formula);
    else
        pc_text_printf(&text, "accuracy: the proportion correct, with %g %% Wilson limits", 100 * plan->confidence);
    pc_text_printf(&text, "\nline = intercept + slope * step, by least squares; line_at is its value at step %g",
                   plan->at);
    if (!isnan(plan->target))
        pc_text_printf(&text, "\nsteps_to_target: where the line reaches %g", plan->target);
    pc_text_printf(&text,
                   "\nearly, late: the means of the first and last %d sessions, or of half of them if that is fewer",
                   plan->window);
    const char *kept = pc_text_keep(&text, arena);
    return kept ? kept : "";
}

void pc_curve_text(const pc_curve_results *results, pc_arena *arena, pc_text *out) {
    pc_text_printf(out, "%s\n", definitions(&results->learning, arena));
    for (int i = 0; i < PC_CURVE_TABLE_COUNT; i++) {
        const pc_sheet sheet = sheet_of(results, i, false, arena);
        if (pc_sheet_rows(&sheet) > 0) {
            pc_text_printf(out, "\n%s. %s\n", tables[i].title, tables[i].legend);
            pc_sheet_aligned(&sheet, out);
        }
    }
    out->failed |= arena->failed;
}

static void add_table(const pc_curve_results *results, int table, pc_page *page, pc_arena *arena) {
    const pc_sheet sheet = sheet_of(results, table, false, arena);
    if (pc_sheet_rows(&sheet) <= 0)
        return;
    pc_page_heading(page, tables[table].title);
    pc_page_paragraph(page, "%s", tables[table].legend);
    pc_page_table(page, &sheet);
}

percept_status pc_curve_report(const pc_curve_results *results, const char *folder, const char *command,
                               pc_arena *arena, percept_error *err) {
    const pc_learning *learning = &results->learning;
    pc_sheet sheets[PC_CURVE_TABLE_COUNT];
    for (int i = 0; i < PC_CURVE_TABLE_COUNT; i++) {
        sheets[i] = sheet_of(results, i, true, arena);
        if (pc_sheet_rows(&sheets[i]) > 0 && pc_output_check(folder, tables[i].file, err))
            return pc_failed(err);
    }
    if (arena->failed)
        return pc_no_memory(err);
    if (pc_output_check(folder, "report.html", err))
        return pc_failed(err);
    for (int i = 0; i < PC_CURVE_TABLE_COUNT; i++)
        if (pc_sheet_rows(&sheets[i]) > 0 && pc_sheet_save(&sheets[i], folder, tables[i].file, err))
            return pc_failed(err);
    pc_page page = pc_page_start(folder, "Learning curves");
    pc_page_code(&page, definitions(learning, arena));
    pc_curve_plots(results, &page, arena);
    for (int i = 1; i < PC_CURVE_TABLE_COUNT; i++)
        add_table(results, i, &page, arena);
    pc_page_fold(&page, "Each session");
    add_table(results, 0, &page, arena);
    if (learning->fits)
        pc_fit_plots(&(pc_fit_results){learning->plan.fit, &learning->sessions, learning->fits}, "sessions", &page,
                     arena);
    pc_page_end_fold(&page);
    pc_page_heading(&page, "Data and command");
    pc_page_code(&page, learning->sessions.account);
    pc_page_code(&page, command);
    return pc_page_finish(&page, err);
}
