#include "protocols/experiment/schema.h"

#include <string.h>

#include "core/suggest.h"
#include "features/stages.h"
#include "learning/learners.h"
#include "protocols/methods/methods.h"
#include "stimuli/sources/sources.h"

#define RUN(field) offsetof(pc_run_settings, field)
const pc_param pc_run_params[] = {
    {"format", PC_INT, RUN(format), "1", 1, PC_EXPERIMENT_FORMAT, "", "the version of this file's format"},
    {"title", PC_TEXT, RUN(title), "Untitled experiment", 0, 0, "", "the report's heading"},
    {"description", PC_TEXT, RUN(description), "", 0, 0, "", "the report's first paragraph"},
    {"citation", PC_TEXT, RUN(citation), "", 0, 0, "", "the source of the published values"},
    {"observers", PC_INT, RUN(observers), "100", 1, PC_MAX_OBSERVERS, "", "simulated observers in each group"},
    {"seed", PC_REAL, RUN(seed), "1", 0, 1e15, "", "a whole number that fixes every random draw"},
    {"engine", PC_CHOICE, RUN(engine), "auto", 0, 0, "auto|features|pixels",
     "draw the Gabor bank's noise directly, or filter noisy images; auto is features where that applies"},
    {"level_unit", PC_TEXT, RUN(level_unit), "", 0, 0, "", "the unit of levels on axes; by default the stimulus's own"},
    {"save_observers", PC_BOOL, RUN(save_observers), "false", 0, 0, "", "keep each finished observer under saved/"},
    {"model", PC_TEXT, RUN(model), "", 0, 0, "",
     "a built-in model or a model file, whose settings hold where this file has none", PC_LATER},
    {"model_name", PC_TEXT, RUN(model_name), "", 0, 0, "",
     "where the model came from, if the experiment was given one; Percept sets it", PC_LATER},
    {"tuned_on", PC_NAMES, RUN(tuned_on), "", 0, 0, "",
     "of a model: the experiments that its parameters were chosen to fit", PC_LATER},
    {"log_trials", PC_BOOL, RUN(log_trials), "false", 0, 0, "", "write every answered trial to trials.csv", PC_LATER},
    {"start_from", PC_TEXT, RUN(start_from), "", 0, 0, "",
     "saved observers to start from: a run folder, a folder of them, or one file for all", PC_PATH},
    {NULL}};

#define MODEL(field) offsetof(pc_model_settings, field)
const pc_param pc_model_params[] = {
    {"internal_noise.input", PC_REAL, MODEL(noise.input), "0", 0, 1e6, "",
     "the sd of white noise that the observer adds to each image, in the stimulus's own values", PC_LATER},
    {"internal_noise.decision", PC_REAL, MODEL(noise.decision), "0", 0, 1e6, "",
     "the sd of noise on its evidence for one of two classes", PC_LATER},
    {"internal_noise.lapse", PC_REAL, MODEL(noise.lapse), "0", 0, 1, "",
     "the share of trials that it answers at random", PC_LATER},
    {"practice.criterion", PC_REAL, MODEL(practice.criterion), "0", 0, 1, "",
     "the accuracy to reach at the easiest level before the first test; 0 for no practice", PC_LATER},
    {"practice.window", PC_INT, MODEL(practice.window), "64", 1, 1e6, "",
     "trials of each condition over which that is judged", PC_LATER},
    {"practice.trials", PC_INT, MODEL(practice.trials), "20000", 1, 1e9, "",
     "trials in all after which practice ends in any case", PC_LATER},
    {"practice.conditions", PC_NAMES, MODEL(practice.conditions), "", 0, 0, "",
     "the conditions practised; empty for all in which the observer must answer", PC_LATER},
    {"practice.frozen", PC_NAMES, MODEL(practice.frozen), "", 0, 0, "",
     "the learner's stages that do not learn from it", PC_LATER},
    {NULL}};

