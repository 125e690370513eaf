#include "core/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { ALIGNMENT = 64, SMALL_ALIGNMENT = 16 };

/* Small allocations share blocks, except under AddressSanitizer, which must see the bounds of each. */
#ifdef __SANITIZE_ADDRESS__
static const size_t shared_block = 0;
#else
static const size_t shared_block = 1 << 15;
#endif

struct pc_arena_block {
    struct pc_arena_block *older;
};

struct pc_arena_cleanup {
    struct pc_arena_cleanup *older;
    void (*release)(void *);
    void *resource;
};

static size_t padding(const char *address, size_t alignment) {
    return -(uintptr_t)address & (alignment - 1);
}

static char *new_block(pc_arena *arena, size_t bytes) {
    struct pc_arena_block *block = calloc(1, bytes + ALIGNMENT);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->older = arena->blocks;
    arena->blocks = block;
    char *start = (char *)(block + 1);
    return start + padding(start, ALIGNMENT);
}

void *pc_arena_alloc(pc_arena *arena, size_t count, size_t size) {
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > PTRDIFF_MAX / 2) {
        arena->failed = true;
        return NULL;
    }
    if (bytes >= shared_block / 4)
        return new_block(arena, bytes);
    size_t skip = padding(arena->next, bytes < ALIGNMENT ? SMALL_ALIGNMENT : ALIGNMENT);
    if (!arena->next || skip + bytes > arena->room) {
        char *block = new_block(arena, shared_block);
        if (!block)
            return NULL;
        arena->next = block;
        arena->room = shared_block;
        skip = 0;
    }
    char *memory = arena->next + skip;
    arena->next = memory + bytes;
    arena->room -= skip + bytes;
    return memory;
}

void *pc_arena_grow(pc_arena *arena, void *array, size_t count, size_t size) {
    if (count & (count - 1))
        return array; /* the capacity is the next power of two */
    void *larger = pc_arena_alloc(arena, count ? 2 * count : 1, size);
    if (larger && count)
        memcpy(larger, array, count * size);
    return larger;
}

void *pc_arena_copy(pc_arena *arena, const void *bytes, size_t size) {
    void *copy = pc_arena_alloc(arena, size, 1);
    if (copy && size)
        memcpy(copy, bytes, size);
    return copy;
}

char *pc_arena_strndup(pc_arena *arena, const char *text, size_t length) {
    char *copy = pc_arena_alloc(arena, length + 1, 1);
    if (copy && length)
        memcpy(copy, text, length);
    return copy;
}

char *pc_arena_strdup(pc_arena *arena, const char *text) {
    return pc_arena_strndup(arena, text, strlen(text));
}

bool pc_arena_defer(pc_arena *arena, void (*release)(void *), void *resource) {
    struct pc_arena_cleanup *cleanup = PC_NEW(arena, struct pc_arena_cleanup, 1);
    if (!cleanup) {
        release(resource);
        return false;
    }
    *cleanup = (struct pc_arena_cleanup){.older = arena->cleanups, .release = release, .resource = resource};
    arena->cleanups = cleanup;
    return true;
}

void pc_arena_free(pc_arena *arena) {
    for (const struct pc_arena_cleanup *cleanup = arena->cleanups; cleanup; cleanup = cleanup->older)
        cleanup->release(cleanup->resource);
    for (struct pc_arena_block *block = arena->blocks, *older; block; block = older) {
        older = block->older;
        free(block);
    }
    *arena = (pc_arena){0};
}
