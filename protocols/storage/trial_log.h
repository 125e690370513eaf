/* trials.csv. An observer's rows go to the journal in parts as it runs, and the table is written from those at the end,
 * so it takes no more memory for being long. */
#ifndef PERCEPT_PROTOCOLS_STORAGE_TRIAL_LOG_H
#define PERCEPT_PROTOCOLS_STORAGE_TRIAL_LOG_H

#include "core/files/sink.h"
#include "protocols/storage/journal.h"
#include "results/tables/study.h"

#define PC_TRIAL_LOG_FILE "trials.csv"

/* As the journal keeps it. The phase, condition and test are positions in the study, and the test is -1 for none.
 * Answers are classes or intervals, from 0. */
typedef struct {
    double level;
    int32_t step, block;
    int16_t condition, test;
    int8_t phase, label, answer, told; /* `told` is negative without feedback */
} pc_trial_row;

/* One observer's. Start from one with `keep` and its context, and free `rows` afterwards. */
typedef struct {
    percept_status (*keep)(void *context, const pc_text *rows, percept_error *err);
    void *context;
    pc_text rows;
} pc_trial_log;

percept_status pc_trial_log_add(pc_trial_log *log, const pc_trial_row *row, percept_error *err);
/* Has the last rows kept. */
percept_status pc_trial_log_flush(pc_trial_log *log, percept_error *err);

/* Refuses a factor that has the name of one of the table's columns. */
percept_status pc_trial_log_check(const pc_study *study, percept_error *err);

percept_status pc_trial_log_write(const pc_study *study, const pc_journal_entry *entries, pc_sink *sink,
                                  percept_error *err);

#endif
