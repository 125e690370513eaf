#include "learning/learner.h"

#include <string.h>

void pc_arrays_add(pc_arrays *arrays, pc_array array, pc_arena *arena) {
    pc_array *items = pc_arena_grow(arena, arrays->items, arrays->count, sizeof *items);
    if (items) {
        arrays->items = items;
        items[arrays->count++] = array;
    }
}

bool pc_parameter_is_under(const char *parameter, const char *name) {
    const size_t length = strlen(name);
    return !strncmp(parameter, name, length) && (parameter[length] == '.' || !parameter[length]);
}
