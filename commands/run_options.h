/* What the commands that simulate observers share. */
#ifndef PERCEPT_COMMANDS_RUN_OPTIONS_H
#define PERCEPT_COMMANDS_RUN_OPTIONS_H

#include "commands/command.h"
#include "protocols/runner.h"

// clang-format off
#define PC_SAMPLE_OPTIONS \
    {"observers", "N", "observers in each group"}, \
    {"seed", "S", "the seed of every random draw"}, \
    {"threads", "T", "threads to use; by default one for each core"}
// clang-format on

/* The experiment or model that a word names. */
pc_document pc_named_document(const pc_args *args, const char *name);
/* Those of all the command's words, or NULL if memory ran out. */
const pc_document *pc_word_documents(const pc_args *args, pc_arena *arena);

/* From --model, --set, --vary, --only, and the flags that are short for a --set. */
percept_status pc_flag_changes(const pc_args *args, pc_arena *arena, pc_changes *changes, percept_error *err);

typedef percept_status (*pc_simulation)(const pc_args *args, const pc_run_options *run, pc_arena *arena,
                                        pc_outcome *outcome, percept_error *err);

/* Joins any other ranks, does the work while showing its progress, and prints its outcome. */
percept_status pc_simulate(const pc_args *args, pc_simulation work, pc_arena *arena, percept_error *err);

#endif
