#include "analysis/trials.h"

#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "analysis/trial_groups.h"
#include "analysis/trial_values.h"

enum { LEVEL, RESPONSE, ANSWER, CORRECT, PROPORTION, TOTAL, INCORRECT, ROLES };
enum { UNUSED = -1, FILE_NAME = -2 }; /* in place of a column's index */
enum { MOST_ABANDONED_ROWS = 3 };

/* The rows left out for one reason. */
typedef struct {
    long count;
    const char *first_place;
    pc_census values;
} omission;

typedef struct {
    const pc_trial_query *query;
    pc_arena *arena;
    const char *columns[ROLES];
    pc_filter *filters;
    pc_grouping grouping;
    const char **by_names, *level_name;

    pc_table table; /* the file being read */
    int indices[ROLES], by_indices[PC_MAX_GROUP_COLUMNS];

    long rows, used, trials, yeses;
    omission *filtered, lacking[ROLES];
    pc_census noes;
    pc_text warnings;
} reader;

static percept_status check_query(const pc_trial_query *q, percept_error *err) {
    const bool counts = q->correct || q->proportion || q->total || q->incorrect;
    if (!q->response == !counts)
        return pc_refuse(err, "give either --response for single trials, or --correct with --total or --incorrect");
    if (counts && (!q->correct == !q->proportion || !q->total == !q->incorrect || (q->proportion && !q->total)))
        return pc_refuse(err,
                         "counts need --correct with one of --total and --incorrect, or --proportion with --total; "
                         "if each row is one trial, use --response");
    if ((counts && (q->yes || q->answer)) || (q->yes && q->answer))
        return pc_refuse(err, "--yes and --answer go with --response, and not with each other");
    if (q->by.count > PC_MAX_GROUP_COLUMNS)
        return pc_refuse(err, "at most %d columns can set groups apart", PC_MAX_GROUP_COLUMNS);
    return PERCEPT_OK;
}

/* Overlapping wildcards would otherwise count trials twice. */
static percept_status check_files_differ(pc_names files, pc_arena *arena, percept_error *err) {
    struct stat *infos = PC_NEW(arena, struct stat, files.count);
    if (!infos)
        return pc_no_memory(err);
    for (int i = 0; i < files.count; i++)
        for (int j = stat(files.values[i], &infos[i]) ? i : 0; j < i; j++)
            if (infos[j].st_ino == infos[i].st_ino && infos[j].st_dev == infos[i].st_dev)
                return pc_refuse(err, "%s: is the same file as %s", files.values[i], files.values[j]);
    return PERCEPT_OK;
}

static void leave_out(reader *r, omission *reason, const char *cell) {
    if (!reason->count++)
        reason->first_place = pc_arena_printf(r->arena, "%s:%d", r->table.name, r->table.line);
    pc_census_add(&reason->values, cell);
}

static const char *cell_of(const reader *r, int role) {
    return r->table.cells[r->indices[role]];
}

static bool is_missing(const reader *r, const char *cell) {
    for (int i = 0; i < r->query->missing.count; i++)
        if (pc_values_equal(cell, r->query->missing.values[i]))
            return true;
    return pc_cell_is_missing(cell);
}

/* Where answers are keys, "." and "-" are keys too. */
static bool lacks_response(const reader *r, const char *response, const char *yes) {
    const bool keys = yes && strlen(yes) == 1 && !pc_cell_is_number(yes);
    if (keys && strlen(response) == 1 && pc_cell_is_missing(response))
        return false;
    return is_missing(r, response) && !(r->query->yes && !strcmp(response, r->query->yes));
}

/* The role whose cell holds nothing, or UNUSED. A level that is a word, such as "catch" or a unit, is nothing; one
 * with digits in it is damaged, and will be refused. */
static int find_lack(const reader *r, const char *response, const char *yes) {
    if (response && lacks_response(r, response, yes))
        return RESPONSE;
    for (int role = ANSWER; role < ROLES; role++)
        if (r->indices[role] != UNUSED &&
            (role == ANSWER ? lacks_response(r, yes, response) : is_missing(r, cell_of(r, role))))
            return role;
    if (r->indices[LEVEL] == UNUSED)
        return UNUSED;
    const char *level = cell_of(r, LEVEL);
    return is_missing(r, level) || !(strpbrk(level, "0123456789") || pc_cell_is_number(level)) ? LEVEL : UNUSED;
}

