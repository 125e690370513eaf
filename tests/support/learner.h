/* Driving a learner directly. Settings are names and values in turn, ending with NULL. */
#ifndef TESTS_SUPPORT_LEARNER_H
#define TESTS_SUPPORT_LEARNER_H

#include <string.h>

#include "learning/learner.h"
#include "tests/stimuli/open.h"

typedef struct {
    const pc_learner_type *type;
    void *state;
    pc_arrays arrays;
} test_learner;

static inline test_learner make_learner(const pc_learner_type *type, pc_shape input, int classes, pc_isa isa,
                                        const char *const *pairs, pc_arena *arena) {
    void *settings = pc_arena_alloc(arena, 1, type->settings_size);
    fill_settings(type->params, pairs, settings, arena);
    pc_rng rng = pc_rng_stream(1, 0, 0, "weights");
    rng.isa = isa;
    const pc_learner_setup setup = {.settings = settings,
                                    .input = input,
                                    .layout.locations = 1,
                                    .high = 1,
                                    .classes = classes,
                                    .largest_batch = 32};
    test_learner learner = {.type = type, .state = type->create(&setup, &rng, arena)};
    assert_non_null(learner.state);
    type->arrays(learner.state, arena, &learner.arrays);
    return learner;
}

static inline const pc_array *array_named(const test_learner *learner, const char *name) {
    int i = 0;
    while (i < learner->arrays.count - 1 && strcmp(learner->arrays.items[i].name, name) != 0)
        i++;
    assert_string_equal(learner->arrays.items[i].name, name);
    return &learner->arrays.items[i];
}

#endif
