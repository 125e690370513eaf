/* A study's learning curves taken over its people, condition by condition. The person is the unit of every error and
 * test. docs/curve.md gives the definitions. What cannot be computed is NaN. */
#ifndef PERCEPT_ANALYSIS_CURVES_GROUP_LEARNING_H
#define PERCEPT_ANALYSIS_CURVES_GROUP_LEARNING_H

#include "analysis/curves/transfer.h"
#include "analysis/statistics/stats.h"

enum { PC_MOST_CONDITIONS = 200 };

typedef struct {
    unsigned person_columns; /* a bit for each column of labels that tells people apart; 0 to work it out */
    int cohort_column;       /* whose values are different people, whatever their names; or -1 */
    const pc_transfers *transfers;
} pc_group_plan;

/* One person in one condition. */
typedef struct {
    int person; /* the same number in every condition */
    const pc_learning_curve *curve;
    double before, after, improvement;
    double trained_improvement; /* the same person's */
} pc_person_change;

typedef struct {
    double step;
    const char *const *labels; /* of the session, if everyone's are the same; otherwise NULL */
    pc_average average;
} pc_group_step;

typedef struct {
    const char *const *labels; /* those of one of its curves */
    bool trained;
    pc_person_change *people; /* those who have an improvement, in the order of their numbers */
    int count;
    int lacking;                /* how many more lack a value before or after */
    pc_person_change *measured; /* those who have both: the same people, and any who start from 0 */
    int measured_count;
    int unlike;   /* how many start or end at another step than most */
    int doubtful; /* how many have an extrapolated threshold */
    pc_group_step *steps;
    int step_count;

    double before, after; /* means */
    pc_average improvement;
    percept_estimate transfer; /* the ratio of the mean improvements, with percentile limits */
    const char *transfer_note;
} pc_group_condition;

typedef enum {
    PC_AFTER_AGAINST_BEFORE, /* in one condition; on logarithms if the means are geometric */
    PC_PAIRED_IMPROVEMENTS,
    PC_UNPAIRED_IMPROVEMENTS
} pc_contrast_kind;

typedef struct {
    pc_contrast_kind kind;
    const pc_group_condition *first, *second; /* the second is NULL in one condition */
    int counts[2];
    double difference, difference_se; /* of improvements: the first less the second */
    pc_test test;                     /* Student's, or Welch's if unpaired; positive for the better */
    double p_holm;                    /* among the tests in one condition, or among those between two */
    double p_rank;
} pc_contrast;

typedef struct {
    unsigned person_columns;
    int people;
    bool is_group;                  /* some condition has several people */
    pc_group_condition *conditions; /* a trained one before its untrained ones; none above the limit */
    int count;
    pc_contrast *contrasts;
    int contrast_count;
    const char *notes; /* lines, each after a newline */
} pc_group_learning;

percept_status pc_group_learning_measure(const pc_group_plan *plan, const pc_learning *learning, pc_arena *arena,
                                         pc_group_learning *group, percept_error *err);

/* Fills in the contrasts. The arena is marked if memory runs out. */
void pc_group_learning_test(const pc_group_plan *plan, const pc_learning *learning, pc_arena *arena,
                            pc_group_learning *group);

#endif
