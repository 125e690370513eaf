#include "results/data.h"

#include <math.h>
#include <string.h>

#include "core/random.h"
#include "core/suggest.h"

enum { BUCKETS = 1 << 16 };

const pc_table_layout pc_table_layouts[PC_TABLES] = {
    {"observers.csv", "observer,phase,step,condition,measure,value"},
    {"counts.csv", "observer,phase,step,condition,level,correct,total"},
    {"profiles.csv", "observer,phase,step,condition,measure,at,value"}};

percept_status pc_data_make(const pc_study *study, pc_arena *arena, pc_data *data, percept_error *err) {
    *data = (pc_data){study, arena, PC_NEW(arena, pc_cell *, study->group_count),
                      PC_NEW(arena, pc_cell *, study->group_count), PC_NEW(arena, pc_cell *, BUCKETS)};
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

static size_t bucket_of(const pc_key *key) {
    const double numbers = key->group * 0x1p30 + key->step * 1009.0 + key->at + 0.5;
    uint64_t hash = pc_hash(PC_HASH_START, &numbers, sizeof numbers);
    hash = pc_hash_text(pc_hash_text(pc_hash_text(hash, key->phase), key->condition), key->measure);
    return (hash >> 24) % BUCKETS;
}

static bool same_key(const pc_key *a, const pc_key *b) {
    return a->table == b->table && a->group == b->group && a->step == b->step && a->at == b->at &&
           !strcmp(a->phase, b->phase) && !strcmp(a->condition, b->condition) && !strcmp(a->measure, b->measure);
}

pc_cell *pc_data_find(const pc_data *data, pc_key key) {
    pc_cell *cell = data->buckets[bucket_of(&key)];
    while (cell && !same_key(&cell->key, &key))
        cell = cell->same_hash;
    return cell;
}

double pc_cell_value(const pc_cell *cell, int observer) {
    const double value = cell->values[observer] / (cell->totals ? cell->totals[observer] : 1);
    return isfinite(value) ? value : NAN;
}

bool pc_key_is_later(const pc_study *study, const pc_key *key, const pc_key *than) {
    if (!strcmp(key->phase, than->phase))
        return key->step > than->step;
    return pc_names_find(study->phases, key->phase) > pc_names_find(study->phases, than->phase);
}

pc_cell *pc_data_cell(pc_data *data, pc_key key) {
    pc_cell *cell = pc_data_find(data, key);
    if (cell)
        return cell;
    pc_cell **bucket = &data->buckets[bucket_of(&key)];
    const int observers = data->study->observers;
    key.phase = pc_arena_strdup(data->arena, key.phase);
    key.condition = pc_arena_strdup(data->arena, key.condition);
    key.measure = pc_arena_strdup(data->arena, key.measure);
    double *values = PC_NEW(data->arena, double, observers);
    double *totals = key.table == PC_COUNTS ? PC_NEW(data->arena, double, observers) : NULL;
    cell = PC_NEW(data->arena, pc_cell, 1);
    if (data->arena->failed)
        return NULL;
    for (int k = 0; k < observers; k++)
        values[k] = NAN;
    *cell = (pc_cell){key, values, totals, .same_hash = *bucket};
    *(data->last[key.group] ? &data->last[key.group]->next : &data->first[key.group]) = cell;
    return *bucket = data->last[key.group] = cell;
}
