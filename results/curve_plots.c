/* Learning-curve plots: each subject's sessions with the fitted trends, and the cohorts side by side. */
#include <math.h>

#include "results/curve_report.h"

enum { TREND_POINTS = 80 };

static const char *measure_name(const pc_learning *learning, pc_arena *arena) {
    return learning->fits ? pc_arena_printf(arena, "threshold (%s)", learning->sessions.level_name)
                          : "proportion correct";
}

/* One loose interval would flatten the rest, so bars end half the values' span beyond them. */
static void add_sessions(const pc_learning *learning, const pc_learning_curve *curve, const char *name, int colour,
                         pc_figure *figure, pc_panel *panel) {
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < curve->steps.count; i++) {
        least = fmin(least, curve->values[i]);
        most = fmax(most, curve->values[i]);
    }
    const double margin = fmax(most - least, fabs(most)) / 2;
    pc_series *points = pc_figure_series(figure, panel, PC_POINTS, name, colour, curve->count);
    for (int i = 0; points && i < curve->count; i++) {
        const percept_estimate value = learning->values[curve->first + i];
        points->x[i] = learning->steps[curve->first + i];
        points->y[i] = value.value;
        points->low[i] = value.low < least - margin ? least - margin : value.low;
        points->high[i] = value.high > most + margin ? most + margin : value.high;
        points->size[i] = curve->count > 12 ? 0.5 : 1;
    }
}

static void add_trends(const pc_learning_curve *curve, pc_figure *figure, pc_panel *panel) {
    static const char *const names[] = {"exponential", "power", "line"};
    for (int kind = 0; curve->steps.count > 2 && kind <= PC_DECAY_KINDS; kind++) {
        const pc_decay *decay = kind < PC_DECAY_KINDS ? &curve->decays[kind] : NULL;
        if (decay && decay->status == PERCEPT_FIT_NOT_IDENTIFIABLE)
            continue;
        pc_series *line = pc_figure_series(figure, panel, PC_LINE, names[kind], decay ? kind : PC_GREY, TREND_POINTS);
        const double from = curve->steps.values[0], to = curve->steps.values[curve->steps.count - 1];
        for (int i = 0; line && i < TREND_POINTS; i++) {
            const double step = line->x[i] = from + (to - from) * i / (TREND_POINTS - 1);
            line->y[i] = decay ? pc_decay_value(decay, step) : curve->line.intercept + curve->line.slope * step;
            line->dashed = !decay;
        }
    }
}

static pc_panel *add_curve(const pc_learning *learning, const pc_learning_curve *curve, const char *name,
                           pc_figure *figure) {
    pc_panel *panel =
        pc_figure_panel(figure, pc_labels_title(learning->by, curve->labels, -1, figure->arena),
                        learning->sessions.by.values[learning->by.count], measure_name(learning, figure->arena));
    if (!panel)
        return NULL;
    figure->shared_y = !learning->fits;
    panel->x.whole = true;
    add_trends(curve, figure, panel);
    add_sessions(learning, curve, name, PC_BLACK, figure, panel);
    if (!isnan(learning->plan.target))
        pc_figure_mark(figure, panel, (pc_mark){false, learning->plan.target, learning->plan.target});
    return panel;
}

static void add_panel(const void *context, int index, pc_figure *figure) {
    const pc_learning *learning = context;
    add_curve(learning, &learning->curves[index], NULL, figure);
}

static void add_transfer_panel(const void *context, int index, pc_figure *figure) {
    const pc_curve_results *results = context;
    const pc_learning *learning = &results->learning;
    const pc_transfer *item = &results->transfers.items[index];
    pc_panel *panel = add_curve(learning, item->trained, "trained", figure);
    if (!panel)
        return;
    panel->title = pc_labels_title(learning->by, item->untrained->labels, -1, figure->arena);
    add_sessions(learning, item->untrained, "untrained", PC_DECAY_KINDS, figure, panel);
}

static void add_cohorts(const pc_curve_results *results, pc_page *page, pc_arena *arena) {
    const pc_learning *learning = &results->learning;
    const pc_cohorts *cohorts = &results->cohorts;
    pc_figure figure = {arena};
    const char **names = PC_NEW(arena, const char *, cohorts->count);
    pc_panel *panel = pc_figure_panel(&figure, pc_arena_printf(arena, "The line at step %g", learning->plan.at),
                                      "cohort", measure_name(learning, arena));
    for (int i = 0; names && panel && i < cohorts->count; i++) {
        const pc_cohort *cohort = &cohorts->items[i];
        names[i] = cohort->name;
        panel->x.categories = (pc_names){names, i + 1};
        for (int slow = 0; slow <= 1; slow++) {
            pc_series *points = pc_figure_series(&figure, panel, PC_POINTS, NULL, i, cohort->count);
            for (int k = 0; points && k < cohort->count; k++) {
                points->hollow = slow;
                points->x[k] = i + 0.4 * ((k + 0.5) / cohort->count - 0.5);
                points->y[k] = (cohorts->fast[cohort->members[k]] == 0) == slow
                                   ? learning->curves[cohort->members[k]].line_at
                                   : NAN;
            }
        }
    }
    pc_page_figure(page, &figure, "cohorts", "One point for each subject; open points are the slow learners.");
}

void pc_curve_plots(const pc_curve_results *results, pc_page *page, pc_arena *arena) {
    const pc_panel_source panels = {add_panel, &results->learning, results->learning.count};
    pc_page_panels(page, panels, "learning",
                   "Each session with its interval, which is cut off if very long, and the fitted trends.", arena);
    pc_page_panels(page, (pc_panel_source){add_transfer_panel, results, results->transfers.count}, "transfer",
                   "Each untrained condition beside the trained one.", arena);
    if (results->learning.count > 1 && results->cohorts.count)
        add_cohorts(results, page, arena);
}
