/* Choosing a report's charts from what the run varied and measured. */
#include <math.h>
#include <string.h>

#include "core/suggest.h"
#include "results/formulas/evidence.h"
#include "results/plots/chart.h"
#include "results/reports/endpoints.h"

enum { MOST_FACETS = 16, MOST_SERIES = 8 };

typedef struct {
    const char *values[MOST_FACETS];
    int count;
} facet_list;

typedef struct {
    pc_page *page;
    const pc_data *data;
    pc_arena *arena;
    percept_error *err;
} chooser;

static pc_names names_of(const facet_list *list) {
    return (pc_names){list->values, list->count};
}

static void push(facet_list *list, const char *facet) {
    if (list->count < MOST_FACETS && pc_names_find(names_of(list), facet) < 0)
        list->values[list->count++] = facet;
}

/* Takes the last facet off the list; none if it is empty. */
static pc_names pop(facet_list *list) {
    if (list->count == 0)
        return (pc_names){0};
    return (pc_names){&list->values[--list->count], 1};
}

static int value_count(const chooser *c, pc_cells cells, const char *facet) {
    return pc_split_by(c->data->study, cells, facet, c->arena).count;
}

/* The factors that differ among the cells. */
static facet_list varying_factors(const chooser *c, pc_cells cells) {
    facet_list list = {0};
    for (int f = 0; f < c->data->study->factor_count; f++)
        if (value_count(c, cells, c->data->study->factors[f].name) > 1)
            push(&list, c->data->study->factors[f].name);
    return list;
}

/* A condition that merely follows the factors adds nothing. */
static void push_condition(const chooser *c, pc_cells cells, facet_list *list) {
    const pc_study *study = c->data->study;
    facet_list with = *list;
    push(&with, "condition");
    if (pc_split(study, cells, names_of(&with), c->arena).count >
        pc_split(study, cells, names_of(list), c->arena).count)
        *list = with;
}

static bool is_over_time(pc_names x) {
    return pc_names_find(x, "step") >= 0;
}

static bool uses(const pc_chart *chart, const char *facet) {
    const pc_names lists[] = {chart->x, chart->y, chart->series, chart->panels};
    for (int i = 0; i < PC_COUNT(lists); i++)
        if (pc_names_find(lists[i], facet) >= 0)
            return true;
    return false;
}

static bool shows_separate_factors(const pc_study *study, const pc_chart *chart) {
    for (int f = 0; f < study->factor_count; f++)
        if (study->factors[f].separate && !uses(chart, study->factors[f].name))
            return false;
    return true;
}

/* True if the study has its own chart of this measure, over time or not. */
static bool is_covered(const pc_study *study, const char *measure, bool over_time) {
    for (const pc_chart *chart = study->charts; chart < study->charts + study->chart_count; chart++)
        if (!strncmp(chart->measure, measure, strlen(measure)) && strchr("[", chart->measure[strlen(measure)]) &&
            is_over_time(chart->x) == over_time && (over_time || shows_separate_factors(study, chart)))
            return true;
    return false;
}

static percept_status select_for(const chooser *c, const pc_chart *chart, pc_selector *selector, pc_cells *cells) {
    if (pc_selector_parse(c->data->study, chart->measure, c->arena, selector, c->err))
        return pc_failed(c->err);
    const pc_names facets[] = {chart->x, chart->y, chart->series, chart->panels};
    pc_picking picking = pc_sorted_picking(c->data->study, selector, facets, PC_COUNT(facets));
    if (is_over_time(chart->x))
        picking.history = PC_EVERY_STEP;
    *cells = pc_select(c->data, selector, picking, c->arena);
    return PERCEPT_OK;
}

