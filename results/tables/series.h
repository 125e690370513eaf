/* Which test a measure comes from, and which tests belong together.
 *
 * Tests that give a measure on the same scale in different phases, such as a pre-test and a post-test, form one series.
 * Values of different series are never joined unasked. */
#ifndef PERCEPT_RESULTS_TABLES_SERIES_H
#define PERCEPT_RESULTS_TABLES_SERIES_H

#include "results/tables/study.h"

/* A measure of one condition in one group. The position after the last condition stands for "all". */
typedef struct {
    const pc_study *study;
    int group, condition;
    const char *measure;
} pc_quantity;

/* The scale on which the test gives the quantity, or NULL if it does not give it. */
const char *pc_test_scale(pc_quantity quantity, int test);

/* The first test that gives the quantity in a phase, or in any if that is -1. Otherwise -1. */
int pc_first_test(pc_quantity quantity, int phase);

/* The position of the test that names this test's series. Conditions that are tested alike share that name. */
int pc_test_series(pc_quantity quantity, int test);

/* True if an earlier test gives the quantity in one of the same phases, or as a threshold by another method. The tables
 * then call this test's condition CONDITION/TEST, so that their rows differ without the column `test`. */
bool pc_test_is_second(pc_quantity quantity, int test);

/* Step 0 is before the phase's first. */
bool pc_test_is_due(const pc_study *study, int group, int test, int phase, int step);

#endif
