#include "protocols/experiment/claims.h"

#include <string.h>

#include "protocols/experiment/schema.h"
#include "results/formulas/formula.h"
#include "results/reports/published.h"

const pc_param pc_finding_params[] = {
    {"finding", PC_TEXT, offsetof(pc_finding, name), "", 0, 0, "", "the claim, in words"},
    {"measured", PC_TEXT, offsetof(pc_finding, measured), "", 0, 0, "", "a formula for the number that it is about"},
    {"published", PC_TEXT, offsetof(pc_finding, published), "", 0, 0, "", "the published value, shown as written"},
    {"known", PC_TEXT, offsetof(pc_finding, known), "", 0, 0, "",
     "how well that is known, such as data, paper, quoted or abstract"},
    {"holds", PC_TEXT, offsetof(pc_finding, holds), "", 0, 0, "", "a comparison, which may use the word measured"},
    {NULL}};

const pc_param pc_published_params[] = {
    {"measure", PC_TEXT, offsetof(pc_published_table, measure), "", 0, 0, "", "a selector for what the table holds"},
    {"across", PC_TEXT, offsetof(pc_published_table, across), "", 0, 0, "", "the facet of its columns"},
    {"columns", PC_NAMES, offsetof(pc_published_table, columns), "", 0, 0, "", "that facet's value in each column"},
    {NULL}};

const pc_param pc_comparison_params[] = {
    {"measure", PC_TEXT, offsetof(pc_comparison, measure), "", 0, 0, "", "a selector for what is compared"},
    {"across", PC_TEXT, offsetof(pc_comparison, across), "condition", 0, 0, "", "the facet whose values are compared"},
    {"within", PC_NAMES, offsetof(pc_comparison, within), "", 0, 0, "",
     "facets that are kept apart; the rest are pooled"},
    {NULL}};

#define CHART(field) offsetof(pc_chart, field)
const pc_param pc_chart_params[] = {
    {"kind", PC_CHOICE, CHART(kind), "curve", 0, 0, "curve|bars|map", "lines, bars or a heat map"},
    {"measure", PC_TEXT, CHART(measure), "", 0, 0, "", "a selector for what is drawn"},
    {"x", PC_NAMES, CHART(x), "step", 0, 0, "", "the facets along the x axis"},
    {"y", PC_NAMES, CHART(y), "", 0, 0, "", "the facets down a heat map"},
    {"series", PC_NAMES, CHART(series), "", 0, 0, "", "the facets that get a colour each"},
    {"panels", PC_NAMES, CHART(panels), "", 0, 0, "", "the facets that get a panel each"},
    {"median", PC_BOOL, CHART(median), "false", 0, 0, "", "draw medians and their 95 % intervals, not means"},
    {"geometric", PC_BOOL, CHART(geometric), "false", 0, 0, "",
     "draw geometric means, with errors worked out on the logarithms"},
    {"x_scale", PC_CHOICE, CHART(x_axis.scale), "auto", 0, 0, "auto|linear|log",
     "auto is log for numbers that span a factor of 20"},
    {"y_scale", PC_CHOICE, CHART(y_axis.scale), "auto", 0, 0, "auto|linear|log", "auto is log for geometric means"},
    {"x_limits", PC_REALS, CHART(x_axis.limits), "", -1e300, 1e300, "", "the axis's two ends; empty to fit the data"},
    {"y_limits", PC_REALS, CHART(y_axis.limits), "", -1e300, 1e300, "", "likewise; for a map, those of its colours"},
    {"x_label", PC_TEXT, CHART(x_axis.label), "", 0, 0, "", "in place of the usual one"},
    {"y_label", PC_TEXT, CHART(y_axis.label), "", 0, 0, "", "likewise"},
    {"published", PC_NAMES, CHART(published), "", 0, 0, "", "published tables whose values are marked"},
    {"caption", PC_TEXT, CHART(caption), "", 0, 0, "", "the text under it"},
    {NULL}};

typedef struct {
    pc_study *study;

    pc_arena *arena;
    percept_error *err;
} reader;

static percept_status placed(const reader *r, percept_status status, const pc_node *node, const char *key) {
    return status ? pc_failed_at(r->err, "%s", pc_node_where(node, key)) : PERCEPT_OK;
}

static percept_status read_formula(const reader *r, const char *text, const pc_node *node, const char *key,
                                   const pc_formula **formula) {
    const bool in_rule = !strcmp(key, "holds");
    return placed(r, pc_formula_parse(r->study, text, in_rule, r->arena, formula, r->err), node, key);
}

static percept_status check_selector(const reader *r, const char *text, const pc_node *node) {
    pc_selector selector;
    return placed(r, pc_selector_parse(r->study, text, r->arena, &selector, r->err), node, "measure");
}

static percept_status check_facets(const reader *r, pc_names facets, const pc_node *node, const char *key) {
    for (int i = 0; i < facets.count; i++)
        if (placed(r, pc_facet_check(r->study, facets.values[i], r->err), node, key))
            return pc_failed(r->err);
    return PERCEPT_OK;
}

