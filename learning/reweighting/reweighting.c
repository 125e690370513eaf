/* A reconstruction of the Augmented Hebbian Reweighting Model and the Integrated Reweighting Theory. Its equations were
 * not checked against the papers. */
#include <string.h>

#include "learning/reweighting/decision.h"
#include "learning/reweighting/rule.h"

enum { SPECIFIC_STAGE = 1, INVARIANT_STAGE = 2, RULE_STAGE = 4, GAIN_STAGE = 8 };
enum { BY_QUESTION, BY_NETWORK };
enum { SPECIFIC, INVARIANT, SETS, KEPT_INPUTS = 2 };

typedef struct {
    pc_rule_settings rule;
    double rate, invariant_rate, activation_gain, activation_noise[SETS], initial_weight, initial_length;
    pc_decision_settings decision;
    int networks, readouts, initial_from;
} settings;

#define AT(field) offsetof(settings, field)
static const pc_param params[] = {
    {"rate", PC_REAL, AT(rate), "0.0016", 0, 1, "", "the Hebbian learning rate, eta"},
    {"invariant_rate", PC_REAL, AT(invariant_rate), "1", 0, 100, "",
     "that of the invariant weights, as a multiple of it"},
    {"rule.rate", PC_REAL, AT(rule.rate), "0", 0, 1, "", "the error-driven rate of the hybrid's rule; 0 for no rule"},
    {"rule.initial_gain", PC_REAL, AT(rule.initial_gain), "0.2", 0, 1, "",
     "through which the rule sees what it has not yet been shown"},
    {"rule.gain_rate", PC_REAL, AT(rule.gain_rate), "0.001", 0, 1, "", "at which the gains of what is shown grow"},
    {"rule.competition", PC_REAL, AT(rule.competition), "1", 0, 1, "",
     "the share of that rate at which the others shrink"},
    {"activation.gain", PC_REAL, AT(activation_gain), "0.8", 1e-6, 1e6, "", "gamma, of the channels' saturation"},
    {"activation.noise", PC_REAL, AT(activation_noise[SPECIFIC]), "0.1", 0, 1e6, "",
     "the sd of the noise on a specific channel's drive"},
    {"activation.invariant_noise", PC_REAL, AT(activation_noise[INVARIANT]), "0.2", 0, 1e6, "",
     "and on an invariant one's"},
    {"decision.noise", PC_REAL, AT(decision.noise), "0.17", 0, 1e6, "", "the sd of the decision unit's noise"},
    {"decision.gain", PC_REAL, AT(decision.gain), "5", 0, 1e6, "", "gamma, of its saturation"},
    {"decision.bias_control", PC_REAL, AT(decision.bias_control), "2.2", 0, 1e3, "",
     "the weight against its recent answers"},
    {"decision.feedback_weight", PC_REAL, AT(decision.feedback_weight), "1.8", 0, 1e3, "",
     "the weight of feedback on its output"},
    {"decision.averaging", PC_REAL, AT(decision.averaging), "0.02", 0, 1, "",
     "rho, the share of the latest trial in its running means"},
    {"decision.trust", PC_REAL, AT(decision.trust), "0", 0, 1, "",
     "learning slows once feedback's agreement with the answers, from -1 to 1, is below this; 0 for never"},
    {"decision.clamped", PC_BOOL, AT(decision.clamped), "false", 0, 0, "", "feedback sets the output outright"},
    {"initial.weight", PC_REAL, AT(initial_weight), "0.17", 0, 0.66, "",
     "w0: the weight 30 degrees from a boundary, or else the largest"},
    {"initial.length", PC_REAL, AT(initial_length), "0", 0, 1, "",
     "if not 0, weights from examples are scaled to this root sum of squares instead"},
    {"initial.from", PC_CHOICE, AT(initial_from), "auto", 0, 0, "auto|examples",
     "auto gives orientation tasks a ramp, and others the examples' difference"},
    {"networks", PC_INT, AT(networks), "1", 1, PC_MAX_NETWORKS, "", "tasks that it can be given"},
    {"readouts", PC_CHOICE, AT(readouts), "question", 0, 0, "question|network",
     "networks that ask one question, such as which way a patch is tilted, share a read-out; or each has its own"},
    {NULL}};

