#include "analysis/curves/transfer.h"

#include <math.h>

#include "analysis/trials/values.h"

bool pc_is_trained(const pc_transfers *transfers, const char *const *labels) {
    return !transfers->trained || pc_values_equal(labels[transfers->column], transfers->trained);
}

static pc_transfer transfer_between(const pc_learning *learning, const pc_learning_curve *trained,
                                    const pc_learning_curve *untrained) {
    const int last = trained->first + trained->count - 1, end = untrained->first + untrained->count;
    int after = untrained->first;
    while (after < end && learning->sessions.steps[after] < learning->sessions.steps[last])
        after++;
    pc_transfer result = {.trained = trained,
                          .untrained = untrained,
                          .before = after > untrained->first ? learning->values[untrained->first].value : NAN,
                          .after = after < end ? learning->values[after].value : NAN};
    const double start = learning->values[trained->first].value, finish = learning->values[last].value;
    const bool learnt = trained->improvement > 0; /* without learning there is nothing to transfer */
    result.improvement = pc_improvement(untrained, result.before, result.after);
    result.transfer = learnt ? result.improvement / trained->improvement : NAN;
    result.specificity = learnt ? (result.after - finish) / (start - finish) : NAN;
    return result;
}

percept_status pc_learning_transfer(const pc_learning *learning, pc_arena *arena, pc_transfers *transfers,
                                    percept_error *err) {
    const pc_learning_curve *curves = learning->curves, *end = curves + learning->count;
    const pc_names by = learning->sessions.by;
    for (const pc_learning_curve *trained = curves; trained < end; trained++) {
        if (!pc_is_trained(transfers, trained->labels))
            continue;
        for (const pc_learning_curve *other = curves; other < end; other++) {
            if (other == trained || !pc_labels_match(other->labels, trained->labels, by.count, transfers->column))
                continue;
            transfers->items = pc_arena_grow(arena, transfers->items, transfers->count, sizeof *transfers->items);
            if (!transfers->items)
                return pc_no_memory(err);
            transfers->items[transfers->count++] = transfer_between(learning, trained, other);
        }
    }
    return transfers->count ? PERCEPT_OK
                            : pc_refuse(err,
                                        "no subject has both '%.80s' and another value in '%.80s', with the same "
                                        "values in the other columns of --by",
                                        transfers->trained, by.values[transfers->column]);
}
