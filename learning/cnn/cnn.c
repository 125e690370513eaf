/* The dual-learning model of Liu et al. (2024): a slow Hebbian gain per position under fast, translation-invariant
 * CNNs. */
#include <math.h>
#include <string.h>

#include "learning/cnn/adam.h"
#include "learning/cnn/convnet.h"
#include "learning/cnn/gain.h"
#include "learning/learner.h"

enum { GAIN_STAGE = 1, CNN_STAGE = 2, MOST_OUTPUTS = 32, PUBLISHED_BATCH = 16 };
enum { COMPETITIVE, PRINTED };

typedef struct {
    int rule, networks, first_channels, second_channels;
    double gain_rate, dead_zone, printed_threshold, adam_rate;
} cnn_settings;

#define AT(field) offsetof(cnn_settings, field)
static const pc_param params[] = {
    {"gain.rule", PC_CHOICE, AT(rule), "competitive", 0, 0, "competitive|printed",
     "the Hebbian rule of the authors' program, or the one printed in the paper"},
    {"gain.rate", PC_REAL, AT(gain_rate), "0.3", 0, 1e4, "", "the Hebbian learning rate, eta"},
    {"gain.dead_zone", PC_REAL, AT(dead_zone), "0.5", 1e-6, 10, "sd",
     "the competitive rule ignores features nearer to zero than this"},
    {"gain.printed_threshold", PC_REAL, AT(printed_threshold), "0.6", -10, 10, "sd",
     "what the printed rule subtracts before taking signs"},
    {"cnn.networks", PC_INT, AT(networks), "1", 1, PC_MAX_NETWORKS, "", "CNNs that share the gain"},
    {"cnn.rate", PC_REAL, AT(adam_rate), "0.001", 0, 10, "", "Adam's learning rate"},
    {"cnn.first_channels", PC_INT, AT(first_channels), "6", 1, 128, "", "feature maps of the first convolution"},
    {"cnn.second_channels", PC_INT, AT(second_channels), "10", 1, 128, "", "feature maps of the second convolution"},
    {NULL}};

typedef struct {
    float *parameters;
    pc_adam adam;
} network;

typedef struct {
    const cnn_settings *settings;
    pc_shape shape;
    pc_convnet net;
    int outputs, parameter_count;
    size_t block_size;
    pc_isa isa;
    float *gains, *gained, *gradient, *scratch;
    network networks[PC_MAX_NETWORKS];
    /* For batches of one trial: a block with the last in lane 0 and this one in lane 1, before and after the gain. */
    float *pair_raw, *pair_gained;
    bool follows_single;
} observer;

/* One network's view of one block of trials; values are by output, then lane. */
typedef struct {
    float logits[MOST_OUTPUTS * PC_LANES];
    int cells[MOST_OUTPUTS * PC_LANES];
} block_output;

static percept_status check(const pc_learner_setup *setup, int *networks, percept_error *err) {
    if (setup->input.rows < PC_CONV_WINDOW || setup->input.columns < PC_CONV_WINDOW)
        return pc_refuse(err, "the cnn learner needs inputs of at least 7 x 7, and these are %d x %d",
                         setup->input.rows, setup->input.columns);
    if (setup->classes > MOST_OUTPUTS)
        return pc_refuse(err, "the cnn learner tells at most %d classes apart", MOST_OUTPUTS);
    *networks = ((const cnn_settings *)setup->settings)->networks;
    return PERCEPT_OK;
}

static unsigned unsupervised_stages(const void *settings) {
    return ((const cnn_settings *)settings)->gain_rate > 0 ? GAIN_STAGE : 0;
}

static const char *why_idle(const void *settings, const char *parameter, pc_learner_use use) {
    const cnn_settings *s = settings;
    if (!strcmp(parameter, "cnn.rate") && s->adam_rate > 0 && !(use.taught & CNN_STAGE))
        return "the cnn is frozen or without feedback in every phase";
    if (!pc_parameter_is_under(parameter, "gain"))
        return NULL;
    if (s->gain_rate == 0)
        return strcmp(parameter, "gain.rate") ? "gain.rate is 0" : NULL;
    if (!(use.learning & GAIN_STAGE))
        return "the gain is frozen in every phase";
    if (!strcmp(parameter, s->rule == PRINTED ? "gain.dead_zone" : "gain.printed_threshold"))
        return "it belongs to the other gain.rule";
    return NULL;
}

