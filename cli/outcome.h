/* What run, merge and report show while they work and when they end. */
#ifndef PERCEPT_CLI_OUTCOME_H
#define PERCEPT_CLI_OUTCOME_H

#include "results/reports/report.h"

/* Start from zeros. */
typedef struct {
    double started, drawn;
    bool open; /* a bar is on the screen */
} cli_progress;

/* A pc_run_options progress function: a bar with the time left, if standard error is a terminal. */
void cli_show_progress(void *progress, int done, int total);
/* Writes each line to standard error as a warning. The context is not used. */
void cli_show_warnings(void *context, const char *lines);

/* Writes a line on how far the work has come, in place of any bar. */
void cli_announce(void *progress, const char *line);

void cli_end_progress(cli_progress *progress);

/* Prints the warnings and the summary unless the work failed, and frees them. Gives the command's status. */
percept_status cli_show_outcome(percept_status status, pc_outcome *outcome, percept_error *err);

#endif
