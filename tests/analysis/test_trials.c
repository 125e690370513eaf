/* Damaged trial files, from reading to the finished tables. The right values are tested in tests/cli. */
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

#include "core/output.h"
#include "results/curve_report.h"
#include "tests/support/fuzz.h"

static percept_error err;

static percept_status analyse(const pc_trial_query *query, const pc_fit_plan *plan, int bin, pc_arena *arena) {
    const pc_learning_plan over_time = {query->level ? plan : NULL, 0.95, true, bin, 0.7, NAN, 2, .condition = -1};
    pc_trial_set set;
    pc_curve_results results = {.transfers = {0, "a"}};
    if (pc_trials_read(query, arena, &set, &err) ||
        pc_learning_measure(&over_time, &set, arena, &results.learning, &err))
        return pc_failed(&err);
    const pc_learning *learning = &results.learning;
    for (int i = 0; i < learning->sessions.count; i++)
        assert_int_equal(isfinite(learning->values[i].value) != 0,
                         !learning->fits || learning->fits[i].status != PERCEPT_FIT_NOT_IDENTIFIABLE);
    if (pc_learning_transfer(learning, arena, &results.transfers, &err) ||
        pc_cohorts_compare(learning, -1, &results.transfers, arena, &results.cohorts, &err))
        return pc_failed(&err);
    pc_text text = {0};
    pc_curve_text(&results, arena, &text);
    assert_false(text.failed);
    pc_text_free(&text);
    return PERCEPT_OK;
}

static void damaged_files_are_analysed_or_refused(void **state) {
    static const char *const words[] = {"['1']", "[u'", "NA",        "day 3",    "2024-01-02",
                                        "1e100", "１",  "e\xcc\x81", "999999999"};
    static const char *const by[] = {"who", "day"}, *const where[] = {"day<9", "who!=c"};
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
        pc_trial_query query = {
            {&path, 1}, .level = round % 5 ? "x" : NULL, .by = {by, 2}, .where = {where, round % 3}};
        *(round % 2 ? &query.response : &query.correct) = round % 2 ? "key" : "k";
        query.total = round % 2 ? NULL : "n";
        query.yes = round % 4 == 1 ? "1" : NULL;
        pc_fit_plan plan = {percept_fit_defaults(), .threads = 1};
        plan.settings.sigmoid = pc_rng_below(&rng, 4);
        plan.settings.lapse = pc_rng_below(&rng, 2) ? PERCEPT_FREE : 0;
        plan.settings.method = round % 97 ? PERCEPT_PROFILE : 1 + pc_rng_below(&rng, 2);
        plan.settings.resamples = 100;
        fuzz_mutate(&rng, sample.data, sample.length, (pc_names){words, PC_COUNT(words)}, &damaged);
        assert_ok(pc_file_write(path, &damaged, &err));
        pc_arena arena = {0};
        const percept_status status = analyse(&query, &plan, round % 7 ? 0 : 2, &arena);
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
