/* The first RBM is trained once, for all observers, and then frozen; learning/dbn/actor_critic.h has the rest. */
/* The deep belief network of Granato et al. (2022): two RBMs, the top one mixing contrastive divergence with
 * REINFORCE, under an actor and a critic. */
#include <gsl/gsl_sf_gamma.h>
#include <math.h>
#include <string.h>

#include "learning/dbn/actor_critic.h"
#include "learning/learner.h"

enum { PERCEPTION_STAGE = 1, ACTOR_STAGE = 2, CRITIC_STAGE = 4 };

typedef struct {
    int first_units;
    pc_rbm_schedule first;
    pc_actor_critic_settings task;
} dbn_settings;

#define AT(field) offsetof(dbn_settings, field)
static const pc_param params[] = {
    {"first.units", PC_INT, AT(first_units), "200", 1, 4096, "", "hidden units of the first RBM"},
    {"first.epochs", PC_INT, AT(first.epochs), "10000", 0, 1e6, "", "its updates, of up to 64 examples each"},
    {"first.rate", PC_REAL, AT(first.rate), "0.01", 0, 10, "", "its learning rate"},
    {"first.momentum", PC_REAL, AT(first.momentum), "0.9", 0, 0.999, "", "its momentum"},
    {"first.tolerance", PC_REAL, AT(first.tolerance), "0.001", 0, 1, "", "it stops at this reconstruction error"},
    {"top.units", PC_INT, AT(task.units), "10", 1, 4096, "", "hidden units of the top RBM"},
    {"top.mix", PC_REAL, AT(task.mix), "0.01", 0, 1, "", "lambda: 1 is all contrastive divergence, 0 all REINFORCE"},
    {"top.cd_rate", PC_REAL, AT(task.cd_rate), "0.001", 0, 10, "", "the rate of contrastive divergence, epsilon"},
    {"top.reinforce_rate", PC_REAL, AT(task.reinforce_rate), "0.01", 0, 10, "", "the rate of REINFORCE, alpha"},
    {"top.gibbs_steps", PC_INT, AT(task.gibbs_steps), "1", 1, 1000, "", "steps of contrastive divergence"},
    {"actor.bits", PC_INT, AT(task.bits), "10", 2, 64, "", "bits in an action and in each class's target"},
    {"actor.rate", PC_REAL, AT(task.actor_rate), "0.01", 0, 10, "", "the actor's learning rate"},
    {"critic.units", PC_INT, AT(task.critic_units), "50", 1, 4096, "", "the critic's hidden units"},
    {"critic.rate", PC_REAL, AT(task.critic_rate), "0.001", 0, 10, "", "the critic's learning rate"},
    {"corrections.delta_in_biases", PC_BOOL, AT(task.delta_in_biases), "false", 0, 0, "",
     "scale the biases' REINFORCE terms by the surprise, as the weights' are"},
    {"corrections.true_critic_gradient", PC_BOOL, AT(task.true_critic_gradient), "false", 0, 0, "",
     "include the logistic derivative in the critic's update"},
    {NULL}};

typedef struct {
    pc_learner_setup setup;
    pc_rbm first;
    pc_actor_critic task;
    float *visible;
    pc_units_matrix chances; /* the first RBM's output for each noiseless pattern, and a last row for noisy inputs */
    bool *known;
} observer;

static percept_status check(const pc_learner_setup *setup, int *networks, percept_error *err) {
    const dbn_settings *s = setup->settings;
    if ((pc_shape_size(setup->input) + setup->pattern_count) * s->first_units > PC_MAX_WEIGHTS)
        return pc_refuse(err, "the first RBM would hold more than %d values; use smaller images or fewer first.units",
                         PC_MAX_WEIGHTS);
    if (gsl_sf_choose(s->task.bits, s->task.bits / 2) < setup->classes)
        return pc_refuse(err, "%d actor.bits are too few for %d classes", s->task.bits, setup->classes);
    *networks = 1;
    return PERCEPT_OK;
}

static unsigned unsupervised_stages(const void *settings) {
    const pc_actor_critic_settings *task = &((const dbn_settings *)settings)->task;
    return task->mix > 0 && task->cd_rate > 0 ? PERCEPTION_STAGE : 0;
}

