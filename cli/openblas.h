#ifndef PERCEPT_CLI_OPENBLAS_H
#define PERCEPT_CLI_OPENBLAS_H

/* So that the program has no more threads than it was asked for. */
void cli_stop_openblas_threads(void);

#endif
