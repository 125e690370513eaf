/* The percept program: runs a command on the terminal, and turns its status into an exit status. */
#include <signal.h>
#include <stdio.h>

#include "cli/openblas.h"
#include "cli/terminal.h"
#include "commands/commands.h"

int main(int argc, char **argv) {
    signal(SIGXFSZ, SIG_IGN); /* a file-size limit should fail a write, not end the process */
    cli_stop_openblas_threads();
    pc_arena arena = {0};
    percept_error err = {0};
    cli_terminal terminal = {0};
    const pc_host host = cli_terminal_host(&terminal);
    const percept_status status =
        pc_commands_run((pc_names){(const char *const *)argv + 1, argc - 1}, &host, &arena, &err);
    cli_clear_bar(&terminal);
    if (status && *err.message) /* ranks other than the first fail silently */
        fprintf(stderr, "percept: %s\n", err.message);
    pc_arena_free(&arena);
    return status == PERCEPT_OK ? 0 : status == PERCEPT_BAD_INPUT ? 2 : 1;
}
