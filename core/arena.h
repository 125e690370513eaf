/* Memory with one lifetime: allocate freely, free once. Start from `pc_arena arena = {0}`. Not thread-safe. */
#ifndef PERCEPT_CORE_ARENA_H
#define PERCEPT_CORE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

#include "core/error.h"

typedef struct {
    struct pc_arena_block *blocks;
    struct pc_arena_cleanup *cleanups;
    char *next;
    size_t room;
    bool failed; /* set by any allocation that failed, so that several can be checked at once */
} pc_arena;

/* Zeroed memory, or NULL. Blocks of 64 bytes or more are aligned to 64, for vector loads. */
void *pc_arena_alloc(pc_arena *arena, size_t count, size_t size);
#define PC_NEW(arena, type, count) ((type *)pc_arena_alloc(arena, (size_t)(count), sizeof(type)))

/* Makes room for element `count` of an array that has only ever grown by this function, one element at a time.
 * Gives the array, which may have moved, or NULL. */
void *pc_arena_grow(pc_arena *arena, void *array, size_t count, size_t size);

void *pc_arena_copy(pc_arena *arena, const void *bytes, size_t size);
char *pc_arena_strndup(pc_arena *arena, const char *text, size_t length);
char *pc_arena_strdup(pc_arena *arena, const char *text);

/* Has `release(resource)` called when the arena is freed, latest first. On failure it is called at once. */
bool pc_arena_defer(pc_arena *arena, void (*release)(void *), void *resource);

/* Leaves the arena empty and usable. */
void pc_arena_free(pc_arena *arena);

#endif
