/* Learning-curve plots: each subject's sessions with the fitted trends, their transfer, and the cohorts. */
#include <math.h>
#include <string.h>

#include "core/suggest.h"
#include "results/people/curve_parts.h"

enum { TREND_POINTS = 80, MOST_NAMED_STEPS = 12 };

static const char *measure_name(const pc_learning *learning, pc_arena *arena) {
    const char *level = learning->sessions.set.level_name;
    if (learning->plan.measure == PC_ACCURACY)
        return "proportion correct";
    const bool given = learning->plan.measure == PC_MEASURED && !learning->plan.of_staircases;
    return given ? level : pc_arena_printf(arena, "%s (%s)", learning->plan.follows_jnd ? "JND" : "threshold", level);
}

/* A few steps 1, 2, .. are named by their labels, if those are words and the same for everyone. */
static pc_names step_names(const pc_sessions *sessions, pc_arena *arena) {
    const char **names = PC_NEW(arena, const char *, MOST_NAMED_STEPS);
    int count = 0;
    for (int i = 0; names && i < sessions->set.count; i++) {
        const char *const *own = sessions->set.groups[i].labels + sessions->by.count;
        const double step = sessions->steps[i];
        const int columns = sessions->set.session_columns;
        const char *label = columns == 2 ? pc_arena_printf(arena, "%s, %s", own[0], own[1]) : own[0];
        if (!label || columns > 2 || pc_cell_is_number(label) || step < 1 || step > MOST_NAMED_STEPS)
            return (pc_names){0};
        const char **name = &names[(int)step - 1];
        if (*name && strcmp(*name, label) != 0)
            return (pc_names){0};
        *name = label;
        count = (int)fmax(count, step);
    }
    for (int i = 0; i < count; i++)
        names[i] = names[i] ? names[i] : "";
    return (pc_names){names, count};
}

static const char *time_name(const pc_sessions *sessions, pc_arena *arena) {
    pc_text name = {0};
    for (int i = sessions->by.count; i < sessions->set.by.count; i++)
        pc_text_item(&name, " and ", "%s", sessions->set.by.values[i]);
    pc_text_add(&name, sessions->set.session_columns > 1 ? ", in order" : "");
    return pc_text_keep(&name, arena);
}

static pc_panel *measure_panel(const pc_learning *learning, const char *title, const char *x_label, pc_figure *figure) {
    pc_panel *panel = pc_figure_panel(figure, title, x_label, measure_name(learning, figure->arena));
    if (panel) {
        panel->x.whole = true;
        panel->y.log = learning->geometric;
        panel->y.ceiling = learning->plan.measure == PC_ACCURACY;
    }
    return panel;
}

pc_panel *pc_curve_panel(const pc_learning_study *study, const char *title, pc_figure *figure) {
    const pc_sessions *sessions = &study->learning.sessions;
    pc_panel *panel = measure_panel(&study->learning, title, time_name(sessions, figure->arena), figure);
    if (panel) {
        panel->x.categories = step_names(sessions, figure->arena);
        panel->x.first_category = 1;
    }
    return panel;
}

/* One loose interval or wild curve would flatten the rest, so they end half the values' span beyond those. */
static pc_interval drawn_range(const pc_learning *learning, const pc_learning_curve *curve) {
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < curve->steps.count; i++) {
        least = fmin(least, curve->values[i]);
        most = fmax(most, curve->values[i]);
    }
    const double margin = fmax(most - least, fabs(most)) / 2;
    return (pc_interval){.low = learning->geometric ? least / 2 : least - margin, .high = most + margin};
}

/* `times` replaces the steps, unless it is NULL. */
static pc_series *add_sessions(const pc_learning *learning, const pc_learning_curve *curve, const double *times,
                               int colour, pc_figure *figure, pc_panel *panel) {
    const pc_interval range = drawn_range(learning, curve);
    pc_series *points = pc_figure_series(figure, panel, PC_POINTS, NULL, colour, curve->count);
    for (int i = 0; points && i < curve->count; i++) {
        const percept_estimate value = learning->values[curve->first + i];
        points->x[i] = times ? times[i] + 1 : learning->sessions.steps[curve->first + i];
        points->y[i] = value.value;
        points->low[i] = value.low < range.low ? range.low : value.low;
        points->high[i] = value.high > range.high ? range.high : value.high;
        points->size[i] = curve->count > 12 ? 0.5 : 1;
    }
    return points;
}

