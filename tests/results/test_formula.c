#include "tests/support/check.h"

#include <math.h>
#include <string.h>

#include "protocols/experiment/experiment.h"
#include "results/formulas/derived.h"
#include "results/formulas/formula.h"

static const char design[] = "observers: 3\n"
                             "stimulus: {type: gaussian}\n"
                             "conditions: {a: , b: {noise: 2}}\n"
                             "phases: {first: {sessions: 2}, second: {sessions: 2}}\n"
                             "tests: {t: }\n"
                             "factors: {dose: {key: distance, values: [1, 2]}}\n"
                             "measures: {ratio: 'threshold[b] / (threshold[a] - 22)'}\n";

/* Each threshold's digits are its group, condition, phase and step, and the observer adds -1, 0 or 1. */
static pc_data make_data(pc_arena *arena) {
    percept_error err;
    pc_experiment *experiment = PC_NEW(arena, pc_experiment, 1);
    pc_data data;
    assert_ok(
        pc_experiment_load((pc_document){.name = "design", .text = design}, (pc_changes){0}, arena, experiment, &err));
    assert_ok(pc_data_make(&experiment->study, arena, &data, &err));
    for (int i = 0; i < 16; i++) {
        const pc_key key = {
            .group = i / 8, .phase = i / 4 % 2, .step = 1 + i / 2 % 2, .condition = i % 2, .measure = "threshold"};
        pc_cell *cell = pc_data_cell(&data, key);
        for (int k = 0; k < 3; k++)
            cell->values[k] = 1000 * key.group + 100 * key.condition + 10 * (key.phase + 1) + key.step + k - 1;
    }
    assert_ok(pc_derive_measures(&data, pc_text_in(arena), &err));
    return data;
}

static double evaluate(const pc_data *data, const char *text, const char **notes) {
    percept_error err;
    const pc_formula *formula;
    assert_ok(pc_formula_parse(data->study, text, false, data->arena, &formula, &err));
    pc_evidence evidence = pc_evidence_start(data, NULL, data->arena);
    const pc_value value = pc_formula_evaluate(formula, (pc_value){0}, &evidence);
    *notes = pc_evidence_notes(&evidence);
    return pc_value_mean(data->study, value, data->arena);
}

static void formulas_give_their_values(void **state) {
    static const struct {
        const char *formula;
        double mean;
    } cases[] = {{"1 + 2 * 3 - 4 / 2 - -1", 6},
                 {"8 / 4 / 2 + 2e-1", 1.2},
                 {"1 < 2 and 2 <= 1 or(3 >= 3)", 1},
                 {"0 < 23 < 5", 0},
                 {"5 > 3 >= 2 and 1 < 2", 1},
                 {"threshold[a, dose=1]", 22},
                 {"threshold[first, b, dose = 2.0]", 1112},
                 {"threshold[noise=2, step=1, dose=1]", 121},
                 {"threshold[Noise=1.0, dose=1]", 22},
                 {"threshold[a, stimulus.distance=2]", 1022},
                 {"threshold[a, b, dose=1]", 72},
                 {"threshold[a, dose=1, first, step=1..2]", 11.5},
                 {"threshold[a, dose=1, first, second, step=1]", 16},
                 {"threshold[a]", 522},
                 {"sd(threshold[a, b, dose=1])", 1},
                 {"sd(threshold[a, dose=1] - threshold[b, dose=1])", 0},
                 {"threshold[a] - threshold[a, dose=1]", 500},
                 {"max(threshold[dose=1] / threshold[a, dose=1])", 71.0 / 21},
                 {"max(threshold[second, dose=1] / threshold[first, dose=1])", 21.0 / 11},
                 {"least_rise(threshold[second] - 2 * threshold[first], dose)", -1000},
                 {"max(threshold[a, dose=1]) + min(threshold[b], 7)", 30},
                 {"median(abs(-threshold[a, dose=1]))", 22},
                 {"least_rise(threshold[a], dose)", 1000},
                 {"anova_f(threshold[a], dose)", 1500000},
                 {"anova_f(threshold, dose)", 1500000},
                 {"rank_sum(threshold[dose=1], threshold[dose=2])", 0.1},
                 {"rank_sum(threshold[a, dose=1], threshold[b, dose=1])", 0.25},
                 {"ratio[dose=1]", (123 - 121) / 2.0}};
    const pc_data data = make_data(*state);
    const char *notes;
    for (int i = 0; i < PC_COUNT(cases); i++)
        check_near(evaluate(&data, cases[i].formula, &notes), cases[i].mean, 1e-6, cases[i].formula, __FILE__,
                   __LINE__);
}

static void faults_are_named(void **state) {
    static const char *const faults[][2] = {{"treshold[a]", "did you mean 'threshold'"},
                                            {"threshold[frist]", "did you mean 'first'"},
                                            {"threshold[dos=1]", "did you mean 'dose'"},
                                            {"threshold[t]", "write test=t"},
                                            {"threshold[a/u]", "unknown test 'u'"},
                                            {"men(threshold)", "did you mean 'mean'"},
                                            {"threshold[a", "not closed"},
                                            {"threshold < 0,5", "an operator before ',5'"},
                                            {"rank_sum(threshold)", "another argument"},
                                            {"((((((((((((((((((((((((((((((((((((1", "at most 32 deep"}};
    const pc_data data = make_data(*state);
    percept_error err;
    const pc_formula *formula;
    for (int i = 0; i < PC_COUNT(faults); i++)
        assert_refused(pc_formula_parse(data.study, faults[i][0], false, *state, &formula, &err), faults[i][1]);
}

static void what_cannot_be_worked_out_says_why(void **state) {
    static const char *const cases[][2] = {{"threshold[dose=3] < 5", "the run has no threshold[dose=3]"},
                                           {"anova(threshold[a], condition)", "two or more levels of condition"},
                                           {"anova(threshold - threshold[a], condition)", "two or more levels"},
                                           {"t_test(threshold[a], threshold[b])", "whose values differ"}};
    const pc_data data = make_data(*state);
    const char *notes;
    for (int i = 0; i < PC_COUNT(cases); i++) {
        assert_true(isnan(evaluate(&data, cases[i][0], &notes)));
        assert_non_null(strstr(notes, cases[i][1]));
    }
    assert_near(evaluate(&data, "threshold[a, dose=1, dose=3]", &notes), 22, 0);
    assert_string_equal(notes, "no threshold has dose=3");
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(formulas_give_their_values), arena_test(faults_are_named),
                                       arena_test(what_cannot_be_worked_out_says_why)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
