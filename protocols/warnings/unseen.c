/* Finding conditions that the learner's inputs do not show well enough to learn. Each is judged at the easiest level
 * that the group uses. */
#include <cblas.h>

#include <math.h>
#include <string.h>

#include "core/lanes.h"
#include "core/memo.h"
#include "protocols/warnings/warnings.h"

enum { MOST_EXAMPLES = 256, TRIALS = 512, MOST_VALUES = 1 << 21, MOST_IMAGES = 32 };

/* Some noiseless stimuli of one condition and level. */
typedef struct {
    const pc_inputs *inputs;
    const pc_item *items[MOST_EXAMPLES];
    int count, of_label[PC_MAX_CLASSES], labels;
    bool held_out; /* tests show other stimuli than training does */
    float *rows;   /* of the items, as the learner gets them */
    float *sums;   /* of those, by label */
    pc_arena *work;
} examples;

static void ease_levels(const pc_source *source, pc_item_set items, double *easiest) {
    for (const pc_member_items *member = items.members; member < items.members + items.count; member++) {
        const pc_item *item = pc_member_easiest(member, source);
        double *level = &easiest[item->condition];
        *level = source->conditions[item->condition].higher_is_harder ? fmin(*level, item->level)
                                                                      : fmax(*level, item->level);
    }
}

/* By the source's condition; NaN for one in which no answer is ever asked for. */
static void find_easiest_levels(const pc_plan *plan, double easiest[PC_MAX_CONDITIONS]) {
    const pc_source *source = &plan->inputs->source;
    for (int c = 0; c < PC_MAX_CONDITIONS; c++)
        easiest[c] = NAN;
    for (int i = 0; i < plan->design->phase_names.count; i++) {
        const pc_phase_settings *s = &plan->design->phases[i].settings;
        for (int h = 0; s->sessions && !s->passive && h < plan->phases[i].active.condition_count; h++)
            ease_levels(source, plan->phases[i].active.item_sets[h], easiest);
    }
    for (int i = 0; i < plan->measurement_count; i++)
        ease_levels(source, plan->measurements[i].items, easiest);
}

static void add_examples(examples *e, int condition, double level) {
    const pc_source *source = &e->inputs->source;
    const double room = fmin(MOST_EXAMPLES, (double)MOST_VALUES / e->inputs->size);
    const int most_each = (int)fmax(2, room / source->classes);
    for (const pc_item *item = source->items; item < source->items + source->item_count; item++) {
        if (item->condition != condition || item->level != level || e->of_label[item->label] == most_each)
            continue;
        e->labels += e->of_label[item->label]++ == 0;
        e->held_out |= item->training_weight == 0;
        e->items[e->count++] = item;
    }
}

/* Where parameters are drawn at random, each item stands for several draws. */
static void choose_examples(examples *e, int condition, double level) {
    const pc_source_condition *shown = &e->inputs->source.conditions[condition];
    const int draws = shown->each_image.count || shown->each_trial.count ? MOST_IMAGES : 1;
    for (int draw = 0; draw < draws; draw++)
        add_examples(e, condition, level);
}

/* Of two intervals, it is the second whose class is the item's label. */
static percept_status render_example(const examples *e, int index, float *image, percept_error *err) {
    const pc_source *source = &e->inputs->source;
    pc_rng rng = pc_rng_stream(0, 0, index, "examples");
    pc_frame frames[PC_MAX_INTERVALS];
    const int intervals = pc_source_frames(source, e->items[index], e->items[index]->level, &rng, frames);
    return pc_frame_render(source, &frames[intervals - 1], image, err);
}

