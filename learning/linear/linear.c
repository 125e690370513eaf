/* The hidden layer is h = P W x, where P is the inverse of the lateral weights M; without one, h = x. The output is
 * p = logistic(v . h). Each rule sees the weights that the rule before it left. */
/* The linear networks of Schmid et al., whose layers each learn by supervised and unsupervised rules. */
#include <math.h>
#include <string.h>

#include "learning/learner.h"
#include "learning/linear/linear_kernel.h"

enum { HIDDEN_STAGE = 1, READOUT_STAGE = 2 };
enum { HEBBIAN, MATCHING };
typedef enum { READOUT_SUPERVISED, HIDDEN_SUPERVISED, READOUT_UNSUPERVISED, HIDDEN_UNSUPERVISED, RULES } rule_index;

typedef struct {
    double rate, decay;
} rule;

typedef struct {
    int units, hidden_rule;
    rule rules[RULES];
} linear_settings;

#define AT(field) offsetof(linear_settings, field)
#define RULE(name, index, rate_fallback, decay_fallback, what)                                                         \
    {name ".rate", PC_REAL, AT(rules[index].rate), rate_fallback, 0, 1e6, "", "eta of " what "; 0 turns it off"}, {    \
        name ".decay", PC_REAL, AT(rules[index].decay), decay_fallback, 0, 1e6, "", "lambda of " what                  \
    }
static const pc_param params[] = {
    {"hidden.units", PC_INT, AT(units), "0", 0, 1000, "", "hidden units; with 0 the read-out sees the input itself"},
    RULE("hidden.supervised", HIDDEN_SUPERVISED, "0", "0.001", "gradient descent on the hidden weights"),
    {"hidden.unsupervised.rule", PC_CHOICE, AT(hidden_rule), "hebbian", 0, 0, "hebbian|matching",
     "Oja-style Hebbian learning, or similarity matching with lateral weights"},
    RULE("hidden.unsupervised", HIDDEN_UNSUPERVISED, "0", "1", "the hidden layer's unsupervised rule"),
    RULE("readout.supervised", READOUT_SUPERVISED, "0.002", "0.05", "gradient descent on the read-out"),
    RULE("readout.unsupervised", READOUT_UNSUPERVISED, "0", "1", "the read-out's Hebbian rule"),
    {NULL}};

typedef struct {
    const linear_settings *settings;
    const pc_linear_kernels *k;
    int inputs;
    pc_linear_matrix w; /* W transposed: a row for each input */
    pc_linear_matrix p, v;
    /* For the alignment: W at the start, and the sum of its changes in active trials. */
    double *first_w, *active_changes;
    double *x, *u, *h, *work, *effective;
} observer;

static const double one = 1;

static percept_status check(const pc_learner_setup *setup, int *networks, percept_error *err) {
    const linear_settings *s = setup->settings;
    if (setup->classes != 2)
        return pc_refuse(err, "the linear learner tells two classes apart, and this task has %d", setup->classes);
    if (s->units == 0 && (s->rules[HIDDEN_SUPERVISED].rate > 0 || s->rules[HIDDEN_UNSUPERVISED].rate > 0))
        return pc_refuse(err, "a hidden rule has a rate, but hidden.units is 0");
    if (pc_shape_size(setup->input) * s->units > PC_MAX_WEIGHTS)
        return pc_refuse(err, "the hidden layer would have more than %d weights", PC_MAX_WEIGHTS);
    *networks = 1;
    return PERCEPT_OK;
}

static const char *const rule_names[RULES] = {"readout.supervised", "hidden.supervised", "readout.unsupervised",
                                              "hidden.unsupervised"};

static unsigned stage_of(rule_index which) {
    return which == HIDDEN_SUPERVISED || which == HIDDEN_UNSUPERVISED ? HIDDEN_STAGE : READOUT_STAGE;
}

static unsigned absent_stages(const void *settings) {
    return ((const linear_settings *)settings)->units ? 0 : HIDDEN_STAGE;
}

static unsigned unsupervised_stages(const void *settings) {
    const rule *rules = ((const linear_settings *)settings)->rules;
    return (rules[READOUT_UNSUPERVISED].rate > 0 ? READOUT_STAGE : 0) |
           (rules[HIDDEN_UNSUPERVISED].rate > 0 ? HIDDEN_STAGE : 0);
}

