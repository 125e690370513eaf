/* The parameters of a model that are tuned, and the model file that they give. */
#ifndef PERCEPT_PROTOCOLS_SCORING_FREE_PARAMETERS_H
#define PERCEPT_PROTOCOLS_SCORING_FREE_PARAMETERS_H

#include "protocols/scoring/pairing.h"

enum { PC_MOST_FREE = 16, PC_TUNED_DIGITS = 4 };

typedef struct {
    const char *path;
    double low, high;
    double start; /* the model's own value */
    bool whole;
    bool log; /* its range spans a factor of ten or more, so it is searched by ratios */
} pc_free_parameter;

/* Reads "KEY=LOW..HIGH", and checks it against the model as the pairing has it. */
percept_status pc_free_parameter_read(const char *text, const pc_pairing *pairing, pc_arena *arena,
                                      pc_free_parameter *parameter, percept_error *err);

/* Between a value and its place in the range, from 0 to 1. Values are rounded as a model file has them. */
double pc_free_value(const pc_free_parameter *parameter, double place);
double pc_free_place(const pc_free_parameter *parameter, double value);

typedef struct {
    const pc_free_parameter *parameters;
    const double *values;
    int count;
    pc_names tuned_on;
    const char *command;
    double loss;
} pc_tuned;

/* The text of the model with those values, and the record of its tuning. */
percept_status pc_tuned_model_write(pc_document model, const pc_tuned *tuned, pc_arena *arena, pc_text *text,
                                    percept_error *err);

#endif