static percept_status load_inputs(examples *e, percept_error *err) {
    const pc_inputs *inputs = e->inputs;
    float *image = PC_NEW(e->work, float, pc_shape_size(inputs->source.shape)),
          *scratch = pc_stage_scratch(&inputs->stage, e->work);
    e->rows = PC_NEW(e->work, float, e->count * inputs->size);
    e->sums = PC_NEW(e->work, float, inputs->source.classes * inputs->size);
    if (e->work->failed)
        return pc_no_memory(err);
    for (int i = 0; i < e->count; i++) {
        float *input = e->rows + i * inputs->size;
        if (e->items[i]->pattern != PC_UNLISTED)
            memcpy(input, inputs->clean + e->items[i]->pattern * inputs->size, inputs->size * sizeof *input);
        else if (render_example(e, i, image, err))
            return pc_failed(err);
        else
            pc_stage_apply(&inputs->stage, image, inputs->source.conditions[e->items[i]->condition].cue, scratch,
                           input);
        if (pc_stage_normalises(&inputs->stage))
            pc_normalise(input, inputs->size);
        cblas_saxpy((int)inputs->size, 1, input, 1, e->sums + e->items[i]->label * inputs->size, 1);
    }
    return PERCEPT_OK;
}

/* Noise moves a stage that is not linear in one direction, which would put every trial nearest to the same example. */
static percept_status move_into_noise(examples *e, pc_presenter *presenter, int intervals, percept_error *err) {
    enum { DRAWS = 64 };
    const int size = (int)e->inputs->size;
    float *shift = PC_NEW(e->work, float, size);
    if (!shift)
        return pc_no_memory(err);
    pc_draws draws = {.rng = pc_rng_stream(0, 0, 0, "shift"), .arena = e->work};
    for (int i = 0; i < DRAWS; i++) {
        const pc_trial trial = pc_trial_of(e->items[i % e->count], 0);
        pc_batch batch;
        if (pc_present(presenter, &trial, 1, false, &draws, &batch, err))
            return pc_failed(err);
        cblas_saxpy(size, 1.0f / DRAWS, batch.rows[intervals - 1], 1, shift, 1);
        cblas_saxpy(size, -1.0f / DRAWS, e->rows + i % e->count * size, 1, shift, 1);
    }
    for (int i = 0; i < e->count; i++) {
        cblas_saxpy(size, 1, shift, 1, e->rows + i * size, 1);
        cblas_saxpy(size, 1, shift, 1, e->sums + e->items[i]->label * size, 1);
    }
    return PERCEPT_OK;
}

static double squared_distance(const float *a, const float *b, size_t size) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < size; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum;
}

/* The label of the nearest example, other than `except`. */
static int nearest_example(const examples *e, const float *input, int except) {
    int best = -1;
    double least = INFINITY;
    for (int i = 0; i < e->count; i++) {
        const double distance = squared_distance(input, e->rows + i * e->inputs->size, e->inputs->size);
        if (i != except && distance < least) {
            least = distance;
            best = e->items[i]->label;
        }
    }
    return best;
}

/* The label whose examples, other than `except`, have the nearest mean. */
static int nearest_mean(const examples *e, const float *input, int except, float *mean) {
    const size_t size = e->inputs->size;
    int best = -1;
    double least = INFINITY;
    for (int label = 0; label < e->inputs->source.classes; label++) {
        const bool lacks_one = except >= 0 && e->items[except]->label == label;
        const int count = e->of_label[label] - lacks_one;
        if (count == 0)
            continue;
        for (size_t i = 0; i < size; i++)
            mean[i] = (e->sums[label * size + i] - (lacks_one ? e->rows[except * size + i] : 0)) / (float)count;
        const double distance = squared_distance(input, mean, size);
        best = distance < least ? label : best;
        least = fmin(least, distance);
    }
    return best;
}

/* The better proportion correct of two plain observers who know the examples: one matches a trial to the nearest, and
 * one to the nearest mean. Where tests are held out, neither knows the stimulus being shown. */
