/* The answers of one measurement, counted by level and by label. */
#ifndef PERCEPT_PROTOCOLS_METHODS_SCORE_H
#define PERCEPT_PROTOCOLS_METHODS_SCORE_H

#include "protocols/storage/record.h"
#include "protocols/trials/plan.h"

typedef struct {
    const pc_measurement *measurement;
    int *correct, *total;         /* by its levels; a trial between two counts with the easier */
    double shown[2], said_one[2]; /* by label, if there are two */
} pc_score;

extern const pc_measure_info pc_detection_measures[];

/* A failed allocation marks the arena. */
pc_score pc_score_make(const pc_measurement *measurement, pc_arena *arena);
void pc_score_add(pc_score *score, const pc_trial *trial, int answer);
double pc_score_accuracy(const pc_score *score);

/* A one-sided binomial test of the answers at this place and easier ones. */
bool pc_score_beats_chance(const pc_score *score, double from_place);

/* Records d_prime and bias. */
void pc_score_record_detection(const pc_score *score, int intervals, pc_record *record);

#endif