static percept_status read_derived(const reader *r, pc_node *node, void *entry) {
    pc_selector taken;
    percept_error unknown;
    if (pc_check_name(node->key, " ,[]=/()+-*<>", node->where, r->err) || pc_node_expect(node, PC_SCALAR, r->err))
        return pc_failed(r->err);
    if (!pc_selector_parse(r->study, node->key, r->arena, &taken, &unknown))
        return pc_refuse(r->err, "%s: there is already a measure called '%s'", node->where, node->key);
    pc_derived_measure *measure = entry;
    *measure = (pc_derived_measure){.name = node->key, .where = node->where, .text = node->text};
    return read_formula(r, node->text, node, "", &measure->formula);
}

static percept_status read_finding(const reader *r, pc_node *node, void *entry) {
    pc_finding *finding = entry;
    finding->where = node->where;
    if (pc_bind(node, (pc_binding){.tables = {pc_finding_params}, .settings = {finding}}, r->arena, r->err))
        return pc_failed(r->err);
    const bool complete = *finding->name && *finding->measured && *finding->holds;
    if (complete && (read_formula(r, finding->measured, node, "measured", &finding->measured_formula) ||
                     read_formula(r, finding->holds, node, "holds", &finding->holds_formula)))
        return pc_failed(r->err);
    if (!complete || !pc_formula_compares(finding->holds_formula))
        return pc_refuse(r->err, "%s: a finding needs 'finding', 'measured' and a comparison under 'holds'",
                         node->where);
    return PERCEPT_OK;
}

static percept_status read_columns(const reader *r, pc_published_table *table, const pc_node *node) {
    pc_term *terms = PC_NEW(r->arena, pc_term, table->columns.count);
    for (int column = 0; column < table->columns.count; column++) {
        const char *term = pc_arena_printf(r->arena, "%s=%s", table->across, table->columns.values[column]);
        pc_selector alone = {0};
        if (!terms || !term)
            return pc_no_memory(r->err);
        if (placed(r, pc_selector_narrow(r->study, term, r->arena, &alone, r->err), node, "columns"))
            return pc_failed(r->err);
        terms[column] = alone.terms[0];
    }
    table->column_terms = terms;
    return PERCEPT_OK;
}

static percept_status read_row_selector(const reader *r, const char *measure, const pc_node *row,
                                        pc_selector *selector) {
    if (pc_selector_parse(r->study, measure, r->arena, selector, r->err) ||
        pc_selector_narrow(r->study, row->key, r->arena, selector, r->err))
        return pc_failed_at(r->err, "%s", row->where);
    if (selector->count == PC_MAX_TERMS)
        return pc_refuse(r->err, "%s: a measure may be narrowed by at most %d terms", row->where, PC_MAX_TERMS);
    selector->text = "such value";
    return PERCEPT_OK;
}

static percept_status read_published(const reader *r, pc_node *node, void *entry) {
    static const pc_param numbers = {"rows", PC_REALS, 0, "", -1e300, 1e300, ""};
    pc_published_table *table = entry;
    *table = (pc_published_table){.name = node->key, .where = node->where};
    pc_node *rows = pc_node_child(node, "rows");
    const char **terms = PC_NEW(r->arena, const char *, pc_node_count(rows));
    pc_reals *values = PC_NEW(r->arena, pc_reals, pc_node_count(rows));
    pc_selector *selectors = PC_NEW(r->arena, pc_selector, pc_node_count(rows));
    if (!terms || !values || !selectors)
        return pc_no_memory(r->err);
    if (pc_bind(node, (pc_binding){.tables = {pc_published_params}, .settings = {table}, .other_keys = "rows"},
                r->arena, r->err) ||
        check_selector(r, table->measure, node) || read_columns(r, table, node) || pc_node_expect(rows, PC_MAP, r->err))
        return pc_failed(r->err);
    table->rows.values = terms;
    table->values = values;
    table->selectors = selectors;
    for (pc_node *row = rows ? rows->children : NULL; row; row = row->next) {
        const int index = table->rows.count++;
        terms[index] = row->key;
        if (pc_bind_value(&numbers, row, &values[index], r->arena, r->err))
            return pc_failed(r->err);
        if (values[index].count != table->columns.count)
            return pc_refuse(r->err, "%s: this row has %d values, but there are %d columns", row->where,
                             values[index].count, table->columns.count);
        if (read_row_selector(r, table->measure, row, &selectors[index]))
            return pc_failed(r->err);
    }
    return PERCEPT_OK;
}

static percept_status read_comparison(const reader *r, pc_node *node, void *entry) {
    pc_comparison *comparison = entry;
    *comparison = (pc_comparison){.name = node->key, .where = node->where};
    if (pc_bind(node, (pc_binding){.tables = {pc_comparison_params}, .settings = {comparison}}, r->arena, r->err) ||
        check_selector(r, comparison->measure, node) ||
        check_facets(r, (pc_names){&comparison->across, 1}, node, "across"))
        return pc_failed(r->err);
    return check_facets(r, comparison->within, node, "within");
}

