#include "cli/outcome.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/command.h"

void cli_show_progress(void *progress, int done, int total) {
    enum { WIDTH = 30 };
    cli_progress *bar = progress;
    const double now = omp_get_wtime();
    if (!isatty(STDERR_FILENO) || (done > 0 && done < total && now - bar->drawn < 0.1))
        return;
    bar->drawn = now;
    bar->open = true;
    if (done <= 0)
        bar->started = now;
    if (done < 0) {
        fputs("\r\033[Kpreparing the learner", stderr);
        return;
    }
    const int filled = (int)((double)WIDTH * done / total);
    fprintf(stderr, "\r\033[K[%.*s%*s] %d/%d observers", filled, "##############################", WIDTH - filled, "",
            done, total);
    const long left = done ? lround((now - bar->started) * (total - done) / done) : 0;
    if (done == total)
        fputs(", writing the results", stderr);
    else if (done)
        fprintf(stderr, ", %ld:%02ld left", left / 60, left % 60);
}

void cli_end_progress(cli_progress *progress) {
    if (progress->open)
        fputs("\r\033[K", stderr);
    progress->open = false;
}

void cli_announce(void *progress, const char *line) {
    cli_end_progress(progress);
    cli_note("%s", line);
}

void cli_show_warnings(void *context, const char *lines) {
    (void)context;
    for (size_t length; *lines; lines += length + (lines[length] != '\0')) {
        length = strcspn(lines, "\n");
        cli_note("warning: %.*s", (int)length, lines);
    }
}

percept_status cli_show_outcome(percept_status status, pc_outcome *outcome, percept_error *err) {
    if (!status) {
        cli_show_warnings(NULL, pc_text_string(&outcome->early_warnings));
        cli_show_warnings(NULL, pc_text_string(&outcome->warnings));
        status = cli_print(&outcome->summary, err);
    }
    if (!status && outcome->all_stopped)
        status = pc_fail(err, PERCEPT_FAILED, "no observer reached the end");
    pc_outcome_free(outcome);
    return status;
}