static void draw_parameters(const pc_convnet *net, pc_rng *rng, float *parameters) {
    for (int layer = 0; layer < PC_CONV_LAYERS; layer++)
        for (int i = pc_convnet_start(net, layer); i < pc_convnet_start(net, layer + 1); i++)
            parameters[i] = (2 * pc_rng_uniform(rng) - 1) / sqrt(9 * net->channels[layer]);
}

static void *create(const pc_learner_setup *setup, pc_rng *rng, pc_arena *arena) {
    const cnn_settings *settings = setup->settings;
    const pc_shape shape = setup->input;
    const int outputs = setup->classes > 2 ? setup->classes : 1;
    const pc_convnet net = {.rows = shape.rows,
                            .columns = shape.columns,
                            .channels = {shape.channels, settings->first_channels, settings->second_channels, outputs}};
    const int count = pc_convnet_start(&net, PC_CONV_LAYERS);
    observer *o = PC_NEW(arena, observer, 1);
    if (!o)
        return NULL;
    *o = (observer){.settings = settings,
                    .shape = shape,
                    .net = net,
                    .outputs = outputs,
                    .parameter_count = count,
                    .block_size = pc_shape_size(shape) * PC_LANES,
                    .isa = rng->isa};
    o->gains = PC_NEW(arena, float, shape.rows);
    o->gained = PC_NEW(arena, float, o->block_size *pc_lane_blocks(setup->largest_batch));
    o->pair_raw = PC_NEW(arena, float, o->block_size);
    o->pair_gained = PC_NEW(arena, float, o->block_size);
    o->gradient = PC_NEW(arena, float, count);
    o->scratch = PC_NEW(arena, float, pc_convnet_scratch_size(&net));
    for (int n = 0; n < settings->networks; n++)
        o->networks[n] = (network){PC_NEW(arena, float, count),
                                   {.mean = PC_NEW(arena, float, count), .square = PC_NEW(arena, float, count)}};
    if (arena->failed)
        return NULL;
    for (int row = 0; row < shape.rows; row++)
        o->gains[row] = 1;
    for (int n = 0; n < settings->networks; n++)
        draw_parameters(&net, rng, o->networks[n].parameters);
    return o;
}

static void apply_gain(observer *o, const pc_batch *batch) {
    const pc_lane_kernels *lanes = PC_KERNEL_FOR(pc_lanes, o->isa);
    for (int block = 0; block < pc_lane_blocks(batch->count); block++)
        lanes->normalise(batch->lanes + block * o->block_size, o->shape, o->gains, o->gained + block * o->block_size);
}

static int trials_for(const pc_batch *batch, int n, int first, int end) {
    int count = 0;
    for (int t = first; t < end && t < batch->count; t++)
        count += batch->networks[t] == n;
    return count;
}

static int decide(const observer *o, const float *logits) {
    int best = 0;
    for (int k = 1; k < o->outputs; k++)
        if (logits[k * PC_LANES] > logits[best * PC_LANES])
            best = k;
    return o->outputs == 1 ? logits[0] > 0 : best;
}

/* The derivatives of one trial's cross-entropy by its logits: logistic for one logit, softmax for several. */
static void differentiate(const observer *o, const float *logits, int label, float weight, float *derivatives) {
    if (o->outputs == 1) {
        derivatives[0] = weight * (1 / (1 + expf(fminf(40, -logits[0]))) - label);
        return;
    }
    const float peak = logits[decide(o, logits) * PC_LANES];
    float total = 0;
    for (int k = 0; k < o->outputs; k++)
        total += derivatives[k * PC_LANES] = expf(fmaxf(-40, logits[k * PC_LANES] - peak));
    for (int k = 0; k < o->outputs; k++)
        derivatives[k * PC_LANES] = weight * (derivatives[k * PC_LANES] / total - (k == label));
}

