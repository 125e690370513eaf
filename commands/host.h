/* Whoever runs a command: the terminal, or a program through a job. A command prints nothing itself. */
#ifndef PERCEPT_COMMANDS_HOST_H
#define PERCEPT_COMMANDS_HOST_H

#include "protocols/runner.h"

/* Its functions are called by one thread at a time. */
typedef struct {
    void *context;
    percept_status (*print)(void *context, const pc_text *result, percept_error *err);
    void (*note)(void *context, const char *lines);
    void (*warn)(void *context, const char *lines); /* a note that the user should not miss */
    /* As in pc_run_options. */
    void (*progress)(void *context, int done, int total);
    void (*announce)(void *context, const char *line);

    /* The rest are optional. */
    percept_status (*join_ranks)(pc_arena *arena, pc_team *team, percept_error *err);
    pc_sink *memory;     /* takes the tables and figures if there is no --out */
    const char **folder; /* is given --out */
    const pc_document *held;
    const pc_named_observer *observers;
    pc_cancel cancel;
} pc_host;

#endif