#define PEOPLE(field) offsetof(pc_people, field)
const pc_param pc_people_params[] = {{"first_threshold", PC_REAL, PEOPLE(first_threshold), "0", 0, 1e9, "",
                                      "theirs, to which a model's internal noise is calibrated; 0 for no calibration"},
                                     {"phase", PC_TEXT, PEOPLE(phase), "", 0, 0, "",
                                      "the phase in whose first step it is measured; empty for the first"},
                                     {"conditions", PC_NAMES, PEOPLE(conditions), "", 0, 0, "",
                                      "those that it is of, in the first group; empty for all that are measured then"},
                                     {"known", PC_TEXT, PEOPLE(known), "", 0, 0, "", "how well it is known"},
                                     {NULL}};

const pc_param pc_condition_params[] = {{"network", PC_INT, offsetof(pc_condition_settings, network), "1", 1,
                                         PC_MAX_NETWORKS, "", "which of the learner's networks answers it"},
                                        {"mix", PC_NAMES, offsetof(pc_condition_settings, mix), "", 0, 0, "",
                                         "makes it an even mix of these other conditions"},
                                        {NULL}};

#define PHASE(field) offsetof(pc_phase_settings, field)
#define ORDERS "alternating|blocked|random|rotating|listed|shuffled"
#define FEEDBACKS "always|never|after-errors|by-block|random|reversed"
const pc_param pc_phase_params[] = {
    {"train", PC_NAMES, PHASE(active.conditions), "", 0, 0, "", "the conditions shown; empty for all but mixes"},
    {"levels", PC_REALS, PHASE(active.levels), "", -1e9, 1e9, "", "the levels shown, at random; empty for all"},
    {"sessions", PC_INT, PHASE(sessions), "10", 0, 1e7, "", "steps of the phase; 0 leaves the phase out"},
    {"batches", PC_INT, PHASE(batches), "20", 1, 1e6, "", "batches in a session"},
    {"trials", PC_INT, PHASE(trials), "16", 1, PC_MAX_BATCH_TRIALS, "",
     "trials in a batch, after which the cnn learns"},
    {"unit", PC_TEXT, PHASE(unit), "session", 0, 0, "", "what a step is called on axes"},
    {"order", PC_CHOICE, PHASE(active.order), "alternating", 0, 0, ORDERS, "how the conditions take turns"},
    {"rotations", PC_INT, PHASE(active.rotations), "0", 0, 1e6, "",
     "a rotating batch starts at one of this many places of the list; 0 for any"},
    {"networks", PC_REALS, PHASE(active.networks), "", 1, PC_MAX_NETWORKS, "",
     "a network for each entry of train, in place of the conditions' own"},
    {"pool", PC_INT, PHASE(active.pool), "0", 0, 1e6, "",
     "draw this many trials once, noise included, shared among the conditions; 0 for fresh trials"},
    {"feedback", PC_CHOICE, PHASE(feedback), "true", 0, 0, FEEDBACKS,
     "what the observer is told; true is always, and false never", PC_OR_BOOL},
    {"passive", PC_BOOL, PHASE(passive), "false", 0, 0, "", "the observer only looks; unsupervised rules still act"},
    {"frozen", PC_NAMES, PHASE(frozen), "", 0, 0, "", "the learner's stages that do not learn"},
    {"rest.stages", PC_NAMES, PHASE(resting), "", 0, 0, "", "stages that are frozen at the start of the phase"},
    {"rest.batches", PC_INT, PHASE(rest_batches), "0", 0, 1e9, "", "for how many batches"},
    {"reset_optimiser", PC_BOOL, PHASE(reset_optimiser), "false", 0, 0, "", "clear Adam's state before the phase"},
    {"exposure.schedule", PC_CHOICE, PHASE(schedule), "active-only", 0, 0, "active-only|interleaved|passive-first",
     "no passive exposures, some after each batch, or all of them before the first"},
    {"exposure.batches", PC_INT, PHASE(exposure_batches), "1", 1, 1e4, "", "passive batches for each active one"},
    {"exposure.conditions", PC_NAMES, PHASE(exposure.conditions), "", 0, 0, "", "what they show; empty for train"},
    {"exposure.levels", PC_REALS, PHASE(exposure.levels), "", -1e9, 1e9, "", "their levels; empty for all"},
    {"exposure.order", PC_CHOICE, PHASE(exposure.order), "alternating", 0, 0, ORDERS, "their order"},
    {"exposure.pool", PC_INT, PHASE(exposure.pool), "0", 0, 1e6, "", "their pool"},
    {"record_every", PC_INT, PHASE(record_every), "0", 0, 1e7, "",
     "steps between records of the training reward; 0 records none"},
    {NULL}};

