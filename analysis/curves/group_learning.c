#include "analysis/curves/group_learning.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/trials/groups.h"
#include "core/suggest.h"

typedef struct {
    const pc_group_plan *plan;
    const pc_learning *learning;
    pc_arena *arena;
    pc_trial_set curves;             /* a group without blocks for each curve */
    const int *person_of;            /* by curve */
    const pc_transfer **transfer_of; /* by curve; NULL unless it is an untrained one beside a trained one */
} study;

/* A column is taken for the people by its name, or else for having the most values. */
static unsigned guess_person_column(const study *s) {
    static const char people[] = "subject|subj|sub|sbj|participant|observer|person|patient|id|animal|mouse|rat|monkey";
    static const char conditions[] =
        "condition|cond|location|loc|position|orientation|ori|task|eye|group|stimulus|test";
    const pc_transfers *transfers = s->plan->transfers;
    unsigned best = 0;
    int most = 0;
    for (int column = 0; column < s->curves.by.count; column++) {
        const char *name = s->curves.by.values[column];
        const bool taken = column == s->plan->cohort_column || (transfers->trained && column == transfers->column);
        if (taken || pc_has_word(name, conditions))
            continue;
        const int values = pc_sibling_sets_of(&s->curves, ~(1u << column), s->arena).count;
        const int score = values + (pc_has_word(name, people) ? PC_MAX_TRIAL_GROUPS : 0);
        best = score > most ? 1u << column : best;
        most = score > most ? score : most;
    }
    return best;
}

static pc_person_change change_of(const study *s, int index) {
    const pc_learning_curve *curve = &s->learning->curves[index];
    const percept_estimate *values = &s->learning->values[curve->first];
    const pc_transfer *transfer = s->transfer_of[index];
    return (pc_person_change){.person = s->person_of[index],
                              .curve = curve,
                              .before = transfer ? transfer->before : values[0].value,
                              .after = transfer ? transfer->after : values[curve->count - 1].value,
                              .improvement = transfer ? transfer->improvement : curve->improvement,
                              .trained_improvement = transfer ? transfer->trained->improvement : NAN};
}

static int by_person(const void *first, const void *second) {
    return ((const pc_person_change *)first)->person - ((const pc_person_change *)second)->person;
}

static bool spans_alike(const study *s, const pc_learning_curve *a, const pc_learning_curve *b) {
    const double *of_a = s->learning->sessions.steps + a->first, *of_b = s->learning->sessions.steps + b->first;
    return of_a[0] == of_b[0] && of_a[a->count - 1] == of_b[b->count - 1];
}

/* Boyer and Moore's vote finds the span that more than half have, if there is one. */
static int count_unlike(const study *s, const pc_group_condition *condition) {
    const pc_person_change *usual = condition->people;
    for (int i = 0, lead = 0; i < condition->count; i++) {
        usual = lead ? usual : &condition->people[i];
        lead += spans_alike(s, usual->curve, condition->people[i].curve) ? 1 : -1;
    }
    int unlike = 0;
    for (int i = 0; i < condition->count; i++)
        unlike += !spans_alike(s, usual->curve, condition->people[i].curve);
    return unlike;
}

static void average_changes(const study *s, pc_siblings curves, pc_group_condition *condition) {
    double *befores = PC_NEW(s->arena, double, curves.count), *afters = PC_NEW(s->arena, double, curves.count);
    double *improvements = PC_NEW(s->arena, double, curves.count);
    condition->people = PC_NEW(s->arena, pc_person_change, curves.count);
    condition->measured = PC_NEW(s->arena, pc_person_change, curves.count);
    if (s->arena->failed)
        return;
    for (int i = 0; i < curves.count; i++) {
        const pc_person_change change = change_of(s, curves.members[i]);
        const bool starts_from_zero = change.before == 0 && isfinite(change.after) && change.curve->count > 1;
        if (isnan(change.improvement) && !starts_from_zero)
            continue;
        befores[condition->measured_count] = change.before;
        afters[condition->measured_count] = change.after;
        condition->measured[condition->measured_count++] = change;
        if (starts_from_zero)
            continue;
        improvements[condition->count] = change.improvement;
        condition->people[condition->count++] = change;
        condition->doubtful += change.curve->doubtful > 0;
    }
    qsort(condition->people, condition->count, sizeof *condition->people, by_person);
    const int count = condition->measured_count;
    const double confidence = s->learning->plan.fit.settings.confidence;
    condition->lacking = curves.count - count;
    condition->unlike = count_unlike(s, condition);
    condition->before = pc_average_of((pc_reals){befores, count}, s->learning->geometric, confidence).mean.value;
    condition->after = pc_average_of((pc_reals){afters, count}, s->learning->geometric, confidence).mean.value;
    condition->improvement = pc_average_of((pc_reals){improvements, condition->count}, false, confidence);
}