static void add_gradient(observer *o, const pc_batch *batch, int n, int first, const block_output *out) {
    const float weight = 1.0f / trials_for(batch, n, 0, batch->count);
    float derivatives[MOST_OUTPUTS * PC_LANES];
    memset(derivatives, 0, o->outputs * PC_LANES * sizeof *derivatives);
    for (int t = first; t < first + PC_LANES && t < batch->count; t++)
        if (batch->networks[t] == n)
            differentiate(o, out->logits + t - first, batch->labels[t], weight, derivatives + t - first);
    PC_KERNEL_FOR(pc_convnet, o->isa)
        ->backward(&o->net, o->networks[n].parameters, o->gained + first / PC_LANES * o->block_size, out->cells,
                   derivatives, o->scratch, o->gradient);
}

/* Answers network n's trials and, if it learns, takes one step on their mean loss. */
static percept_status run_network(observer *o, const pc_batch *batch, int n, bool learns, int *answers,
                                  percept_error *err) {
    const pc_convnet_kernels *convnet = PC_KERNEL_FOR(pc_convnet, o->isa);
    network *net = &o->networks[n];
    if (learns)
        memset(o->gradient, 0, o->parameter_count * sizeof *o->gradient);
    for (int first = 0; first < batch->count; first += PC_LANES) {
        if (!trials_for(batch, n, first, first + PC_LANES))
            continue;
        block_output out;
        convnet->forward(&o->net, net->parameters, o->gained + first / PC_LANES * o->block_size, o->scratch, out.logits,
                         out.cells);
        if (!isfinite(out.logits[0]))
            return pc_fail(err, PERCEPT_FAILED, "the weights diverged; lower learner.cnn.rate (%g)",
                           o->settings->adam_rate);
        for (int t = first; t < first + PC_LANES && t < batch->count; t++)
            if (batch->networks[t] == n)
                answers[t] = decide(o, out.logits + t - first);
        if (learns)
            add_gradient(o, batch, n, first, &out);
    }
    if (learns)
        PC_KERNEL_FOR(pc_adam, o->isa)
            ->step(&net->adam, o->settings->adam_rate, o->gradient, o->parameter_count, net->parameters);
    return PERCEPT_OK;
}

static percept_status run_networks(observer *o, const pc_batch *batch, bool learns, int *answers, percept_error *err) {
    for (int n = 0; n < o->settings->networks; n++)
        if (trials_for(batch, n, 0, batch->count) && run_network(o, batch, n, learns, answers, err))
            return pc_failed(err);
    return PERCEPT_OK;
}

static void shift_into_pair(const float *lanes, size_t block_size, float *pair) {
    for (size_t at = 0; at < block_size; at += PC_LANES) {
        pair[at] = pair[at + 1];
        pair[at + 1] = lanes[at];
    }
}

/* The rules pair consecutive trials within a batch. A batch of one has no pair, so it takes the trial before it, and
 * its share of the rate of the published batch of 16: at the whole rate, the noise of single pairs would decide which
 * position wins. */
static void update_gain(observer *o, const pc_batch *batch, bool frozen) {
    const cnn_settings *s = o->settings;
    pc_gain_batch trials = {.shape = o->shape,
                            .trials = batch->count,
                            .raw = batch->lanes,
                            .gained = o->gained,
                            .rate = s->gain_rate,
                            .threshold = s->rule == PRINTED ? s->printed_threshold : s->dead_zone};
    if (batch->count == 1) {
        shift_into_pair(batch->lanes, o->block_size, o->pair_raw);
        shift_into_pair(o->gained, o->block_size, o->pair_gained);
        trials.trials = o->follows_single ? 2 : 1;
        trials.rate /= PUBLISHED_BATCH;
        trials.raw = o->pair_raw;
        trials.gained = o->pair_gained;
    }
    o->follows_single = batch->count == 1;
    const pc_gain_kernels *rules = PC_KERNEL_FOR(pc_gain, o->isa);
    if (!frozen)
        (s->rule == PRINTED ? rules->printed : rules->competitive)(&trials, o->gains);
}

static percept_status train(void *state, const pc_batch *batch, pc_training how, pc_rng *rng, double *reward,
                            percept_error *err) {
    (void)rng;
    observer *o = state;
    apply_gain(o, batch);
    update_gain(o, batch, how.frozen & GAIN_STAGE);
    if (how.passive)
        return PERCEPT_OK;
    int answers[PC_MAX_BATCH] = {0};
    if (run_networks(o, batch, how.feedback && !(how.frozen & CNN_STAGE), answers, err))
        return pc_failed(err);
    for (int t = 0; t < batch->count; t++)
        *reward += answers[t] == batch->labels[t];
    return PERCEPT_OK;
}

