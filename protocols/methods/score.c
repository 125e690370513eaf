#include "protocols/methods/score.h"

#include <gsl/gsl_cdf.h>

const pc_measure_info pc_detection_measures[] = {
    {.name = "d_prime",
     .label = "d′",
     .meaning = "with `d_prime: true`: z(hits) - z(false alarms), where a hit is the answer 1 to label 1; divided by "
                "√2 for two intervals",
     .later = true},
    {.name = "bias",
     .label = "bias (c)",
     .meaning =
         "with it: the criterion -(z(hits) + z(false alarms)) / 2, which is positive for a leaning to the answer 0",
     .later = true},
    {NULL}};

pc_score pc_score_make(const pc_measurement *measurement, pc_arena *arena) {
    const int levels = measurement->levels.count;
    return (pc_score){
        .measurement = measurement, .correct = PC_NEW(arena, int, levels), .total = PC_NEW(arena, int, levels)};
}

void pc_score_add(pc_score *score, const pc_trial *trial, int answer) {
    const pc_measurement *measurement = score->measurement;
    const int level = pc_level_index(measurement->places, pc_place_of_level(measurement->axis, trial->level));
    const int label = trial->item->label;
    score->correct[level] += answer == label;
    score->total[level]++;
    score->shown[label == 1]++;
    score->said_one[label == 1] += answer == 1;
}

double pc_score_accuracy(const pc_score *score) {
    double correct = 0, total = 0;
    for (int level = 0; level < score->measurement->levels.count; level++) {
        correct += score->correct[level];
        total += score->total[level];
    }
    return correct / total;
}

/* One over the number of answers that the measurement's trials can have. */
static double chance_of(pc_item_set items) {
    uint32_t labels = 0;
    for (const pc_member_items *member = items.members; member < items.members + items.count; member++)
        for (int cell = 0; cell < member->cell_count; cell++)
            labels |= 1u << member->cells[cell].items[0]->label;
    return 1.0 / __builtin_popcount(labels);
}

bool pc_score_beats_chance(const pc_score *score, double from_place) {
    const double significance = 0.005;
    const pc_reals places = score->measurement->places;
    unsigned correct = 0, total = 0;
    for (int level = 0; level < places.count; level++)
        if (places.values[level] >= from_place) {
            correct += score->correct[level];
            total += score->total[level];
        }
    return correct > 0 && gsl_cdf_binomial_Q(correct - 1, chance_of(score->measurement->items), total) < significance;
}

/* Half an answer is added to each count, which keeps a perfect score finite (Hautus 1995). */
static double z_of_ones(const pc_score *score, int label) {
    return score->shown[label] ? gsl_cdf_ugaussian_Pinv((score->said_one[label] + 0.5) / (score->shown[label] + 1))
                               : NAN;
}

void pc_score_record_detection(const pc_score *score, int intervals, pc_record *record) {
    const double hits = z_of_ones(score, 1), false_alarms = z_of_ones(score, 0);
    pc_record_value(record, score->measurement->label, "d_prime", (hits - false_alarms) / sqrt(intervals));
    pc_record_value(record, score->measurement->label, "bias", -(hits + false_alarms) / 2);
}
