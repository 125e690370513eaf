#include "analysis/curves/reversals.h"

#include <math.h>

#include "analysis/trials/groups.h"

/* 1 or -1 if the level rises or falls after this trial. Sums of steps differ by rounding, which is no move. */
static int move_after(const pc_trial_group *staircase, int trial) {
    const double from = staircase->blocks[trial].level, to = staircase->blocks[trial + 1].level;
    return fabs(to - from) <= 1e-9 * fmax(fabs(from), fabs(to)) ? 0 : to > from ? 1 : -1;
}

/* Which way an answer pushes the level, if errors raise it; 0 without an answer. */
static int push_of(percept_block trial) {
    return trial.total == 0 ? 0 : trial.yes ? -1 : 1;
}

/* Staircases that differ only in their session go one way. If their own moves leave it in doubt, it is that of all. */
static void find_directions(pc_staircases *all, pc_arena *arena) {
    const double enough = 6;
    const pc_trial_set *set = &all->set;
    const pc_sibling_sets curves =
        pc_sibling_sets_of(set, ~0u << (set->by.count - set->staircase_columns - set->session_columns), arena);
    double *agreements = PC_NEW(arena, double, curves.count), overall = 0;
    for (int i = 0; !arena->failed && i < set->count; i++)
        for (int trial = 0; trial + 1 < set->groups[i].count; trial++) {
            const int agrees = move_after(&set->groups[i], trial) * push_of(set->groups[i].blocks[trial]);
            agreements[curves.of_group[i]] += agrees;
            overall += agrees;
        }
    for (int i = 0; !arena->failed && i < set->count; i++) {
        const double own = agreements[curves.of_group[i]];
        all->items[i].errors_lower = (fabs(own) >= enough ? own : overall) < 0;
    }
}

/* The like answers in a row that end with this trial's, at its level. */
static int run_ending_at(const pc_trial_group *staircase, int trial) {
    const int push = push_of(staircase->blocks[trial]);
    int run = 1;
    while (run <= trial && push_of(staircase->blocks[trial - run]) == push && !move_after(staircase, trial - run))
        run++;
    return run;
}

/* The first reversal is passed over, as a staircase may have another rule until then. */
static void find_runs_to_turn(pc_staircases *all) {
    for (const pc_trial_group *staircase = all->set.groups; staircase < all->set.groups + all->set.count; staircase++)
        for (int trial = 0, heading = 0, turns = 0; trial + 1 < staircase->count; trial++) {
            const int move = move_after(staircase, trial);
            int *fewest = &all->runs_to_turn[staircase->blocks[trial].yes != 0];
            if (move * heading < 0 && turns++ > 0 && (!*fewest || run_ending_at(staircase, trial) < *fewest))
                *fewest = run_ending_at(staircase, trial);
            heading = move ? move : heading;
        }
}

static bool would_turn_at_end(const pc_staircases *all, const pc_trial_group *staircase, int heading, int sign) {
    const int last = staircase->count - 1;
    const percept_block trial = staircase->blocks[last];
    if (!heading || heading == sign * push_of(trial))
        return false;
    return trial.total == 0 || run_ending_at(staircase, last) >= all->runs_to_turn[trial.yes != 0];
}

static void find_reversals(const pc_staircases *all, const pc_trial_group *staircase, pc_staircase_result *result) {
    const int sign = result->errors_lower ? -1 : 1, last = staircase->count - 1;
    int heading = 0;
    for (int trial = 0; trial < last; trial++) {
        const int move = move_after(staircase, trial);
        result->odd_moves += move * sign * push_of(staircase->blocks[trial]) < 0;
        if (move * heading < 0)
            result->reversals[result->reversal_count++] = trial;
        heading = move ? move : heading;
    }
    result->unfinished = all->rule.ends_on_reversal && !would_turn_at_end(all, staircase, heading, sign);
    if (all->rule.ends_on_reversal && !result->unfinished)
        result->reversals[result->reversal_count++] = last;
}

