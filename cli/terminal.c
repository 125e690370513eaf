#include "cli/terminal.h"

#include <errno.h>

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/ranks.h"

static void show_progress(void *terminal, int done, int total) {
    enum { WIDTH = 30 };
    cli_terminal *bar = terminal;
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

void cli_clear_bar(cli_terminal *terminal) {
    if (terminal->open)
        fputs("\r\033[K", stderr);
    terminal->open = false;
}

static void note(void *terminal, const char *lines) {
    cli_clear_bar(terminal);
    fprintf(stderr, "%s\n", lines);
}

static percept_status print(void *terminal, const pc_text *result, percept_error *err) {
    cli_clear_bar(terminal);
    if (fwrite(pc_text_string(result), 1, result->length, stdout) != result->length || fflush(stdout) != 0)
        return pc_fail(err, PERCEPT_IO, "standard output cannot be written: %s", strerror(errno));
    return PERCEPT_OK;
}

pc_host cli_terminal_host(cli_terminal *terminal) {
    return (pc_host){.context = terminal,
                     .print = print,
                     .note = note,
                     .warn = note,
                     .progress = show_progress,
                     .announce = note,
                     .join_ranks = cli_join_ranks};
}
