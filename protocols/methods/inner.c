/* The methods that look inside the observer: at its representations, its reconstructions and its weights. */

#include <math.h>
#include <string.h>

#include "analysis/statistics/clusters.h"
#include "core/lanes.h"
#include "protocols/methods/inner.h"
#include "protocols/methods/method.h"

/* A measurement's trials, with rows of values for each. */
typedef struct {
    pc_trial *trials;
    pc_points inputs, representations, reconstructions;
} insight;

static bool append_rows(pc_points *points, const float *rows, int count, int size, int total, pc_arena *arena) {
    float *all = points->values ? (float *)points->values : PC_NEW(arena, float, (size_t)total *size);
    if (!all || !rows)
        return false;
    memcpy(all + (size_t)points->count * size, rows, sizeof *rows * count * size);
    *points = (pc_points){.values = all, .count = points->count + count, .size = size};
    return true;
}

static percept_status look_inside(pc_test_run *run, bool reconstruct, insight *seen, percept_error *err) {
    pc_observer *o = run->observer;
    const int total = run->measurement->trial_count, size = (int)o->plan->inputs->size;
    *seen = (insight){.trials = PC_NEW(run->draws.arena, pc_trial, total)};
    if (!seen->trials)
        return pc_no_memory(err);
    pc_items_balanced(run->measurement->items, pc_settings_of(run)->trials, &run->draws.rng, seen->trials);
    if (pc_present_ahead(o->presenter, seen->trials, total, &run->draws, run->draws.arena, err))
        return pc_failed(err);
    for (int first = 0; first < total; first += PC_LANES) {
        pc_batch batch;
        if (pc_present(o->presenter, seen->trials + first, total - first < PC_LANES ? total - first : PC_LANES, false,
                       &run->draws, &batch, err))
            return pc_failed(err);
        int width;
        const float *rows = o->learner->represent(o->state, &batch, run->draws.arena, &width);
        bool kept = append_rows(&seen->representations, rows, batch.count, width, total, run->draws.arena);
        for (int t = 0; t < batch.count; t++)
            kept &= append_rows(&seen->inputs, batch.rows[t], 1, size, total, run->draws.arena);
        if (reconstruct)
            kept &= append_rows(&seen->reconstructions, o->learner->reconstruct(o->state, &batch, run->draws.arena),
                                batch.count, size, total, run->draws.arena);
        if (!kept)
            return pc_no_memory(err);
    }
    return PERCEPT_OK;
}

static percept_status check_inner(const pc_preparing *with, pc_measurement *measurement, percept_error *err) {
    enum { MOST_TRIALS = 1024 };
    const pc_plan *plan = with->plan;
    for (int m = 0; m < measurement->items.count; m++)
        if (pc_item_intervals(plan->inputs, measurement->items.members[m].listed[0]) > 1)
            return pc_refuse(err, "'%s' is for conditions of one interval", measurement->test->method->name);
    if (measurement->trial_count < 2 || measurement->trial_count > MOST_TRIALS ||
        measurement->trial_count * plan->inputs->size > PC_MAX_KEPT_VALUES / 8)
        return pc_refuse(err, "'%s' takes 2 to %d trials of a condition, fewer of large images, and this makes %d",
                         measurement->test->method->name, MOST_TRIALS, measurement->trial_count);
    return PERCEPT_OK;
}

static bool represents_in_place(const pc_learner_type *learner) {
    return learner->represents_in_place;
}

static percept_status run_similarity(pc_test_run *run, percept_error *err) {
    insight seen;
    if (look_inside(run, false, &seen, err))
        return pc_failed(err);
    double sum = 0;
    for (int t = 0; t < seen.inputs.count; t++) {
        const size_t start = (size_t)t * seen.inputs.size;
        sum += pc_row_correlation(seen.inputs.values + start, seen.representations.values + start, seen.inputs.size);
    }
    pc_record_value(run->observer->record, run->measurement->label, "similarity", sum / seen.inputs.count);
    return PERCEPT_OK;
}

static const pc_param similarity_params[] = {PC_TRIALS_PARAM("8"), {NULL}};

static const pc_measure_info similarity_measures[] = {
    {.name = "similarity",
     .label = "correlation with input",
     .meaning = "the correlation of a trial's input with its representation",
     .floor = -1,
     .ceiling = 1},
    {NULL}};

const pc_test_method pc_similarity_method = {
    .name = "similarity",
    .help = "the correlation of features before and after the gain",
    .params = similarity_params,
    .measures = similarity_measures,
    .suits = represents_in_place,
    .prepare = check_inner,
    .finish = run_similarity,
};

static bool reconstructs(const pc_learner_type *learner) {
    return learner->reconstruct;
}

static void record_tiles(const pc_test_run *run, const char *name, pc_points points) {
    const pc_learner_setup *inputs = &run->observer->plan->setup;
    const pc_shape column = {inputs->input.rows * points.count, inputs->input.columns, inputs->input.channels};
    if (column.rows <= PC_MAX_SIDE)
        pc_record_picture(
            run->observer->record, run->measurement->label, name,
            (pc_picture){.shape = column, .values = points.values, .low = inputs->low, .high = inputs->high},
            points.count);
}

static void record_indices(const pc_test_run *run, const char *name, const int *indices, int count, double *scratch) {
    for (int i = 0; i < count; i++)
        scratch[i] = indices[i];
    pc_record_profile(run->observer->record, run->measurement->label, name, NULL, (pc_reals){scratch, count});
}

