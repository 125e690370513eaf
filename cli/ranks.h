/* Joining the other ranks when the command was started by mpirun or srun. */
#ifndef PERCEPT_CLI_RANKS_H
#define PERCEPT_CLI_RANKS_H

#include "protocols/runner.h"

/* Leaves the team zeroed if no launcher started the command. MPI is ended when the arena is freed. */
percept_status cli_join_ranks(pc_arena *arena, pc_team *team, percept_error *err);

#endif
