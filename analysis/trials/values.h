/* What the cells of a trial file mean: answers, labels, and the tests that select rows. */
#ifndef PERCEPT_ANALYSIS_TRIALS_VALUES_H
#define PERCEPT_ANALYSIS_TRIALS_VALUES_H

#include "core/tables/table.h"

enum { PC_VALUE_SIZE = 64 };

/* The cell without the brackets and quotes of a list of one, which is how PsychoPy writes keys: ['left']. */
const char *pc_value_unwrap(const char *cell, char room[PC_VALUE_SIZE]);

/* The cell with a decimal number in one spelling, so that "2.0", "2,0" and "2" are one label. */
const char *pc_value_label(const char *cell, char room[PC_VALUE_SIZE]);

/* 1 for 1, true, yes, correct and the like; 0 for their opposites; otherwise -1. */
int pc_value_truth(const char *cell);

/* True if two cells are the same but for letter case or the spelling of a number or of true and false. */
bool pc_values_equal(const char *a, const char *b);

/* A copy of the text between two places, without spaces at its ends. */
const char *pc_trimmed(pc_arena *arena, const char *from, const char *to);

typedef struct {
    const char *text, *column, *value;
    bool below, equal, above; /* the outcomes that pass */
    double number;            /* the value, for an order */
    int index;                /* of the column, in the current table */
} pc_filter;

percept_status pc_filter_parse(const char *text, pc_arena *arena, pc_filter *filter, percept_error *err);

/* A row must pass every filter, except that several "=" on one column are alternatives. Gives the first that it fails,
 * or NULL. */
percept_status pc_filters_apply(const pc_filter *filters, int count, pc_table *table, const pc_filter **failed,
                                percept_error *err);

/* The first few distinct values of something, with their counts. Start from a zeroed one. */
typedef struct {
    char values[8][PC_VALUE_SIZE];
    long counts[8], others;
    int count;
} pc_census;

void pc_census_add_many(pc_census *census, const char *value, long count);
/* Appends "'left' (20), 'up' (3)". */
void pc_census_describe(const pc_census *census, pc_text *text);

/* As strcmp, but "day9" comes before "day10". Digits that start with a zero are compared as a fraction's. */
int pc_natural_order(const char *a, const char *b);

#endif
