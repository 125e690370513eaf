/* Psychometric plots: points sized by their trials, the fitted curve, and the threshold with its interval. */
#include <math.h>

#include "core/suggest.h"
#include "results/people/fit_report.h"

enum { CURVE_POINTS = 160, MOST_LEVELS = 30, BINS = 15 };

typedef struct {
    const pc_fit_results *results;
    pc_figure *figure;
    pc_panel *panel;
    const char *label;
    int colour;
} pen;

/* Adaptive procedures test most levels once, so many levels are pooled into bins with equal numbers of trials. */
static void add_points(const pen *p, percept_trials levels, double trials) {
    const bool binned = levels.count > MOST_LEVELS;
    pc_series *series =
        pc_figure_series(p->figure, p->panel, PC_POINTS, p->label, p->colour, binned ? BINS + 1 : levels.count);
    double sum = 0, yes = 0, total = 0;
    for (int i = 0, point = 0; series && i < levels.count; i++) {
        sum += levels.blocks[i].level * levels.blocks[i].total;
        yes += levels.blocks[i].yes;
        total += levels.blocks[i].total;
        if (binned && total < trials / BINS && i < levels.count - 1)
            continue;
        series->x[point] = sum / total;
        series->y[point] = yes / total;
        series->size[point++] = fmin(6, 1.5 * total * series->count / trials);
        sum = yes = total = 0;
    }
}

static void add_curve(const pen *p, const percept_fit *fit, double from, double to) {
    pc_series *series = pc_figure_series(p->figure, p->panel, PC_LINE, NULL, p->colour, CURVE_POINTS);
    for (int i = 0; series && i < CURVE_POINTS; i++) {
        const double share = (double)i / (CURVE_POINTS - 1);
        series->x[i] = p->panel->x.log ? from * pow(to / from, share) : from + (to - from) * share;
        series->y[i] = percept_fit_predict(&p->results->plan->settings, fit, series->x[i]);
    }
}

/* The axis stretches by at most half its span to show a threshold or its limits. */
static void add_fit(const pen *p, const percept_fit *fit, double from, double to) {
    const bool log_axis = p->panel->x.log;
    const double least = log_axis ? from * sqrt(from / to) : from - (to - from) / 2;
    const double most = log_axis ? to * sqrt(to / from) : to + (to - from) / 2;
    const percept_estimate threshold = fit->threshold;
    const bool shown = threshold.value >= least && threshold.value <= most;
    if (!isnan(fit->beta))
        add_curve(p, fit, shown ? fmin(from, threshold.value) : from, shown ? fmax(to, threshold.value) : to);
    pc_series *mark = shown ? pc_figure_series(p->figure, p->panel, PC_POINTS, NULL, p->colour, 1) : NULL;
    if (!mark)
        return;
    const double criterion = p->results->plan->settings.criterion;
    mark->hollow = true;
    mark->x[0] = threshold.value;
    mark->y[0] = criterion == PERCEPT_MIDPOINT ? (1 + fit->guess - fit->lapse) / 2 : criterion;
    mark->x_low[0] = threshold.low < least ? least : threshold.low;
    mark->x_high[0] = threshold.high > most ? most : threshold.high;
}

static void add_group(const pen *p, int group) {
    const percept_fit *fit = &p->results->fits.items[group];
    percept_trials levels = pc_trials_pool(pc_group_trials(&p->results->set->groups[group]), p->figure->arena);
    while (p->panel->x.log && levels.count && levels.blocks->level <= 0)
        levels = (percept_trials){levels.blocks + 1, levels.count - 1};
    if (!levels.count)
        return;
    add_points(p, levels, (double)fit->trials);
    add_fit(p, fit, levels.blocks[0].level, levels.blocks[levels.count - 1].level);
}

/* A label keeps its colour from panel to panel: its place among the distinct labels of the first groups. */
static int colour_of(const pc_trial_set *set, int column, const char *label) {
    const char *seen[PC_MOST_PANELS];
    pc_names distinct = {seen, 0};
    for (int i = 0; i < set->count && distinct.count < PC_MOST_PANELS && pc_names_find(distinct, label) < 0; i++)
        if (pc_names_find(distinct, set->groups[i].labels[column]) < 0)
            seen[distinct.count++] = set->groups[i].labels[column];
    return pc_names_find(distinct, label);
}

/* Groups that are compared share a panel. */
static void add_panel(const void *context, int index, pc_figure *figure) {
    const pc_fit_results *results = context;
    const pc_trial_set *set = results->set;
    const percept_fit_settings *settings = &results->plan->settings;
    const bool compared = results->comparisons.count;
    const pc_curve_comparison item =
        compared ? results->comparisons.items[index] : (pc_curve_comparison){.members = &index, .count = 1};
    const int column = compared ? results->comparisons.column : -1;
    const percept_fit_status status = results->fits.items[item.members[0]].status;
    const char *title =
        pc_labels_title(set->by, set->groups[item.members[0]].labels, compared ? 1u << column : 0, figure->arena);
    if (title && !compared && status >= PERCEPT_FIT_EXTRAPOLATED)
        title = pc_arena_printf(figure->arena, "%s%s%s", percept_fit_status_name(status), *title ? ": " : "", title);
    const char *measure = settings->guess <= PERCEPT_MAX_SIGNED_GUESS ? "proportion yes" : "proportion correct";
    pen p = {.results = results, .figure = figure, .panel = pc_figure_panel(figure, title, set->level_name, measure)};
    if (!p.panel)
        return;
    figure->shared_y = true;
    p.panel->x.log = settings->log_axis || settings->sigmoid == PERCEPT_WEIBULL;
    for (int i = 0; i < item.count && i < PC_MOST_PANELS; i++) {
        p.label = compared ? set->groups[item.members[i]].labels[column] : NULL;
        p.colour = compared ? colour_of(set, column, p.label) : 0;
        add_group(&p, item.members[i]);
    }
}

void pc_fit_plots(const pc_fit_results *results, const char *name, int most, pc_page *page, pc_arena *arena) {
    const int count = results->comparisons.count ? results->comparisons.count : results->set->count;
    pc_page_panels(
        page, (pc_panel_source){.add = add_panel, .context = results, .count = count, .most = most}, name,
        "A point's area follows its number of trials; more than 30 levels are pooled into 15 points. The open "
        "marker and its bar are the threshold and its interval.",
        arena);
}