/* What it made of one input. */
typedef struct {
    double *activations; /* of the cued location's set, and then of the invariant one */
    double input;
} impression;

typedef struct {
    const settings *settings;
    pc_channel_layout layout;
    int set_size, sets; /* that an input drives */
    size_t size;
    float readout_of_network[PC_MAX_NETWORKS];
    double *weights; /* by read-out, laid out as the input is */
    pc_rule rule;    /* without weights if there is none */
    pc_decision_history histories[PC_MAX_NETWORKS];
    impression latest[KEPT_INPUTS];
    float *normals, *profile;
    int columns;
} observer;

static percept_status check(const pc_learner_setup *setup, int *networks, percept_error *err) {
    *networks = ((const settings *)setup->settings)->networks;
    if (setup->classes != 2)
        return pc_refuse(err, "the reweighting learner tells two classes apart, and the task has %d", setup->classes);
    if (*networks * pc_shape_size(setup->input) > PC_MAX_WEIGHTS)
        return pc_refuse(err, "the reweighting learner may have at most %d weights", PC_MAX_WEIGHTS);
    return ((const settings *)setup->settings)->rule.rate > 0 ? pc_rule_check(setup, err) : PERCEPT_OK;
}

static unsigned absent_stages(const void *any) {
    return ((const settings *)any)->rule.rate > 0 ? 0 : RULE_STAGE | GAIN_STAGE;
}

static unsigned unsupervised_stages(const void *any) {
    return ((const settings *)any)->rate > 0 ? (SPECIFIC_STAGE | INVARIANT_STAGE | GAIN_STAGE) & ~absent_stages(any)
                                             : 0;
}

static const char *why_idle(const void *any, const char *parameter, pc_learner_use use) {
    const settings *s = any;
    const bool for_feedback = !strcmp(parameter, "decision.feedback_weight") ||
                              !strcmp(parameter, "decision.clamped") || !strcmp(parameter, "decision.trust");
    if (pc_parameter_is_under(parameter, "rule") && s->rule.rate == 0)
        return "rule.rate is 0";
    if (pc_parameter_is_under(parameter, "initial") && use.starts_saved)
        return "the observers start saved";
    if (!strcmp(parameter, "rate") && s->rate > 0 && !use.learning)
        return "the weights are frozen in every phase";
    if (strstr(parameter, "invariant") && !use.has_shared_input)
        return "the features have no invariant channels";
    if (for_feedback && !use.taught)
        return "no phase has feedback";
    if (!strcmp(parameter, "decision.feedback_weight") && s->decision.clamped)
        return "the output is clamped";
    return NULL;
}

static bool ask_alike(const pc_learner_setup *setup, int network, int other) {
    for (const pc_instruction *a = setup->instructions; a < setup->instructions + setup->instruction_count; a++)
        for (const pc_instruction *b = setup->instructions; b < setup->instructions + setup->instruction_count; b++)
            if (a->network == network && b->network == other && a->question && b->question &&
                !strcmp(a->question, b->question))
                return true;
    return false;
}

static void share_readouts(observer *o, const pc_learner_setup *setup) {
    for (int network = 0; network < o->settings->networks; network++) {
        int first = o->settings->readouts == BY_NETWORK ? network : 0;
        while (first < network && !ask_alike(setup, network, first))
            first++;
        o->readout_of_network[network] = first < network ? o->readout_of_network[first] : (float)network;
    }
}

/* A saved file could hold any number. */
static int readout_of(const observer *o, int network) {
    return (int)fmax(0, fmin(o->readout_of_network[network], o->settings->networks - 1));
}

static void start_weights(observer *o, const pc_learner_setup *setup, bool *heeded) {
    const settings *s = o->settings;
    const pc_initial_settings initial = {.weight = s->initial_weight,
                                         .length = s->initial_length,
                                         .activation_gain = s->activation_gain,
                                         .from_examples = s->initial_from};
    for (int readout = 0; readout < s->networks; readout++)
        for (int set = 0; set < o->layout.locations + o->layout.shared; set++) {
            for (int i = 0; i < setup->instruction_count; i++) {
                const pc_instruction *instruction = &setup->instructions[i];
                heeded[i] = readout_of(o, instruction->network) == readout &&
                            (set == instruction->location || set == o->layout.locations);
            }
            pc_initial_weights(setup, initial, heeded, set, o->weights + readout * o->size + set * o->set_size);
        }
}

