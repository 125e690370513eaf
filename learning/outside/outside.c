#include "learning/outside/outside.h"

#include <math.h>
#include <string.h>

#include "core/lanes.h"

static const pc_param params[] = {
    {"name", PC_TEXT, offsetof(pc_outside_settings, name), "", 0, 0, "", "under which the calling program gave it"},
    {"networks", PC_INT, offsetof(pc_outside_settings, networks), "1", 1, PC_MAX_NETWORKS, "",
     "tasks that it can be given"},
    {NULL}};

typedef struct {
    const percept_observer *callbacks;
    const char *name;
    percept_observer_setup setup;
    size_t size;
    int most;    /* images in a call */
    float *room; /* the presenter draws in its first half, and the second gathers images that were drawn beforehand */
    float *evidence;
    pc_arena *arena;
} observer;

void pc_outside_attach(pc_outside_settings *settings, const pc_named_observer *list) {
    for (; list && list->name; list++)
        if (!strcmp(list->name, settings->name))
            settings->observer = &list->observer;
}

static percept_status check(const pc_learner_setup *setup, int *networks, percept_error *err) {
    const pc_outside_settings *s = setup->settings;
    *networks = s->networks;
    return s->observer
               ? PERCEPT_OK
               : pc_refuse(err, "the observer '%.80s' is part of a program, which must give it; see docs/python.md",
                           s->name);
}

static unsigned unsupervised_stages(const void *settings) {
    (void)settings;
    return 1;
}

static const percept_example *const *list_examples(const pc_learner_setup *setup, pc_arena *arena) {
    percept_example *examples = PC_NEW(arena, percept_example, setup->instruction_count);
    const percept_example **list = PC_NEW(arena, const percept_example *, setup->instruction_count);
    for (int i = 0; examples && list && i < setup->instruction_count; i++) {
        const pc_instruction *shown = &setup->instructions[i];
        examples[i] = (percept_example){.task = shown->network,
                                        .location = shown->cue.location,
                                        .row = shown->cue.row,
                                        .column = shown->cue.column,
                                        .question = shown->question,
                                        .images = shown->inputs};
        list[i] = &examples[i];
    }
    return list;
}

static void *create(const pc_learner_setup *setup, pc_rng *rng, pc_arena *arena) {
    const pc_outside_settings *s = setup->settings;
    const int most = PC_LANES * pc_lane_blocks(setup->largest_batch);
    const observer made = {.callbacks = s->observer,
                           .name = s->name,
                           .setup = {.rows = setup->input.rows,
                                     .columns = setup->input.columns,
                                     .channels = setup->input.channels,
                                     .classes = setup->classes,
                                     .low = setup->low,
                                     .high = setup->high,
                                     .pixels_per_degree = setup->pixels_per_degree,
                                     .seed = pc_rng_below(rng, UINT32_MAX),
                                     .example_count = setup->instruction_count,
                                     .examples = list_examples(setup, arena),
                                     .room_count = 2 * most},
                           .size = pc_shape_size(setup->input),
                           .most = most,
                           .evidence = PC_NEW(arena, float, (size_t)most * setup->classes),
                           .arena = arena};
    return arena->failed ? NULL : pc_arena_copy(arena, &made, sizeof made);
}

/* The callback need write only a message, or nothing. */
static percept_status outcome(const observer *o, percept_status status, percept_error *err) {
    if (status && !*err->message)
        pc_error_set(err, status, "the observer '%.80s' failed", o->name);
    return status ? (err->status = status) : PERCEPT_OK;
}

static percept_status start(void *state, float **room, percept_error *err) {
    observer *o = state;
    *err->message = '\0';
    if (outcome(o, o->callbacks->start(o->callbacks->context, &o->setup, &o->room, err), err))
        return pc_failed(err);
    *room = o->room = o->room ? o->room : PC_NEW(o->arena, float, o->setup.room_count * o->size);
    return *room ? PERCEPT_OK : pc_no_memory(err);
}

static bool lie_in_room(const observer *o, const float *const *rows, int count) {
    bool in_room = (uintptr_t)rows[0] - (uintptr_t)o->room < o->most * o->size * sizeof *o->room;
    for (int i = 1; in_room && i < count; i++)
        in_room = rows[i] == rows[i - 1] + o->size;
    return in_room;
}

/* As many inputs from `first` on as are of one task and location. */
static percept_images next_images(const observer *o, const pc_batch *batch, int first) {
    percept_images images = {
        .count = 1, .task = batch->networks[first], .location = batch->locations[first], .values = batch->rows[first]};
    for (int next = first + 1; next < batch->count && images.count < o->most && batch->networks[next] == images.task &&
                               batch->locations[next] == images.location;
         next++)
        images.count++;
    if (lie_in_room(o, batch->rows + first, images.count))
        return images;
    float *gathered = o->room + o->most * o->size;
    for (int i = 0; i < images.count; i++)
        memcpy(gathered + i * o->size, batch->rows[first + i], o->size * sizeof *gathered);
    images.values = gathered;
    return images;
}

static percept_status read_response(const observer *o, int image, pc_response *response, percept_error *err) {
    const int values = o->setup.classes == 2 ? 1 : o->setup.classes;
    const float *evidence = o->evidence + image * values;
    int best = 0;
    for (int i = 0; i < values; i++) {
        if (isnan(evidence[i]))
            return pc_fail(err, PERCEPT_FAILED,
                           "the observer's answer was not a number; its weights may have diverged");
        best = evidence[i] > evidence[best] ? i : best;
    }
    *response = (pc_response){.answer = values == 1 ? *evidence > 0 : best, .evidence = *evidence};
    return PERCEPT_OK;
}

static percept_status respond(void *state, const pc_batch *batch, bool about_to_learn, pc_rng *rng,
                              pc_response *responses, percept_error *err) {
    (void)about_to_learn, (void)rng;
    const observer *o = state;
    *err->message = '\0';
    for (int first = 0; first < batch->count;) {
        const percept_images images = next_images(o, batch, first);
        if (outcome(o, o->callbacks->answer(o->callbacks->context, &images, o->evidence, err), err))
            return pc_failed(err);
        for (int i = 0; i < images.count; i++)
            if (read_response(o, i, &responses[first++], err))
                return pc_failed(err);
    }
    return PERCEPT_OK;
}

/* A lesson is one trial or an exposure, so all its images are told or none. */
static percept_status learn(void *state, const pc_batch *batch, pc_lesson lesson, pc_rng *rng, percept_error *err) {
    (void)rng;
    const observer *o = state;
    *err->message = '\0';
    for (int first = 0; !lesson.frozen && first < batch->count;) {
        const percept_images images = next_images(o, batch, first);
        const int *labels = lesson.told[first] == PC_NOT_TOLD ? NULL : lesson.told + first;
        if (outcome(o, o->callbacks->learn(o->callbacks->context, &images, labels, err), err))
            return pc_failed(err);
        first += images.count;
    }
    return PERCEPT_OK;
}

static const char *const stages[] = {"all"};

const pc_learner_type pc_outside_learner = {
    .name = "outside",
    .help = "an observer that is written in Python or C, and given by that program",
    .params = params,
    .settings_size = sizeof(pc_outside_settings),
    .stages = {stages, PC_COUNT(stages)},
    .networks_param = "networks",
    .takes_instructions = true,
    .is_outside = true,
    .check = check,
    .unsupervised_stages = unsupervised_stages,
    .create = create,
    .start = start,
    .respond = respond,
    .learn = learn,
};