static percept_status read_answer(reader *r, const char *response, const char *yes, percept_block *block,
                                  percept_error *err) {
    block->total = 1;
    block->yes = yes ? pc_values_equal(response, yes) : pc_value_truth(response);
    if (block->yes < 0)
        return pc_refuse(
            err,
            "%s:%d: the response '%.80s' is not 1 or 0, true or false, or yes or no; say which value counts "
            "with --yes, which column holds the right one with --answer, or that this one means no answer with "
            "--missing",
            r->table.name, r->table.line, response);
    char room[PC_VALUE_SIZE];
    if (!block->yes && r->query->yes)
        pc_census_add(&r->noes, pc_value_label(response, room));
    return PERCEPT_OK;
}

static percept_status read_counts(reader *r, percept_block *block, percept_error *err) {
    double numbers[ROLES] = {0};
    for (int role = CORRECT; role < ROLES; role++) {
        double *number = &numbers[role];
        if (r->indices[role] != UNUSED && pc_table_number(&r->table, r->indices[role], number, err))
            return pc_failed(err);
        const bool share = role == PROPORTION;
        if (*number < 0 || *number > (share ? 1 : PC_MAX_COUNT) || (!share && fabs(*number - round(*number)) > 1e-4))
            return pc_refuse(err, "%s:%d: '%.80s' in '%.80s' is not %s%s", r->table.name, r->table.line,
                             cell_of(r, role), r->columns[role],
                             share ? "a proportion from 0 to 1" : "a whole number of trials, up to 1e9",
                             role == CORRECT && *number > 0 && *number < 1 ? "; for proportions use --proportion" : "");
    }
    block->yes = (int)round(numbers[CORRECT] + numbers[PROPORTION] * numbers[TOTAL]);
    block->total = (int)round(r->columns[TOTAL] ? numbers[TOTAL] : numbers[CORRECT] + numbers[INCORRECT]);
    if (block->yes > block->total)
        return pc_refuse(err, "%s:%d: %d correct is more than the total of %d", r->table.name, r->table.line,
                         block->yes, block->total);
    return PERCEPT_OK;
}

static percept_status add_block(reader *r, percept_block block, percept_error *err) {
    const char *labels[PC_MAX_GROUP_COLUMNS];
    char rooms[PC_MAX_GROUP_COLUMNS][PC_VALUE_SIZE];
    for (int i = 0; i < r->grouping.columns; i++)
        labels[i] =
            r->by_indices[i] == FILE_NAME ? r->table.name : pc_value_label(r->table.cells[r->by_indices[i]], rooms[i]);
    pc_trial_group *group = pc_grouping_find(&r->grouping, labels);
    if (!group || !(group->blocks = pc_arena_grow(r->arena, group->blocks, group->count, sizeof block)))
        return pc_no_memory(err);
    group->blocks[group->count++] = block;
    r->used++;
    r->trials += block.total;
    r->yeses += block.yes;
    if (r->grouping.count > PC_MAX_GROUPS || r->trials > PC_MAX_COUNT)
        return pc_refuse(err, "%s:%d: passes the limit of %d groups or %d trials", r->table.name, r->table.line,
                         PC_MAX_GROUPS, PC_MAX_COUNT);
    return PERCEPT_OK;
}

