/* Damaged trial files, from reading to the finished tables. The right values are tested in tests/cli. */
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

#include "core/files/output.h"
#include "results/people/curve_report.h"
#include "tests/support/fuzz.h"

static percept_error err;

static percept_status analyse(const pc_trial_query *query, const pc_study_plan *plan, pc_arena *arena) {
    pc_trial_set set;
    pc_learning_study study;
    if (pc_trials_read(query, arena, &set, &err) || pc_learning_study_make(plan, &set, arena, &study, &err))
        return pc_failed(&err);
    const pc_learning *learning = &study.learning;
    for (int i = 0; learning->fits.items && i < learning->sessions.set.count; i++)
        assert_int_equal(isfinite(learning->values[i].value) != 0,
                         learning->fits.items[i].status != PERCEPT_FIT_NOT_IDENTIFIABLE);
    for (int i = 0; plan->learning.measure == PC_ACCURACY && i < learning->sessions.set.count; i++)
        assert_true(isfinite(learning->values[i].value));
    pc_text text = {0};
    pc_curve_text(&study, arena, &text);
    assert_false(text.failed);
    pc_text_free(&text);
    return PERCEPT_OK;
}

static pc_study_plan plan_for(const pc_trial_query *query, int round, pc_rng *rng) {
    pc_fit_plan fit = {.settings = percept_fit_defaults(), .threads = 1};
    fit.settings.sigmoid = pc_rng_below(rng, 4);
    fit.settings.lapse = pc_rng_below(rng, 2) ? PERCEPT_FREE : 0;
    fit.settings.method = round % 97 ? PERCEPT_PROFILE : 1 + pc_rng_below(rng, 2);
    fit.settings.resamples = 100;
    fit.constraints.shares[PC_SHARED_BETA] = round % 13 == 1 && fit.settings.method == PERCEPT_PROFILE;
    fit.constraints.beta = round % 13 == 2 ? 1.5 : 0;
    const pc_session_measure measure = query->levels_suffice ? PC_MEASURED : query->level ? PC_FITTED : PC_ACCURACY;
    return (pc_study_plan){.learning = {.sessions = {.bin = round % 7 ? 0 : 2, .condition = round % 4 ? 0 : -1},
                                        .measure = measure,
                                        .of_staircases = query->levels_suffice,
                                        .fit = fit,
                                        .target = 0.7,
                                        .at = NAN,
                                        .window = 2},
                           .reversals = {.ends_on_reversal = round % 3},
                           .trained = round % 4 ? "a" : NULL,
                           .cohort_column = -1,
                           .trial_by_trial = measure == PC_FITTED && round % 11 == 0};
}

static void damaged_files_are_analysed_or_refused(void **state) {
    static const char *const words[] = {"['1']", "[u'", "NA",        "day 3",    "2024-01-02",
                                        "1e100", "１",  "e\xcc\x81", "999999999"};
    static const char *const by[] = {"who"}, *const where[] = {"day<9", "who!=c"};
    pc_text sample = {0}, damaged = {0};
    pc_text_add(&sample, "who,day,x,key,k,n\n");
    for (int i = 0; i < 24; i++)
        pc_text_printf(&sample, "%c,%d,%d,%d,%d,20\n", "ab"[i / 12], i / 3 % 4, i % 3, i % 5 > 1,
                       11 + 3 * (i % 3) + i / 3 % 4);
    const char *path = pc_arena_printf(*state, "%s/t.csv", scratch_folder(*state));
    pc_rng rng = pc_rng_stream(1, 0, 0, "fuzz");
    const int rounds = fuzz_rounds(600);
    int analysed = 0;
    for (int round = 0; round < rounds; round++) {
        pc_trial_query query = {{&path, 1},
                                .level = round % 5 ? "x" : NULL,
                                .by = {by, 1},
                                .session = round % 8 ? "day" : "day,n",
                                .where = {where, round % 3}};
        *(round % 2 ? &query.response : &query.correct) = round % 2 ? "key" : "k";
        query.total = round % 2 ? NULL : "n";
        query.yes = round % 4 == 1 ? "1" : NULL;
        query.levels_suffice = query.level && round % 6 == 1;
        const pc_study_plan plan = plan_for(&query, round, &rng);
        fuzz_mutate(&rng, sample.data, sample.length, (pc_names){words, PC_COUNT(words)}, &damaged);
        assert_ok(pc_file_write(path, &damaged, &err));
        pc_arena arena = {0};
        const percept_status status = analyse(&query, &plan, &arena);
        assert_true(status == PERCEPT_OK || status == PERCEPT_BAD_INPUT);
        analysed += !status;
        pc_arena_free(&arena);
    }
    pc_text_free(&sample);
    pc_text_free(&damaged);
    assert_in_range(analysed, rounds / 20, rounds - rounds / 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {arena_test(damaged_files_are_analysed_or_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