#define TEST(field) offsetof(pc_test_settings, field)
// clang-format off
#define BLOCK_PARAMS \
    {"blocks", PC_INT, TEST(blocks), "1", 1, 1e5, "", "times that each condition goes through the method, for one result", PC_LATER}, \
    {"d_prime", PC_BOOL, TEST(d_prime), "false", 0, 0, "", "also record d_prime and bias", PC_LATER}
// clang-format on
const pc_param pc_procedure_params[] = {BLOCK_PARAMS, {NULL}};

const pc_param pc_test_params[] = {
    {"enabled", PC_BOOL, TEST(enabled), "true", 0, 0, "", "false leaves the test out, as a factor's level may want"},
    {"conditions", PC_NAMES, TEST(conditions), "", 0, 0, "", "the conditions tested; empty for all"},
    {"levels", PC_REALS, TEST(levels), "", -1e9, 1e9, "", "the levels used; empty for all"},
    {"phases", PC_NAMES, TEST(phases), "", 0, 0, "", "the phases in which it runs; empty for all"},
    {"every", PC_INT, TEST(every), "1", 0, 1e7, "", "steps between tests; a phase's last step is always tested"},
    {"at", PC_REALS, TEST(at), "", 0, 1e7, "", "more steps to test at; 0 is before the first"},
    BLOCK_PARAMS,
    {"order", PC_CHOICE, TEST(order), "blocked", 0, 0, ORDERS, "how the conditions take turns", PC_LATER},
    {"learning", PC_BOOL, TEST(learning), "false", 0, 0, "", "the observer learns from the test, as people do",
     PC_LATER},
    {"feedback", PC_CHOICE, TEST(feedback), "always", 0, 0, FEEDBACKS, "what it is told, if it learns",
     PC_OR_BOOL | PC_LATER},
    {NULL}};

static pc_variant stimulus_variant(int index) {
    const pc_source_type *type = pc_source_types[index];
    if (!type)
        return (pc_variant){0};
    return (pc_variant){.name = type->name, .help = type->help, .params = type->params, .definition = type};
}

static pc_variant feature_variant(int index) {
    const pc_stage_type *type = pc_stage_types[index];
    if (!type)
        return (pc_variant){0};
    return (pc_variant){.name = type->name, .help = type->help, .params = type->params, .definition = type};
}

static pc_variant learner_variant(int index) {
    const pc_learner_type *type = pc_learner_types[index];
    if (!type)
        return (pc_variant){0};
    return (pc_variant){.name = type->name, .help = type->help, .params = type->params, .definition = type};
}

static pc_variant method_variant(const pc_test_method *method, const pc_param *shared) {
    if (!method)
        return (pc_variant){0};
    return (pc_variant){.name = method->name,
                        .help = method->help,
                        .params = shared,
                        .more_params = method->params,
                        .definition = method};
}

static pc_variant test_variant(int index) {
    return method_variant(pc_test_methods[index], pc_test_params);
}

static pc_variant procedure_variant(int index) {
    if (index == 0)
        return (pc_variant){.name = "random",
                            .help = "the phase's batches of trials, each at any of its levels",
                            .params = pc_procedure_params};
    return method_variant(pc_training_methods[index - 1], pc_procedure_params);
}

const pc_family pc_stimulus_family = {
    .block = "stimulus", .key = "type", .fallback = "vernier", .variant = stimulus_variant};
const pc_family pc_feature_family = {
    .block = "features", .key = "type", .fallback = "gabor-bank", .variant = feature_variant};
const pc_family pc_learner_family = {.block = "learner", .key = "type", .fallback = "cnn", .variant = learner_variant};
const pc_family pc_test_family = {
    .block = "tests", .key = "method", .fallback = "constant-stimuli", .variant = test_variant};
const pc_family pc_procedure_family = {
    .block = "procedure", .key = "method", .fallback = "random", .variant = procedure_variant, .flags = PC_LATER};

