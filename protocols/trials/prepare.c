/* The work that a learner does once for all observers, such as training the first RBM. */
#include <string.h>

#include "protocols/trials/planner.h"

/* Each noiseless training pattern once, if there are few enough; otherwise a random sample of training trials. */
static int choose_examples(const pc_source *source, int most, pc_rng *rng, pc_arena *work, pc_trial *trials) {
    bool *seen = PC_NEW(work, bool, source->pattern_count), noisy = false;
    int *usable = PC_NEW(work, int, source->item_count), count = 0;
    for (int i = 0; seen && usable && i < source->item_count; i++) {
        const pc_item *item = &source->items[i];
        const pc_source_condition *condition = &source->conditions[item->condition];
        if (!(item->training_weight > 0) || (condition->listed && seen[item->pattern]))
            continue;
        if (condition->listed)
            seen[item->pattern] = true;
        noisy |= !condition->listed || !pc_noise_is_absent(&condition->noise);
        usable[count++] = i;
    }
    const int wanted = count == 0 || (!noisy && count < most) ? count : most;
    for (int t = 0; t < wanted; t++) {
        if (t % count == 0)
            pc_rng_shuffle(rng, usable, count);
        trials[t] = pc_trial_of(&source->items[usable[t % count]], 0);
    }
    return wanted;
}

static percept_status prepare(const pc_plan *plan, pc_arena *work, pc_arena *arena, const void **shared,
                              percept_error *err) {
    const pc_learner_type *learner = plan->design->learner;
    const int affordable = (int)(PC_MAX_KEPT_VALUES / 4 / plan->inputs->size) + 1;
    const int most = learner->examples < affordable ? learner->examples : affordable;
    pc_draws draws = {.rng = pc_rng_stream(plan->seed, 0, 0, "prepare"), .arena = work};
    pc_trial *trials = PC_NEW(work, pc_trial, most);
    const float **rows = PC_NEW(work, const float *, most);
    pc_presenter *presenter = pc_presenter_make(plan->inputs, 0, 1, work);
    if (!trials || !rows || !presenter)
        return pc_no_memory(err);
    const int count = choose_examples(&plan->inputs->source, most, &draws.rng, work, trials);
    if (work->failed)
        return pc_no_memory(err);
    if (pc_present_ahead(presenter, trials, count, &draws, work, err))
        return pc_failed(err);
    for (int t = 0; t < count; t++)
        rows[t] = trials[t].ready;
    return learner->prepare(&plan->setup, &(pc_batch){.count = count, .rows = rows}, &draws.rng, arena, shared, err);
}

percept_status pc_plan_prepare(pc_plan *plan, pc_memo *memo, pc_arena *arena, percept_error *err) {
    const pc_design *design = plan->design;
    if (!design->learner->prepare || *design->run.start_from)
        return PERCEPT_OK;
    pc_text key = {0};
    pc_text_printf(&key, "%s%s", plan->inputs_key, design->learner->name);
    pc_yaml_write(pc_node_child(pc_node_child(design->tree, "learner"), design->learner->prepared_by), &key);
    const void **known = pc_memo_find(memo, pc_text_keep(&key, arena), arena);
    if (!known)
        return pc_no_memory(err);
    pc_arena work = {0};
    const percept_status status = *known ? PERCEPT_OK : prepare(plan, &work, arena, known, err);
    pc_arena_free(&work);
    plan->setup.shared = *known;
    return status;
}