static const char *why_idle(const void *settings, const char *parameter, pc_learner_use use) {
    const linear_settings *s = settings;
    for (rule_index which = READOUT_SUPERVISED; which < RULES; which++) {
        if (!pc_parameter_is_under(parameter, rule_names[which]))
            continue;
        if (s->rules[which].rate == 0)
            return strcmp(strrchr(parameter, '.'), ".rate") ? "that rule's rate is 0" : NULL;
        if (!(use.learning & stage_of(which)))
            return "that layer is frozen in every phase";
        if (which < READOUT_UNSUPERVISED && !(use.taught & stage_of(which)))
            return "that layer never learns with feedback";
    }
    return NULL;
}

static int padded(int count) {
    return (count + PC_LINEAR_PADDING - 1) / PC_LINEAR_PADDING * PC_LINEAR_PADDING;
}

static pc_linear_matrix new_matrix(int rows, int columns, pc_arena *arena) {
    return (pc_linear_matrix){
        .values = PC_NEW(arena, double, rows *padded(columns)), .rows = rows, .pitch = padded(columns)};
}

static void draw_unit_norm(const observer *o, pc_linear_matrix matrix, int columns, pc_rng *rng) {
    const int size = matrix.rows * matrix.pitch;
    for (int i = 0; i < size; i++)
        matrix.values[i] = i % matrix.pitch < columns ? pc_rng_normal(rng) : 0;
    const double norm = sqrt(o->k->dot(matrix.values, matrix.values, size));
    for (int i = 0; i < size; i++)
        matrix.values[i] /= norm;
}

static void *create(const pc_learner_setup *setup, pc_rng *rng, pc_arena *arena) {
    const linear_settings *s = setup->settings;
    const int inputs = (int)pc_shape_size(setup->input), units = s->units;
    observer *o = PC_NEW(arena, observer, 1);
    if (!o)
        return NULL;
    *o = (observer){.settings = s,
                    .k = PC_KERNEL_FOR(pc_linear, rng->isa),
                    .inputs = inputs,
                    .w = new_matrix(inputs, units, arena),
                    .p = new_matrix(units, units, arena),
                    .v = new_matrix(1, units ? units : inputs, arena)};
    o->first_w = new_matrix(inputs, units, arena).values;
    o->active_changes = new_matrix(inputs, units, arena).values;
    o->x = PC_NEW(arena, double, padded(inputs));
    o->effective = PC_NEW(arena, double, padded(inputs));
    o->u = PC_NEW(arena, double, padded(units));
    o->work = PC_NEW(arena, double, padded(units));
    o->h = units ? PC_NEW(arena, double, padded(units)) : o->x;
    if (arena->failed)
        return NULL;
    draw_unit_norm(o, o->v, units ? units : inputs, rng);
    draw_unit_norm(o, o->w, units, rng);
    memcpy(o->first_w, o->w.values, sizeof(double) * inputs * o->w.pitch);
    for (int i = 0; i < units; i++)
        o->p.values[i * o->p.pitch + i] = 1 / sqrt(units);
    return o;
}

/* Fails if a vector that the rule has just changed is far beyond anything that learning needs. */
static percept_status check_bounded(const observer *o, const double *values, int pitch, rule_index culprit,
                                    percept_error *err) {

    if (o->k->dot(values, values, pitch) < 1e24)
        return PERCEPT_OK;
    return pc_fail(err, PERCEPT_FAILED, "the weights diverged; lower learner.%s.rate (%g)", rule_names[culprit],
                   o->settings->rules[culprit].rate);
}

static rule_index last_hidden_rule(const observer *o) {
    return o->settings->rules[HIDDEN_UNSUPERVISED].rate > 0 ? HIDDEN_UNSUPERVISED : HIDDEN_SUPERVISED;
}

static percept_status compute_hidden(observer *o, rule_index culprit, percept_error *err) {
    if (o->settings->units == 0)
        return PERCEPT_OK;
    o->k->combine(o->w, o->x, o->u);
    o->k->combine(o->p, o->u, o->h);
    return check_bounded(o, o->h, o->p.pitch, culprit, err);
}