/* With untrained conditions beside them, which take the colours, the trends are black and grey. */
static void add_trends(const pc_learning_curve *curve, bool plain, pc_figure *figure, pc_panel *panel) {
    for (int kind = 0; curve->steps.count > 2 && kind <= PC_DECAY_KINDS; kind++) {
        const pc_decay *decay = kind < PC_DECAY_KINDS ? &curve->decays[kind] : NULL;
        if (decay && decay->status == PERCEPT_FIT_NOT_IDENTIFIABLE)
            continue;
        const int colour = !decay ? PC_GREY : !plain ? kind : kind == PC_POWER ? PC_GREY : PC_BLACK;
        pc_series *line =
            pc_figure_series(figure, panel, PC_LINE, decay ? pc_decay_name(kind) : "line", colour, TREND_POINTS);
        const double from = curve->steps.values[0], to = curve->steps.values[curve->steps.count - 1];
        for (int i = 0; line && i < TREND_POINTS; i++) {
            const double step = line->x[i] = from + (to - from) * i / (TREND_POINTS - 1);
            const double value = decay ? pc_decay_value(decay, step) : curve->line.intercept + curve->line.slope * step;
            line->y[i] = panel->y.log && value <= 0 ? NAN : value;
            line->dashed = !decay;
        }
    }
}

/* The curves that get panels: all but those that are drawn beside a trained one. */
typedef struct {
    const pc_learning_study *study;
    const pc_learning_curve **curves;
    const char **conditions; /* the labels of the untrained conditions, whose places are their colours */
    int condition_count;
} panel_list;

static int colour_of(const panel_list *list, const pc_transfer *item) {
    const char *label = item->untrained->labels[list->study->transfers.column];
    return 1 + pc_names_find((pc_names){list->conditions, list->condition_count}, label);
}

static const char *condition_of(const pc_learning_study *study, const pc_learning_curve *curve, pc_arena *arena) {
    return pc_labels_title(study->learning.sessions.by, curve->labels, ~(1u << study->transfers.column), arena);
}

static void add_panel(const void *context, int index, pc_figure *figure) {
    const panel_list *list = context;
    const pc_learning_study *study = list->study;
    const pc_learning *learning = &study->learning;
    const pc_transfers *transfers = &study->transfers;
    const pc_learning_curve *curve = list->curves[index];
    const bool leads = transfers->trained && pc_is_trained(transfers, curve->labels);
    const char *title =
        pc_labels_title(learning->sessions.by, curve->labels, leads ? 1u << transfers->column : 0, figure->arena);
    pc_panel *panel = pc_curve_panel(study, title, figure);
    if (!panel)
        return;
    figure->shared_y = learning->plan.measure == PC_ACCURACY;
    add_trends(curve, transfers->trained, figure, panel);
    pc_series *points = add_sessions(learning, curve, NULL, leads ? 0 : PC_BLACK, figure, panel);
    if (points && leads)
        points->label = condition_of(study, curve, figure->arena);
    for (const pc_transfer *item = transfers->items; item < transfers->items + transfers->count; item++)
        if (item->trained == curve &&
            (points = add_sessions(learning, item->untrained, NULL, colour_of(list, item), figure, panel))) {
            const double span =
                learning->sessions.steps[curve->first + curve->count - 1] - learning->sessions.steps[curve->first];
            points->label = condition_of(study, item->untrained, figure->arena);
            for (int i = 0; i < points->count; i++)
                points->x[i] += 0.03 * span * fmin(4, points->colour);
        }
    if (!isnan(learning->plan.target))
        pc_figure_mark(figure, panel, (pc_mark){.from = learning->plan.target, .to = learning->plan.target});
}

/* In a signed task the fit follows the distance from the midpoint. */
static double as_sessions_have_it(const pc_learning *learning, const pc_trial_fit *fit, double threshold) {
    if (isnan(fit->midpoint))
        return threshold;
    return learning->plan.follows_jnd ? fit->jnd_ratio * threshold : fit->midpoint + fit->side * threshold;
}

static void add_trial_panel(const void *context, int index, pc_figure *figure) {
    const pc_learning_study *study = context;
    const pc_learning *learning = &study->learning;
    const pc_trial_curve *item = &study->trial_curves.items[index];
    const char *title = pc_labels_title(learning->sessions.by, item->curve->labels, 0, figure->arena);
    pc_panel *panel = measure_panel(learning, title, "trial", figure);
    const pc_interval range = drawn_range(learning, item->curve);
    for (const pc_trial_fit *fit = item->fits; fit < item->fits + PC_DECAY_KINDS; fit++) {
        pc_series *line = pc_figure_series(figure, panel, PC_LINE, pc_decay_name(fit->kind), fit->kind, TREND_POINTS);
        for (int i = 0; line && i < TREND_POINTS; i++) {
            const double time = item->duration * pow((double)i / (TREND_POINTS - 1), 2); /* closer where it is steep */
            line->x[i] = time + 1;
            const double threshold = as_sessions_have_it(learning, fit, pc_trial_fit_threshold(fit, time));
            const bool wild =
                item->curve->steps.count && (threshold < range.low || threshold > range.high + fabs(range.high));
            line->y[i] = wild ? NAN : threshold;
        }
    }
    add_sessions(learning, item->curve, item->session_times, PC_BLACK, figure, panel);
}

