/* Where a chart puts its axes, points, errors and marks. */
#include "tests/support/check.h"

#include <math.h>

#include "protocols/experiment/experiment.h"
#include "results/plots/canvas.h"
#include "results/plots/chart.h"

static const char design[] = "observers: 3\n"
                             "stimulus: {type: gaussian}\n"
                             "conditions: {a: , b: {noise: 2}, c: {noise: 8}}\n"
                             "phases: {first: {sessions: 1}, second: {sessions: 2}}\n"
                             "tests: {t: {method: accuracy}}\n"
                             "factors:\n"
                             "  g: {levels: {x: {}, y: {conditions.c.noise: 100}}, paired: true}\n"
                             "  d: {key: distance, values: [x1, x2, x10], paired: true}\n"
                             "figures:\n"
                             "  panels: {measure: accuracy, x: noise, panels: g}\n"
                             "  multiples: {measure: accuracy, x: d}\n"
                             "  bars: {measure: 'accuracy[g=x]', x: noise, kind: bars}\n"
                             "  time: {measure: accuracy}\n";

enum { PANELS, MULTIPLES, BARS, TIME };

/* Observer k has the accuracy 1 - k x spread in every cell. */
static pc_figure figure_of(int index, double spread, pc_arena *arena) {
    percept_error err;
    pc_experiment *e = PC_NEW(arena, pc_experiment, 1);
    pc_data data;
    assert_ok(pc_experiment_load((pc_document){.name = "design", .text = design}, (pc_changes){0}, arena, e, &err));
    assert_ok(pc_data_make(&e->study, arena, &data, &err));
    for (int i = 0; i < 6 * 9; i++) {
        const int time = i / 3 % 3;
        const pc_key key = {
            .group = i / 9, .phase = time > 0, .step = time ? time : 1, .condition = i % 3, .measure = "accuracy"};
        for (int k = 0; k < 3; k++)
            pc_data_cell(&data, key)->values[k] = 1 - k * spread;
    }
    const pc_chart *chart = &e->study.charts[index];
    pc_selector selector;
    assert_ok(pc_selector_parse(&e->study, chart->measure, arena, &selector, &err));
    const pc_picking picking = {.history = index == TIME ? PC_EVERY_STEP : PC_LAST_STEP};
    pc_figure figure;
    const char *caption;
    assert_ok(
        pc_chart_lay_out(&data, chart, pc_select(&data, &selector, picking, arena), arena, &figure, &caption, &err));
    return figure;
}

static void a_proportion_stops_at_one(void **state) {
    const pc_scale scale = pc_scale_for(&figure_of(TIME, 0, *state).panels->y, 1, 1, 5);
    assert_in_range(100 * scale.max, 100, 102);
    assert_near(scale.ticks[scale.tick_count - 1], 1, 1e-9);
}

static void panels_share_their_kind_of_axis(void **state) {
    const pc_figure figure = figure_of(PANELS, 0, *state);
    assert_true(figure.panels->x.log && figure.panels->next->x.log);
    assert_near(figure.panels->series->x[2], 8, 0);
    assert_near(figure.panels->next->series->x[2], 100, 0);
}

static void numbers_stand_at_their_values(void **state) {
    assert_near(figure_of(MULTIPLES, 0, *state).panels->series->x[2], 10, 0);
    const pc_panel *bars = figure_of(BARS, 0, *state).panels;
    assert_near(bars->series->x[2], 8, 0);
    assert_near(pc_scale_for(&bars->x, 1, 8, 5).ticks[2], 8, 0);
}

static void a_phase_that_starts_at_time_0_is_marked(void **state) {
    const pc_mark *mark = figure_of(TIME, 0, *state).panels->marks;
    assert_non_null(mark);
    assert_string_equal(mark->note, "second");
    assert_near(mark->from, 0, 0);
}

static void errors_are_over_observers(void **state) {
    const pc_series *series = figure_of(TIME, 0.1, *state).panels->series;
    assert_near(series->y[0], 0.9, 1e-12);
    assert_near(series->high[0] - series->y[0], 0.1 / sqrt(3), 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        arena_test(a_proportion_stops_at_one), arena_test(panels_share_their_kind_of_axis),
        arena_test(numbers_stand_at_their_values), arena_test(a_phase_that_starts_at_time_0_is_marked),
        arena_test(errors_are_over_observers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