static percept_status read_row(reader *r, percept_error *err) {
    const pc_filter *failed;
    r->rows++;
    if (pc_filters_apply(r->filters, r->query->where.count, &r->table, &failed, err))
        return pc_failed(err);
    if (failed) {
        leave_out(r, &r->filtered[failed - r->filters], r->table.cells[failed->index]);
        return PERCEPT_OK;
    }
    char rooms[2][PC_VALUE_SIZE];
    const char *response = r->columns[RESPONSE] ? pc_value_unwrap(cell_of(r, RESPONSE), rooms[0]) : NULL;
    const char *yes = r->columns[ANSWER] ? pc_value_unwrap(cell_of(r, ANSWER), rooms[1]) : r->query->yes;
    const int lack = find_lack(r, response, yes);
    if (lack != UNUSED) {
        leave_out(r, &r->lacking[lack], cell_of(r, lack));
        return PERCEPT_OK;
    }
    percept_block block = {0};
    if ((r->columns[LEVEL] && pc_table_number(&r->table, r->indices[LEVEL], &block.level, err)) ||
        (response ? read_answer(r, response, yes, &block, err) : read_counts(r, &block, err)))
        return pc_failed(err);
    block.level = r->query->absolute ? fabs(block.level) : block.level;
    if (block.total)
        return add_block(r, block, err);
    const int role = r->columns[TOTAL] ? TOTAL : INCORRECT;
    leave_out(r, &r->lacking[role], cell_of(r, role));
    return PERCEPT_OK;
}

static const char *column_name(const reader *r, const char *asked, int index) {
    if (!pc_cell_is_number(asked))
        return asked;
    const char *name = r->table.header.values[index];
    return *name ? pc_arena_strdup(r->arena, name) : pc_arena_printf(r->arena, "column %d", index + 1);
}

