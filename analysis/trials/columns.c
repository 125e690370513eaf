/* Which of a file's columns hold what. */
#include <string.h>
#include <strings.h>

#include "analysis/trials/reader.h"
#include "analysis/trials/trials.h"
#include "core/lists.h"
#include "core/suggest.h"

static const char *const role_names[PC_ROLES] = {"level",   "response",   "answer", "trial",
                                                 "correct", "proportion", "total",  "incorrect"};

static bool is_by_number(const pc_trial_reader *r, const char *asked) {
    return pc_cell_is_number(asked) && pc_table_find(&r->table, asked) < 0;
}

const char *pc_reader_hint(const pc_trial_reader *r, pc_role role) {
    const char *asked = r->columns[role], *hint = NULL;
    if (!asked || !is_by_number(r, asked))
        return "";
    if (role == PC_ROLE_TOTAL)
        hint = pc_arena_printf(r->arena, "; for %.20s trials in every row, use --trials %.20s", asked, asked);
    else if (role == PC_ROLE_ANSWER)
        hint = pc_arena_printf(r->arena, "; if the right response is always %.20s, use --yes %.20s", asked, asked);
    return hint ? hint : "";
}

static const char *column_name(const pc_trial_reader *r, const char *asked, int index) {
    if (!pc_cell_is_number(asked))
        return asked;
    const char *name = r->table.header.values[index];
    return *name ? pc_arena_strdup(r->arena, name) : pc_arena_printf(r->arena, "column %d", index + 1);
}

static percept_status find_roles(pc_trial_reader *r, percept_error *err) {
    const pc_table *table = &r->table;
    for (int role = 0; role < PC_ROLES; role++) {
        r->indices[role] = PC_UNUSED;
        if (r->columns[role] && pc_table_column(table, r->columns[role], &r->indices[role], err)) {
            const percept_error cause = *err;
            return pc_refuse(err, "%s%s", cause.message, pc_reader_hint(r, role));
        }
        for (int other = 0; r->columns[role] && other < role; other++)
            if (r->indices[other] == r->indices[role] && !(other == PC_ROLE_LEVEL && role == PC_ROLE_ANSWER))
                return pc_refuse(err, "%s: the column '%.80s' is given two roles%s", table->name, r->columns[role],
                                 pc_reader_hint(r, role));
    }
    return PERCEPT_OK;
}

static bool sets_groups_apart(const pc_trial_reader *r, const char *column) {
    for (int i = 0; i < r->grouping.columns; i++)
        if (!strcasecmp(r->by[i], column))
            return true;
    return false;
}

/* A list is split at its commas, unless a column has that whole name. `added` counts those that are new. */
static percept_status add_grouping(pc_trial_reader *r, const char *list, bool must_be_new, int *added,
                                   percept_error *err) {
    pc_names columns = {&list, list != NULL};
    if (list && pc_table_find(&r->table, list) < 0 && pc_parse_names(list, r->arena, &columns, err))
        return pc_failed(err);
    *added = 0;
    for (int i = 0; i < columns.count; i++) {
        const bool known = sets_groups_apart(r, columns.values[i]);
        if (known && must_be_new)
            return pc_refuse(err, "the column of --session cannot also set curves apart");
        if (known)
            continue;
        if (r->grouping.columns == PC_MAX_GROUP_COLUMNS)
            return pc_refuse(err, "at most %d columns can set groups apart", PC_MAX_GROUP_COLUMNS);
        r->by[r->grouping.columns++] = columns.values[i];
        ++*added;
    }
    return PERCEPT_OK;
}

static percept_status settle_grouping(pc_trial_reader *r, percept_error *err) {
    const pc_trial_query *query = r->query;
    for (r->grouping.columns = 0; r->grouping.columns < query->by.count; r->grouping.columns++)
        r->by[r->grouping.columns] = query->by.values[r->grouping.columns];
    if (add_grouping(r, query->session, true, &r->session_columns, err))
        return pc_failed(err);
    return add_grouping(r, query->staircase, false, &r->staircase_columns, err);
}

static percept_status find_grouping(pc_trial_reader *r, percept_error *err) {
    const pc_table *table = &r->table;
    if (r->grouping.count == 0 && settle_grouping(r, err))
        return pc_failed(err);
    for (int i = 0; i < r->grouping.columns; i++) {
        const char *column = r->by[i];
        const bool absent = pc_table_find(table, column) < 0;
        if (absent && !strcmp(column, "file"))
            r->by_indices[i] = PC_FILE_NAME;
        else if (absent && table->part && !strcmp(column, "sheet"))
            r->by_indices[i] = PC_PART_NAME;
        else if (pc_table_column(table, column, &r->by_indices[i], err))
            return pc_failed(err);
        if (r->grouping.count == 0)
            r->by_names[i] = column_name(r, column, r->by_indices[i]);
    }
    return PERCEPT_OK;
}