typedef struct {
    double step;
    int session;
} placed_session;

static int by_step(const void *first, const void *second) {
    const placed_session *a = first, *b = second;
    return a->step != b->step ? (a->step > b->step) - (a->step < b->step) : a->session - b->session;
}

static void average_steps(const study *s, pc_siblings curves, pc_group_condition *condition) {
    const pc_learning *learning = s->learning;
    const pc_trial_set *set = &learning->sessions.set;
    int count = 0;
    for (int i = 0; i < curves.count; i++)
        count += learning->curves[curves.members[i]].count;
    placed_session *sessions = PC_NEW(s->arena, placed_session, count), *end = sessions;
    double *values = PC_NEW(s->arena, double, curves.count);
    condition->steps = PC_NEW(s->arena, pc_group_step, count);
    if (s->arena->failed)
        return;
    for (int i = 0; i < curves.count; i++) {
        const pc_learning_curve *curve = &learning->curves[curves.members[i]];
        for (int k = curve->first; k < curve->first + curve->count; k++)
            *end++ = (placed_session){.step = learning->sessions.steps[k], .session = k};
    }
    qsort(sessions, count, sizeof *sessions, by_step);
    for (const placed_session *at = sessions; at < end;) {
        const int skipped = learning->sessions.by.count;
        pc_group_step step = {.step = at->step, .labels = set->groups[at->session].labels + skipped};
        int people = 0;
        for (; at < end && at->step == step.step; at++) {
            values[people++] = learning->values[at->session].value;
            if (step.labels &&
                !pc_labels_match(step.labels, set->groups[at->session].labels + skipped, set->session_columns, -1))
                step.labels = NULL;
        }
        step.average =
            pc_average_of((pc_reals){values, people}, learning->geometric, learning->plan.fit.settings.confidence);
        condition->steps[condition->step_count++] = step;
    }
}

/* The ratio of the sums of a draw of people, or of them all without a stream. NaN unless the trained sum is a gain. */
static double ratio_of_means(const pc_person_change *people, int count, pc_rng *rng) {
    double untrained = 0, trained = 0;
    for (int i = 0; i < count; i++) {
        const pc_person_change *drawn = &people[rng ? (int)pc_rng_below(rng, count) : i];
        untrained += drawn->improvement;
        trained += drawn->trained_improvement;
    }
    return trained > 0 ? untrained / trained : NAN;
}

static void bootstrap_transfer(const study *s, const pc_person_change *people, int count,
                               pc_group_condition *condition) {
    const percept_fit_settings *settings = &s->learning->plan.fit.settings;
    const double tail = (1 - settings->confidence) / 2;
    double *ratios = PC_NEW(s->arena, double, settings->resamples);
    pc_rng rng = pc_rng_stream(settings->seed, 0, 0, "transfer index");
    int defined = 0;
    for (int i = 0; ratios && i < settings->resamples; i++) {
        ratios[defined] = ratio_of_means(people, count, &rng);
        defined += !isnan(ratios[defined]);
    }
    if (defined <= (1 - tail) * settings->resamples) {
        condition->transfer_note = "the trained improvement is too uncertain to give the index limits";
        return;
    }
    condition->transfer.low = pc_quantile((pc_reals){ratios, defined}, tail, s->arena);
    condition->transfer.high = pc_quantile((pc_reals){ratios, defined}, 1 - tail, s->arena);
}

static void measure_transfer(const study *s, pc_group_condition *condition) {
    enum { FEWEST_TO_RESAMPLE = 3 };
    const bool has_gain = condition->trained && condition->improvement.mean.value > 0;
    condition->transfer = (percept_estimate){s->plan->transfers->trained && has_gain ? 1 : NAN, NAN, NAN};
    pc_person_change *paired = PC_NEW(s->arena, pc_person_change, condition->count);
    int count = 0;
    for (int i = 0; paired && i < condition->count; i++)
        if (!isnan(condition->people[i].trained_improvement))
            paired[count++] = condition->people[i];
    if (count == 0)
        return;
    condition->transfer.value = ratio_of_means(paired, count, NULL);
    if (isnan(condition->transfer.value))
        condition->transfer_note = "the trained condition did not improve, so there is no index";
    else if (count >= FEWEST_TO_RESAMPLE)
        bootstrap_transfer(s, paired, count, condition);
}