static percept_status match_templates(examples *e, int condition, double *accuracy, percept_error *err) {
    const pc_source_condition *its = &e->inputs->source.conditions[condition];
    const bool noisy = !its->listed || !pc_noise_is_absent(&its->noise);
    const int affordable = (int)fmax(64, fmin(TRIALS, 64.0 * MOST_VALUES / (e->count * e->inputs->size)));
    const int trials = noisy ? affordable : e->count;
    pc_presenter *presenter = pc_presenter_make(e->inputs, 0, PC_LANES, e->work);
    float *mean = PC_NEW(e->work, float, e->inputs->size);
    if (!presenter || !mean)
        return pc_no_memory(err);
    if (noisy && !e->inputs->stage.type->linear && move_into_noise(e, presenter, its->intervals, err))
        return pc_failed(err);
    pc_draws draws = {.rng = pc_rng_stream(0, 0, 0, "templates"), .arena = e->work};
    double by_example = 0, by_mean = 0, weights = 0;
    for (int first = 0; first < trials; first += PC_LANES) {
        pc_trial shown[PC_LANES];
        const int count = (int)fmin(PC_LANES, trials - first);
        for (int t = 0; t < count; t++)
            shown[t] = pc_trial_of(e->items[(first + t) % e->count], 0);
        pc_batch batch;
        if (pc_present(presenter, shown, count, false, &draws, &batch, err))
            return pc_failed(err);
        for (int t = 0; t < count; t++) {
            const int label = shown[t].item->label;
            const int except = e->held_out && e->of_label[label] > 1 ? (first + t) % e->count : -1;
            const float *input = batch.rows[(t + 1) * its->intervals - 1];
            const double weight = 1.0 / e->of_label[label];
            by_example += weight * (nearest_example(e, input, except) == label);
            by_mean += weight * (nearest_mean(e, input, except, mean) == label);
            weights += weight;
        }
    }
    *accuracy = fmax(by_example, by_mean) / weights;
    return PERCEPT_OK;
}

/* At the difference between the mean images of the first example's label and of the rest. */
static percept_status look_at_difference(const examples *e, pc_stage_view *seen, percept_error *err) {
    const pc_inputs *inputs = e->inputs;
    const int pixels = (int)pc_shape_size(inputs->source.shape), label = e->items[0]->label;
    const int counts[] = {(int)fmin(MOST_IMAGES, e->count - e->of_label[label]),
                          (int)fmin(MOST_IMAGES, e->of_label[label])};
    float *image = PC_NEW(e->work, float, pixels), *gap = PC_NEW(e->work, float, pixels);

    if (e->work->failed)
        return pc_no_memory(err);
    int taken[2] = {0};
    for (int i = 0; i < e->count; i++) {
        const int side = e->items[i]->label == label;
        if (taken[side]++ >= counts[side])
            continue;
        if (render_example(e, i, image, err))
            return pc_failed(err);
        cblas_saxpy(pixels, (side ? 1.0f : -1.0f) / (float)counts[side], image, 1, gap, 1);
    }
    *seen = inputs->stage.type->view(&inputs->stage, gap, e->work);
    return e->work->failed ? pc_no_memory(err) : PERCEPT_OK;
}

typedef struct {
    const pc_plan *plan;
    pc_text *lines;
    double columns[PC_MAX_CONDITIONS], column_tolerance;
} inspection;