/* What a figure's scales and limits cannot do, or leave out. */
static void check_axes(const chooser *c, const pc_chart *chart, pc_cells cells, pc_evidence *evidence) {
    pc_figure figure;
    const char *caption;
    percept_error ignored; /* drawing it reports the same */
    const bool asks = chart->x_axis.scale || chart->x_axis.limits.count || chart->y_axis.limits.count ||
                      pc_chart_has_log_y(chart) || chart->geometric;
    if (!asks || pc_chart_lay_out(c->data, chart, cells, c->arena, &figure, &caption, &ignored))
        return;
    for (const pc_panel *panel = figure.panels; panel; panel = panel->next) {
        if (panel->x.categories.count && (chart->x_axis.scale || chart->x_axis.limits.count))
            pc_evidence_note(evidence, "x has categories, so its scale and limits have no effect");
        for (const pc_series *series = panel->series; series; series = series->next)
            for (int i = 0; !series->hollow && i < series->count; i++) {
                if ((chart->geometric || panel->x.log || panel->y.log) && isnan(series->y[i]))
                    pc_evidence_note(evidence, "some points are left out, since 0 and below have no logarithm");
                else if (pc_axis_hides(&panel->x, series->x[i]) || pc_axis_hides(&panel->y, series->y[i]))
                    pc_evidence_note(evidence, "some points lie outside the axes");
            }
    }
}

static percept_status check_own_chart(const chooser *c, const pc_chart *chart, pc_text *warnings) {
    pc_selector selector;
    pc_cells cells;
    if (select_for(c, chart, &selector, &cells))
        return pc_failed(c->err);
    pc_evidence evidence = pc_evidence_start(c->data, NULL, c->arena);
    pc_evidence_check_terms(&evidence, &selector, cells);
    const pc_names lists[] = {chart->x, chart->y, chart->series, chart->panels};
    for (int i = 0; i < PC_COUNT(lists); i++)
        for (const char *const *facet = lists[i].values; facet < lists[i].values + lists[i].count; facet++)
            for (int k = 0; pc_facet_is_setting(c->data->study, *facet) && k < cells.count; k++)
                if (!*pc_cell_facet(c->data->study, cells.items[k], *facet, c->arena))
                    pc_evidence_note(&evidence, "'%s' is left out, since it has no one %s",
                                     pc_key_condition(c->data->study, &cells.items[k]->key), *facet);
    check_axes(c, chart, cells, &evidence);
    const char *notes = pc_evidence_notes(&evidence);
    if (*notes)
        pc_text_line(warnings, "in the figure '%s', %s", chart->name, notes);
    return PERCEPT_OK;
}

percept_status pc_charts_check(const pc_data *data, pc_text *warnings, percept_error *err) {
    percept_status status = PERCEPT_OK;
    for (int i = 0; !status && i < data->study->chart_count; i++) {
        pc_arena work = {0};
        status =
            check_own_chart(&(chooser){.data = data, .arena = &work, .err = err}, &data->study->charts[i], warnings);
        warnings->failed |= work.failed;
        pc_arena_free(&work);
    }
    return status;
}

static percept_status add_own_chart(const chooser *c, pc_chart chart) {
    const pc_study *study = c->data->study;
    pc_selector selector;
    pc_cells cells = {0};
    if (select_for(c, &chart, &selector, &cells))
        return pc_failed(c->err);
    facet_list panels = {0};
    for (int f = 0; f < study->factor_count; f++)
        if (study->factors[f].separate && !uses(&chart, study->factors[f].name))
            push(&panels, study->factors[f].name);
    for (int i = 0; i < chart.panels.count; i++)
        push(&panels, chart.panels.values[i]);
    /* A heat map has no colours to spare for series. */
    for (int i = 0; chart.kind == PC_HEAT_MAP && i < chart.series.count; i++)
        push(&panels, chart.series.values[i]);
    chart.panels = names_of(&panels);
    return pc_chart_add(c->page, c->data, &chart, cells, c->err);
}

static const char *meaning_of(const chooser *c, const char *measure, const char *when) {
    const pc_measure_info *info = pc_measure_find(c->data->study, measure);
    const char *meaning = info ? info->meaning : NULL;
    for (int i = 0; i < c->data->study->derived_count; i++)
        meaning = strcmp(c->data->study->derived[i].name, measure) ? meaning : c->data->study->derived[i].text;
    return pc_arena_printf(c->arena, "The measure %s %s: %s.", measure, when, meaning ? meaning : "");
}

