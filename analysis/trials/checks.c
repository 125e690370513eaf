#include "analysis/trials/checks.h"

#include "core/random.h"

struct pc_file_print {
    const char *name;
    uint64_t hash;
};

/* Levels count to single precision, since a copy in another format may have fewer digits. */
void pc_file_tally_add(pc_file_tally *tally, percept_block block, bool zero_response) {
    const float numbers[] = {block.level, block.yes, block.total};
    tally->hash = pc_hash(tally->rows ? tally->hash : PC_HASH_START, numbers, sizeof numbers);
    tally->rows++;
    tally->yeses += block.yes;
    tally->trials += block.total;
    tally->last_zeros = zero_response ? tally->last_zeros + 1 : 0;
}

bool pc_file_tally_sums_to(const pc_file_tally *tally, percept_block block) {
    return tally->rows >= 3 && block.total == tally->trials && block.yes == tally->yeses;
}

void pc_file_tally_check(const pc_file_tally *tally, const char *name, pc_file_prints *earlier, pc_arena *arena,
                         pc_text *warnings) {
    enum { TOO_MANY_FOR_CHANCE = 12, ENOUGH_TO_KNOW_A_COPY = 30 };
    if (tally->last_zeros >= TOO_MANY_FOR_CHANCE)
        pc_text_printf(warnings,
                       "warning: %s: the last %ld responses are all 0; if they are room left for trials that never "
                       "ran, leave them out with --where\n",
                       name, tally->last_zeros);
    const bool varied = tally->trials == 0 || (tally->yeses > 0 && tally->yeses < tally->trials);
    if (tally->rows < ENOUGH_TO_KNOW_A_COPY || !varied)
        return;
    for (int i = 0; i < earlier->count; i++)
        if (earlier->items[i].hash == tally->hash) {
            pc_text_printf(warnings, "warning: %s has the same trials as %s, and both are counted\n", name,
                           earlier->items[i].name);
            return;
        }
    struct pc_file_print *items = pc_arena_grow(arena, earlier->items, earlier->count, sizeof *items);
    const char *kept = pc_arena_strdup(arena, name);
    if (items && kept) {
        items[earlier->count++] = (struct pc_file_print){.name = kept, .hash = tally->hash};
        earlier->items = items;
    }
}