static percept_status check_limits(const reader *r, pc_chart_axis axis, bool log, const pc_node *node,
                                   const char *key) {
    const double *ends = axis.limits.values;
    if (axis.limits.count && (axis.limits.count != 2 || ends[0] >= ends[1]))
        return pc_refuse(r->err, "%s: '%s' takes two rising numbers, such as [0, 10]", pc_node_where(node, key), key);
    if (axis.limits.count && log && ends[0] <= 0)
        return pc_refuse(r->err, "%s: a log axis needs limits above 0", pc_node_where(node, key));
    return PERCEPT_OK;
}

static percept_status check_axes(const reader *r, const pc_chart *chart, const pc_node *node) {
    if (chart->median && chart->geometric)
        return pc_refuse(r->err, "%s: a figure has either medians or geometric means", node->where);
    if (chart->kind == PC_HEAT_MAP && (chart->x_axis.scale || chart->y_axis.scale || chart->x_axis.limits.count))
        return pc_refuse(r->err, "%s: a map's cells are evenly spaced, so it takes no scales and no x_limits",
                         node->where);
    if (check_limits(r, chart->x_axis, chart->x_axis.scale == PC_LOG_SCALE, node, "x_limits"))
        return pc_failed(r->err);
    return check_limits(r, chart->y_axis, pc_chart_has_log_y(chart), node, "y_limits");
}

static percept_status read_chart(const reader *r, pc_node *node, void *entry) {
    pc_chart *chart = entry;
    *chart = (pc_chart){.name = node->key, .where = node->where};
    const pc_published_table *table;
    if (pc_bind(node, (pc_binding){.tables = {pc_chart_params}, .settings = {chart}}, r->arena, r->err) ||
        check_selector(r, chart->measure, node) || check_facets(r, chart->x, node, "x") ||
        check_facets(r, chart->y, node, "y") || check_facets(r, chart->series, node, "series") ||
        check_facets(r, chart->panels, node, "panels"))
        return pc_failed(r->err);
    for (int i = 0; i < chart->published.count; i++)
        if (placed(r, pc_published_find(r->study, chart->published.values[i], &table, r->err), node, "published"))
            return pc_failed(r->err);
    if (chart->x.count == 0 || (chart->kind == PC_HEAT_MAP) != (chart->y.count > 0))
        return pc_refuse(r->err, "%s: a figure needs 'x'; a map needs 'y' too, and only a map takes it", node->where);
    return check_axes(r, chart, node);
}

/* The count rises entry by entry, so that each entry may use those before it. */
static percept_status read_entries(const reader *r, pc_node *block, pc_node_kind kind, void *entries, size_t size,
                                   int *count, percept_status (*read)(const reader *, pc_node *, void *)) {
    if (pc_node_expect(block, kind, r->err))
        return pc_failed(r->err);
    for (pc_node *node = block ? block->children : NULL; node; node = node->next, ++*count) {
        if (*count == PC_MAX_ENTRIES)
            return pc_refuse(r->err, "%s: '%s' may have at most %d entries", node->where, block->key, PC_MAX_ENTRIES);
        if (read(r, node, (char *)entries + *count * size))
            return pc_failed(r->err);
    }
    return PERCEPT_OK;
}

percept_status pc_claims_read(pc_node *root, pc_arena *arena, pc_study *study, percept_error *err) {
    pc_derived_measure *derived = PC_NEW(arena, pc_derived_measure, PC_MAX_ENTRIES);
    pc_published_table *tables = PC_NEW(arena, pc_published_table, PC_MAX_ENTRIES);
    pc_finding *findings = PC_NEW(arena, pc_finding, PC_MAX_ENTRIES);
    pc_comparison *comparisons = PC_NEW(arena, pc_comparison, PC_MAX_ENTRIES);
    pc_chart *charts = PC_NEW(arena, pc_chart, PC_MAX_ENTRIES);
    study->derived = derived;
    study->published = tables;
    study->findings = findings;
    study->comparisons = comparisons;
    study->charts = charts;
    if (arena->failed)
        return pc_no_memory(err);
    const reader r = {.study = study, .arena = arena, .err = err};
    if (read_entries(&r, pc_node_child(root, "measures"), PC_MAP, derived, sizeof *derived, &study->derived_count,
                     read_derived) ||
        read_entries(&r, pc_node_child(root, "published"), PC_MAP, tables, sizeof *tables, &study->published_count,
                     read_published) ||
        read_entries(&r, pc_node_child(root, "findings"), PC_LIST, findings, sizeof *findings, &study->finding_count,
                     read_finding) ||
        read_entries(&r, pc_node_child(root, "comparisons"), PC_MAP, comparisons, sizeof *comparisons,
                     &study->comparison_count, read_comparison))
        return pc_failed(err);
    return read_entries(&r, pc_node_child(root, "figures"), PC_MAP, charts, sizeof *charts, &study->chart_count,
                        read_chart);
}