static bool are_log_thresholds(const pc_study *study, pc_cells cells) {
    for (int i = 0; i < cells.count; i++) {
        const pc_key *key = &cells.items[i]->key;
        if (strcmp(key->measure, "threshold") != 0 || !study->groups[key->group].tests[key->test].log_levels)
            return false;
    }
    return true;
}

static percept_status add(const chooser *c, pc_chart chart, const char *suffix, pc_cells cells) {
    chart.geometric = are_log_thresholds(c->data->study, cells);
    chart.name = pc_arena_printf(c->arena, "%s-%s", chart.measure, suffix);
    chart.median = pc_measure_is_derived(c->data->study, chart.measure);
    return c->arena->failed ? pc_no_memory(c->err) : pc_chart_add(c->page, c->data, &chart, cells, c->err);
}

static const char *const step_facet[] = {"step"}, *const at_facet[] = {"at"}, *const phase_facets[] = {"phase", "step"};

static bool has_three_steps(const chooser *c, pc_cells cells) {
    const pc_names facets =
        pc_facets_with(pc_factor_facets(c->data->study, "condition", c->arena), pc_series_facet, c->arena);
    const pc_parts curves = pc_split(c->data->study, cells, facets, c->arena);
    for (int i = 0; i < curves.count; i++)
        if (curves.items[i].cells.count > 2)
            return true;
    return false;
}

static percept_status add_time_course(const chooser *c, const char *measure) {
    const pc_cells cells = pc_select_measure(c->data, measure, PC_EVERY_STEP, c->arena);
    if (is_covered(c->data->study, measure, true) || !has_three_steps(c, cells))
        return PERCEPT_OK;
    facet_list facets = varying_factors(c, cells);
    push_condition(c, cells, &facets);
    const pc_names series = pop(&facets);
    return add(c,
               (pc_chart){.measure = measure,
                          .caption = meaning_of(c, measure, "over training"),
                          .x = {step_facet, 1},
                          .series = series,
                          .panels = names_of(&facets)},
               "over-training", cells);
}

static bool is_quantity(const chooser *c, pc_cells cells, const char *factor) {
    return pc_parts_are_numbers(pc_split_by(c->data->study, cells, factor, c->arena));
}

/* The last factor gives a curve, and the last two a heat map, if they are quantities; otherwise there are bars. */
static percept_status add_endpoints(const chooser *c, const char *measure) {
    const pc_study *study = c->data->study;
    const pc_cells cells = pc_select_measure(c->data, measure, PC_LAST_STEP, c->arena);
    facet_list rest = varying_factors(c, cells), colours = rest;
    if (rest.count == 0 || is_covered(study, measure, false))
        return PERCEPT_OK;
    push_condition(c, cells, &colours);
    const char *x = *pop(&rest).values, *before = rest.count ? rest.values[rest.count - 1] : NULL;
    const bool varied = study->factors[pc_study_factor(study, x)].separate;
    const bool map = before && (varied ? study->factors[pc_study_factor(study, before)].separate
                                       : is_quantity(c, cells, x) && is_quantity(c, cells, before));
    pc_chart chart = {.measure = measure, .caption = meaning_of(c, measure, "at the last test"), .x = {&x, 1}};
    chart.kind = map ? PC_HEAT_MAP : is_quantity(c, cells, x) ? PC_CURVE : PC_BAR_CHART;
    if (map) {
        chart.y = (pc_names){&before, 1};
        rest.count--;
    }
    if (pc_names_find(names_of(&colours), "condition") >= 0)
        push(&rest, "condition");
    chart.series = map ? (pc_names){0} : pop(&rest);
    chart.panels = names_of(&rest);
    return add(c, chart, map ? "map" : "by-factor", cells);
}

static percept_status add_improvement_bars(const chooser *c) {
    static const char *const condition[] = {"condition"};
    const pc_cells cells = pc_select_improvements(c->data, c->arena);
    const facet_list factors = varying_factors(c, cells);
    if (is_covered(c->data->study, "improvement", false) || c->data->study->group_count > MOST_SERIES)
        return PERCEPT_OK;
    return add(c,
               (pc_chart){.measure = "improvement",
                          .caption = meaning_of(c, "improvement", "at the end of each phase"),
                          .kind = PC_BAR_CHART,
                          .x = {condition, 1},
                          .series = {phase_facets, 1},
                          .panels = names_of(&factors)},
               "bars", cells);
}

