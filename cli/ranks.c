#include "cli/ranks.h"

#include <stdlib.h>

#ifdef PERCEPT_WITH_MPI
#include <mpi.h>
#include <time.h>
#endif

static long count_in(const char *variable) {
    const char *text = getenv(variable);
    return text ? strtol(text, NULL, 10) : 0;
}

/* Slurm's tasks are ranks only if srun gave them PMIx. */
static long ranks_launched(void) {
    const long by_mpirun = count_in("OMPI_COMM_WORLD_SIZE") ? count_in("OMPI_COMM_WORLD_SIZE") : count_in("PMI_SIZE");
    return by_mpirun || !getenv("PMIX_RANK") ? by_mpirun : count_in("SLURM_STEP_NUM_TASKS");
}

/* Starting MPI takes a noticeable time, so it is done only when a launcher has started several ranks. */
static bool has_company(pc_team *team) {
    team->strangers = ranks_launched() == 0 && count_in("SLURM_STEP_NUM_TASKS") > 1;
    return ranks_launched() > 1;
}

#ifdef PERCEPT_WITH_MPI
/* MPI's own waiting spins, which would take the cores from ranks that are still working. */
static percept_status agree(percept_status status, percept_error *err) {
    int rank, size, first_failed, arrived = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    while (MPI_Test(&request, &arrived, MPI_STATUS_IGNORE) == MPI_SUCCESS && !arrived)
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    MPI_Allreduce(status ? &rank : &size, &first_failed, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first_failed == size)
        return PERCEPT_OK;
    MPI_Bcast(err, sizeof *err, MPI_BYTE, first_failed, MPI_COMM_WORLD);
    return pc_failed(err);
}

static void add_up(double *values, int count) {
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static void finalise(void *unused) {
    (void)unused;
    MPI_Finalize();
}

percept_status cli_join_ranks(pc_arena *arena, pc_team *team, percept_error *err) {
    int provided;
    if (!has_company(team))
        return PERCEPT_OK;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS)
        return pc_fail(err, PERCEPT_FAILED, "MPI cannot be started");
    MPI_Comm_rank(MPI_COMM_WORLD, &team->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &team->size);
    team->agree = agree;
    team->add_up = add_up;
    if (!pc_arena_defer(arena, finalise, NULL))
        return pc_no_memory(err);
    if (team->size != ranks_launched())
        return pc_refuse(
            err,
            "the launcher started %ld ranks, but MPI sees %d; use the mpirun of the MPI that Percept was built with",
            ranks_launched(), team->size);
    return PERCEPT_OK;
}
#else
percept_status cli_join_ranks(pc_arena *arena, pc_team *team, percept_error *err) {
    (void)arena;
    return has_company(team)
               ? pc_refuse(err, "this percept was built without MPI; rebuild it with MPI installed, or use --shard")
               : PERCEPT_OK;
}
#endif