static percept_status inspect_condition(inspection *in, const pc_condition *condition, double level, pc_arena *work,
                                        percept_error *err) {
    const double least_passed = 0.003, least_gain_on_chance = 0.2;
    const pc_inputs *inputs = in->plan->inputs;
    const char *where = condition->node->where, *name = condition->name;
    examples e = {.inputs = inputs, .work = work};
    choose_examples(&e, condition->source, level);
    if (e.labels < 2) {
        pc_text_line(in->lines, "%s: at level %g the condition '%s' has only one answer", where, level, name);
        return PERCEPT_OK;
    }
    double accuracy;
    pc_stage_view seen = {.passed = 1, .column = NAN};
    if (load_inputs(&e, err) || match_templates(&e, condition->source, &accuracy, err) ||
        (inputs->stage.type->view && look_at_difference(&e, &seen, err)))
        return pc_failed(err);
    in->columns[condition->source] = seen.column;
    in->column_tolerance = seen.column_tolerance;
    const double chance = 1.0 / e.labels;
    const bool lost_in_noise = accuracy < chance + least_gain_on_chance * (1 - chance);
    if (!lost_in_noise && !(seen.passed < least_passed))
        return PERCEPT_OK;
    const char *cause = lost_in_noise
                            ? pc_arena_printf(work, "template matching gets %.0f %% right", 100 * accuracy)
                            : pc_arena_printf(work, "under %g %% of their difference passes", 100 * least_passed);
    const char *advice = seen.advice ? pc_arena_printf(work, "; %s", seen.advice) : "";
    const char *group =
        in->plan->study->group_count == 1 ? "" : pc_arena_printf(work, " in the group (%s)", in->plan->label);
    if (!cause || !advice || !group)
        return pc_no_memory(err);
    pc_text_line(
        in->lines,
        "%s: the features of '%s'%s hardly tell its answers apart, even at level %g (%s), so it may stay at chance%s",
        where, name, group, level, cause, advice);
    return PERCEPT_OK;
}

static void warn_of_side_by_side(const inspection *in) {
    const pc_design *d = in->plan->design;
    int leftmost = -1, rightmost = -1;
    for (int c = 0; c < d->source_condition_count; c++) {
        if (isnan(in->columns[c]))
            continue;
        leftmost = leftmost < 0 || in->columns[c] < in->columns[leftmost] ? c : leftmost;
        rightmost = rightmost < 0 || in->columns[c] > in->columns[rightmost] ? c : rightmost;
    }
    if (leftmost >= 0 && in->columns[rightmost] - in->columns[leftmost] > in->column_tolerance)
        pc_text_line(in->lines,
                     "%s: '%s' lies about %.0f pixels left of '%s', but the Gabor bank has only vertical positions, so "
                     "learning will look specific whatever the learner; put locations one above another",
                     pc_node_where(d->tree, "conditions"), d->source_conditions[leftmost].name,
                     in->columns[rightmost] - in->columns[leftmost], d->source_conditions[rightmost].name);
}

/* Groups that share their stimuli and easiest levels are looked at once. */
static percept_status inspect_group(const pc_plan *plan, pc_memo *seen, pc_arena *arena, pc_text *lines,
                                    percept_error *err) {
    double easiest[PC_MAX_CONDITIONS];
    find_easiest_levels(plan, easiest);
    const uint64_t levels = pc_hash(PC_HASH_START, easiest, sizeof easiest);
    const void **known = pc_memo_find(
        seen, pc_arena_printf(arena, "%p %llx", (const void *)plan->inputs, (unsigned long long)levels), arena);
    if (!known || *known)
        return known ? PERCEPT_OK : pc_no_memory(err);
    *known = plan;
    inspection in = {.plan = plan, .lines = lines};
    for (int c = 0; c < PC_MAX_CONDITIONS; c++)
        in.columns[c] = NAN;
    percept_status status = PERCEPT_OK;
    for (int c = 0; !status && c < plan->design->condition_names.count; c++) {
        const pc_condition *condition = &plan->design->conditions[c];
        pc_arena work = {0};
        if (condition->source >= 0 && !isnan(easiest[condition->source]))
            status = inspect_condition(&in, condition, easiest[condition->source], &work, err);
        pc_arena_free(&work);
    }
    warn_of_side_by_side(&in);
    return status;
}

percept_status pc_warn_of_unseen_conditions(const pc_study *study, const pc_plan *plans, pc_text *lines,
                                            percept_error *err) {
    pc_arena arena = {0};
    pc_memo seen = {0};
    percept_status status = PERCEPT_OK;
    for (int group = 0; !status && group < study->group_count; group++)
        status = inspect_group(&plans[group], &seen, &arena, lines, err);
    pc_arena_free(&arena);
    return status;
}