static percept_status record_clusters(pc_test_run *run, const insight *seen, percept_error *err) {
    enum { STARTS = 10 };
    pc_observer *o = run->observer;
    const char *label = run->measurement->label;
    const int n = seen->inputs.count;
    double *x = PC_NEW(run->draws.arena, double, n), *y = PC_NEW(run->draws.arena, double, n), radius = NAN;
    int *classes = PC_NEW(run->draws.arena, int, n), *clusters = PC_NEW(run->draws.arena, int, n);
    if (!x || !y || !classes || !clusters)
        return pc_no_memory(err);
    for (int t = 0; t < n; t++)
        classes[t] = seen->trials[t].item->label;
    if (pc_principal_scores(seen->reconstructions, run->draws.arena, x, y, err) ||
        pc_k_means(x, y, n, o->plan->setup.classes, STARTS, &run->draws.rng, run->draws.arena, clusters, &radius, err))
        return pc_failed(err);
    pc_record_value(o->record, label, "cluster_agreement", pc_adjusted_rand(clusters, classes, n));
    pc_record_value(o->record, label, "cluster_radius", radius);
    pc_record_value(o->record, label, "categorical_index", pc_categorical_index(seen->representations, classes));
    if (o->index > 0 || !o->ends_phase)
        return PERCEPT_OK;
    /* Components cannot be averaged over observers, so the first observer stands as an example. */
    pc_record_profile(o->record, label, "component_1", NULL, (pc_reals){x, n});
    pc_record_profile(o->record, label, "component_2", NULL, (pc_reals){y, n});
    record_indices(run, "cluster", clusters, n, x);
    record_indices(run, "class", classes, n, x);
    record_tiles(run, "inputs", seen->inputs);
    record_tiles(run, "reconstructions", seen->reconstructions);
    return PERCEPT_OK;
}

static percept_status run_reconstruction(pc_test_run *run, percept_error *err) {
    insight seen;
    if (look_inside(run, true, &seen, err))
        return pc_failed(err);
    const size_t values = (size_t)seen.inputs.count * seen.inputs.size;
    double error = 0;
    for (size_t i = 0; i < values; i++)
        error += fabsf(seen.inputs.values[i] - seen.reconstructions.values[i]);
    pc_record_value(run->observer->record, run->measurement->label, "reconstruction_error", error / values);
    return record_clusters(run, &seen, err);
}

static const pc_param reconstruction_params[] = {PC_TRIALS_PARAM("0"), {NULL}};

static const pc_measure_info reconstruction_measures[] = {
    {.name = "reconstruction_error",
     .label = "reconstruction error",
     .meaning = "the mean absolute difference of inputs and reconstructions"},
    {.name = "cluster_agreement",
     .label = "adjusted Rand index",
     .meaning = "how well the reconstructions' k-means clusters match the classes",
     .floor = -1,
     .ceiling = 1},
    {.name = "cluster_radius",
     .label = "cluster radius",
     .meaning = "the mean, over clusters, of the distance from centre to farthest member",
     .showing = PC_SHOWN_IN_TABLES},
    {.name = "categorical_index",
     .label = "categorical index",
     .meaning =
         "(between - within) / (between + within), for mean distances between and within classes in the representation",
     .floor = -1,
     .ceiling = 1},
    {.name = "component_1",
     .label = "first component",
     .meaning = "profile: each reconstruction's first principal component",
     .table = PC_PROFILES},
    {.name = "component_2",
     .label = "second component",
     .meaning = "profile: its second principal component",
     .table = PC_PROFILES},
    {.name = "cluster", .label = "cluster", .meaning = "profile: its k-means cluster", .table = PC_PROFILES},
    {.name = "class", .label = "class", .meaning = "profile: its class", .table = PC_PROFILES},
    {.name = "inputs"},
    {.name = "reconstructions"},
    {NULL}};

const pc_test_method pc_reconstruction_method = {
    .name = "reconstruction",
    .help = "reconstruction error, clusters and the categorical index",
    .params = reconstruction_params,
    .measures = reconstruction_measures,
    .illustrate = pc_illustrate_reconstructions,
    .suits = reconstructs,
    .prepare = check_inner,
    .finish = run_reconstruction,
};

static bool reads_weights(const pc_learner_type *learner) {
    return learner->read_weights;
}

static percept_status run_weights(pc_test_run *run, percept_error *err) {
    const pc_observer *o = run->observer;
    const pc_reading reading = o->learner->read_weights(o->state);
    double *profile = PC_NEW(run->draws.arena, double, reading.profile_length);
    if (!profile)
        return pc_no_memory(err);
    for (int i = 0; i < reading.profile_length; i++)
        profile[i] = reading.profile[i];
    if (reading.profile)
        pc_record_profile(o->record, run->measurement->label, reading.name, NULL,
                          (pc_reals){profile, reading.profile_length});
    else if (reading.name)
        pc_record_value(o->record, run->measurement->label, reading.name, reading.value);
    return PERCEPT_OK;
}

const pc_test_method pc_weights_method = {
    .name = "weights",
    .help = "the cnn's gain at each position, or the linear learner's alignment",

    .whole_observer = true,
    .suits = reads_weights,
    .finish = run_weights,
};
