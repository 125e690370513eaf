/* Things that are worked out once, found by a text that says all that they depend on. */
#ifndef PERCEPT_CORE_MEMO_H
#define PERCEPT_CORE_MEMO_H

#include "core/arena.h"

/* Start from zeros. */
typedef struct pc_memo {
    const char *key;
    const void *value;
    struct pc_memo *next;
} pc_memo;

/* The place for the key's value, which is NULL if the key is new. NULL if the key is, or memory ran out. */
const void **pc_memo_find(pc_memo *memo, const char *key, pc_arena *arena);

#endif
