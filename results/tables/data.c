#include "results/tables/data.h"

#include <math.h>
#include <string.h>

#include "core/random.h"
#include "core/suggest.h"

enum { BUCKETS = 1 << 16 };

const pc_table_layout pc_table_layouts[PC_TABLES] = {
    {.file = "observers.csv", .columns = "observer,phase,step,condition,measure,value", .has_tests = true},
    {.file = "counts.csv", .columns = "observer,phase,step,condition,level,correct,total", .has_tests = true},
    {.file = "profiles.csv", .columns = "observer,phase,step,condition,measure,at,value", .has_tests = true}};

bool pc_study_fills(const pc_study *study, pc_table_kind table) {
    for (const pc_group_description *group = study->groups; group < study->groups + study->group_count; group++)
        for (const pc_test_description *test = group->tests; test < group->tests + group->test_count; test++)
            for (int i = 0; i < test->measure_count; i++) {
                const pc_measure_info *info = pc_measure_find(study, test->measures[i].name);
                if (info && info->table == table)
                    return true;
            }
    return table == PC_MEASURES;
}

percept_status pc_data_make(const pc_study *study, pc_arena *arena, pc_data *data, percept_error *err) {
    *data = (pc_data){.study = study,
                      .arena = arena,
                      .first = PC_NEW(arena, pc_cell *, study->group_count),
                      .last = PC_NEW(arena, pc_cell *, study->group_count),
                      .buckets = PC_NEW(arena, pc_cell *, BUCKETS),
                      .stopped = PC_NEW(arena, bool, study->group_count * study->observers)};
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

pc_quantity pc_key_quantity(const pc_study *study, const pc_key *key) {
    return (pc_quantity){.study = study, .group = key->group, .condition = key->condition, .measure = key->measure};
}

static int find_condition(const pc_study *study, const char *name, size_t length) {
    for (int c = 0; c <= study->conditions.count; c++) {
        const char *candidate = c < study->conditions.count ? study->conditions.values[c] : "all";
        if (!strncmp(candidate, name, length) && !candidate[length])
            return c;
    }
    return -1;
}

percept_status pc_key_place(const pc_study *study, const char *phase, const char *label, const char *test, pc_key *key,
                            percept_error *err) {
    const size_t length = strcspn(label, "/");
    if ((key->condition = find_condition(study, label, length)) < 0)
        return pc_refuse(err, "the experiment has no condition '%.80s'", label);
    if (pc_names_require(study->phases, phase, "phase", &key->phase, err))
        return pc_failed(err);
    test = label[length] ? label + length + 1 : test;
    if (!*test) {
        key->test = pc_first_test(pc_key_quantity(study, key), key->phase);
        return PERCEPT_OK;
    }
    if (pc_names_require(study->tests, test, "test", &key->test, err))
        return pc_failed(err);
    if (!pc_test_scale(pc_key_quantity(study, key), key->test))
        return pc_refuse(err, "the test '%s' gives no %.80s for '%.80s'", test, key->measure, label);
    return PERCEPT_OK;
}

const char *pc_key_phase(const pc_study *study, const pc_key *key) {
    return study->phases.values[key->phase];
}

const char *pc_key_condition(const pc_study *study, const pc_key *key) {
    return key->condition < study->conditions.count ? study->conditions.values[key->condition] : "all";
}

const char *pc_key_test(const pc_study *study, const pc_key *key) {
    return key->test < 0 ? "" : study->groups[key->group].tests[key->test].name;
}

const char *pc_key_label(const pc_study *study, const pc_key *key, pc_arena *arena) {
    if (key->test < 0 || !pc_test_is_second(pc_key_quantity(study, key), key->test))
        return pc_key_condition(study, key);
    return pc_arena_printf(arena, "%s/%s", pc_key_condition(study, key), pc_key_test(study, key));
}

static size_t bucket_of(const pc_key *key) {
    const int places[] = {key->group, key->phase, key->step, key->condition, key->test};
    const double at = key->at + 0.5; /* so that -0 is 0 */
    const uint64_t hash = pc_hash(pc_hash(PC_HASH_START, places, sizeof places), &at, sizeof at);
    return (pc_hash_text(hash, key->measure) >> 24) % BUCKETS;
}

static bool same_key(const pc_key *a, const pc_key *b) {
    return a->table == b->table && a->group == b->group && a->phase == b->phase && a->step == b->step &&
           a->condition == b->condition && a->test == b->test && a->at == b->at && !strcmp(a->measure, b->measure);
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

const pc_cell *pc_cell_beside(const pc_data *data, const pc_cell *cell, const char *measure) {
    pc_key key = cell->key;
    key.measure = measure;
    return pc_data_find(data, key);
}

const pc_cell *pc_cell_baseline(const pc_data *data, const pc_cell *cell) {
    const pc_cell *first = data->first[cell->key.group];
    while (first && (first->key.condition != cell->key.condition || first->series != cell->series ||
                     strcmp(first->key.measure, "threshold") != 0))
        first = first->next;
    return first;
}

bool pc_key_is_later(const pc_key *key, const pc_key *than) {
    return key->phase != than->phase ? key->phase > than->phase : key->step > than->step;
}

pc_cell *pc_data_cell(pc_data *data, pc_key key) {
    pc_cell *cell = pc_data_find(data, key);
    if (cell)
        return cell;
    const int observers = data->study->observers;
    key.measure = pc_arena_strdup(data->arena, key.measure);
    double *values = PC_NEW(data->arena, double, observers);
    double *totals = key.table == PC_COUNTS ? PC_NEW(data->arena, double, observers) : NULL;
    cell = PC_NEW(data->arena, pc_cell, 1);
    if (data->arena->failed)
        return NULL;
    for (int k = 0; k < observers; k++)
        values[k] = NAN;
    pc_cell **bucket = &data->buckets[bucket_of(&key)];
    *cell = (pc_cell){.key = key,
                      .values = values,
                      .totals = totals,
                      .series = -1,
                      .scale = "",
                      .level_kind = "",
                      .same_hash = *bucket};
    if (key.test >= 0) {
        const pc_quantity quantity = pc_key_quantity(data->study, &key);
        cell->series = pc_test_series(quantity, key.test);
        cell->scale = pc_test_scale(quantity, key.test);
        cell->second = pc_test_is_second(quantity, key.test);
        const pc_measure_info *info = pc_measure_find(data->study, key.measure);
        const bool in_levels = !strcmp(key.measure, "threshold") || (info && info->showing == PC_SHOWN_BY_LEVEL);
        if (in_levels && key.condition < data->study->conditions.count)
            cell->level_kind = data->study->groups[key.group].conditions[key.condition].level_kind;
    }
    if (data->last[key.group])
        data->last[key.group]->next = cell;
    else
        data->first[key.group] = cell;
    data->last[key.group] = cell;
    *bucket = cell;
    return cell;
}

void pc_cells_add(pc_cells *cells, const pc_cell *cell, pc_arena *arena) {
    const pc_cell **items = pc_arena_grow(arena, cells->items, cells->count, sizeof(const pc_cell *));
    if (items) {
        cells->items = items;
        items[cells->count++] = cell;
    }
}

bool pc_cells_mix_levels(pc_cells cells) {
    for (int i = 1; i < cells.count; i++)
        if (strcmp(cells.items[i]->level_kind, cells.items[0]->level_kind) != 0)
            return true;
    return false;
}

/* One cell for each measure, condition and position that the group has recorded. */
static pc_cells kinds_recorded(const pc_data *data, int group, pc_arena *arena) {
    pc_cells kinds = {0};
    for (const pc_cell *cell = data->first[group]; cell; cell = cell->next) {
        bool known = false;
        for (int i = 0; i < kinds.count && !known; i++) {
            const pc_key *other = &kinds.items[i]->key;
            known = other->condition == cell->key.condition && other->at == cell->key.at &&
                    !strcmp(other->measure, cell->key.measure);
        }
        if (!known)
            pc_cells_add(&kinds, cell, arena);
    }
    return kinds;
}

/* `when` has its group, phase, step and test. */
static void add_unreached_step(pc_data *data, pc_cells kinds, pc_key when) {
    for (int i = 0; i < kinds.count; i++) {
        pc_key key = kinds.items[i]->key;
        key.phase = when.phase;
        key.step = when.step;
        key.test = when.test;
        if (!pc_test_scale(pc_key_quantity(data->study, &key), key.test) || pc_data_find(data, key))
            continue;
        pc_cell *cell = pc_data_cell(data, key);
        if (cell)
            cell->unreached = true;
    }
}

static void add_unreached(pc_data *data, int group) {
    const pc_study *study = data->study;
    const pc_cells kinds = kinds_recorded(data, group, data->arena);
    pc_key reached = data->first[group]->key;
    for (const pc_cell *cell = data->first[group]; cell; cell = cell->next)
        if (cell->key.test >= 0 && pc_key_is_later(&cell->key, &reached))
            reached = cell->key;
    for (pc_key when = reached; when.phase < study->phases.count; when.phase++, when.step = -1)
        while (++when.step <= pc_group_steps(study, group, when.phase))
            for (when.test = 0; when.test < study->groups[group].test_count; when.test++)
                if (pc_test_is_due(study, group, when.test, when.phase, when.step))
                    add_unreached_step(data, kinds, when);
}

percept_status pc_data_add_unreached(pc_data *data, percept_error *err) {
    const int observers = data->study->observers;
    for (int group = 0; group < data->study->group_count; group++)
        if (data->first[group] && !memchr(data->stopped + group * observers, false, observers))
            add_unreached(data, group);
    return data->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}
