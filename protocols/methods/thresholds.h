/* What the methods that give thresholds share. Thresholds here are places on the measurement's axis. */
#ifndef PERCEPT_PROTOCOLS_METHODS_THRESHOLDS_H
#define PERCEPT_PROTOCOLS_METHODS_THRESHOLDS_H

#include "analysis/psychometric.h"
#include "protocols/methods/method.h"

extern const pc_measure_info pc_threshold_measures[];

// clang-format off
#define PC_BOUNDS_PARAMS \
    {"criterion", PC_REAL, PC_TEST_AT(bounds.criterion), "0.8", 0.01, 0.999, "", "the proportion correct at threshold"}, \
    {"mu_min", PC_REAL, PC_TEST_AT(bounds.mu_min), "0", -1e9, 1e9, "", "the least midpoint, if mu_max is given"}, \
    {"mu_max", PC_REAL, PC_TEST_AT(bounds.mu_max), "0", -1e9, 1e9, "", "the greatest; 0 scales both to the levels"}, \
    {"sigma_max", PC_REAL, PC_TEST_AT(bounds.sigma_max), "0", 0, 1e9, "", "the greatest sd; 0 scales it likewise"}, \
    {"axis", PC_CHOICE, PC_TEST_AT(log_axis), "linear", 0, 0, "linear|log", "linear fits a normal curve, and log a Weibull function", PC_LATER}
// clang-format on

/* Records a threshold with its improvement, whether it is in range, the accuracy and the counts. */
void pc_record_threshold(pc_test_run *run, double place, bool in_range);

/* The maximum-likelihood curve. An observer near chance has no finite maximum, and so no threshold. */
percept_status pc_fit_score(const pc_test_run *run, percept_fit *fit, percept_error *err);

static inline bool pc_measurement_spans(const pc_measurement *measurement, double place) {
    return place >= measurement->places.values[0] && place <= measurement->places.values[measurement->places.count - 1];
}

static inline bool pc_measurement_is_bounded(const pc_measurement *measurement) {
    return measurement->bounds.sigma_max > 0 && measurement->test->settings.estimator != PC_LIKELIHOOD;
}

/* Refuses a measurement with too few or too many levels for a threshold. */
percept_status pc_measurement_check_levels(const pc_measurement *measurement, percept_error *err);
/* The same, and then settles the measurement's bounds. */
percept_status pc_measurement_set_bounds(pc_measurement *measurement, percept_error *err);

#endif
