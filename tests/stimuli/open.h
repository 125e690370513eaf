/* Opening stimulus sources in tests. Settings are names and values in turn, ending with NULL. */
#ifndef TESTS_STIMULI_OPEN_H
#define TESTS_STIMULI_OPEN_H

#include "stimuli/sources/sources.h"
#include "tests/support/check.h"

extern const pc_source_type pc_source_vernier, pc_source_gabor, pc_source_shapes, pc_source_gaussian, pc_source_images;

static inline void fill_settings(const pc_param *params, const char *const *pairs, void *settings, pc_arena *arena) {
    percept_error err;
    assert_ok(pc_param_defaults(params, settings, arena, &err));
    for (; *pairs; pairs += 2)
        assert_ok(pc_param_set(pc_param_find(params, pairs[0]), pairs[1], settings, arena, &err));
}

static inline pc_source_condition condition_of(const pc_source_type *type, const char *name, const char *const *pairs,
                                               pc_arena *arena) {
    void *settings = pc_arena_alloc(arena, 1, type->settings_size);
    fill_settings(type->params, pairs, settings, arena);
    return (pc_source_condition){.name = name, .settings = settings};
}

/* These expect an arena test's `state`, and a percept_error named `err`. */
#define PAIRS(...) ((const char *[]){__VA_ARGS__, NULL})
#define open_with(type, source, ...)                                                                                   \
    pc_source_open(&(type), (pc_source_condition[]){condition_of(&(type), "only", PAIRS(__VA_ARGS__), *state)}, 1,     \
                   false, 2, *state, source, &err)

static inline const float *pattern_of(const pc_source *source, int item, pc_arena *arena) {
    percept_error err;
    float *values = PC_NEW(arena, float, pc_shape_size(source->shape));
    assert_ok(source->type->render(source, source->items[item].pattern, values, &err));
    return values;
}

#endif