percept_status pc_family_pick(const pc_family *family, const pc_node *block, pc_variant *variant, percept_error *err) {
    pc_node *chosen = pc_node_child(block, family->key);
    if (pc_node_expect(chosen, PC_SCALAR, err))
        return pc_failed(err);
    pc_suggestion suggestion = {.given = chosen ? chosen->text : family->fallback};
    for (int i = 0; (*variant = family->variant(i)).name; i++) {
        if (pc_key_equal(variant->name, suggestion.given, strlen(suggestion.given)))
            return PERCEPT_OK;
        pc_suggest(&suggestion, variant->name);
    }
    pc_suggestion_error(&suggestion, family->key, err);
    return pc_failed_at(err, "%s", chosen ? chosen->where : family->block);
}

static percept_status complete_variant(const pc_family *family, pc_node *block, pc_arena *arena, percept_error *err) {
    const pc_param choice[] = {
        {.name = family->key, .kind = PC_TEXT, .fallback = family->fallback, .flags = family->flags}, {NULL}};
    pc_variant variant;
    if (pc_fill_defaults(block, choice, arena, err) || pc_family_pick(family, block, &variant, err) ||
        pc_fill_defaults(block, variant.params, arena, err))
        return pc_failed(err);
    return pc_fill_defaults(block, variant.more_params, arena, err);
}

/* A method's name alone stands for a block with that method. */
static percept_status complete_phase(pc_node *phase, pc_arena *arena, percept_error *err) {
    if (pc_fill_defaults(phase, pc_phase_params, arena, err))
        return pc_failed(err);
    const bool given = pc_node_child(phase, "procedure");
    pc_node *procedure;
    if (pc_node_make(phase, "procedure", phase->where, arena, &procedure, err))
        return pc_failed(err);
    procedure->later |= !given;
    if (procedure->kind == PC_SCALAR && *procedure->text) {
        if (!pc_node_add(procedure, PC_SCALAR, "method", procedure->text, arena))
            return pc_no_memory(err);
        procedure->kind = PC_MAP;
        procedure->text = "";
    }
    return complete_variant(&pc_procedure_family, procedure, arena, err);
}

static percept_status entries_of(pc_node *root, const char *key, int limit, pc_arena *arena, pc_node **first,
                                 percept_error *err) {
    pc_node *block;
    pc_names names;
    if (pc_node_make(root, key, root->where, arena, &block, err) || pc_entry_names(block, limit, arena, &names, err))
        return pc_failed(err);
    *first = block->children;
    return PERCEPT_OK;
}

percept_status pc_check_format(const pc_node *root, percept_error *err) {
    const pc_node *format = pc_node_child(root, "format");
    double version;
    if (root->kind != PC_MAP)
        return pc_refuse(err, "%s: not an experiment file, which is a block of 'key: value' lines", root->where);
    if (format && pc_parse_real(format->text, &version) && version > PC_EXPERIMENT_FORMAT)
        return pc_refuse(err, "%s: format %s needs a newer Percept; this one reads up to format %d", format->where,
                         format->text, PC_EXPERIMENT_FORMAT);
    return PERCEPT_OK;
}

percept_status pc_schema_complete(pc_node *root, pc_arena *arena, percept_error *err) {
    static const pc_family *const families[] = {&pc_stimulus_family, &pc_feature_family, &pc_learner_family};
    if (pc_fill_defaults(root, pc_run_params, arena, err) || pc_fill_defaults(root, pc_model_params, arena, err))
        return pc_failed(err);
    pc_node *node;
    for (int i = 0; i < PC_COUNT(families); i++)
        if (pc_node_make(root, families[i]->block, root->where, arena, &node, err) ||
            complete_variant(families[i], node, arena, err))
            return pc_failed(err);
    if (entries_of(root, "conditions", PC_MAX_CONDITIONS, arena, &node, err) ||
        entries_of(root, "phases", PC_MAX_PHASES, arena, &node, err))
        return pc_failed(err);
    for (; node; node = node->next)
        if (complete_phase(node, arena, err))
            return pc_failed(err);
    if (entries_of(root, "tests", PC_MAX_TESTS, arena, &node, err))
        return pc_failed(err);
    for (; node; node = node->next)
        if (complete_variant(&pc_test_family, node, arena, err))
            return pc_failed(err);
    return PERCEPT_OK;
}
