/* Seeded damage to valid files, for testing readers under the sanitizers. */
#ifndef TESTS_SUPPORT_FUZZ_H
#define TESTS_SUPPORT_FUZZ_H

#include "core/number.h"
#include "core/random.h"
#include "core/text.h"

/* `usual`, or the number in the environment variable PERCEPT_FUZZ_ROUNDS for a longer hunt. */
int fuzz_rounds(int usual);

/* Fills `out` with the sample after one to six changes: a bit flipped, a byte replaced, a stretch dropped or repeated,
 * the end cut off, or one of the format's `words` or of some awkward bytes and numbers put in. */
void fuzz_mutate(pc_rng *rng, const void *sample, size_t length, pc_names words, pc_text *out);

#endif