static percept_status find_columns(reader *r, percept_error *err) {
    const pc_table *table = &r->table;
    for (int role = 0; role < ROLES; role++) {
        r->indices[role] = UNUSED;
        if (r->columns[role] && pc_table_column(table, r->columns[role], &r->indices[role], err))
            return pc_failed(err);
        for (int other = 0; r->columns[role] && other < role; other++)
            if (r->indices[other] == r->indices[role] && !(other == LEVEL && role == ANSWER))
                return pc_refuse(err, "%s: the column '%.80s' is given two roles", table->name, r->columns[role]);
    }
    for (int i = 0; i < r->query->where.count; i++)
        if (pc_table_column(table, r->filters[i].column, &r->filters[i].index, err))
            return pc_failed(err);
    for (int i = 0; i < r->query->by.count; i++) {
        const char *column = r->query->by.values[i];
        r->by_indices[i] = FILE_NAME;
        if ((strcmp(column, "file") != 0 || pc_table_find(table, column) >= 0) &&
            pc_table_column(table, column, &r->by_indices[i], err))
            return pc_failed(err);
        r->by_names[i] = r->by_names[i] ? r->by_names[i] : column_name(r, column, r->by_indices[i]);
    }
    if (r->columns[LEVEL] && !r->level_name) {
        const char *name = column_name(r, r->columns[LEVEL], r->indices[LEVEL]);
        r->level_name = name && r->query->absolute ? pc_arena_printf(r->arena, "|%s|", name) : name;
    }
    return r->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

/* A run that was abandoned before its first trial leaves an empty file, or a few rows without the trials' columns. */
static bool was_abandoned(const char *path, pc_table *table, bool opened) {
    struct stat info;
    percept_error ignored;
    if (!opened)
        return !stat(path, &info) && S_ISREG(info.st_mode) && info.st_size <= (off_t)sizeof "BOM\r\n";
    for (int row = 0; row <= MOST_ABANDONED_ROWS && !pc_table_next(table, &ignored); row++)
        if (!table->cells)
            return true;
    return false;
}

static percept_status read_rows(reader *r, percept_error *err) {
    const long used = r->used;
    for (;;) {
        if (pc_table_next(&r->table, err) || (r->table.cells && read_row(r, err)))
            return pc_failed(err);
        if (!r->table.cells)
            break;
    }
    pc_table_warnings(&r->table, &r->warnings);
    if (r->used == used && r->query->files.count > 1 && !r->query->where.count)
        pc_text_printf(&r->warnings, "%s: holds no trials\n", r->table.name);
    return PERCEPT_OK;
}

static percept_status read_file(reader *r, const char *path, pc_table_options options, percept_error *err) {
    pc_arena arena = {0};
    percept_error failure;
    percept_status status = PERCEPT_OK;
    const bool opened = !pc_table_open(path, options, &arena, &r->table, &failure);
    if (opened && !find_columns(r, &failure))
        status = read_rows(r, err);
    else if (r->query->files.count > 1 && failure.status == PERCEPT_BAD_INPUT && was_abandoned(path, &r->table, opened))
        pc_text_printf(&r->warnings, "left out as an abandoned run: %s\n", failure.message);
    else
        status = (*err = failure).status;
    pc_arena_free(&arena);
    return status;
}

static void describe_omission(const omission *reason, const char *why, const char *what, pc_text *text) {
    if (!reason->count)
        return;
    pc_text_printf(text, "left out %ld row%s %s '%.80s', first at %s: ", reason->count, reason->count > 1 ? "s" : "",
                   why, what, reason->first_place ? reason->first_place : "");
    pc_census_describe(&reason->values, text);
    pc_text_add(text, "\n");
}

static const char *account_for(const reader *r) {
    const pc_trial_query *query = r->query;
    pc_text text = {0};
    pc_text_printf(&text, "used %ld of %ld rows", r->used, r->rows);
    if (query->files.count > 1)
        pc_text_printf(&text, " from %d files", query->files.count);
    if (!query->response)
        pc_text_printf(&text, " (%ld trials)", r->trials);
    pc_text_add(&text, "\n");
    for (int i = 0; i < query->where.count; i++)
        describe_omission(&r->filtered[i], "not matching", r->filters[i].text, &text);
    for (int role = 0; role < ROLES; role++)
        describe_omission(&r->lacking[role], role == LEVEL ? "with no number in" : "with no value in", r->columns[role],
                          &text);
    if (r->noes.count > 1 || (r->noes.count && !r->yeses)) {
        pc_text_printf(&text, "responses other than '%.80s' count as no: ", query->yes);
        pc_census_describe(&r->noes, &text);
        pc_text_add(&text, "\n");
    }
    pc_text_add(&text, pc_text_string(&r->warnings));
    text.failed |= r->warnings.failed;
    for (size_t i = 0; !text.failed && i < text.length; i++)
        if ((unsigned char)text.data[i] < ' ' && text.data[i] != '\n')
            text.data[i] = '?'; /* users' text must not carry escape sequences to a terminal */
    if (!text.failed)
        text.data[--text.length] = '\0';
    return pc_text_keep(&text, r->arena);
}

static percept_status read_files(reader *r, pc_trial_set *set, percept_error *err) {
    const pc_trial_query *query = r->query;
    const char *expected[ROLES];
    pc_table_options options = query->table;
    options.expected = (pc_names){expected, 0};
    for (int role = 0; role < ROLES; role++)
        if (r->columns[role])
            expected[options.expected.count++] = r->columns[role];
    for (int i = 0; i < query->where.count; i++)
        if (pc_filter_parse(query->where.values[i], r->arena, &r->filters[i], err))
            return pc_failed(err);
    for (int i = 0; i < query->files.count; i++)
        if (read_file(r, query->files.values[i], options, err))
            return pc_failed(err);
    const pc_names by = {r->by_names, query->by.count};
    if (r->used)
        pc_grouping_finish(&r->grouping, by, &r->warnings);
    *set = (pc_trial_set){by, r->level_name, r->grouping.groups, r->grouping.count, account_for(r)};
    if (r->arena->failed)
        return pc_no_memory(err);
    const char *files = query->files.count == 1 ? query->files.values[0] : "the files";
    if (!r->used)
        return pc_refuse(err, "%s: no row holds a trial\n%s", files, set->account);
    if (query->yes && !r->yeses)
        return pc_refuse(err, "%s: no response is '%.80s'\n%s", files, query->yes, set->account);
    return PERCEPT_OK;
}

percept_status pc_trials_read(const pc_trial_query *query, pc_arena *arena, pc_trial_set *set, percept_error *err) {
    if (check_query(query, err) || check_files_differ(query->files, arena, err))
        return pc_failed(err);
    reader r = {.query = query,
                .arena = arena,
                .columns = {query->level, query->response, query->answer, query->correct, query->proportion,
                            query->total, query->incorrect},
                .filters = PC_NEW(arena, pc_filter, query->where.count),
                .filtered = PC_NEW(arena, omission, query->where.count),
                .by_names = PC_NEW(arena, const char *, query->by.count),
                .grouping = {arena, query->by.count}};
    const percept_status status = arena->failed ? pc_no_memory(err) : read_files(&r, set, err);
    pc_text_free(&r.warnings);
    return status;
}
