/* The figure of a study's group: its mean learning curves, and its improvement in each condition. */
#include <math.h>

#include "results/people/curve_parts.h"

enum { MOST_CONDITIONS = 16, MOST_JOINED = 40 };

/* Conditions that were measured at the same step stand a little apart. */
static double dodge(const pc_group_learning *group, int index) {
    double first = INFINITY, last = -INFINITY, gap = INFINITY;
    for (const pc_group_condition *c = group->conditions; c < group->conditions + group->count; c++)
        for (int i = 0; i < c->step_count; i++) {
            first = fmin(first, c->steps[i].step);
            last = fmax(last, c->steps[i].step);
            gap = i ? fmin(gap, c->steps[i].step - c->steps[i - 1].step) : gap;
        }
    const int place = index % 2 ? (index + 1) / 2 : -index / 2;
    return isinf(gap) ? 0 : place * fmin(0.025 * (last - first), 0.6 * gap / group->count);
}

/* Many steps get a band, and few get bars. A dashed line crosses sessions in which the condition was not trained. */
static void add_mean_curve(const pc_learning_study *study, int index, pc_figure *figure, pc_panel *panel) {
    enum { MOST_BARS = 20 };
    const pc_group_condition *condition = &study->group.conditions[index];
    const bool banded = condition->step_count > MOST_BARS;
    const char *name = study->group.count > 1 ? pc_condition_name(study, condition, figure->arena) : NULL;
    pc_series *line =
        pc_figure_series(figure, panel, banded ? PC_LINE : PC_LINE_POINTS, name, index, condition->step_count);
    pc_series *errors = banded ? line : pc_figure_series(figure, panel, PC_POINTS, NULL, index, condition->step_count);
    if (!line || !errors)
        return;
    const double shift = banded ? 0 : dodge(&study->group, index);
    line->dashed = !condition->trained;
    for (int i = 0; i < condition->step_count; i++) {
        const pc_group_step *step = &condition->steps[i];
        line->x[i] = errors->x[i] = step->step + shift;
        line->y[i] = errors->y[i] = step->average.mean.value;
        errors->low[i] = step->average.minus_se;
        errors->high[i] = step->average.plus_se;
    }
}

static const pc_person_change *find_person(const pc_group_condition *condition, int person) {
    for (int i = 0; i < condition->count; i++)
        if (condition->people[i].person == person)
            return &condition->people[i];
    return NULL;
}

static double place_of(const pc_group_learning *group, int condition, int person) {
    const double golden = 0.618034, scatter = fmod(person * golden, 1) - 0.5;
    return condition - 0.08 + (group->count > 1 ? 0.16 : 0.1) * scatter;
}

static void join_people(const pc_group_learning *group, pc_figure *figure, pc_panel *panel) {
    for (int person = 0; group->people <= MOST_JOINED && person < group->people; person++) {
        pc_series *line = pc_figure_series(figure, panel, PC_LINE, NULL, PC_GREY, group->count);
        for (int i = 0; line && i < group->count; i++) {
            const pc_person_change *change = find_person(&group->conditions[i], person);
            line->faint = true;
            line->x[i] = place_of(group, i, person);
            line->y[i] = change ? change->improvement : NAN;
        }
    }
}

static void add_improvements(const pc_group_learning *group, int index, pc_figure *figure, pc_panel *panel) {
    const pc_group_condition *condition = &group->conditions[index];
    pc_series *people = pc_figure_series(figure, panel, PC_POINTS, NULL, index, condition->count);
    pc_series *mean = pc_figure_series(figure, panel, PC_POINTS, NULL, index, 1);
    if (!people || !mean)
        return;
    people->hollow = true;
    for (int i = 0; i < condition->count; i++) {
        people->x[i] = place_of(group, index, condition->people[i].person);
        people->y[i] = condition->people[i].improvement;
        people->size[i] = condition->count > MOST_JOINED ? 0.3 : 0.6;
    }
    mean->x[0] = index + 0.16;
    mean->y[0] = condition->improvement.mean.value;
    mean->low[0] = condition->improvement.minus_se;
    mean->high[0] = condition->improvement.plus_se;
    mean->size[0] = 1.8;
}

void pc_group_plot(const pc_learning_study *study, pc_page *page, pc_arena *arena) {
    pc_group_learning group = study->group;
    group.count = group.count < MOST_CONDITIONS ? group.count : MOST_CONDITIONS;
    pc_figure figure = {.arena = arena, .panel_width = 250, .panel_height = 215};
    pc_panel *curves = pc_curve_panel(study, "Learning curve", &figure);
    pc_panel *gains = pc_figure_panel(&figure, "Improvement", "", "improvement (%)");
    const char **names = PC_NEW(arena, const char *, group.count);
    if (curves && gains && names) {
        gains->x.categories = (pc_names){names, group.count};
        pc_figure_mark(&figure, gains, (pc_mark){.from = 0, .to = 0});
        join_people(&group, &figure, gains);
        for (int i = 0; i < group.count; i++) {
            names[i] = pc_condition_name(study, &group.conditions[i], arena);
            add_mean_curve(study, i, &figure, curves);
            add_improvements(&group, i, &figure, gains);
        }
    }
    pc_page_figure(page, &figure, "group",
                   pc_arena_printf(arena,
                                   "%d people. Left: %s means, with one standard error each way. Right: each person's "
                                   "improvement, and the mean with its standard error.%s",
                                   group.people, pc_mean_name(study->learning.geometric),
                                   group.count < study->group.count ? " Further conditions are in the tables." : ""));
}
