/* Whether a higher value is a better one. A threshold's is, if more of the level makes the task harder. */
#include <math.h>
#include <string.h>

#include "analysis/curves/learning_curve.h"
#include "core/suggest.h"

/* How far a session's curve beats a flat line in log-likelihood: positive if it rises, and negative if it falls. */
static double evidence_of_rise(const pc_learning *learning, int session) {
    const percept_fit *fit = &learning->fits.items[session];
    const percept_block all = pc_group_total(&learning->sessions.set.groups[session]);
    const double yes = all.yes, no = all.total - all.yes;
    const double flat = (yes ? yes * log(yes / all.total) : 0) + (no ? no * log(no / all.total) : 0);
    if (isnan(fit->threshold.value) || isnan(fit->beta))
        return 0;
    return copysign(fmax(1e-6, fit->log_likelihood - flat), fit->beta);
}

static double evidence_over(const pc_learning *learning, int first, int count) {
    double sum = 0;
    for (int i = first; i < first + count; i++)
        sum += evidence_of_rise(learning, i);
    return sum;
}

/* A curve whose own sessions leave its direction in doubt takes that of the whole study. */
static void follow_fits(pc_learning *learning, pc_text *notes) {
    const double enough = 3, overall = evidence_over(learning, 0, learning->sessions.set.count);
    const percept_fit_settings *settings = &learning->plan.fit.settings;
    const bool other_side = settings->guess == PERCEPT_EQUAL && settings->criterion >= 0 && settings->criterion < 0.5;
    int contrary = 0;
    for (pc_learning_curve *curve = learning->curves; curve < learning->curves + learning->count; curve++) {
        const double own = evidence_over(learning, curve->first, curve->count);
        const bool falls = settings->direction == PERCEPT_FALLING || (fabs(own) >= enough ? own : overall) < 0;
        curve->higher_is_better = falls != other_side;
        for (int i = curve->first; i < curve->first + curve->count; i++)
            contrary += evidence_of_rise(learning, i) * (falls ? -1 : 1) < 0;
    }
    if (contrary)
        pc_text_printf(notes,
                       "\nin %d of %d sessions the psychometric curve runs the other way from the rest; --direction "
                       "holds all to one",
                       contrary, learning->sessions.set.count);
}

static bool names_a_score(const char *column) {
    static const char scores[] =
        "accura*|acc|correct|pc|pcorrect|hit|hits|score*|performance|dprime|prime|sensitivity|cs|logcs|speed";
    const bool is_d_prime = strstr(column, "d'") || strstr(column, "d′") || !strcmp(column, "d");
    return (is_d_prime || pc_has_word(column, scores)) && !pc_has_word(column, "thresh*|jnd|rt|time|error*");
}

void pc_learning_find_directions(pc_learning *learning, pc_text *notes) {
    const pc_learning_plan *plan = &learning->plan;
    bool higher = plan->better == PC_HIGHER_BETTER;
    if (plan->better == PC_BETTER_AS_SHOWN)
        higher = plan->measure == PC_ACCURACY ||
                 (plan->measure == PC_MEASURED && names_a_score(learning->sessions.set.level_name));
    for (int i = 0; i < learning->count; i++)
        learning->curves[i].higher_is_better = higher;
    for (int i = 0; plan->of_staircases && plan->better == PC_BETTER_AS_SHOWN && i < learning->count; i++)
        learning->curves[i].higher_is_better = learning->sessions.set.groups[learning->curves[i].first].blocks->yes;
    if (plan->measure == PC_FITTED && plan->better == PC_BETTER_AS_SHOWN && !plan->follows_jnd)
        follow_fits(learning, notes);
    for (int i = 0; i < learning->count; i++)
        learning->higher_better_count += learning->curves[i].higher_is_better;
}
