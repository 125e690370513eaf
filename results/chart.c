#include "results/chart.h"

#include <math.h>
#include <string.h>

#include "core/suggest.h"
#include "results/chart_axes.h"
#include "results/endpoints.h"
#include "results/formula.h"

enum { MOST_PANELS = 18, MOST_MARKERS = 30, LONGEST_TITLE = 38 };

/* Adaptive tests visit levels unevenly, so counts are pooled, and a level with only a few trials is not drawn. */
static double pooled_proportion(const pc_drawing *d, pc_cells cells) {
    enum { FEWEST_TRIALS = 10 };
    double correct = 0, total = 0;
    for (int i = 0; i < cells.count; i++)
        for (int k = 0; k < d->data->study->observers; k++) {
            correct += fmax(0, cells.items[i]->values[k]);
            total += cells.items[i]->totals[k];
        }
    return total < FEWEST_TRIALS ? NAN : correct / total;
}

/* The mean or median and, unless `error` is NULL, its error. */
static double estimate(const pc_drawing *d, pc_cells cells, pc_interval *error) {
    pc_arena work = {0};
    const pc_reals sample = pc_cells_sample(d->data, cells, &work);
    const double centre = cells.count && cells.items[0]->totals ? pooled_proportion(d, cells)
                          : d->chart->median                    ? pc_quantile(sample, 0.5, &work)
                                                                : pc_mean(sample);
    if (error && d->chart->median)
        *error = pc_median_interval(d->data->study, sample, &work);
    else if (error)
        *error = (pc_interval){centre - pc_standard_error(sample), centre + pc_standard_error(sample)};
    d->arena->failed |= work.failed;
    pc_arena_free(&work);
    return centre;
}

static double published_value(const pc_drawing *d, pc_cells cells) {
    for (const pc_published_point *point = d->published; point < d->published + d->published_count; point++) {
        int shared = 0;
        for (int i = 0; point->cells.count == cells.count && i < cells.count * cells.count; i++)
            shared += point->cells.items[i / cells.count] == cells.items[i % cells.count];
        if (shared == cells.count)
            return point->value;
    }
    return NAN;
}

/* A factor's level keeps its colour from chart to chart. */
static int colour_of(const pc_drawing *d, const pc_part *part) {
    const pc_study *study = d->data->study;
    const int factor = d->chart->series.count == 1 ? pc_study_factor(study, d->chart->series.values[0]) : -1;
    return factor < 0 ? pc_parts_find(d->series, part->values)
                      : pc_names_find(study->factors[factor].levels, part->values);
}

static void add_series(pc_drawing *d, pc_panel *panel, const pc_part *part) {
    const pc_spread points = pc_spread_along(d, &d->x, part->cells);
    const int colour = colour_of(d, part);
    const pc_series_kind kind = d->chart->kind == PC_BAR_CHART ? PC_BARS
                                : points.count > MOST_MARKERS  ? PC_LINE
                                                               : PC_LINE_POINTS;
    pc_series *series =
        pc_figure_series(&d->figure, panel, kind, *part->label ? part->label : NULL, colour, points.count);
    pc_series *marks =
        d->published_count ? pc_figure_series(&d->figure, panel, PC_POINTS, NULL, colour, points.count) : NULL;
    for (int i = 0; series && i < points.count; i++) {
        pc_interval error;
        series->x[i] = points.places[i];
        series->y[i] = estimate(d, points.cells[i], &error);
        series->low[i] = error.low;
        series->high[i] = error.high;
        if (marks) {
            marks->hollow = true;
            marks->x[i] = points.places[i];
            marks->y[i] = published_value(d, points.cells[i]);
        }
    }
}

static pc_names category_names(const pc_drawing *d, pc_parts categories) {
    const char **names = PC_NEW(d->arena, const char *, categories.count);
    for (int i = 0; names && i < categories.count; i++)
        names[i] = categories.items[i].values;
    return (pc_names){names, names ? categories.count : 0};
}

/* Drawn only where the panel's groups agree on them. */
static void mark_phase_changes(pc_drawing *d, pc_panel *panel, pc_cells cells) {
    const int phases = d->data->study->phases.count;
    for (int phase = 1; phase < phases; phase++) {
        double least = INFINITY, most = -INFINITY;
        for (int i = 0; i < cells.count; i++)
            if (pc_drawing_phase(d, cells.items[i]) == phase) {
                const double start = d->x.phase_starts[cells.items[i]->key.group * phases + phase];
                least = fmin(least, start);
                most = fmax(most, start);
            }
        if (least == most && least > 0)
            pc_figure_mark(&d->figure, panel,
                           (pc_mark){true, least, least, .note = d->data->study->phases.values[phase]});
    }
}