static void *create(const pc_learner_setup *setup, pc_rng *rng, pc_arena *arena) {
    (void)rng;
    const settings *s = setup->settings;
    observer *o = PC_NEW(arena, observer, 1);
    bool *heeded = PC_NEW(arena, bool, setup->instruction_count);
    if (!o || !heeded)
        return NULL;
    *o = (observer){.settings = s,
                    .layout = setup->layout,
                    .set_size = pc_set_size(setup),
                    .sets = 1 + setup->layout.shared,
                    .size = pc_shape_size(setup->input),
                    .columns = setup->input.columns};
    o->weights = PC_NEW(arena, double, s->networks * o->size);
    o->normals = PC_NEW(arena, float, o->sets * o->set_size + 1);
    o->profile = PC_NEW(arena, float, o->columns);
    for (int i = 0; i < KEPT_INPUTS; i++)
        o->latest[i].activations = PC_NEW(arena, double, o->sets * o->set_size);
    if (arena->failed)
        return NULL;
    share_readouts(o, setup);
    start_weights(o, setup, heeded);
    if (s->rule.rate > 0)
        o->rule = pc_rule_make(s->rule, s->activation_gain, setup, o->readout_of_network, s->networks, arena);
    return arena->failed ? NULL : o;
}

static int cued_location(const observer *o, const pc_batch *batch, int t) {
    return o->layout.locations > 1 ? batch->locations[t] : 0;
}

/* Where one of an input's sets starts, in it and in a read-out. */
static size_t start_of(const observer *o, const pc_batch *batch, int t, int set) {
    return (size_t)(set == SPECIFIC ? cued_location(o, batch, t) : o->layout.locations) * o->set_size;
}

static pc_rule_input for_rule(const observer *o, const pc_batch *batch, int t, const impression *made) {
    return (pc_rule_input){.network = batch->networks[t],
                           .readout = readout_of(o, batch->networks[t]),
                           .location = cued_location(o, batch, t),
                           .activations = made->activations + INVARIANT * o->set_size};
}

static void perceive(observer *o, const pc_batch *batch, int t, pc_rng *rng, impression *made) {
    const settings *s = o->settings;
    const int readout = readout_of(o, batch->networks[t]), units = o->sets * o->set_size;
    pc_rng_normals(rng, o->normals, units + 1);
    double sum = s->decision.noise * o->normals[units];
    for (int set = 0; set < o->sets; set++) {
        const float *drives = batch->rows[t] + start_of(o, batch, t, set), *normals = o->normals + set * o->set_size;
        const double *weights = o->weights + readout * o->size + start_of(o, batch, t, set);
        double *activations = made->activations + set * o->set_size;
        for (int i = 0; i < o->set_size; i++) {
            activations[i] = pc_activation(s->activation_gain, drives[i] + s->activation_noise[set] * normals[i]);
            sum += weights[i] * activations[i];
        }
    }
    if (o->rule.weights)
        sum += pc_rule_sum(&o->rule, for_rule(o, batch, t, made));
    made->input = pc_decision_input(&s->decision, o->histories[readout], sum);
}

static percept_status respond(void *state, const pc_batch *batch, bool about_to_learn, pc_rng *rng,
                              pc_response *responses, percept_error *err) {
    (void)about_to_learn, (void)err;
    observer *o = state;
    for (int t = 0; t < batch->count; t++) {
        impression *made = &o->latest[t % KEPT_INPUTS];
        perceive(o, batch, t, rng, made);
        responses[t] = (pc_response){.answer = made->input > 0, .evidence = (float)made->input};
    }
    return PERCEPT_OK;
}

