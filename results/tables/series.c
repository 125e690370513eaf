#include "results/tables/series.h"

#include <string.h>

enum { MOST_SERIES = 160 }; /* there cannot be more tests, with those of the phases' procedures */

static const pc_test_description *test_at(pc_quantity quantity, int test) {
    return &quantity.study->groups[quantity.group].tests[test];
}

static const char *scale_of(const pc_test_description *test, const char *measure) {
    for (int i = 0; i < test->measure_count; i++)
        if (!strcmp(test->measures[i].name, measure))
            return test->measures[i].scale;
    return NULL;
}

const char *pc_test_scale(pc_quantity quantity, int test) {
    const pc_test_description *described = test_at(quantity, test);
    return described->conditions[quantity.condition] ? scale_of(described, quantity.measure) : NULL;
}

int pc_first_test(pc_quantity quantity, int phase) {
    for (int test = 0; test < quantity.study->groups[quantity.group].test_count; test++)
        if ((phase < 0 || test_at(quantity, test)->phases[phase]) && pc_test_scale(quantity, test))
            return test;
    return -1;
}

static bool share_a_phase(pc_quantity quantity, int a, int b) {
    for (int phase = 0; phase < quantity.study->phases.count; phase++)
        if (test_at(quantity, a)->phases[phase] && test_at(quantity, b)->phases[phase])
            return true;
    return false;
}

/* Each test on this scale joins the first series in which no test shares a phase with it. */
static int first_in_series(pc_quantity quantity, int test, const char *scale) {
    int firsts[MOST_SERIES];
    for (int later = 0; later <= test; later++) {
        const char *its = pc_test_scale(quantity, later);
        firsts[later] = its && !strcmp(its, scale) ? later : -1;
        for (int first = 0; first < later && firsts[later] == later; first++) {
            bool open = firsts[first] == first;
            for (int member = first; open && member < later; member++)
                open = firsts[member] != first || !share_a_phase(quantity, member, later);
            firsts[later] = open ? first : later;
        }
    }
    return firsts[test];
}

int pc_test_series(pc_quantity quantity, int test) {
    if (!*test_at(quantity, test)->name)
        return quantity.study->tests.count; /* the records of training are one series */
    const char *scale = pc_test_scale(quantity, test);
    const int first = first_in_series(quantity, test, scale);
    int name = first;
    for (int earlier = first - 1; earlier >= 0; earlier--) {
        const char *its = scale_of(test_at(quantity, earlier), quantity.measure);
        if (!its || strcmp(its, scale) != 0)
            continue;
        if (pc_test_scale(quantity, earlier))
            return first; /* a repeat of an earlier test keeps its own name */
        name = earlier;
    }
    return name;
}

bool pc_test_is_second(pc_quantity quantity, int test) {
    const pc_test_description *later = test_at(quantity, test);
    for (int i = 0; i < test; i++) {
        if (!pc_test_scale(quantity, i))
            continue;
        const pc_test_description *earlier = test_at(quantity, i);
        const bool both_thresholds = scale_of(earlier, "threshold") && scale_of(later, "threshold");
        if (share_a_phase(quantity, i, test) || (both_thresholds && strcmp(earlier->method, later->method) != 0))
            return true;
    }
    return false;
}

bool pc_test_is_due(const pc_study *study, int group, int test, int phase, int step) {
    const pc_test_description *described = &study->groups[group].tests[test];
    const int steps = pc_group_steps(study, group, phase);
    bool due = step == steps || (step > 0 && described->every > 0 && step % described->every == 0);
    for (int i = 0; i < described->at.count; i++)
        due |= described->at.values[i] == step;
    return due && steps > 0 && described->phases[phase];
}