static percept_status add_psychometric(const chooser *c, const char *measure) {
    const pc_cells cells = pc_select_measure(c->data, measure, PC_PHASE_BOUNDS, c->arena);
    facet_list panels = varying_factors(c, cells);
    push_condition(c, cells, &panels);
    if (is_covered(c->data->study, measure, false))
        return PERCEPT_OK;
    bool starts = false;
    for (int i = 0; i < cells.count; i++)
        starts |= cells.items[i]->key.step == 0;
    return add(c,
               (pc_chart){.measure = measure,
                          .caption = starts ? "Psychometric functions before and after each phase."
                                            : "Psychometric functions after each phase.",
                          .x = {at_facet, 1},
                          .series = {phase_facets, 1 + starts},
                          .panels = names_of(&panels)},
               "psychometric", cells);
}

static percept_status add_profile_map(const chooser *c, const pc_measure_info *info) {
    const pc_cells cells = pc_select_measure(c->data, info->name, PC_EVERY_STEP, c->arena);
    const facet_list panels = varying_factors(c, cells);
    if (is_covered(c->data->study, info->name, true))
        return PERCEPT_OK;
    return add(c,
               (pc_chart){.measure = info->name,
                          .caption = info->caption,
                          .kind = PC_HEAT_MAP,
                          .x = {step_facet, 1},
                          .y = {at_facet, 1},
                          .panels = names_of(&panels)},
               "over-training", cells);
}

percept_status pc_charts_add_own(pc_page *page, const pc_data *data, const char *prefix, percept_error *err) {
    pc_arena arena = {0};
    const chooser c = {.page = page, .data = data, .arena = &arena, .err = err};
    percept_status status = PERCEPT_OK;
    for (int i = 0; !status && i < data->study->chart_count; i++) {
        pc_chart chart = data->study->charts[i];
        if ((chart.name = pc_arena_printf(&arena, "%s%s", prefix, chart.name)))
            status = add_own_chart(&c, chart);
    }
    if (!status && arena.failed)
        status = pc_no_memory(err);
    pc_arena_free(&arena);
    return status;
}

static percept_status choose(const chooser *c) {
    const pc_study *study = c->data->study;
    if (pc_charts_add_own(c->page, c->data, "", c->err))
        return pc_failed(c->err);
    const pc_names measures = pc_recorded_measures(c->data, c->arena);
    const bool thresholds = pc_names_find(measures, "threshold") >= 0;
    for (int i = 0; i < measures.count; i++) {
        const char *measure = measures.values[i];
        const pc_measure_info *info = pc_measure_find(study, measure);
        const pc_showing showing = info ? info->showing : PC_SHOWN_IN_FULL;
        const bool minor = showing == PC_SHOWN_OVER_TRAINING || (thresholds && !strcmp(measure, "accuracy"));
        if (showing != PC_SHOWN_IN_TABLES && (add_time_course(c, measure) || (!minor && add_endpoints(c, measure))))
            return pc_failed(c->err);
        if (!strcmp(measure, "improvement") && add_improvement_bars(c))
            return pc_failed(c->err);
    }
    for (const pc_measure_info *info = study->measures; info->name; info++)
        if ((info->showing == PC_SHOWN_BY_LEVEL && add_psychometric(c, info->name)) ||
            (info->showing == PC_SHOWN_AS_MAP && add_profile_map(c, info)))
            return pc_failed(c->err);
    return PERCEPT_OK;
}

percept_status pc_charts_add_all(pc_page *page, const pc_data *data, percept_error *err) {
    pc_arena arena = {0};
    percept_status status = choose(&(chooser){.page = page, .data = data, .arena = &arena, .err = err});
    if (!status && arena.failed)
        status = pc_no_memory(err);
    pc_arena_free(&arena);
    return status;
}