static percept_status learn(void *state, const pc_batch *batch, pc_lesson lesson, pc_rng *rng, percept_error *err) {
    (void)err;
    observer *o = state;
    const settings *s = o->settings;
    for (int t = 0; t < batch->count; t++) {
        impression *made = &o->latest[t % KEPT_INPUTS];
        if (!lesson.just_answered || batch->count > KEPT_INPUTS)
            perceive(o, batch, t, rng, made);
        const int readout = readout_of(o, batch->networks[t]);
        const int feedback = lesson.told[t] == PC_NOT_TOLD ? 0 : 2 * lesson.told[t] - 1;
        const double surprise =
            pc_decision_conclude(&s->decision, made->input, feedback, !lesson.passive, &o->histories[readout]);
        for (int set = 0; set < o->sets; set++) {
            const double rate = set == SPECIFIC ? s->rate : s->invariant_rate * s->rate;
            if (!(lesson.frozen & (set == SPECIFIC ? SPECIFIC_STAGE : INVARIANT_STAGE)))
                pc_reweight(rate * surprise, made->activations + set * o->set_size, o->set_size,
                            o->weights + readout * o->size + start_of(o, batch, t, set));
        }
        if (o->rule.weights && !(lesson.frozen & RULE_STAGE) && feedback) {
            const double error = 0.5 * feedback - pc_decision_output(&s->decision, made->input);
            pc_rule_correct(&o->rule, for_rule(o, batch, t, made),
                            error * pc_decision_trust(&s->decision, o->histories[readout]));
        }
        if (o->rule.weights && !(lesson.frozen & GAIN_STAGE))
            pc_rule_adapt(&o->rule, for_rule(o, batch, t, made), s->decision.averaging);
    }
    return PERCEPT_OK;
}

static void arrays(void *state, pc_arena *arena, pc_arrays *list) {
    observer *o = state;
    const int networks = o->settings->networks;
    const pc_array all[] = {
        {.name = "weights",
         .data = o->weights,
         .doubles = true,
         .rank = 4,
         .extents = {networks, o->layout.locations + o->layout.shared, o->set_size / o->columns, o->columns}},
        {.name = "running_means", .data = o->histories, .doubles = true, .rank = 2, .extents = {networks, 3}},
        {.name = "readout_of_network", .data = o->readout_of_network, .rank = 1, .extents = {networks}}};
    for (int i = 0; i < PC_COUNT(all); i++)
        pc_arrays_add(list, all[i], arena);
    if (o->rule.weights)
        pc_rule_arrays(&o->rule, arena, list);
}

static pc_reading read_weights(const void *state) {
    const observer *o = state;
    memset(o->profile, 0, o->columns * sizeof *o->profile);
    for (size_t i = 0; i < o->size; i++)
        o->profile[i % o->columns] += (float)(o->weights[i] * o->columns / (double)o->size);
    return (pc_reading){.name = "channel_weight", .profile = o->profile, .profile_length = o->columns};
}

static const pc_measure_info measures[] = {{.name = "channel_weight",
                                            .label = "mean weight",
                                            .meaning = "profile: the first read-out's mean weight at each orientation",
                                            .table = PC_PROFILES,
                                            .showing = PC_SHOWN_AS_MAP,
                                            .at_label = "orientation channel",
                                            .caption = "The first read-out's mean weight at each orientation.",
                                            .later = true},
                                           {NULL}};

static const char *const stages[] = {"specific", "invariant", "rule", "gain"};

const pc_learner_type pc_reweighting_learner = {
    .name = "reweighting",
    .help = "soft-bounded Hebbian weights from fixed channels, with feedback and bias control",
    .params = params,
    .settings_size = sizeof(settings),
    .stages = {stages, PC_COUNT(stages)},
    .measures = measures,
    .networks_param = "networks",
    .notice = "The reweighting learner is Percept's reconstruction of the ideas of Petrov, Dosher, Lu and their "
              "colleagues. Its equations were not checked against their papers, and it is not the authors' model.",
    .takes_instructions = true,
    .check = check,
    .absent_stages = absent_stages,
    .unsupervised_stages = unsupervised_stages,
    .why_idle = why_idle,
    .create = create,
    .respond = respond,
    .learn = learn,
    .arrays = arrays,
    .read_weights = read_weights,
};