static void mark_tested_range(pc_drawing *d, pc_panel *panel, pc_cells cells) {
    pc_mark range = {false, INFINITY, -INFINITY, "tested range"};
    for (const pc_cell *cell = d->data->first[cells.items[0]->key.group]; cell; cell = cell->next)
        if (cell->key.table == PC_COUNTS) {
            range.from = fmin(range.from, cell->key.at);
            range.to = fmax(range.to, cell->key.at);
        }
    if (range.from < range.to)
        pc_figure_mark(&d->figure, panel, range);
}

static void fill_plot(pc_drawing *d, pc_panel *panel, pc_cells cells) {
    const pc_parts series = pc_split(d->data->study, cells, d->chart->series, d->arena);
    for (int i = 0; i < series.count; i++)
        add_series(d, panel, &series.items[i]);
    pc_series *key =
        d->published_count ? pc_figure_series(&d->figure, panel, PC_POINTS, "published", PC_BLACK, 0) : NULL;
    if (key)
        key->hollow = true;
    const pc_spread all = pc_spread_along(d, &d->x, cells);
    panel->x.whole = d->x.phase_starts;
    panel->x.log = d->x.numeric && !d->x.phase_starts && all.count && all.places[0] > 0 &&
                   all.places[all.count - 1] >= 20 * all.places[0];
    if (!d->x.numeric)
        panel->x.categories = category_names(d, d->x.categories);
    if (d->x.phase_starts)
        mark_phase_changes(d, panel, cells);
    if (!strcmp(cells.items[0]->key.measure, "threshold"))
        mark_tested_range(d, panel, cells);
}

/* Many evenly spaced numbers make a plain axis; anything else is labelled cell by cell. */
static void label_map_axis(const pc_drawing *d, const pc_dimension *along, pc_spread places, pc_axis *axis) {
    const int count = places.count;
    const double step = count > 1 ? places.places[1] - places.places[0] : 0;
    bool even = along->numeric && count > 8;
    for (int i = 1; even && i < count; i++)
        even = fabs(places.places[i] - places.places[i - 1] - step) < 1e-9 * step;
    const char **names = PC_NEW(d->arena, const char *, count);
    for (int i = 0; names && i < count; i++)
        names[i] = along->numeric ? pc_arena_printf(d->arena, "%g", places.places[i])
                                  : along->categories.items[(int)places.places[i]].values;
    *axis = even ? (pc_axis){along->label, places.places[0] - step / 2, places.places[count - 1] + step / 2,
                             .whole = step >= 1}
                 : (pc_axis){along->label, .categories = {names, count}};
}

static int rank_of(pc_spread places, double place) {
    int rank = 0;
    while (rank < places.count - 1 && places.places[rank] < place)
        rank++;
    return rank;
}

static void fill_map(pc_drawing *d, pc_panel *panel, pc_cells cells) {
    const pc_spread columns = pc_spread_along(d, &d->x, cells), rows = pc_spread_along(d, &d->y, cells);
    float *values = PC_NEW(d->arena, float, (size_t)rows.count *columns.count);
    if (d->arena->failed)
        return;
    for (size_t i = 0; i < (size_t)rows.count * columns.count; i++)
        values[i] = NAN;
    for (int row = 0; row < rows.count; row++) {
        const pc_spread own = pc_spread_along(d, &d->x, rows.cells[row]);
        for (int i = 0; i < own.count; i++)
            values[(size_t)row * columns.count + rank_of(columns, own.places[i])] = estimate(d, own.cells[i], NULL);
    }
    panel->picture = (pc_picture){{rows.count, columns.count, 1}, values, .map = PC_SEQUENTIAL};
    panel->scale_label = panel->y.label;
    panel->cell_numbers = rows.count <= 12;
    label_map_axis(d, &d->x, columns, &panel->x);
    label_map_axis(d, &d->y, rows, &panel->y);
}

static void share_colour_scale(pc_figure *figure) {
    double low = INFINITY, high = -INFINITY;
    for (const pc_panel *panel = figure->panels; panel; panel = panel->next)
        for (size_t i = 0; i < pc_shape_size(panel->picture.shape); i++) {
            low = fmin(low, panel->picture.values[i]);
            high = fmax(high, panel->picture.values[i]);
        }
    for (pc_panel *panel = figure->panels; panel; panel = panel->next) {
        panel->picture.low = low;
        panel->picture.high = high;
    }
}