static const char *why_idle(const void *settings, const char *parameter, pc_learner_use use) {
    const dbn_settings *s = settings;
    const bool for_divergence = !strcmp(parameter, "top.cd_rate") || !strcmp(parameter, "top.gibbs_steps");
    const bool for_reinforce = !strcmp(parameter, "top.reinforce_rate");
    if (pc_parameter_is_under(parameter, "first") && strcmp(parameter, "first.units") != 0) {
        if (use.starts_saved)
            return "the saved observers bring their own first RBM";
        return s->first.epochs == 0 && strcmp(parameter, "first.epochs") != 0 ? "first.epochs is 0" : NULL;
    }
    if ((for_divergence || for_reinforce || !strcmp(parameter, "top.mix")) && !(use.learning & PERCEPTION_STAGE))
        return "perception is frozen in every phase";
    if (for_divergence && s->task.mix == 0)
        return "top.mix is 0";
    if (for_reinforce && (s->task.mix == 1 || !(use.taught & PERCEPTION_STAGE)))
        return s->task.mix == 1 ? "top.mix is 1" : "perception never learns with feedback";
    if ((!strcmp(parameter, "actor.rate") && !(use.taught & ACTOR_STAGE)) ||
        (!strcmp(parameter, "critic.rate") && !(use.taught & CRITIC_STAGE)))
        return "that stage is frozen or without feedback in every phase";
    return NULL;
}

/* Visible units are probabilities, so the inputs' usual range is mapped on to 0..1 and cut off there. */
static void to_visible(const pc_learner_setup *setup, const float *input, float *visible) {
    const float low = setup->low, scale = 1 / (setup->high - setup->low);
    const size_t size = pc_shape_size(setup->input);
#pragma omp simd
    for (size_t i = 0; i < size; i++) {
        const float value = (input[i] - low) * scale, raised = value > 0 ? value : 0;
        visible[i] = raised < 1 ? raised : 1;
    }
}

static percept_status prepare(const pc_learner_setup *setup, const pc_batch *examples, pc_rng *rng, pc_arena *arena,
                              const void **shared, percept_error *err) {
    const dbn_settings *s = setup->settings;
    const int size = (int)pc_shape_size(setup->input);
    const pc_rbm rbm = pc_rbm_new(size, s->first_units, arena);
    const pc_units_matrix visible = pc_units_matrix_new(examples->count, size, arena);
    *shared = pc_arena_copy(arena, &rbm, sizeof rbm);
    if (arena->failed)
        return pc_no_memory(err);
    for (int t = 0; t < examples->count; t++)
        to_visible(setup, examples->rows[t], visible.values + (size_t)t * visible.pitch);
    pc_rbm_draw(&rbm, 0.01, rng);
    return pc_rbm_train(&rbm, visible, s->first, rng, setup->cancel, err);
}

static void *create(const pc_learner_setup *setup, pc_rng *rng, pc_arena *arena) {
    const dbn_settings *s = setup->settings;
    const int size = (int)pc_shape_size(setup->input);
    observer *o = PC_NEW(arena, observer, 1);
    if (!o)
        return NULL;
    o->setup = *setup;
    o->first = setup->shared ? *(const pc_rbm *)setup->shared : pc_rbm_new(size, s->first_units, arena);
    o->visible = pc_units_new(size, arena);
    o->chances = pc_units_matrix_new(setup->pattern_count + 1, s->first_units, arena);
    o->known = PC_NEW(arena, bool, setup->pattern_count + 1);
    return pc_actor_critic_make(&s->task, s->first_units, setup->classes, rng, arena, &o->task) ? o : NULL;
}

static float *first_layer(observer *o, const pc_batch *batch, int trial) {
    const int pattern = batch->patterns[trial], row = pattern < 0 ? o->setup.pattern_count : pattern;
    float *chances = o->chances.values + (size_t)row * o->chances.pitch;
    if (!o->known[row]) {
        to_visible(&o->setup, batch->rows[trial], o->visible);
        o->task.k->project(o->first.weights, o->visible, chances);
        o->task.k->logistic(chances, o->first.hidden_biases, o->chances.columns);
        o->known[row] = pattern >= 0;
    }
    return chances;
}

static percept_status learn(void *state, const pc_batch *batch, pc_lesson lesson, pc_rng *rng, percept_error *err) {
    observer *o = state;
    const bool perceives = !(lesson.frozen & PERCEPTION_STAGE);
    for (int t = 0; t < batch->count; t++) {
        const bool told = lesson.told[t] != PC_NOT_TOLD;
        const pc_actor_critic_updates updates = {.contrastive = perceives,
                                                 .reinforce = perceives && told,
                                                 .actor = told && !(lesson.frozen & ACTOR_STAGE),
                                                 .critic = told && !(lesson.frozen & CRITIC_STAGE)};
        if (!lesson.just_answered || batch->count > 1)
            pc_actor_critic_act(&o->task, first_layer(o, batch, t), rng);
        if (!pc_actor_critic_learn(&o->task, told ? lesson.told[t] : 0, updates, rng))
            return pc_fail(err, PERCEPT_FAILED, "the weights diverged; lower learner.critic.rate (%g)",
                           o->task.settings->critic_rate);
    }
    return PERCEPT_OK;
}

