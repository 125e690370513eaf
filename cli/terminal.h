/* Results go to standard output, and notes to standard error, with a bar for progress if that is a terminal. */
#ifndef PERCEPT_CLI_TERMINAL_H
#define PERCEPT_CLI_TERMINAL_H

#include "commands/host.h"

/* Start from zeros. */
typedef struct {
    double started, drawn;
    bool open; /* a bar is on the screen */
} cli_terminal;

pc_host cli_terminal_host(cli_terminal *terminal);

void cli_clear_bar(cli_terminal *terminal);

#endif
