/* Times a maximum-likelihood fit with its limits. Takes the lapse, then the level, yes and total of each block. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "analysis/psychometric.h"

enum { MOST_BLOCKS = 1000, REPEATS = 500 };

int main(int argc, char **argv) {
    static percept_block blocks[MOST_BLOCKS];
    percept_trials trials = {blocks, 0};
    for (int i = 2; i + 2 < argc && trials.count < MOST_BLOCKS; i += 3)
        blocks[trials.count++] = (percept_block){strtod(argv[i], NULL), (int)strtol(argv[i + 1], NULL, 10),
                                                 (int)strtol(argv[i + 2], NULL, 10)};
    percept_fit_settings settings = percept_fit_defaults();
    settings.lapse = argc > 1 ? strtod(argv[1], NULL) : 0;
    percept_fit fit;
    percept_error err;
    const clock_t start = clock();
    for (int i = 0; i < REPEATS; i++)
        if (percept_fit_curve(&settings, trials, &fit, &err)) {
            fprintf(stderr, "%s\n", err.message);
            return 1;
        }
    printf("%g %.9g %.9g %.9g\n", (double)(clock() - start) / CLOCKS_PER_SEC / REPEATS, fit.threshold.value,
           fit.threshold.low, fit.threshold.high);
    return 0;
}
