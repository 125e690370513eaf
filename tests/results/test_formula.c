#include "tests/support/check.h"

#include <math.h>

#include "results/derived.h"
#include "results/formula.h"

static const char *const doses[] = {"1", "2"}, *const phases[] = {"first", "second"}, *const side[] = {"side"};
static const pc_factor dose = {"dose", {doses, 2}};
static const pc_condition_description conditions[] = {{"a", {side, 1}, {doses, 1}}, {"b", {side, 1}, {doses + 1, 1}}};
static const pc_derived_measure ratio = {"ratio", "here", "threshold[b] / (threshold[a] - 22)"};
static const pc_study study = {.observers = 3,
                               .factors = &dose,
                               .factor_count = 1,
                               .group_count = 2,
                               .group_levels = (const int[]){0, 1},
                               .phases = {phases, 2},
                               .conditions = conditions,
                               .condition_count = 2,
                               .derived = &ratio,
                               .derived_count = 1};

/* Each threshold's digits are its group, condition, phase and step, and the observer adds -1, 0 or 1. */
static pc_data make_data(pc_arena *arena) {
    percept_error err;
    pc_data data;
    assert_ok(pc_data_make(&study, arena, &data, &err));
    for (int i = 0; i < 16; i++) {
        const int group = i / 8, phase = i / 4 % 2, step = 1 + i / 2 % 2, condition = i % 2;
        pc_cell *cell = pc_data_cell(
            &data, (pc_key){PC_MEASURES, group, step, phases[phase], conditions[condition].name, "threshold"});
        for (int k = 0; k < 3; k++)
            cell->values[k] = 1000 * group + 100 * condition + 10 * (phase + 1) + step + k - 1;
    }
    assert_ok(pc_derive_measures(&data, &err));
    return data;
}

static void formulas_give_their_values(void **state) {
    static const struct {
        const char *formula;
        double mean;
    } cases[] = {{"1 + 2 * 3 - 4 / 2 - -1", 6},
                 {"8 / 4 / 2 + 2e-1", 1.2},
                 {"1 < 2 and 2 <= 1 or (3 >= 3)", 1},
                 {"0 < 23 < 5", 0},
                 {"5 > 3 >= 2 and 1 < 2", 1},
                 {"threshold[a, dose=1]", 22},
                 {"threshold[first, b, dose = 2.0]", 1112},
                 {"threshold[side=2, step=1, dose=1]", 121},
                 {"threshold[a, b, dose=1]", 72},
                 {"threshold[a, dose=1, first, step=1..2]", 11.5},
                 {"threshold[a, dose=1, first, second, step=1]", 16},
                 {"threshold[a]", 522},
                 {"sd(threshold[a, dose=1] - threshold[b, dose=1])", 0},
                 {"threshold[a] - threshold[a, dose=1]", 500},
                 {"max(threshold[a, dose=1]) + min(threshold[b], 7)", 30},
                 {"median(abs(-threshold[a, dose=1]))", 22},
                 {"least_rise(threshold[a], dose)", 1000},
                 {"anova_f(threshold[dose=1], condition)", 15000},
                 {"ratio[dose=1]", (123 - 121) / 2.0}};
    const pc_data data = make_data(*state);
    for (int i = 0; i < PC_COUNT(cases); i++) {
        percept_error err;
        pc_value value;
        assert_ok(pc_formula_evaluate(cases[i].formula, &(pc_formula_scope){&data, .arena = *state}, &value, &err));
        check_near(pc_value_mean(value), cases[i].mean, 1e-9, cases[i].formula, __FILE__, __LINE__);
    }
}

static void faults_are_named_and_absent_groups_give_no_verdict(void **state) {
    static const char *const faults[][2] = {{"treshold[a]", "did you mean 'threshold'"},
                                            {"threshold[frist]", "did you mean 'first'"},
                                            {"threshold[dos=1]", "did you mean 'dose'"},
                                            {"men(threshold)", "did you mean 'mean'"},
                                            {"threshold[a", "not closed"},
                                            {"threshold < 0,5", "an operator before ',5'"},
                                            {"rank_sum(threshold)", "another argument"},
                                            {"((((((((((((((((((((((((((((((((((((1", "at most 32 deep"}};
    const pc_data data = make_data(*state);
    const pc_formula_scope scope = {&data, .arena = *state};
    percept_error err;
    pc_value value;
    for (int i = 0; i < PC_COUNT(faults); i++)
        assert_refused(pc_formula_evaluate(faults[i][0], &scope, &value, &err), faults[i][1]);
    assert_ok(pc_formula_evaluate("threshold[dose=3] < 5", &scope, &value, &err));
    assert_true(isnan(pc_value_mean(value)));
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(formulas_give_their_values),
                                       arena_test(faults_are_named_and_absent_groups_give_no_verdict)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