static bool is_used(const pc_trial_reader *r, int index) {
    bool used = false;
    for (int role = 0; role < PC_ROLES; role++)
        used |= r->indices[role] == index;
    for (int i = 0; i < r->grouping.columns; i++)
        used |= r->by_indices[i] == index;
    return used;
}

/* Steps and blocks are often counted afresh in each phase or day. */
static void find_periods(pc_trial_reader *r) {
    static const char *const longest_first[] = {"week", "phase", "stage", "day", "date", "session", "run", "block"};
    const int *sessions = r->by_indices + r->query->by.count;
    r->period_count = 0;
    for (int i = 0; r->session_columns && i < PC_COUNT(longest_first) && r->period_count < PC_MOST_PERIODS; i++) {
        const int index = pc_table_find(&r->table, longest_first[i]);
        if (sessions[r->session_columns - 1] == index || sessions[r->session_columns - 1] < 0)
            return;
        if (index >= 0 && !is_used(r, index))
            r->periods[r->period_count++] = index;
    }
}

static void describe_column(const pc_trial_reader *r, const char *role, const char *asked, int index, pc_text *text) {
    const char *name = index < 0 ? "" : r->table.header.values[index];
    pc_text_printf(text, "%s%s = ", text->length ? ", " : "", role);
    if (index < 0)
        pc_text_printf(text, "the %s's name", asked);
    else if (!is_by_number(r, asked))
        pc_text_printf(text, "'%.80s'", name);
    else
        pc_text_printf(text, *name ? "column %d, '%.80s'" : "column %d", index + 1, name);
}

/* Files whose columns are alike share one line. */
static void note_columns(pc_trial_reader *r) {
    pc_text line = {0};
    for (int role = 0; role < PC_ROLES; role++) {
        const char *name = role == PC_ROLE_LEVEL && r->query->value ? "value" : role_names[role];
        if (r->columns[role])
            describe_column(r, name, r->columns[role], r->indices[role], &line);
        if (r->table.header_line && *pc_reader_hint(r, role))
            pc_text_line(&r->warnings, "--%s %.20s is taken as a column, '%.80s'%s", name, r->columns[role],
                         r->table.header.values[r->indices[role]], pc_reader_hint(r, role));
    }
    for (int i = 0; i < r->grouping.columns; i++) {
        const int after_by = i - r->query->by.count;
        const char *role = after_by < 0 ? "by" : after_by < r->session_columns ? "session" : "staircase";
        describe_column(r, role, r->by[i], r->by_indices[i], &line);
    }
    for (int i = 0; i < r->query->where.count; i++)
        if (is_by_number(r, r->filters[i].column))
            describe_column(r, "where", r->filters[i].column, r->filters[i].index, &line);
    pc_text_line(&r->columns_used, "columns: %s", pc_text_string(&line));
    r->arena->failed |= line.failed;
    pc_text_free(&line);
}

percept_status pc_reader_find_columns(pc_trial_reader *r, percept_error *err) {
    if (find_roles(r, err))
        return pc_failed(err);
    for (int i = 0; i < r->query->where.count; i++)
        if (pc_table_column(&r->table, r->filters[i].column, &r->filters[i].index, err))
            return pc_failed(err);
    if (find_grouping(r, err))
        return pc_failed(err);
    if (r->columns[PC_ROLE_LEVEL] && !r->level_name) {
        const char *name = column_name(r, r->columns[PC_ROLE_LEVEL], r->indices[PC_ROLE_LEVEL]);
        r->level_name = name && r->query->absolute ? pc_arena_printf(r->arena, "|%s|", name) : name;
    }
    find_periods(r);
    note_columns(r);
    const int next = r->indices[PC_ROLE_RESPONSE] + 1;
    if (next > 0 && next < r->table.header.count && !*r->table.header.values[next] &&
        pc_has_word(r->table.header.values[next - 1], "raw"))
        pc_text_line(&r->warnings, "warning: in PsychoPy's summary sheets the raw values run on to the right, and only "
                                   "the first is read; use its .csv of trials");
    return r->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}