static void add_transfer(const pc_learning_study *study, pc_page *page, pc_arena *arena) {
    pc_figure figure = {.arena = arena, .panel_width = 280, .panel_height = 250};
    pc_panel *panel = pc_figure_panel(&figure, "Transfer", "trained improvement (%)", "untrained improvement (%)");
    pc_series *equal = pc_figure_series(&figure, panel, PC_LINE, "complete transfer", PC_GREY, 2);
    if (!equal)
        return;
    double least = 0, most = 0;
    for (int i = 0; i < study->group.count; i++) {
        const pc_group_condition *condition = &study->group.conditions[i];
        const char *name = pc_condition_name(study, condition, arena);
        pc_series *points =
            condition->trained ? NULL : pc_figure_series(&figure, panel, PC_POINTS, name, i, condition->count);
        for (int k = 0; points && k < points->count; k++) {
            points->x[k] = condition->people[k].trained_improvement;
            points->y[k] = condition->people[k].improvement;
            least = fmin(least, points->x[k]);
            most = fmax(most, points->x[k]);
        }
    }
    equal->dashed = true;
    equal->x[0] = equal->y[0] = least;
    equal->x[1] = equal->y[1] = most;
    pc_figure_mark(&figure, panel, (pc_mark){.from = 0, .to = 0, .label = "none"});
    pc_page_figure(page, &figure, "transfer", "One point for each subject and untrained condition.");
}

static void add_cohorts(const pc_learning_study *study, pc_page *page, pc_arena *arena) {
    const pc_learning *learning = &study->learning;
    const pc_cohorts *cohorts = &study->cohorts;
    pc_figure figure = {.arena = arena};
    const char **names = PC_NEW(arena, const char *, cohorts->count);
    pc_panel *panel = pc_figure_panel(&figure, pc_arena_printf(arena, "The line at step %g", learning->plan.at),
                                      "cohort", measure_name(learning, arena));
    for (int i = 0; names && panel && i < cohorts->count; i++) {
        const pc_cohort *cohort = &cohorts->items[i];
        names[i] = cohort->name;
        panel->x.categories = (pc_names){names, i + 1};
        for (int slow = 0; slow <= 1; slow++) {
            pc_series *points = pc_figure_series(&figure, panel, PC_POINTS,
                                                 isnan(cohort->mixture.boundary) ? NULL
                                                 : slow                          ? "slow"
                                                                                 : "fast",
                                                 i, cohort->count);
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

void pc_curve_plots(const pc_learning_study *study, pc_page *page, pc_arena *arena) {
    const pc_learning *learning = &study->learning;
    const pc_transfers *transfers = &study->transfers;
    panel_list list = {.study = study,
                       .curves = PC_NEW(arena, const pc_learning_curve *, learning->count),
                       .conditions = PC_NEW(arena, const char *, transfers->count)};
    bool *beside = PC_NEW(arena, bool, learning->count);
    if (arena->failed) {
        page->html.failed = true;
        return;
    }
    for (const pc_transfer *item = transfers->items; item < transfers->items + transfers->count; item++) {
        beside[item->untrained - learning->curves] = true;
        if (colour_of(&list, item) == 0)
            list.conditions[list.condition_count++] = item->untrained->labels[transfers->column];
    }
    pc_panel_source panels = {.add = add_panel, .context = &list};
    for (int i = 0; i < learning->count; i++)
        if (!beside[i])
            list.curves[panels.count++] = &learning->curves[i];
    pc_page_panels(page, panels, "learning",
                   "Each session with its interval, which is cut off if very long, and the fitted trends.", arena);
    panels = (pc_panel_source){.add = add_trial_panel, .context = study, .count = study->trial_curves.count};
    pc_page_panels(
        page, panels, "trial-by-trial",
        "The lines are fitted to single trials. The points, for comparison, are each session's own threshold.", arena);
    if (transfers->count)
        add_transfer(study, page, arena);
    if (learning->count > 1 && study->cohorts.count)
        add_cohorts(study, page, arena);
}
