#include "results/plots/chart.h"

#include <math.h>
#include <string.h>

#include "core/suggest.h"
#include "results/plots/chart_axes.h"
#include "results/reports/endpoints.h"
#include "results/reports/published.h"

enum { MOST_PANELS = 18, MOST_MARKERS = 30, LONGEST_TITLE = 38 };

/* Counts as a value: each observer's numbers right or, with `totals`, its numbers of trials. */
static pc_value counts_of(const pc_study *study, pc_cells cells, bool totals, pc_arena *arena) {
    pc_value value = pc_value_of_cells(study, cells, arena);
    double *numbers = PC_NEW(arena, double, value.count);
    for (int i = 0; numbers && i < value.count; i++) {
        const pc_cell *cell = cells.items[i / study->observers];
        numbers[i] = totals ? cell->totals[i % study->observers] : fmax(0, cell->values[i % study->observers]);
    }
    value.numbers = numbers;
    return numbers ? value : (pc_value){0};
}

/* Adaptive tests visit levels unevenly, so counts are pooled, and a level with only a few trials is not drawn. The
 * error is that of a ratio of sums over observers, which with equal totals is the usual one. */
static double pooled_proportion(const pc_study *study, pc_cells cells, double *error, pc_arena *arena) {
    enum { FEWEST_TRIALS = 10 };
    const pc_reals right = pc_value_sample(study, counts_of(study, cells, false, arena), arena).values;
    const pc_value all = counts_of(study, cells, true, arena);
    const pc_reals trials = pc_value_sample(study, all, arena).values;
    const double proportion = pc_mean(right) / pc_mean(trials), n = trials.count;
    double squares = 0;
    for (int k = 0; right.count == trials.count && k < trials.count; k++)
        squares += pow(right.values[k] - proportion * trials.values[k], 2);
    *error = sqrt(squares / (n * (n - 1))) / pc_mean(trials);
    return pc_mean((pc_reals){all.numbers, all.count}) * all.count < FEWEST_TRIALS - 0.5 ? NAN : proportion;
}

/* There is none if a value is not above 0. */
static double geometric_centre(const pc_study *study, pc_cells cells, pc_interval *interval, pc_arena *work) {
    pc_value logs = pc_value_of_cells(study, cells, work);
    double *numbers = PC_NEW(work, double, logs.count);
    bool defined = numbers;
    for (int i = 0; defined && i < logs.count; i++) {
        defined = !(logs.numbers[i] <= 0);
        numbers[i] = log(logs.numbers[i]);
    }
    logs.numbers = numbers;
    const pc_reals sample = defined ? pc_value_sample(study, logs, work).values : (pc_reals){0};
    const double centre = pc_mean(sample), error = pc_standard_error(sample);
    if (interval)
        *interval = (pc_interval){exp(centre - error), exp(centre + error)};
    return exp(centre);
}

static double centre_of(const pc_drawing *d, pc_cells cells, pc_interval *interval, pc_arena *work) {
    const pc_reals sample = pc_cells_sample(d->data, cells, work);
    if (d->chart->median) {
        if (interval)
            *interval = pc_median_interval(d->data->study, sample, work);
        return pc_quantile(sample, 0.5, work);
    }
    if (d->chart->geometric)
        return geometric_centre(d->data->study, cells, interval, work);
    double centre = pc_mean(sample), error = pc_standard_error(sample);
    if (cells.count && cells.items[0]->totals)
        centre = pooled_proportion(d->data->study, cells, &error, work);
    if (interval)
        *interval = (pc_interval){centre - error, centre + error};
    return centre;
}

