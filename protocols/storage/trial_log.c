#include "protocols/storage/trial_log.h"

#include <string.h>

#include "results/tables/data.h"

enum { PART_BYTES = 1 << 20, LEVEL_DIGITS = 12 };

_Static_assert(sizeof(pc_trial_row) == 24, "a row has no padding, so its bytes are all defined");

static const char columns[] = "observer,phase,step,block,trial,condition,level,label,answer,correct,told,session";

percept_status pc_trial_log_add(pc_trial_log *log, const pc_trial_row *row, percept_error *err) {
    pc_text_bytes(&log->rows, row, sizeof *row);
    return log->rows.length >= PART_BYTES || log->rows.failed ? pc_trial_log_flush(log, err) : PERCEPT_OK;
}

percept_status pc_trial_log_flush(pc_trial_log *log, percept_error *err) {
    if (log->rows.failed)
        return pc_no_memory(err);
    if (log->rows.length && log->keep(log->context, &log->rows, err))
        return pc_failed(err);
    pc_text_clear(&log->rows);
    return PERCEPT_OK;
}

percept_status pc_trial_log_check(const pc_study *study, percept_error *err) {
    for (const char *column = columns; *column; column += strspn(column, ",")) {
        const size_t length = strcspn(column, ",");
        for (const pc_factor *factor = study->factors; factor < study->factors + study->factor_count; factor++)
            if (strlen(factor->name) == length && !strncmp(factor->name, column, length))
                return pc_refuse(err, PC_TRIAL_LOG_FILE " has a column '%s', so no factor can have that name",
                                 factor->name);
        column += length;
    }
    return PERCEPT_OK;
}

static bool is_within(int position, pc_names names) {
    return position >= 0 && position < names.count;
}

/* The steps of all phases, numbered on. */
static double session_of(const pc_study *study, int group, const pc_trial_row *row) {
    double session = row->step;
    for (int phase = 0; phase < row->phase; phase++)
        session += pc_group_steps(study, group, phase);
    return session;
}

static void fill_fields(const pc_study *study, int group, const pc_trial_row *row, double trial, pc_field *field) {
    *field++ = pc_text_field(study->phases.values[row->phase]);
    *field++ = pc_whole_field(row->step);
    *field++ = pc_whole_field(row->block);
    *field++ = pc_whole_field(trial);
    *field++ = pc_text_field(study->conditions.values[row->condition]);
    *field++ = pc_number_field(row->level, LEVEL_DIGITS);
    *field++ = pc_whole_field(row->label);
    *field++ = pc_whole_field(row->answer);
    *field++ = pc_whole_field(row->answer == row->label);
    *field++ = pc_whole_field(row->told < 0 ? NAN : (double)row->told);
    *field++ = pc_whole_field(session_of(study, group, row));
    *field = pc_text_field(row->test < 0 ? "" : study->tests.values[row->test]);
}

static percept_status write_job(const pc_study *study, int job, const pc_journal_entry *entry, pc_text *part,
                                pc_table_writer *writer, percept_error *err) {
    const int observer = job % study->observers + 1;
    pc_field fields[PC_MOST_RUN_COLUMNS], *const after_factors = pc_group_fields(study, job / study->observers, fields);
    *after_factors = pc_whole_field(observer);
    double trials = 0;
    for (int i = 0; i < entry->part_count; i++) {
        if (pc_journal_read(&entry->parts[i], part, err))
            return pc_failed(err);
        for (size_t at = 0; at + sizeof(pc_trial_row) <= part->length; at += sizeof(pc_trial_row)) {
            pc_trial_row row;
            memcpy(&row, part->data + at, sizeof row);
            if (!is_within(row.phase, study->phases) || !is_within(row.condition, study->conditions) ||
                row.test >= study->tests.count)
                return pc_refuse(err, "the journal's trials of observer %d are damaged", observer);
            fill_fields(study, job / study->observers, &row, ++trials, after_factors + 1);
            pc_table_writer_add(writer, fields);
        }
    }
    return PERCEPT_OK;
}

percept_status pc_trial_log_write(const pc_study *study, const pc_journal_entry *entries, pc_sink *sink,
                                  percept_error *err) {
    pc_table_writer writer;
    if (pc_run_table_start(study, PC_TRIAL_LOG_FILE, columns, sink, &writer, err))
        return pc_failed(err);
    pc_text part = {0};
    percept_status status = PERCEPT_OK;
    for (int job = 0; !status && job < study->group_count * study->observers; job++)
        status = write_job(study, job, &entries[job], &part, &writer, err);
    pc_text_free(&part);
    return pc_table_writer_close(&writer, status, err);
}
