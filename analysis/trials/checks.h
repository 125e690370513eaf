/* Signs that a file's rows are not all trials: padding, a row of sums, or a copy of another file. */
#ifndef PERCEPT_ANALYSIS_TRIALS_CHECKS_H
#define PERCEPT_ANALYSIS_TRIALS_CHECKS_H

#include "analysis/psychometric.h"
#include "core/text.h"

/* The rows that one file gave. Start from zeros. */
typedef struct {
    long rows, yeses, trials;
    long last_zeros; /* how many rows in a row, up to the last, have a response of 0 */
    uint64_t hash;
} pc_file_tally;

void pc_file_tally_add(pc_file_tally *tally, percept_block block, bool zero_response);

/* True if a block of counts is the sum of all before it. */
bool pc_file_tally_sums_to(const pc_file_tally *tally, percept_block block);

/* The files so far. Start from zeros. */
typedef struct {
    struct pc_file_print *items;
    int count;
} pc_file_prints;

/* Adds lines to the warnings, and the file to those so far. */
void pc_file_tally_check(const pc_file_tally *tally, const char *name, pc_file_prints *earlier, pc_arena *arena,
                         pc_text *warnings);

#endif
