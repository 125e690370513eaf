/* From a row of cells to a block of trials in its group, or to a reason for leaving it out. */
#include <math.h>
#include <string.h>

#include "analysis/trials/reader.h"
#include "analysis/trials/trials.h"
#include "core/random.h"

static void leave_out(pc_trial_reader *r, pc_omission *reason, const char *cell) {
    if (!reason->count++)
        reason->first_place = pc_arena_printf(r->arena, "%s:%d", r->table.name, r->table.line);
    pc_census_add_many(&reason->values, cell, 1);
}

static const char *cell_of(const pc_trial_reader *r, pc_role role) {
    return r->table.cells[r->indices[role]];
}

static bool is_missing(const pc_trial_reader *r, const char *cell) {
    for (int i = 0; i < r->query->missing.count; i++)
        if (pc_values_equal(cell, r->query->missing.values[i]))
            return true;
    return pc_cell_is_missing(cell);
}

/* A single trial's response after recoding, and the one that would count as yes. Either may be NULL. */
typedef struct {
    const char *given, *right;
    bool mapped;
    char rooms[2][PC_VALUE_SIZE];
} responses;

static void read_responses(const pc_trial_reader *r, responses *row) {
    const bool has_answer = r->columns[PC_ROLE_ANSWER];
    row->right = has_answer ? pc_value_unwrap(cell_of(r, PC_ROLE_ANSWER), row->rooms[0]) : r->query->yes;
    row->given = r->columns[PC_ROLE_RESPONSE] ? pc_value_unwrap(cell_of(r, PC_ROLE_RESPONSE), row->rooms[1]) : NULL;
    const char *recoded = row->given ? pc_code_map_find(&r->map, row->given) : NULL;
    row->mapped = recoded != NULL;
    row->given = recoded ? recoded : row->given;
}

/* Where answers are keys, "." and "-" are keys too. */
static bool lacks_response(const pc_trial_reader *r, const char *response, const char *other) {
    const int answers = r->indices[PC_ROLE_ANSWER];
    const bool keys = (other && strlen(other) == 1 && !pc_cell_is_number(other)) ||
                      (answers != PC_UNUSED && pc_table_holds_keys(&r->table, answers));
    if (strlen(response) == 1 && pc_cell_is_missing(response) && (keys || pc_code_map_gives(&r->map, response)))
        return false;
    return is_missing(r, response) && !(r->query->yes && !strcmp(response, r->query->yes));
}

/* A level that is a word, such as "catch" or a unit, is nothing; one with digits in it is damaged, and is refused. */
static bool lacks_level(const pc_trial_reader *r) {
    const char *level = r->columns[PC_ROLE_LEVEL] ? cell_of(r, PC_ROLE_LEVEL) : "0";
    return is_missing(r, level) || !(strpbrk(level, "0123456789") || pc_cell_is_number(level));
}

/* The role whose cell holds nothing, or PC_UNUSED. */
static int find_lack(const pc_trial_reader *r, const responses *row) {
    if (row->given && lacks_response(r, row->given, row->right))
        return PC_ROLE_RESPONSE;
    if (r->columns[PC_ROLE_ANSWER] && row->right && lacks_response(r, row->right, row->given))
        return PC_ROLE_ANSWER;
    for (int role = PC_ROLE_TRIAL; role < PC_ROLES; role++)
        if (r->columns[role] && is_missing(r, cell_of(r, role)))
            return role;
    return lacks_level(r) ? PC_ROLE_LEVEL : PC_UNUSED;
}

static percept_status score(pc_trial_reader *r, const responses *row, percept_block *block, percept_error *err) {
    block->total = 1;
    block->yes = row->right ? pc_values_equal(row->given, row->right) : pc_value_truth(row->given);
    if (block->yes < 0)
        return pc_refuse(
            err,
            "%s:%d: the response '%.80s' is not 1 or 0, true or false, or yes or no; say which value counts "
            "with --yes, which column holds the right one with --answer, or that this one means no answer with "
            "--missing",
            r->table.name, r->table.line, row->given);
    char room[PC_VALUE_SIZE];
    if (!block->yes && r->query->yes)
        pc_census_add_many(&r->noes, pc_value_label(row->given, room), 1);
    if (r->columns[PC_ROLE_ANSWER])
        pc_code_tally_add(&r->codes, row->given, row->mapped, row->right);
    return PERCEPT_OK;
}

static percept_status read_count(pc_trial_reader *r, pc_role role, double *number, percept_error *err) {
    if (pc_table_number(&r->table, r->indices[role], number, err))
        return pc_failed(err);
    const bool share = role == PC_ROLE_PROPORTION;
    if (*number >= 0 && *number <= (share ? 1 : PC_MAX_COUNT) && (share || fabs(*number - round(*number)) <= 1e-4))
        return PERCEPT_OK;
    const bool looks_like_a_share = role == PC_ROLE_CORRECT && *number > 0 && *number < 1;
    return pc_refuse(err, "%s:%d: '%.80s' in '%.80s' is not %s%s", r->table.name, r->table.line, cell_of(r, role),
                     r->columns[role], share ? "a proportion from 0 to 1" : "a whole number of trials, up to 1e9",
                     looks_like_a_share ? "; for proportions use --proportion" : pc_reader_hint(r, role));
}