static const char *const *labels_of(const study *s, pc_siblings curves) {
    return s->learning->curves[curves.members[0]].labels;
}

static void add_condition(const study *s, pc_siblings curves, pc_group_learning *group) {
    pc_group_condition *condition = &group->conditions[group->count++];
    const char *const *labels = labels_of(s, curves);
    *condition = (pc_group_condition){
        .labels = labels, .trained = pc_is_trained(s->plan->transfers, labels), .transfer_note = ""};
    average_changes(s, curves, condition);
    average_steps(s, curves, condition);
    measure_transfer(s, condition);
}

/* Those that differ only in the column of the trained condition stand together, with that one first. */
static void add_conditions(const study *s, pc_sibling_sets conditions, pc_group_learning *group) {
    const pc_transfers *transfers = s->plan->transfers;
    const unsigned trained_column = transfers->trained ? 1u << transfers->column : 0;
    const pc_sibling_sets sets = pc_sibling_sets_of(&s->curves, group->person_columns | trained_column, s->arena);
    for (int set = 0; set < sets.count; set++)
        for (int trained = 1; trained >= 0; trained--)
            for (const pc_siblings *curves = conditions.items; curves < conditions.items + conditions.count; curves++)
                if (sets.of_group[curves->members[0]] == set &&
                    pc_is_trained(transfers, labels_of(s, *curves)) == trained)
                    add_condition(s, *curves, group);
}

static bool index_curves(study *s) {
    const pc_learning *learning = s->learning;
    const pc_transfers *transfers = s->plan->transfers;
    s->curves = (pc_trial_set){.by = learning->sessions.by,
                               .groups = PC_NEW(s->arena, pc_trial_group, learning->count),
                               .count = learning->count};
    s->transfer_of = PC_NEW(s->arena, const pc_transfer *, learning->count);
    if (!s->curves.groups || !s->transfer_of)
        return false;
    for (int i = 0; i < learning->count; i++)
        s->curves.groups[i].labels = (const char **)learning->curves[i].labels;
    for (const pc_transfer *item = transfers->items; item < transfers->items + transfers->count; item++)
        s->transfer_of[item->untrained - learning->curves] = item;
    return true;
}

static const char *describe_guess(const study *s, unsigned person_column) {
    int column = 0;
    while (person_column >> column != 1)
        column++;
    return pc_arena_printf(s->arena, "\nthe group's people are told apart by '%.80s'; --subject names another column",
                           s->curves.by.values[column]);
}

percept_status pc_group_learning_measure(const pc_group_plan *plan, const pc_learning *learning, pc_arena *arena,
                                         pc_group_learning *group, percept_error *err) {
    study s = {.plan = plan, .learning = learning, .arena = arena};
    if (!index_curves(&s))
        return pc_no_memory(err);
    *group = (pc_group_learning){
        .person_columns = plan->person_columns ? plan->person_columns : guess_person_column(&s), .notes = ""};
    const unsigned cohort = plan->cohort_column < 0 ? 0 : 1u << plan->cohort_column;
    const pc_sibling_sets people = pc_sibling_sets_of(&s.curves, ~(group->person_columns | cohort), arena);
    const pc_sibling_sets conditions = pc_sibling_sets_of(&s.curves, group->person_columns, arena);
    s.person_of = people.of_group;
    group->people = people.count;
    group->is_group = conditions.count < learning->count;
    if (conditions.count > PC_MOST_CONDITIONS) {
        group->notes = group->is_group
                           ? "\nthere are too many conditions to take means over people; choose some with --where"
                           : "";
        group->is_group = false;
    } else if ((group->conditions = PC_NEW(arena, pc_group_condition, conditions.count))) {
        add_conditions(&s, conditions, group);
    }
    if (group->is_group && !plan->person_columns)
        group->notes = describe_guess(&s, group->person_columns);
    if (group->is_group && !arena->failed)
        pc_group_learning_test(plan, learning, arena, group);
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}