static percept_status respond(void *state, const pc_batch *batch, bool about_to_learn, pc_rng *rng,
                              pc_response *responses, percept_error *err) {
    (void)about_to_learn, (void)err;
    observer *o = state;
    for (int t = 0; t < batch->count; t++) {
        pc_actor_critic_act(&o->task, first_layer(o, batch, t), rng);
        responses[t].answer = pc_actor_critic_answer(&o->task, &responses[t].evidence);
    }
    return PERCEPT_OK;
}

static double reward(const void *state, int label) {
    return pc_actor_critic_reward(&((const observer *)state)->task, label);
}

static pc_array matrix_array(const char *name, pc_units_matrix matrix) {
    return (pc_array){.name = name,
                      .data = matrix.values,
                      .doubles = false,
                      .rank = 2,
                      .extents = {matrix.rows, matrix.columns},
                      .pitch = matrix.pitch};
}

static void arrays(void *state, pc_arena *arena, pc_arrays *list) {
    const observer *o = state;
    const pc_actor_critic *task = &o->task;
    const pc_array all[] = {matrix_array("first_weights", o->first.weights),
                            {.name = "first_hidden_biases",
                             .data = o->first.hidden_biases,
                             .doubles = false,
                             .rank = 1,
                             .extents = {o->first.weights.rows}},
                            {.name = "first_visible_biases",
                             .data = o->first.visible_biases,
                             .doubles = false,
                             .rank = 1,
                             .extents = {o->first.weights.columns}},
                            matrix_array("top_weights", task->top.weights),
                            {.name = "top_hidden_biases",
                             .data = task->top.hidden_biases,
                             .doubles = false,
                             .rank = 1,
                             .extents = {task->top.weights.rows}},
                            {.name = "top_visible_biases",
                             .data = task->top.visible_biases,
                             .doubles = false,
                             .rank = 1,
                             .extents = {task->top.weights.columns}},
                            matrix_array("actor_weights", task->actor),
                            {.name = "actor_biases",
                             .data = task->actor_biases,
                             .doubles = false,
                             .rank = 1,
                             .extents = {task->actor.columns}},
                            matrix_array("critic_hidden_weights", task->critic),
                            {.name = "critic_output_weights",
                             .data = task->critic_weights,
                             .doubles = false,
                             .rank = 1,
                             .extents = {task->critic.columns}},
                            matrix_array("targets", task->targets)};
    for (int i = 0; i < PC_COUNT(all); i++)
        pc_arrays_add(list, all[i], arena);
}

/* The top RBM's probabilities, without sampling. */
static pc_units_matrix top_layer(observer *o, const pc_batch *batch, pc_arena *arena) {
    const pc_units_matrix top = pc_units_matrix_new(batch->count, o->task.settings->units, arena);
    for (int t = 0; top.values && t < batch->count; t++) {
        float *row = top.values + (size_t)t * top.pitch;
        o->task.k->project(o->task.top.weights, first_layer(o, batch, t), row);
        o->task.k->logistic(row, o->task.top.hidden_biases, top.columns);
    }
    return top;
}

/* Closes up the padding between rows, in place, and maps 0..1 on to low..high. */
static float *pack(pc_units_matrix matrix, double low, double high) {
    for (size_t row = 0; matrix.values && row < (size_t)matrix.rows; row++)
        for (int i = 0; i < matrix.columns; i++)
            matrix.values[row * matrix.columns + i] = low + (high - low) * matrix.values[row * matrix.pitch + i];
    return matrix.values;
}

static float *represent(void *state, const pc_batch *batch, pc_arena *arena, int *size) {
    const pc_units_matrix top = top_layer(state, batch, arena);
    *size = top.columns;
    return pack(top, 0, 1);
}

static float *reconstruct(void *state, const pc_batch *batch, pc_arena *arena) {
    observer *o = state;
    const pc_units_matrix top = top_layer(o, batch, arena);
    const pc_units_matrix middle = pc_units_matrix_new(batch->count, o->first.weights.rows, arena);
    const pc_units_matrix visible = pc_units_matrix_new(batch->count, o->first.weights.columns, arena);
    if (arena->failed)
        return NULL;
    pc_rbm_down(&o->task.top, o->task.k, top, middle);
    pc_rbm_down(&o->first, o->task.k, middle, visible);
    return pack(visible, o->setup.low, o->setup.high);
}

static const char *const stages[] = {"perception", "actor", "critic"};

const pc_learner_type pc_dbn_learner = {
    .name = "dbn",
    .help = "two RBMs, the top one mixing contrastive divergence with REINFORCE, under an actor and a critic",
    .params = params,
    .settings_size = sizeof(dbn_settings),
    .stages = {stages, PC_COUNT(stages)},
    .check = check,
    .unsupervised_stages = unsupervised_stages,
    .why_idle = why_idle,
    .prepared_by = "first",
    .examples = 2048,
    .prepare = prepare,
    .create = create,
    .respond = respond,
    .learn = learn,
    .reward = reward,
    .arrays = arrays,
    .represent = represent,
    .reconstruct = reconstruct,
};
