/* Arithmetic and geometric means, with their errors. */
#ifndef PERCEPT_ANALYSIS_STATISTICS_AVERAGES_H
#define PERCEPT_ANALYSIS_STATISTICS_AVERAGES_H

#include "analysis/psychometric.h"
#include "core/number.h"

typedef enum { PC_MEAN_THAT_SUITS, PC_ARITHMETIC, PC_GEOMETRIC } pc_mean_kind;

/* A geometric mean's errors are worked out on the logarithms. NaN where there are too few values. */
typedef struct {
    percept_estimate mean;    /* with Student's limits */
    double minus_se, plus_se; /* the mean less and plus one standard error */
    double sd;                /* of the values, or of their natural logarithms */
    int count;
} pc_average;

/* NaN among the values is passed over. */
pc_average pc_average_of(pc_reals values, bool geometric, double confidence);

/* Settles which mean to take of values whose lowest is given. `suits` says that a geometric one does, if it can. */
percept_status pc_mean_choose(pc_mean_kind wanted, double lowest, bool suits, bool *geometric, percept_error *err);

/* True for a column's name such as "log_contrast" or "level (dB)". */
bool pc_names_logarithms(const char *column);

static inline const char *pc_mean_name(bool geometric) {
    return geometric ? "geometric" : "arithmetic";
}

#endif
