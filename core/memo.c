#include "core/memo.h"

#include <string.h>

const void **pc_memo_find(pc_memo *memo, const char *key, pc_arena *arena) {
    if (!key)
        return NULL;
    for (; memo->next; memo = memo->next)
        if (!strcmp(memo->next->key, key))
            return &memo->next->value;
    if (!(memo->next = PC_NEW(arena, pc_memo, 1)))
        return NULL;
    memo->next->key = key;
    return &memo->next->value;
}
