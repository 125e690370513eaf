/* Going through the files of a query, and giving an account of them. */
#include "analysis/trials/trials.h"

#include <string.h>
#include <sys/stat.h>

#include "analysis/trials/reader.h"
#include "core/files/file.h"

enum { MOST_ABANDONED_ROWS = 3 };

static percept_status check_query(const pc_trial_query *q, percept_error *err) {
    const bool counts = q->correct || q->proportion || q->total || q->incorrect || q->trials;
    const int totals = (q->total != NULL) + (q->incorrect != NULL) + (q->trials != 0);
    if (q->value && (q->level || q->response || counts))
        return pc_refuse(err,
                         "--value takes what is already measured, so it goes without --level, --response or counts");
    if (q->levels_suffice && counts)
        return pc_refuse(err, "reversals need a row for each trial, not counts");
    if (!q->value && !q->levels_suffice && !q->response == !counts)
        return pc_refuse(err, "give either --response for single trials, or --correct with --total or --incorrect");
    if (counts && (!q->correct == !q->proportion || totals != 1 || (q->proportion && q->incorrect)))
        return pc_refuse(err, "counts need --correct with one of --total, --trials and --incorrect, or --proportion "
                              "with --total or --trials; if each row is one trial, use --response");
    if ((!q->response && (q->yes || q->answer)) || (q->yes && q->answer))
        return pc_refuse(err, "--yes and --answer go with --response, and not with each other");
    if (q->map.count && !q->response)
        return pc_refuse(err, "--map recodes the column of --response");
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

static percept_status read_rows(pc_trial_reader *r, percept_error *err) {
    const long used = r->used;
    r->codes = (pc_code_tally){0};
    r->tally = (pc_file_tally){0};
    for (;;) {
        if (pc_table_next(&r->table, err) || (r->table.cells && pc_reader_take_row(r, err)))
            return pc_failed(err);
        if (!r->table.cells)
            break;
    }
    if (pc_code_tally_check(&r->codes, &r->strays, err))
        return pc_failed_at(err, "%s: '%.80s' against '%.80s'%s", r->table.name, r->query->response, r->query->answer,
                            pc_reader_hint(r, PC_ROLE_ANSWER));
    pc_table_warnings(&r->table, &r->warnings);
    pc_file_tally_check(&r->tally, r->table.name, &r->files_read, r->arena, &r->warnings);
    if (r->used == used && r->query->files.count > 1 && !r->query->where.count)
        pc_text_printf(&r->warnings, "%s: holds no trials\n", r->table.name);
    return PERCEPT_OK;
}

/* Among several files, one that cannot be opened or lacks a column may be left out. */
static percept_status pass_over(pc_trial_reader *r, const char *path, bool opened, const percept_error *failure,
                                percept_error *err) {
    *err = *failure;
    if (r->query->files.count == 1 || failure->status == PERCEPT_NO_MEMORY)
        return pc_failed(err);
    if (r->query->skip_other_files && pc_file_exists(path))
        pc_text_printf(&r->warnings, "left out as another kind of file: %s\n", failure->message);
    else if (was_abandoned(path, &r->table, opened))
        pc_text_printf(&r->warnings, "left out as an abandoned run: %s\n", failure->message);
    else if (opened)
        return pc_refuse(err, "%.900s\n--skip-other-files leaves out the files that lack a column", failure->message);
    else
        return pc_failed(err);
    return PERCEPT_OK;
}

/* The table lasts as long as `arena`. */
static percept_status read_table(pc_trial_reader *r, const char *path, pc_table_options options, pc_arena *arena,
                                 percept_error *err) {
    percept_error failure;
    const bool opened = !pc_table_open(path, options, arena, &r->table, &failure);
    if (opened && !pc_reader_find_columns(r, &failure))
        return read_rows(r, err);
    return pass_over(r, path, opened, &failure, err);
}

static percept_status read_file(pc_trial_reader *r, const char *path, pc_table_options options, percept_error *err) {
    pc_arena first = {0};
    percept_status status = read_table(r, path, options, &first, err);
    const pc_names parts = r->table.further_parts;
    for (int i = 0; !status && i < parts.count; i++) {
        pc_arena further = {0};
        options.part = parts.values[i];
        status = read_table(r, path, options, &further, err);
        pc_arena_free(&further);
    }
    pc_arena_free(&first);
    return status;
}

static void describe_omission(const pc_omission *reason, const char *why, const char *what, pc_text *text) {
    if (!reason->count)
        return;
    pc_text_printf(text, "left out %ld row%s %s '%.80s', first at %s: ", reason->count, reason->count > 1 ? "s" : "",
                   why, what, reason->first_place ? reason->first_place : "");
    pc_census_describe(&reason->values, text);
    pc_text_add(text, "\n");
}

static void describe_responses(const pc_trial_reader *r, pc_text *text) {
    if (r->noes.count > 1 || (r->noes.count && !r->yeses)) {
        pc_text_printf(text, "responses other than '%.80s' count as no: ", r->query->yes);
        pc_census_describe(&r->noes, text);
        pc_text_add(text, "\n");
    }
    if (r->strays.count) {
        pc_text_add(text, "responses that are never the right answer count as wrong, unless --missing names them: ");
        pc_census_describe(&r->strays, text);
        pc_text_add(text, "\n");
    }
    if (r->unanswered)
        pc_text_printf(text, "%ld rows have a level but no response, and stay in their staircases\n", r->unanswered);
}

static const char *account_for(const pc_trial_reader *r, size_t *routine_length) {
    const pc_trial_query *query = r->query;
    pc_text text = {0};
    pc_text_printf(&text, "used %ld of %ld rows", r->used, r->rows);
    if (query->files.count > 1)
        pc_text_printf(&text, " from %d files", query->files.count);
    if (query->correct || query->proportion)
        pc_text_printf(&text, " (%ld trials)", r->trials);
    pc_text_printf(&text, "\n%s", pc_text_string(&r->columns_used));
    for (int i = 0; i < query->where.count; i++)
        describe_omission(&r->filtered[i], "not matching", r->filters[i].text, &text);
    *routine_length = text.length - 1;
    for (int role = 0; role < PC_ROLES; role++)
        describe_omission(&r->lacking[role], role == PC_ROLE_LEVEL ? "with no number in" : "with no value in",
                          r->columns[role], &text);
    describe_responses(r, &text);
    pc_text_add(&text, pc_text_string(&r->warnings));
    text.failed |= r->warnings.failed || r->columns_used.failed;
    if (!text.failed)
        text.data[--text.length] = '\0';
    return pc_account_keep(&text, r->arena);
}

static percept_status read_files(pc_trial_reader *r, pc_trial_set *set, percept_error *err) {
    const pc_trial_query *query = r->query;
    const char *expected[PC_ROLES];
    pc_table_options options = query->table;
    options.expected = (pc_names){expected, 0};
    for (int role = 0; role < PC_ROLES; role++)
        if (r->columns[role])
            expected[options.expected.count++] = r->columns[role];
    if (pc_code_map_parse(query->map, r->arena, &r->map, err))
        return pc_failed(err);
    for (int i = 0; i < query->where.count; i++)
        if (pc_filter_parse(query->where.values[i], r->arena, &r->filters[i], err))
            return pc_failed(err);
    for (int i = 0; i < query->files.count; i++)
        if (read_file(r, query->files.values[i], options, err))
            return pc_failed(err);
    const pc_names by = {r->by_names, r->grouping.columns};
    if (r->used)
        pc_grouping_finish(&r->grouping, by, &r->warnings);
    *set = (pc_trial_set){.by = by,
                          .level_name = r->level_name,
                          .groups = r->grouping.groups,
                          .count = r->grouping.count,

                          .session_columns = r->session_columns,
                          .staircase_columns = r->staircase_columns};
    set->account = account_for(r, &set->routine_length);
    if (r->arena->failed)
        return pc_no_memory(err);
    const char *files = query->files.count == 1 ? query->files.values[0] : "the files";
    if (!r->used)
        return pc_refuse(err, "%s: no row holds a trial\n%s", files, set->account);
    if (query->yes && !r->yeses)
        return pc_refuse(err, "%s: no response is '%.80s'\n%s", files, query->yes, set->account);
    for (int i = 0; query->trial && i < set->count; i++)
        if (pc_group_sort(&set->groups[i], err))
            return pc_failed_at(err, "%s: '%.80s'", files, query->trial);
    return PERCEPT_OK;
}

percept_status pc_trials_read(const pc_trial_query *query, pc_arena *arena, pc_trial_set *set, percept_error *err) {
    if (check_query(query, err) || check_files_differ(query->files, arena, err))
        return pc_failed(err);
    pc_trial_reader r = {.query = query,
                         .arena = arena,
                         .columns = {[PC_ROLE_LEVEL] = query->value ? query->value : query->level,
                                     [PC_ROLE_RESPONSE] = query->response,
                                     [PC_ROLE_ANSWER] = query->answer,
                                     [PC_ROLE_TRIAL] = query->trial,
                                     [PC_ROLE_CORRECT] = query->correct,
                                     [PC_ROLE_PROPORTION] = query->proportion,
                                     [PC_ROLE_TOTAL] = query->total,
                                     [PC_ROLE_INCORRECT] = query->incorrect},
                         .filters = PC_NEW(arena, pc_filter, query->where.count),
                         .filtered = PC_NEW(arena, pc_omission, query->where.count),
                         .by_names = PC_NEW(arena, const char *, PC_MAX_GROUP_COLUMNS),
                         .grouping = {.arena = arena}};
    const percept_status status = arena->failed ? pc_no_memory(err) : read_files(&r, set, err);
    pc_text_free(&r.columns_used);
    pc_text_free(&r.warnings);
    return status;
}