static double output(const observer *o) {
    return 1 / (1 + exp(-o->k->dot(o->v.values, o->h, o->v.pitch)));
}

static percept_status update_readout(observer *o, rule_index which, int label, percept_error *err) {
    const rule r = o->settings->rules[which];
    const double p = output(o), s = 2 * p - 1;
    if (which == READOUT_SUPERVISED)
        o->k->update(o->v, 1 - 2 * r.rate * r.decay, r.rate * (label - p), &one, o->h);
    else
        o->k->update(o->v, 1 - r.rate * r.decay * s * s, r.rate * s, &one, o->h);
    return check_bounded(o, o->v.values, o->v.pitch, which, err);
}

static percept_status update_hidden_supervised(observer *o, int label, percept_error *err) {
    const rule r = o->settings->rules[HIDDEN_SUPERVISED];
    o->k->combine(o->p, o->v.values, o->work);
    o->k->update(o->w, 1 - 2 * r.rate * r.decay, r.rate * (label - output(o)), o->x, o->work);
    return compute_hidden(o, HIDDEN_SUPERVISED, err);
}

static void update_hidden_unsupervised(observer *o) {
    const rule r = o->settings->rules[HIDDEN_UNSUPERVISED];
    if (o->settings->hidden_rule == HEBBIAN) {
        o->k->update(o->w, 1 - r.rate * r.decay * o->k->dot(o->u, o->u, o->w.pitch), r.rate, o->x, o->u);
        return;
    }
    o->k->update(o->w, 1 - 2 * r.rate * r.decay, 2 * r.rate, o->x, o->h);
    /* M += eta (h h' - lambda M), applied to its inverse by the Sherman-Morrison formula. */
    const double keep = 1 - r.rate * r.decay;
    o->k->combine(o->p, o->h, o->work);
    const double gain = -r.rate / (keep + r.rate * o->k->dot(o->h, o->work, o->p.pitch));
    o->k->update(o->p, 1 / keep, gain / keep, o->work, o->work);
}

static percept_status apply_rules(observer *o, unsigned frozen, int told, percept_error *err) {
    const rule *rules = o->settings->rules;
    const bool readout = !(frozen & stage_of(READOUT_SUPERVISED)), hidden = !(frozen & stage_of(HIDDEN_SUPERVISED));
    if (told != PC_NOT_TOLD) {
        if (readout && rules[READOUT_SUPERVISED].rate > 0 && update_readout(o, READOUT_SUPERVISED, told, err))
            return pc_failed(err);
        if (hidden && rules[HIDDEN_SUPERVISED].rate > 0 && update_hidden_supervised(o, told, err))
            return pc_failed(err);
    }
    if (readout && rules[READOUT_UNSUPERVISED].rate > 0 && update_readout(o, READOUT_UNSUPERVISED, told, err))
        return pc_failed(err);
    if (hidden && rules[HIDDEN_UNSUPERVISED].rate > 0)
        update_hidden_unsupervised(o);
    return PERCEPT_OK;
}

static void add_w_to_active_changes(observer *o, double sign) {
    o->k->update((pc_linear_matrix){.values = o->active_changes, .rows = 1, .pitch = o->w.rows * o->w.pitch}, 1, sign,
                 &one, o->w.values);
}

static percept_status take_in(observer *o, const float *input, percept_error *err) {
    o->k->widen(input, o->inputs, o->x);
    return compute_hidden(o, last_hidden_rule(o), err);
}

static percept_status learn(void *state, const pc_batch *batch, pc_lesson lesson, pc_rng *rng, percept_error *err) {
    (void)rng;
    observer *o = state;
    const bool tracks_changes = !lesson.passive && o->settings->units;
    if (tracks_changes)
        add_w_to_active_changes(o, -1);
    for (int t = 0; t < batch->count; t++) {
        /* A pool is too large for the nearest cache. */
        for (int i = 0; t + 1 < batch->count && i < o->inputs && i < 256; i += 16)
            __builtin_prefetch(batch->rows[t + 1] + i);
        const bool taken_in = lesson.just_answered && batch->count == 1;
        if ((!taken_in && take_in(o, batch->rows[t], err)) || apply_rules(o, lesson.frozen, lesson.told[t], err))
            return pc_failed(err);
    }
    if (tracks_changes)
        add_w_to_active_changes(o, 1);
    return PERCEPT_OK;
}

