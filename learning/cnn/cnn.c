/* The dual-learning model of Liu et al. (2024): a slow Hebbian gain per position under fast, translation-invariant
 * CNNs. */
#include <math.h>
#include <string.h>

#include "learning/cnn/gain.h"
#include "learning/cnn/network.h"
#include "learning/learner.h"

enum { GAIN_STAGE = 1, CNN_STAGE = 2, PUBLISHED_BATCH = 16 };
enum { MOST_TAKEN_SINGLY = 6 }; /* more inputs than this are quicker in a block, even with idle lanes */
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
    const cnn_settings *settings;
    pc_shape shape;
    size_t size;
    pc_network_room room;
    pc_network networks[PC_MAX_NETWORKS];
    float *gains;

    /* Of the latest batch. */
    const float *raw; /* its lanes: its own, or those in `raw_room` */
    float *raw_room, *gained;
    pc_network_output *outputs;

    /* For batches of one: the input that was last learnt from and the latest, after the gain. */
    float *pair_gained;
    bool follows_single;
} observer;

static percept_status check(const pc_learner_setup *setup, int *networks, percept_error *err) {
    if (setup->input.rows < PC_CONV_WINDOW || setup->input.columns < PC_CONV_WINDOW)
        return pc_refuse(err, "the cnn learner needs inputs of at least 7 x 7, and these are %d x %d",
                         setup->input.rows, setup->input.columns);
    if (setup->classes > PC_CNN_MOST_OUTPUTS)
        return pc_refuse(err, "the cnn learner tells at most %d classes apart", PC_CNN_MOST_OUTPUTS);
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

static void *create(const pc_learner_setup *setup, pc_rng *rng, pc_arena *arena) {
    const cnn_settings *settings = setup->settings;
    const pc_shape shape = setup->input;
    const int outputs = setup->classes > 2 ? setup->classes : 1;
    const pc_convnet net = {.rows = shape.rows,
                            .columns = shape.columns,
                            .channels = {shape.channels, settings->first_channels, settings->second_channels, outputs}};
    const size_t size = pc_shape_size(shape), lanes = PC_LANES * pc_lane_blocks(setup->largest_batch);
    observer *o = PC_NEW(arena, observer, 1);
    if (!o)
        return NULL;
    *o = (observer){.settings = settings,
                    .shape = shape,
                    .size = size,
                    .room = pc_network_room_make(net, rng->isa, arena),
                    .gains = PC_NEW(arena, float, shape.rows),
                    .raw_room = PC_NEW(arena, float, lanes *size),
                    .gained = PC_NEW(arena, float, lanes *size),
                    .outputs = PC_NEW(arena, pc_network_output, lanes),
                    .pair_gained = PC_NEW(arena, float, 2 * size + PC_LANES)};
    for (int n = 0; n < settings->networks; n++)
        o->networks[n] = pc_network_make(&o->room, rng, arena);
    if (arena->failed)
        return NULL;
    for (int row = 0; row < shape.rows; row++)
        o->gains[row] = 1;
    return o;
}

static void apply_gain(observer *o, const pc_batch *batch) {
    const pc_lane_kernels *kernels = PC_KERNEL_FOR(pc_lanes, o->room.isa);
    o->raw = batch->lanes ? batch->lanes : o->raw_room;
    for (int first = 0; first < batch->count; first += PC_LANES) {
        const float *rows[PC_LANES];
        for (int lane = 0; !batch->lanes && lane < PC_LANES; lane++)
            rows[lane] = batch->rows[first + lane < batch->count ? first + lane : 0];
        if (!batch->lanes)
            kernels->from_rows(rows, NULL, o->size, o->raw_room + first * o->size);
        kernels->normalise(o->raw + first * o->size, o->shape, o->gains, o->gained + first * o->size);
    }
}

/* A bit for each lane of a block that network n answers and, unless `told` is NULL, has feedback for. */
static unsigned lanes_for(const pc_batch *batch, int first, int n, const int *told) {
    unsigned lanes = 0;
    for (int t = first; t < first + PC_LANES && t < batch->count; t++)
        lanes |= (unsigned)(batch->networks[t] == n && (!told || told[t] != PC_NOT_TOLD)) << (t - first);
    return lanes;
}

static void run_blocks(observer *o, const pc_batch *batch) {
    for (int first = 0; first < batch->count; first += PC_LANES)
        for (int n = 0; n < o->settings->networks; n++) {
            const unsigned lanes = lanes_for(batch, first, n, NULL);
            if (lanes)
                pc_network_run_block(&o->room, &o->networks[n], o->gained + first * o->size, lanes,
                                     batch->answers_suffice, o->outputs + first);
        }
}

static const float *apply_gain_to_one(observer *o, const float *input) {
    PC_KERNEL_FOR(pc_lanes, o->room.isa)->normalise_one(input, o->shape, o->gains, o->pair_gained + o->size);
    return o->pair_gained + o->size;
}

static bool is_single(const pc_batch *batch) {
    return batch->count == 1 && !batch->lanes;
}

static percept_status respond(void *state, const pc_batch *batch, bool about_to_learn, pc_rng *rng,
                              pc_response *responses, percept_error *err) {
    (void)rng;
    observer *o = state;
    if (is_single(batch) || (!batch->lanes && !about_to_learn && batch->count <= MOST_TAKEN_SINGLY)) {
        for (int t = 0; t < batch->count; t++)
            pc_network_run_one(&o->room, &o->networks[batch->networks[t]], apply_gain_to_one(o, batch->rows[t]),
                               &o->outputs[t]);
    } else {
        apply_gain(o, batch);
        run_blocks(o, batch);
    }
    for (int t = 0; t < batch->count; t++) {
        responses[t] = pc_network_response(&o->room, &o->outputs[t]);
        if (!isfinite(responses[t].evidence))
            return pc_fail(err, PERCEPT_FAILED, "the weights diverged; lower learner.cnn.rate (%g)",
                           o->settings->adam_rate);
    }
    return PERCEPT_OK;
}

static pc_gain_batch gain_batch(const observer *o, const float *raw, const float *gained, int trials) {
    const cnn_settings *s = o->settings;
    return (pc_gain_batch){.shape = o->shape,
                           .trials = trials,
                           .raw = raw,
                           .gained = gained,
                           .rate = s->gain_rate,
                           .threshold = s->rule == PRINTED ? s->printed_threshold : s->dead_zone};
}

/* The rules pair consecutive trials within a batch. A batch of one has no pair, so it takes the trial before it, and
 * its share of the rate of the published batch of 16: at the whole rate, the noise of single pairs would decide which
 * position wins. */
static void learn_from_one(observer *o, const pc_batch *batch, pc_lesson lesson) {
    const pc_gain_kernels *rules = PC_KERNEL_FOR(pc_gain, o->room.isa);
    pc_network *network = &o->networks[batch->networks[0]];
    const bool teaches = lesson.told[0] != PC_NOT_TOLD && !(lesson.frozen & CNN_STAGE);
    if (!lesson.just_answered)
        apply_gain_to_one(o, batch->rows[0]);
    if (!lesson.just_answered && teaches)
        pc_network_run_one(&o->room, network, o->pair_gained + o->size, o->outputs);
    if (teaches) {
        pc_network_add_one(&o->room, network, o->outputs, lesson.told[0], 1);
        pc_network_step(&o->room, network, o->settings->adam_rate);
    }
    pc_gain_batch pair = gain_batch(o, batch->rows[0], o->pair_gained, 2);
    pair.rate /= PUBLISHED_BATCH;
    if (o->follows_single && !(lesson.frozen & GAIN_STAGE))
        (o->settings->rule == PRINTED ? rules->printed_pair : rules->competitive_pair)(&pair, o->gains);
    memcpy(o->pair_gained, o->pair_gained + o->size, o->size * sizeof *o->pair_gained);
}

/* One step on the mean loss of the network's inputs. Those without feedback count as no loss. */
static void teach_network(observer *o, const pc_batch *batch, const int *told, int n) {
    int inputs = 0;
    for (int t = 0; t < batch->count; t++)
        inputs += batch->networks[t] == n;
    bool taught = false;
    for (int first = 0; first < batch->count; first += PC_LANES) {
        const unsigned lanes = lanes_for(batch, first, n, told);
        if (lanes)
            pc_network_add_block(&o->room, &o->networks[n], o->gained + first * o->size, lanes, o->outputs + first,
                                 told + first, 1.0f / inputs);
        taught |= lanes != 0;
    }
    if (taught)
        pc_network_step(&o->room, &o->networks[n], o->settings->adam_rate);
}

static void learn_from_blocks(observer *o, const pc_batch *batch, pc_lesson lesson) {
    const pc_gain_kernels *rules = PC_KERNEL_FOR(pc_gain, o->room.isa);
    bool teaches = false;
    for (int t = 0; t < batch->count; t++)
        teaches |= lesson.told[t] != PC_NOT_TOLD && !(lesson.frozen & CNN_STAGE);
    if (!lesson.just_answered)
        apply_gain(o, batch);
    if (!lesson.just_answered && teaches)
        run_blocks(o, batch);
    const pc_gain_batch trials = gain_batch(o, o->raw, o->gained, batch->count);
    if (!(lesson.frozen & GAIN_STAGE))
        (o->settings->rule == PRINTED ? rules->printed : rules->competitive)(&trials, o->gains);
    for (int n = 0; teaches && n < o->settings->networks; n++)
        teach_network(o, batch, lesson.told, n);
}

static percept_status learn(void *state, const pc_batch *batch, pc_lesson lesson, pc_rng *rng, percept_error *err) {
    (void)rng, (void)err;
    observer *o = state;
    (is_single(batch) ? learn_from_one : learn_from_blocks)(o, batch, lesson);
    o->follows_single = is_single(batch);
    return PERCEPT_OK;
}

static void arrays(void *state, pc_arena *arena, pc_arrays *list) {
    observer *o = state;
    const int *c = o->room.net.channels;
    pc_arrays_add(list,
                  (pc_array){.name = "gain", .data = o->gains, .doubles = false, .rank = 1, .extents = {o->shape.rows}},
                  arena);
    for (int n = 0; n < o->settings->networks; n++) {
        pc_network *net = &o->networks[n];
        for (int l = 0; l < PC_CONV_LAYERS; l++) {
            float *weights = net->parameters + pc_convnet_start(&o->room.net, l);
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
                                     .data = weights + pc_convnet_weight_count(&o->room.net, l),
                                     .doubles = false,
                                     .rank = 1,
                                     .extents = {c[l + 1]}},
                          arena);
        }
        const pc_array adam[] = {
            {.name = "mean", .data = net->adam.mean, .doubles = false, .rank = 1, .extents = {o->room.parameter_count}},
            {.name = "square",
             .data = net->adam.square,
             .doubles = false,
             .rank = 1,
             .extents = {o->room.parameter_count}},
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
        memset(adam->mean, 0, o->room.parameter_count * sizeof *adam->mean);
        memset(adam->square, 0, o->room.parameter_count * sizeof *adam->square);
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
    const size_t block_size = PC_LANES * o->size;
    float *rows = PC_NEW(arena, float, blocks *block_size);
    *size = (int)o->size;
    apply_gain(o, batch);
    for (int block = 0; rows && block < blocks; block++)
        PC_KERNEL_FOR(pc_lanes, o->room.isa)
            ->to_rows(o->gained + block * block_size, o->size, rows + block * block_size);
    return rows;
}

static const pc_measure_info measures[] = {
    {.name = "gain",
     .label = "Hebbian gain",
     .meaning = "profile: the gain at each position",
     .table = PC_PROFILES,
     .showing = PC_SHOWN_AS_MAP,
     .at_label = "position (row of the input)",
     .caption = "The Hebbian gain at each position, from the top of the image down."},
    {NULL}};

static const char *const stages[] = {"gain", "cnn"};

const pc_learner_type pc_cnn_learner = {
    .name = "cnn",
    .help = "a slow Hebbian gain per position under fast, translation-invariant CNNs",
    .params = params,
    .settings_size = sizeof(cnn_settings),
    .stages = {stages, PC_COUNT(stages)},
    .networks_param = "cnn.networks",
    .takes_lanes = true,
    .represents_in_place = true,
    .check = check,
    .unsupervised_stages = unsupervised_stages,
    .why_idle = why_idle,
    .create = create,
    .measures = measures,
    .learns_in_batches = true,
    .respond = respond,
    .learn = learn,
    .arrays = arrays,
    .reset_optimiser = reset_optimiser,
    .read_weights = read_weights,
    .represent = represent,
};