static percept_status find_published(pc_drawing *d, const char *name, percept_error *err) {
    const pc_published_table *table;
    if (pc_published_find(d->data->study, name, &table, err))
        return pc_failed(err);
    for (int row = 0; row < table->rows.count; row++)
        for (int column = 0; column < table->columns.count; column++) {
            if (!(d->published = pc_arena_grow(d->arena, d->published, d->published_count, sizeof *d->published)))
                return pc_no_memory(err);
            pc_published_point *point = &d->published[d->published_count++];
            point->value = table->values[row].values[column];
            if (pc_published_cells(&(pc_formula_scope){d->data, .arena = d->arena}, table, row, column, &point->cells,
                                   err))
                return pc_failed(err);
        }
    return PERCEPT_OK;
}

/* Long titles give only the values, and the caption then says what they are values of. */
static bool has_long_titles(pc_parts panels) {
    for (int i = 0; panels.count > 1 && i < panels.count; i++)
        if (strlen(panels.items[i].label) > LONGEST_TITLE)
            return true;
    return false;
}

static const char *caption_for(const pc_drawing *d, pc_parts panels) {
    const pc_chart *chart = d->chart;
    const char *marks = chart->kind == PC_HEAT_MAP
                            ? (chart->median ? "Medians over observers." : "Means over observers.")
                        : chart->median ? "Medians over observers, with 95 % bootstrap intervals."
                                        : "Means over observers, with standard errors.";
    pc_text caption = {0};
    pc_text_printf(&caption, "%s %s", chart->caption ? chart->caption : "", marks);
    for (int i = 0; has_long_titles(panels) && i < chart->panels.count; i++)
        pc_text_printf(&caption, "%s%s%s", i ? ", " : " Titles give ", chart->panels.values[i],
                       i + 1 < chart->panels.count ? "" : ".");
    pc_text_add(&caption, panels.count > MOST_PANELS ? " Only the first panels are drawn; the tables hold all." : "");
    return pc_text_keep(&caption, d->arena);
}

/* Sorts by each facet from the last to the first, so that the first changes slowest across the panels. */
static pc_parts split_into_panels(const pc_drawing *d) {
    pc_cells cells = d->cells;
    for (int facet = d->chart->panels.count - 1; facet >= 0; facet--) {
        const pc_parts parts = pc_split_by(d->data->study, cells, d->chart->panels.values[facet], d->arena);
        cells = (pc_cells){0};
        for (const pc_part *part = parts.items; part < parts.items + parts.count; part++)
            for (int i = 0; i < part->cells.count; i++)
                pc_cells_add(&cells, part->cells.items[i], d->arena);
    }
    return pc_split(d->data->study, cells, d->chart->panels, d->arena);
}

static percept_status draw(pc_page *page, pc_drawing *d, percept_error *err) {
    const pc_study *study = d->data->study;
    const pc_chart *chart = d->chart;
    const pc_parts panels = split_into_panels(d);
    const char *measure = pc_measure_label(study, d->cells.items[0]->key.measure, d->arena);
    d->series = pc_split(study, d->cells, chart->series, d->arena);
    d->x = pc_dimension_of(d, chart->x);
    d->y = pc_dimension_of(d, chart->y);
    for (int i = 0; i < chart->published.count; i++)
        if (find_published(d, chart->published.values[i], err))
            return pc_failed(err);
    for (int i = 0; i < panels.count && i < MOST_PANELS && !d->arena->failed; i++) {
        const char *title = has_long_titles(panels) ? panels.items[i].values : panels.items[i].label;
        pc_panel *panel = pc_figure_panel(&d->figure, title, d->x.label, measure);
        if (panel)
            (chart->kind == PC_HEAT_MAP ? fill_map : fill_plot)(d, panel, panels.items[i].cells);
    }
    if (chart->kind == PC_HEAT_MAP)
        share_colour_scale(&d->figure);
    pc_page_figure(page, &d->figure, pc_file_stem(d->arena, chart->name), caption_for(d, panels));
    return PERCEPT_OK;
}

percept_status pc_chart_add(pc_page *page, const pc_data *data, const pc_chart *chart, pc_cells cells,
                            percept_error *err) {
    if (cells.count == 0)
        return PERCEPT_OK;
    pc_arena arena = {0};
    pc_drawing d = {data, chart, cells, {&arena, .shared_y = true}, &arena};
    const percept_status status = draw(page, &d, err);
    pc_arena_free(&arena);
    return status;
}