static percept_status read_counts(pc_trial_reader *r, percept_block *block, percept_error *err) {
    double numbers[PC_ROLES] = {[PC_ROLE_TOTAL] = r->query->trials};
    for (int role = PC_ROLE_CORRECT; role < PC_ROLES; role++)
        if (r->columns[role] && read_count(r, role, &numbers[role], err))
            return pc_failed(err);
    const double correct = numbers[PC_ROLE_CORRECT] + numbers[PC_ROLE_PROPORTION] * numbers[PC_ROLE_TOTAL];
    block->yes = (int)round(correct);
    block->total =
        (int)round(r->columns[PC_ROLE_INCORRECT] ? correct + numbers[PC_ROLE_INCORRECT] : numbers[PC_ROLE_TOTAL]);
    if (block->yes > block->total)
        return pc_refuse(err, "%s:%d: %d correct is more than the total of %d%s", r->table.name, r->table.line,
                         block->yes, block->total, pc_reader_hint(r, PC_ROLE_TOTAL));
    return PERCEPT_OK;
}

static bool watch_periods(pc_trial_reader *r, const pc_trial_group *group) {
    const bool is_new = group->count == 0;
    if (is_new &&
        !(r->group_periods = pc_arena_grow(r->arena, r->group_periods, group->arrival, sizeof *r->group_periods)))
        return false;
    uint64_t *first = r->group_periods[group->arrival];
    for (int i = 0; i < r->period_count; i++) {
        const char *cell = r->table.cells[r->periods[i]], *name = r->table.header.values[r->periods[i]];
        const bool is_an_angle = pc_table_find(&r->table, "phase") == r->periods[i] && pc_cell_is_number(cell);
        const uint64_t hash = is_an_angle ? 1 : pc_hash_text(PC_HASH_START, cell);
        if (first[i] && first[i] != hash)
            pc_text_line(&r->warnings,
                         "sessions pool several values of '%.80s'; --session '%.80s,%.200s' keeps them apart", name,
                         name, r->query->session);
        first[i] = hash;
    }
    return true;
}

static pc_trial_group *group_of_row(pc_trial_reader *r) {
    const char *labels[PC_MAX_GROUP_COLUMNS];
    char rooms[PC_MAX_GROUP_COLUMNS][PC_VALUE_SIZE];
    for (int i = 0; i < r->grouping.columns; i++) {
        const int index = r->by_indices[i];
        const char *outside = index == PC_FILE_NAME ? r->table.file : r->table.part;
        labels[i] = index < 0 ? outside : pc_value_label(r->table.cells[index], rooms[i]);
    }
    pc_trial_group *group = pc_grouping_find(&r->grouping, labels);
    return group && watch_periods(r, group) ? group : NULL;
}

static percept_status add_block(pc_trial_reader *r, percept_block block, percept_error *err) {
    const bool numbered = r->columns[PC_ROLE_TRIAL] || r->query->numbers_rows;
    double number = (double)r->rows;
    if (r->columns[PC_ROLE_TRIAL] && pc_table_number(&r->table, r->indices[PC_ROLE_TRIAL], &number, err))
        return pc_failed(err);
    pc_trial_group *group = group_of_row(r);
    if (!group || !pc_group_add(group, block, numbered ? &number : NULL, r->arena))
        return pc_no_memory(err);
    r->used++;
    r->trials += block.total;
    r->yeses += block.yes;
    if (r->grouping.count > PC_MAX_TRIAL_GROUPS || r->trials > PC_MAX_COUNT)
        return pc_refuse(err, "%s:%d: passes the limit of %d groups or %d trials", r->table.name, r->table.line,
                         PC_MAX_TRIAL_GROUPS, PC_MAX_COUNT);
    return PERCEPT_OK;
}

percept_status pc_reader_take_row(pc_trial_reader *r, percept_error *err) {
    const pc_trial_query *query = r->query;
    const pc_filter *failed;
    r->rows++;
    if (pc_filters_apply(r->filters, query->where.count, &r->table, &failed, err))
        return pc_failed(err);
    if (failed) {
        leave_out(r, &r->filtered[failed - r->filters], r->table.cells[failed->index]);
        return PERCEPT_OK;
    }
    responses row;
    read_responses(r, &row);
    const int lack = find_lack(r, &row);
    const bool kept_unanswered = lack == PC_ROLE_RESPONSE && query->levels_suffice && !lacks_level(r);
    if (lack != PC_UNUSED && !kept_unanswered) {
        leave_out(r, &r->lacking[lack], cell_of(r, lack));
        return PERCEPT_OK;
    }
    r->unanswered += kept_unanswered;
    percept_block block = {0};
    const bool counts = query->correct || query->proportion;
    if ((r->columns[PC_ROLE_LEVEL] && pc_table_number(&r->table, r->indices[PC_ROLE_LEVEL], &block.level, err)) ||
        (row.given && !kept_unanswered && score(r, &row, &block, err)) || (counts && read_counts(r, &block, err)))
        return pc_failed(err);
    block.level = query->absolute ? fabs(block.level) : block.level;
    if (counts && !query->trials && pc_file_tally_sums_to(&r->tally, block)) {
        const bool is_last = pc_table_at_last_row(&r->table);
        pc_text_printf(&r->warnings, "%s:%d: %s\n", r->table.name, r->table.line,
                       is_last ? "left out, as it holds the sums of the rows above"
                               : "its counts are the sums of those above; if it is a total, leave it out with --where");
        if (is_last)
            return PERCEPT_OK;
    }
    if (block.total || !counts) {
        pc_file_tally_add(&r->tally, block, row.given && !block.yes && !strcmp(row.given, "0"));
        return add_block(r, block, err);
    }
    const pc_role role = r->columns[PC_ROLE_TOTAL] ? PC_ROLE_TOTAL : PC_ROLE_INCORRECT;
    leave_out(r, &r->lacking[role], cell_of(r, role));
    return PERCEPT_OK;
}
