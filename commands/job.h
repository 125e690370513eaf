/* Running any of Percept's commands from a program, with its inputs and results in memory. Public.
 *
 * A job takes the words of a command line, so it has every option that `percept COMMAND --help` lists, and gives the
 * same numbers and messages. Without --out, the tables and figures of run, score, tune, fit, curve and stimuli stay in
 * memory. With it they are written, and kept in memory too, but for a trial log.
 *
 * A job is used by one thread, except for percept_job_cancel. Several jobs may run at once. */
#ifndef PERCEPT_COMMANDS_JOB_H
#define PERCEPT_COMMANDS_JOB_H

#include <stddef.h>

#include "core/status.h"
#include "learning/observer.h"

typedef struct percept_job percept_job;

percept_status percept_job_new(percept_job **job, percept_error *err);

/* Frees its results too. NULL is fine. */
void percept_job_free(percept_job *job);

/* Wherever a word names an experiment, a model or a trial file `name`, this text is read instead. Both are copied. */
percept_status percept_job_hold(percept_job *job, const char *name, const char *text, percept_error *err);

/* Gives the observer that models name so. The struct and the name are copied. */
percept_status percept_job_add_observer(percept_job *job, const char *name, const percept_observer *observer,
                                        percept_error *err);

/* Later releases may add kinds, which a listener should ignore, and fields at the end. */
typedef enum {
    PERCEPT_NOTE,    /* lines that say what was read and how it is measured */
    PERCEPT_WARNING, /* lines that the user should not miss */
    PERCEPT_STEP,    /* a line on what a score or a tuning has come to */
    PERCEPT_PROGRESS /* `done` of a run's `total` observers have finished */
} percept_event_kind;

typedef struct {
    percept_event_kind kind;
    const char *text; /* valid during the call; "" for progress */
    int done, total;
} percept_event;

/* The listener is called while the job runs, by one thread at a time, but not always the same one. */
void percept_job_listen(percept_job *job, void (*listener)(void *context, const percept_event *event), void *context);

/* `words` are those after "percept", such as {"run", "specificity", "--observers", "8", NULL}. A job runs once. */
percept_status percept_job_run(percept_job *job, const char *const *words, percept_error *err);

/* Makes the run end soon with PERCEPT_CANCELLED. Safe from any thread, and from a signal handler. */
void percept_job_cancel(percept_job *job);

/* What the command would print. This and the rest last until the job is freed. */
const char *percept_job_text(const percept_job *job);

typedef struct {
    const char *name;
    const double *numbers;    /* by row; NaN where there is a text or nothing */
    const char *const *texts; /* by row, NULL where there is a number or nothing; itself NULL in a column of numbers */
} percept_column;

/* A table, an array or a file. Later releases may add fields at the end. */
typedef struct {
    const char *name; /* as in a folder, such as "summary.csv" or "figures/gain.svg" */

    const percept_column *const *columns; /* NULL unless it is a table */
    int column_count;
    size_t rows;

    const float *values; /* NULL unless it is an array; its last extent varies fastest */
    const size_t *extents;
    int rank;

    const char *bytes; /* NULL unless it is a file */
    size_t size;
} percept_result;

/* Each in turn from 0, and then NULL. */
const percept_result *percept_job_result(const percept_job *job, int index);

/* NULL if there is none of that name. */
const percept_result *percept_job_find(const percept_job *job, const char *name);

#endif
