#include "analysis/curves/sessions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/curves/session_order.h"

typedef struct {
    double step;
    const pc_trial_group *group;
} session;

static int by_step(const void *first, const void *second) {
    const session *a = first, *b = second;
    return a->step != b->step ? (a->step > b->step) - (a->step < b->step) : a->group->arrival - b->group->arrival;
}

typedef struct {
    const pc_session_plan *plan;
    pc_sessions *sessions;
    pc_arena *arena;
    double origin; /* the lowest step */
} builder;

static bool start_session(const builder *b, const pc_trial_group *from, double step) {
    pc_sessions *sessions = b->sessions;
    pc_trial_set *set = &sessions->set;
    const char **labels = PC_NEW(b->arena, const char *, set->by.count);
    set->groups = pc_arena_grow(b->arena, set->groups, set->count, sizeof *set->groups);
    sessions->steps = pc_arena_grow(b->arena, sessions->steps, set->count, sizeof step);
    if (b->arena->failed)
        return false;
    memcpy(labels, from->labels, (b->plan->bin ? sessions->by.count : set->by.count) * sizeof *labels);
    if (b->plan->bin)
        labels[sessions->by.count] = pc_arena_printf(b->arena, "%.0f", step);
    sessions->steps[set->count] = step;
    set->groups[set->count++] = (pc_trial_group){.labels = labels};
    return !b->arena->failed;
}

/* Adds a block to the last session if that is this curve's and has this step, and otherwise starts one. */
static bool add_block(const builder *b, const pc_trial_group *from, int block, double step) {
    pc_sessions *sessions = b->sessions;
    pc_trial_set *set = &sessions->set;
    const bool continues =
        set->count > sessions->firsts[sessions->curve_count] && sessions->steps[set->count - 1] == step;
    if (!continues && !start_session(b, from, step))
        return false;
    const double *number = from->numbers ? &from->numbers[block] : NULL;
    return pc_group_add(&set->groups[set->count - 1], from->blocks[block], number, b->arena);
}

static bool add_bins(const builder *b, const pc_trial_group *group) {
    double done = 0;
    for (int i = 0; i < group->count; i++) {
        if (!add_block(b, group, i, floor(done / b->plan->bin) + 1))
            return false;
        done += b->plan->bin_blocks ? 1 : group->blocks[i].total;
    }
    return true;
}

static bool add_sessions(const builder *b, const pc_trial_group *groups, const double *steps, int count) {
    session *in_order = PC_NEW(b->arena, session, count);
    if (!in_order)
        return false;
    for (int i = 0; i < count; i++)
        in_order[i] = (session){.step = steps[i], .group = &groups[i]};
    qsort(in_order, count, sizeof *in_order, by_step);
    for (const session *s = in_order; s < in_order + count; s++) {
        const double step = b->plan->bin ? floor((s->step - b->origin) / b->plan->bin) + 1 : s->step;
        for (int i = 0; i < s->group->count; i++)
            if (!add_block(b, s->group, i, step))
                return false;
    }
    return true;
}

/* Bins have one label, their number, in place of the sessions'. */
static pc_trial_set empty_set(const pc_session_plan *plan, const pc_trial_set *trials, pc_arena *arena) {
    const int columns = trials->by.count - trials->session_columns;
    pc_trial_set set = {.by = trials->by, .level_name = trials->level_name, .session_columns = trials->session_columns};
    const char **names = plan->bin ? PC_NEW(arena, const char *, columns + 1) : NULL;
    if (names) {
        memcpy(names, trials->by.values, columns * sizeof *names);
        names[columns] = "block";
        set.by = (pc_names){names, columns + 1};
        set.session_columns = 1;
    }
    return set;
}

percept_status pc_sessions_gather(const pc_session_plan *plan, const pc_trial_set *trials, pc_arena *arena,
                                  pc_sessions *sessions, percept_error *err) {
    const bool named = trials->session_columns > 0;
    const int columns = trials->by.count - trials->session_columns;
    if (!named && !plan->bin)
        return pc_refuse(err, "a learning curve needs --session COL, or --bin N for blocks of N trials");
    pc_session_order order = {.notes = ""};
    if (named && pc_sessions_order(trials, plan->condition, plan->order, arena, &order, err))
        return pc_failed(err);
    if (!named && plan->condition >= 0)
        order.notes =
            "\nwarning: each condition's blocks count from its own first trial, so unless the conditions were "
            "interleaved, before and after are not the training's; give a column of trial numbers as --session";
    *sessions = (pc_sessions){.by = {trials->by.values, columns},
                              .set = empty_set(plan, trials, arena),
                              .firsts = PC_NEW(arena, int, trials->count + 1)};
    sessions->set.account = pc_arena_printf(arena, "%s%s", trials->account, order.notes);
    if (arena->failed)
        return pc_no_memory(err);
    builder b = {.plan = plan, .sessions = sessions, .arena = arena, .origin = INFINITY};
    for (int i = 0; named && i < trials->count; i++)
        b.origin = fmin(b.origin, order.steps[i]);
    const pc_trial_group *groups = trials->groups;
    for (int i = 0, end = 0; i < trials->count; i = end) {
        while (end < trials->count && pc_labels_match(groups[i].labels, groups[end].labels, columns, -1))
            end++;
        if (!(named ? add_sessions(&b, groups + i, order.steps + i, end - i) : add_bins(&b, &groups[i])))
            return pc_no_memory(err);
        sessions->firsts[++sessions->curve_count] = sessions->set.count;
    }
    return PERCEPT_OK;
}