/* The mean or median and, unless `interval` is NULL, its error. */
static double estimate(const pc_drawing *d, pc_cells cells, pc_interval *interval) {
    pc_arena work = {0};
    const double centre = centre_of(d, cells, interval, &work);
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
    return factor < 0 ? pc_parts_find(d->series, part->key)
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
        if ((d->x.log && points.places[i] <= 0) || (pc_chart_has_log_y(d->chart) && series->y[i] <= 0)) {
            series->y[i] = NAN;
            continue;
        }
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

/* Between the panel's first phase and its last, and only where its groups agree on the time. */
static void mark_phase_changes(pc_drawing *d, pc_panel *panel, pc_cells cells) {
    const pc_study *study = d->data->study;
    int first = study->phases.count, last = 0;
    for (int i = 0; i < cells.count; i++) {
        first = (int)fmin(first, cells.items[i]->key.phase);
        last = (int)fmax(last, cells.items[i]->key.phase);
    }
    for (int phase = first; phase <= last; phase++) {
        double least = INFINITY, most = -INFINITY;
        for (int i = 0; i < cells.count; i++) {
            const int group = cells.items[i]->key.group;
            if (pc_group_steps(study, group, phase) == 0)
                continue;
            least = fmin(least, d->x.phase_starts[group * study->phases.count + phase]);
            most = fmax(most, d->x.phase_starts[group * study->phases.count + phase]);
        }
        if (least == most && (phase > first || least > 0))
            pc_figure_mark(&d->figure, panel,
                           (pc_mark){.on_x = true, .from = least, .to = least, .note = study->phases.values[phase]});
    }
}

static bool shows_test(pc_cells cells, const pc_key *key) {
    for (int i = 0; i < cells.count; i++)
        if (cells.items[i]->key.test == key->test && cells.items[i]->key.condition == key->condition)
            return true;
    return false;
}

/* The levels that the panel's own tests showed. */
static void mark_tested_range(pc_drawing *d, pc_panel *panel, pc_cells cells) {
    pc_mark range = {.from = INFINITY, .to = -INFINITY, .label = "tested range"};
    for (int first = 0, end = 0; first < cells.count; first = end) {
        const int group = cells.items[first]->key.group;
        while (end < cells.count && cells.items[end]->key.group == group)
            end++;
        for (const pc_cell *cell = d->data->first[group]; cell; cell = cell->next) {
            const bool widens = cell->key.table == PC_COUNTS && (cell->key.at < range.from || cell->key.at > range.to);
            if (widens && shows_test((pc_cells){cells.items + first, end - first}, &cell->key)) {
                range.from = fmin(range.from, cell->key.at);
                range.to = fmax(range.to, cell->key.at);
            }
        }
    }
    if (range.from < range.to)
        pc_figure_mark(&d->figure, panel, range);
}

static void adjust_axis(pc_chart_axis wanted, pc_axis *axis) {
    if (wanted.label && *wanted.label)
        axis->label = wanted.label;
    if (wanted.limits.count) {
        axis->min = wanted.limits.values[0];
        axis->max = wanted.limits.values[1];
        axis->bars = (pc_reals){0};
    }
}

static void fill_plot(pc_drawing *d, pc_panel *panel, pc_cells cells) {
    const pc_parts series = pc_split(d->data->study, cells, d->chart->series, d->arena);
    for (int i = 0; i < series.count; i++)
        add_series(d, panel, &series.items[i]);
    pc_series *key =
        d->published_count ? pc_figure_series(&d->figure, panel, PC_POINTS, "published", PC_BLACK, 0) : NULL;
    if (key)
        key->hollow = true;
    panel->x.whole = d->x.phase_starts;
    panel->x.log = d->x.log;
    const pc_measure_info *measure = pc_measure_find(d->data->study, cells.items[0]->key.measure);
    if (measure && !pc_chart_has_log_y(d->chart)) {
        panel->y.floor = measure->floor;
        panel->y.ceiling = measure->ceiling;
    }
    if (d->x.numeric && d->chart->kind == PC_BAR_CHART) {
        const pc_spread all = pc_spread_along(d, &d->x, d->cells);
        panel->x.bars = (pc_reals){all.places, all.count};
    }
    if (!d->x.numeric)
        panel->x.categories = category_names(d, d->x.categories);
    if (d->x.phase_starts)
        mark_phase_changes(d, panel, cells);
    if (!strcmp(cells.items[0]->key.measure, "threshold"))
        mark_tested_range(d, panel, cells);
    panel->y.log = pc_chart_has_log_y(d->chart);
    adjust_axis(d->chart->x_axis, &panel->x);
    adjust_axis(d->chart->y_axis, &panel->y);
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
    *axis = even ? (pc_axis){.label = along->label,
                             .min = places.places[0] - step / 2,
                             .max = places.places[count - 1] + step / 2,
                             .whole = step >= 1}
                 : (pc_axis){.label = along->label, .categories = {names, count}};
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
    panel->picture = (pc_picture){.shape = {rows.count, columns.count, 1}, .values = values, .map = PC_SEQUENTIAL};
    panel->scale_label = panel->y.label;
    panel->cell_numbers = rows.count <= 12;
    label_map_axis(d, &d->x, columns, &panel->x);
    label_map_axis(d, &d->y, rows, &panel->y);
    adjust_axis((pc_chart_axis){.label = d->chart->x_axis.label}, &panel->x);
    adjust_axis((pc_chart_axis){.label = d->chart->y_axis.label}, &panel->y);
}

static void share_colour_scale(pc_figure *figure, pc_reals limits) {
    double low = INFINITY, high = -INFINITY;
    for (const pc_panel *panel = figure->panels; panel; panel = panel->next)
        for (size_t i = 0; i < pc_shape_size(panel->picture.shape); i++) {
            low = fmin(low, panel->picture.values[i]);
            high = fmax(high, panel->picture.values[i]);
        }
    for (pc_panel *panel = figure->panels; panel; panel = panel->next) {
        panel->picture.low = limits.count ? limits.values[0] : low;
        panel->picture.high = limits.count ? limits.values[1] : high;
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
            pc_evidence evidence = pc_evidence_start(d->data, NULL, d->arena);
            point->cells = pc_published_cells(table, row, column, &evidence);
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
    const char *centres = chart->median ? "Medians" : chart->geometric ? "Geometric means" : "Means";
    const char *errors = chart->median ? ", with 95 % bootstrap intervals" : ", with standard errors";
    pc_text caption = {0};
    pc_text_printf(&caption, "%s %s over observers%s.", chart->caption ? chart->caption : "", centres,
                   chart->kind == PC_HEAT_MAP ? "" : errors);
    for (int i = 0; has_long_titles(panels) && i < chart->panels.count; i++)
        pc_text_printf(&caption, "%s%s%s", i ? ", " : " Titles give ",
                       chart->panels.values[i] + (*chart->panels.values[i] == '\t'),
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

static percept_status draw(pc_drawing *d, const char **caption, percept_error *err) {
    const pc_study *study = d->data->study;
    const pc_chart *chart = d->chart;
    const pc_parts panels = split_into_panels(d);
    const char *measure = pc_measure_label(study, d->cells.items[0]->key.measure, d->arena);
    d->series = pc_split(study, d->cells, chart->series, d->arena);
    d->x = pc_dimension_of(d, chart->x, chart->x_axis.scale);
    d->y = pc_dimension_of(d, chart->y, PC_AUTOMATIC_SCALE);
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
        share_colour_scale(&d->figure, chart->y_axis.limits);
    *caption = caption_for(d, panels);
    return PERCEPT_OK;
}

/* Those that have each of the chart's facets. */
static pc_cells cells_with_a_place(const pc_study *study, const pc_chart *chart, pc_cells cells, pc_arena *arena) {
    const pc_names lists[] = {chart->x, chart->y, chart->series, chart->panels};
    pc_cells placed = {0};
    for (int i = 0; i < cells.count; i++) {
        bool has_all = true;
        for (int list = 0; list < PC_COUNT(lists); list++)
            for (int k = 0; k < lists[list].count; k++)
                has_all &= !pc_facet_is_setting(study, lists[list].values[k]) ||
                           *pc_cell_facet(study, cells.items[i], lists[list].values[k], arena);
        if (has_all)
            pc_cells_add(&placed, cells.items[i], arena);
    }
    return placed;
}

static pc_chart with_tests_apart(const pc_study *study, pc_chart chart, pc_cells cells, pc_arena *arena) {
    const pc_names lists[] = {chart.x, chart.y, chart.series, chart.panels};
    pc_names *apart = chart.kind == PC_HEAT_MAP ? &chart.panels : &chart.series;
    *apart = pc_with_criteria_apart(study, cells, lists, PC_COUNT(lists), *apart, arena);
    for (int i = 0; i < PC_COUNT(lists); i++)
        if (pc_names_find(lists[i], pc_test_facet(study)) >= 0)
            return chart;
    const pc_cell *rivals[2];
    if (pc_cells_mix_tests(cells, rivals))
        *apart = pc_facets_with(*apart, pc_series_facet, arena);
    return chart;
}

percept_status pc_chart_lay_out(const pc_data *data, const pc_chart *chart, pc_cells cells, pc_arena *arena,
                                pc_figure *figure, const char **caption, percept_error *err) {
    cells = cells_with_a_place(data->study, chart, cells, arena);
    pc_chart drawn = with_tests_apart(data->study, *chart, cells, arena);
    const bool mixes_levels = pc_cells_mix_levels(cells);
    if (mixes_levels)
        drawn.panels = pc_facets_with(drawn.panels, pc_level_kind_facet, arena);
    pc_drawing d = {.data = data,
                    .chart = &drawn,
                    .cells = cells,
                    .figure = {.arena = arena, .shared_y = !mixes_levels},
                    .arena = arena};
    if (cells.count && !arena->failed && draw(&d, caption, err))
        return pc_failed(err);
    *figure = d.figure;
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_chart_add(pc_page *page, const pc_data *data, const pc_chart *chart, pc_cells cells,
                            percept_error *err) {
    pc_arena arena = {0};
    pc_figure figure;
    const char *caption = NULL;
    const percept_status status = pc_chart_lay_out(data, chart, cells, &arena, &figure, &caption, err);
    if (!status && figure.panels)
        pc_page_figure(page, &figure, pc_file_stem(&arena, chart->name), caption);
    pc_arena_free(&arena);
    return status;
}
