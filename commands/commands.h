/* Every command, and running the one that a line of words names. */
#ifndef PERCEPT_COMMANDS_COMMANDS_H
#define PERCEPT_COMMANDS_COMMANDS_H

#include "commands/command.h"

/* Ends with NULL. */
extern const pc_command *const pc_commands[];

/* The line has every word after "percept". */
percept_status pc_commands_run(pc_names line, const pc_host *host, pc_arena *arena, percept_error *err);

#endif