static percept_status answer(void *state, const pc_batch *batch, pc_rng *rng, int *answers, percept_error *err) {
    (void)rng;
    apply_gain(state, batch);
    return run_networks(state, batch, false, answers, err);
}

static void arrays(void *state, pc_arena *arena, pc_arrays *list) {
    observer *o = state;
    const int *c = o->net.channels;
    pc_arrays_add(list,
                  (pc_array){.name = "gain", .data = o->gains, .doubles = false, .rank = 1, .extents = {o->shape.rows}},
                  arena);
    for (int n = 0; n < o->settings->networks; n++) {
        network *net = &o->networks[n];
        for (int l = 0; l < PC_CONV_LAYERS; l++) {
            float *weights = net->parameters + pc_convnet_start(&o->net, l);
            const char *weights_name = pc_arena_printf(arena, "cnn%d_layer%d_weights", n + 1, l + 1);
            const char *biases_name = pc_arena_printf(arena, "cnn%d_layer%d_biases", n + 1, l + 1);
            pc_arrays_add(list,
                          (pc_array){.name = weights_name,
                                     .data = weights,
                                     .doubles = false,
                                     .rank = 4,
                                     .extents = {3, 3, c[l], c[l + 1]}},
                          arena);
            pc_arrays_add(list,
                          (pc_array){.name = biases_name,
                                     .data = weights + pc_convnet_weight_count(&o->net, l),
                                     .doubles = false,
                                     .rank = 1,
                                     .extents = {c[l + 1]}},
                          arena);
        }
        const pc_array adam[] = {
            {.name = "mean", .data = net->adam.mean, .doubles = false, .rank = 1, .extents = {o->parameter_count}},
            {.name = "square", .data = net->adam.square, .doubles = false, .rank = 1, .extents = {o->parameter_count}},
            {.name = "steps", .data = &net->adam.steps, .doubles = true, .rank = 1, .extents = {1}}};
        for (int i = 0; i < PC_COUNT(adam); i++) {
            pc_array named = adam[i];
            named.name = pc_arena_printf(arena, "cnn%d_adam_%s", n + 1, named.name);
            pc_arrays_add(list, named, arena);
        }
    }
}

static void reset_optimiser(void *state) {
    observer *o = state;
    for (int n = 0; n < o->settings->networks; n++) {
        pc_adam *adam = &o->networks[n].adam;
        memset(adam->mean, 0, o->parameter_count * sizeof *adam->mean);
        memset(adam->square, 0, o->parameter_count * sizeof *adam->square);
        adam->steps = 0;
    }
}

static pc_reading read_weights(const void *state) {
    const observer *o = state;
    return (pc_reading){.name = "gain", .profile = o->gains, .profile_length = o->shape.rows};
}

static float *represent(void *state, const pc_batch *batch, pc_arena *arena, int *size) {
    observer *o = state;
    const int blocks = pc_lane_blocks(batch->count);
    float *rows = PC_NEW(arena, float, blocks * o->block_size);
    *size = (int)pc_shape_size(o->shape);
    apply_gain(o, batch);
    for (int block = 0; rows && block < blocks; block++)
        PC_KERNEL_FOR(pc_lanes, o->isa)
            ->to_rows(o->gained + block * o->block_size, *size, rows + block * o->block_size);
    return rows;
}

static const char *const stages[] = {"gain", "cnn"};

const pc_learner_type pc_cnn_learner = {
    .name = "cnn",
    .help = "a slow Hebbian gain per position under fast, translation-invariant CNNs",
    .params = params,
    .settings_size = sizeof(cnn_settings),
    .stages = {stages, PC_COUNT(stages)},
    .takes_lanes = true,
    .represents_in_place = true,
    .check = check,
    .unsupervised_stages = unsupervised_stages,
    .why_idle = why_idle,
    .create = create,
    .train = train,
    .answer = answer,
    .arrays = arrays,
    .reset_optimiser = reset_optimiser,
    .read_weights = read_weights,
    .represent = represent,
};