static bool measure(const pc_staircases *all, const pc_trial_group *staircase, pc_arena *arena,
                    pc_staircase_result *result) {
    double *levels = PC_NEW(arena, double, staircase->count);
    if (!levels || !(result->reversals = PC_NEW(arena, int, staircase->count)))
        return false;
    find_reversals(all, staircase, result);
    const int first = all->rule.last ? result->reversal_count - all->rule.last : all->rule.discarded;
    int counted = 0;
    for (int i = first; first >= 0 && i < result->reversal_count; i++)
        levels[counted++] = staircase->blocks[result->reversals[i]].level;
    result->average = pc_average_of((pc_reals){levels, counted}, all->geometric, 0.95);
    return true;
}

static const char *account_for(const pc_staircases *all, pc_arena *arena) {
    int odd = 0, lacking = 0, unfinished = 0, would_turn = 0;
    for (int i = 0; i < all->set.count; i++) {
        const pc_trial_group *staircase = &all->set.groups[i];
        pc_staircase_result turned = {.reversals = PC_NEW(arena, int, staircase->count),
                                      .errors_lower = all->items[i].errors_lower};
        pc_staircases ending = *all;
        ending.rule.ends_on_reversal = true;
        if (turned.reversals)
            find_reversals(&ending, staircase, &turned);
        would_turn += !turned.unfinished && staircase->blocks[staircase->count - 1].total;
        odd += all->items[i].odd_moves > 0;
        lacking += all->items[i].average.count == 0;
        unfinished += all->items[i].unfinished;
    }
    enum { TOO_MANY_FOR_CHANCE = 8 };
    const int count = all->set.count;
    pc_text text = {0};
    pc_text_add(&text, all->set.account);
    if (odd)
        pc_text_printf(&text,
                       "\n%d of %d staircases move against their answers: each may be several, which --staircase or "
                       "--by would set apart, or hold catch trials",
                       odd, count);
    if (lacking)
        pc_text_printf(&text, "\n%d of %d staircases have too few reversals for a threshold", lacking, count);
    if (unfinished)
        pc_text_printf(&text, "\n%d of %d staircases do not end on a reversal, so their last trial is not counted",
                       unfinished, count);
    if (!all->rule.ends_on_reversal && would_turn == count && count >= TOO_MANY_FOR_CHANCE)
        pc_text_add(&text,
                    "\nevery staircase ends on an answer that would turn it; --ends-on-reversal counts that one");
    return pc_text_keep(&text, arena);
}

percept_status pc_staircases_measure(pc_reversal_rule rule, const pc_trial_set *set, pc_arena *arena,
                                     pc_staircases *staircases, percept_error *err) {
    *staircases = (pc_staircases){.rule = rule, .set = *set, .items = PC_NEW(arena, pc_staircase_result, set->count)};
    if (!staircases->items)
        return pc_no_memory(err);
    find_directions(staircases, arena);
    find_runs_to_turn(staircases);
    if (pc_mean_choose(rule.mean, pc_set_lowest_level(set), !pc_names_logarithms(set->level_name),
                       &staircases->geometric, err))
        return pc_failed(err);
    for (int i = 0; i < set->count; i++)
        if (!measure(staircases, &set->groups[i], arena, &staircases->items[i]))
            return pc_no_memory(err);
    staircases->set.account = account_for(staircases, arena);
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_staircases_as_values(const pc_staircases *staircases, pc_arena *arena, pc_trial_set *values,
                                       percept_error *err) {
    const pc_trial_set *set = &staircases->set;
    *values = *set;
    values->by.count -= set->staircase_columns;
    values->staircase_columns = 0;
    const pc_sibling_sets families = pc_sibling_sets_of(set, ~0u << values->by.count, arena);
    values->groups = PC_NEW(arena, pc_trial_group, families.count);
    values->count = families.count;
    for (int i = 0; !arena->failed && i < set->count; i++) {
        const pc_trial_group *staircase = &set->groups[i];
        pc_trial_group *group = &values->groups[families.of_group[i]];
        if (group->count == 0 || staircase->arrival < group->arrival)
            group->arrival = staircase->arrival;
        group->labels = staircase->labels;
        pc_group_add(group,
                     (percept_block){.level = staircases->items[i].average.mean.value,
                                     .yes = staircases->items[i].errors_lower,
                                     .total = staircase->count},
                     NULL, arena);
    }
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}
