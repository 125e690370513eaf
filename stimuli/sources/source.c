#include "stimuli/sources/source.h"

percept_status pc_source_reserve(pc_source *source, int conditions, double per_condition, pc_arena *arena,
                                 pc_item **items, double **noise, percept_error *err) {
    if (conditions * per_condition > PC_MAX_ITEMS)
        return pc_refuse(err, "the conditions have %.0f stimuli in all; the limit is %d", conditions * per_condition,
                         PC_MAX_ITEMS);
    source->item_count = (int)(conditions * per_condition);
    source->items = *items = PC_NEW(arena, pc_item, source->item_count);
    source->noise = *noise = PC_NEW(arena, double, conditions);
    return *items && *noise ? PERCEPT_OK : pc_no_memory(err);
}

percept_status pc_source_check_levels(pc_reals levels, percept_error *err) {
    enum { MAX_LEVELS = 1000 };
    if (levels.count < 1 || levels.count > MAX_LEVELS)
        return pc_refuse(err, "'levels' must hold 1 to %d values, not %d", MAX_LEVELS, levels.count);
    for (int i = 0; i < levels.count; i++)
        for (int k = 0; k < i; k++)
            if (levels.values[k] == levels.values[i])
                return pc_refuse(err, "'levels' holds %g twice", levels.values[i]);
    return PERCEPT_OK;
}