static pc_response response_to(double evidence) {
    return (pc_response){.answer = evidence > 0, .evidence = evidence};
}

/* The network is linear, so one vector W' P v answers a whole batch. */
static percept_status respond(void *state, const pc_batch *batch, bool about_to_learn, pc_rng *rng,
                              pc_response *responses, percept_error *err) {
    (void)rng;
    observer *o = state;
    if (about_to_learn && batch->count == 1) {
        if (take_in(o, batch->rows[0], err))
            return pc_failed(err);
        *responses = response_to(o->k->dot(o->v.values, o->h, o->v.pitch));
        return PERCEPT_OK;
    }
    const double *weights = o->v.values;
    if (o->settings->units) {
        o->k->combine(o->p, o->v.values, o->work);
        for (int i = 0; i < o->inputs; i++)
            o->effective[i] = o->k->dot(o->w.values + i * o->w.pitch, o->work, o->w.pitch);
        weights = o->effective;
        if (check_bounded(o, weights, padded(o->inputs), last_hidden_rule(o), err))
            return pc_failed(err);
    }
    for (int t = 0; t < batch->count; t++) {
        o->k->widen(batch->rows[t], o->inputs, o->x);
        responses[t] = response_to(o->k->dot(weights, o->x, padded(o->inputs)));
    }
    return PERCEPT_OK;
}

static void arrays(void *state, pc_arena *arena, pc_arrays *list) {
    observer *o = state;
    const int units = o->settings->units;
    const pc_array all[] = {
        {.name = "readout", .data = o->v.values, .doubles = true, .rank = 1, .extents = {units ? units : o->inputs}},
        {.name = "hidden",
         .data = o->w.values,
         .doubles = true,
         .rank = 2,
         .extents = {o->inputs, units},
         .pitch = o->w.pitch},
        {.name = "lateral_inverse",
         .data = o->p.values,
         .doubles = true,
         .rank = 2,
         .extents = {units, units},
         .pitch = o->p.pitch},
        {.name = "hidden_at_start",
         .data = o->first_w,
         .doubles = true,
         .rank = 2,
         .extents = {o->inputs, units},
         .pitch = o->w.pitch},
        {.name = "hidden_active_changes",
         .data = o->active_changes,
         .doubles = true,
         .rank = 2,
         .extents = {o->inputs, units},
         .pitch = o->w.pitch}};
    for (int i = 0; i < (units ? PC_COUNT(all) : 1); i++)
        pc_arrays_add(list, all[i], arena);
}

/* The cosine between W's changes in active trials and the rest of its change, which exposures made. */
static pc_reading read_weights(const void *state) {
    const observer *o = state;
    double product = 0, active = 0, passive = 0;
    for (int i = 0; i < o->w.rows * o->w.pitch; i++) {
        const double a = o->active_changes[i], b = o->w.values[i] - o->first_w[i] - a;
        product += a * b;
        active += a * a;
        passive += b * b;
    }
    const double rounding = 1e-20; /* what is left of a sum of no changes */
    return (pc_reading){.name = active > rounding && passive > rounding ? "alignment" : NULL,
                        .value = product / sqrt(active * passive)};
}

static const pc_measure_info measures[] = {
    {.name = "alignment",
     .label = "alignment (cosine)",
     .meaning = "the cosine of the hidden weights' summed active and passive changes",
     .floor = -1,
     .ceiling = 1},
    {NULL}};

static const char *const stages[] = {"hidden", "readout"};

const pc_learner_type pc_linear_learner = {
    .name = "linear",
    .help = "a linear network whose layers learn by supervised, Hebbian or similarity-matching rules",
    .params = params,
    .settings_size = sizeof(linear_settings),
    .stages = {stages, PC_COUNT(stages)},
    .check = check,
    .absent_stages = absent_stages,
    .unsupervised_stages = unsupervised_stages,
    .why_idle = why_idle,
    .create = create,
    .measures = measures,
    .respond = respond,
    .learn = learn,
    .arrays = arrays,
    .read_weights = read_weights,
};
