#include "analysis/curves/trained_roles.h"

#include <math.h>
#include <string.h>

#include "analysis/trials/groups.h"
#include "analysis/trials/values.h"

typedef struct {
    pc_sibling_sets people, conditions; /* a condition is one person's */
    double *amounts;                    /* by condition: its trials, or its measurements */
} tally;

static tally count_trials(const pc_trial_set *set, int column, pc_arena *arena) {
    const unsigned in_time = ~0u << (set->by.count - set->session_columns - set->staircase_columns);
    tally t = {.people = pc_sibling_sets_of(set, in_time | 1u << column, arena),
               .conditions = pc_sibling_sets_of(set, in_time, arena)};
    t.amounts = PC_NEW(arena, double, set->count);
    for (int i = 0; !arena->failed && i < set->count; i++)
        t.amounts[t.conditions.of_group[i]] += fmax(pc_group_total(&set->groups[i]).total, set->groups[i].count);
    t.people.count = arena->failed ? 0 : t.people.count;
    return t;
}

typedef struct {
    int most;      /* the condition with the most trials */
    double second; /* the most that another has */
    int groups_of_others, groups_of_second;
} ranking;

static ranking rank_conditions(const tally *t, pc_siblings person) {
    ranking r = {.most = t->conditions.of_group[person.members[0]]};
    for (int i = 0; i < person.count; i++) {
        const int condition = t->conditions.of_group[person.members[i]];
        r.most = t->amounts[condition] > t->amounts[r.most] ? condition : r.most;
    }
    r.groups_of_others = person.count - t->conditions.items[r.most].count;
    for (int i = 0; i < person.count; i++) {
        const int condition = t->conditions.of_group[person.members[i]];
        if (condition != r.most && t->amounts[condition] > r.second) {
            r.second = t->amounts[condition];
            r.groups_of_second = t->conditions.items[condition].count;
        }
    }
    return r;
}

static const double clear_lead = 1.2;

percept_status pc_roles_assign(pc_trial_set *set, int column, pc_arena *arena, percept_error *err) {
    const tally t = count_trials(set, column, arena);
    pc_trial_group *groups = pc_arena_copy(arena, set->groups, set->count * sizeof *groups);
    for (const pc_siblings *person = t.people.items; groups && person < t.people.items + t.people.count; person++) {
        const ranking r = rank_conditions(&t, *person);
        if (t.amounts[r.most] < clear_lead * r.second)
            return pc_refuse(err,
                             "'%.80s' has about as many trials in two values of '%.80s', so which was trained is "
                             "unclear; use --trained COL=VALUE",
                             groups[person->members[0]].labels[column == 0 && set->by.count > 1],
                             set->by.values[column]);
        for (int i = 0; i < person->count; i++) {
            pc_trial_group *group = &groups[person->members[i]];
            if (!(group->labels = pc_arena_copy(arena, group->labels, (set->by.count + 1) * sizeof *group->labels)))
                return pc_no_memory(err);
            if (t.conditions.of_group[person->members[i]] == r.most)
                group->labels[column] = PC_TRAINED;
            else if (r.groups_of_others == r.groups_of_second || pc_values_equal(group->labels[column], PC_TRAINED))
                group->labels[column] = "untrained";
        }
    }
    set->groups = groups;
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

int pc_roles_in_doubt(const pc_trial_set *set, int column, const char *trained, pc_arena *arena) {
    const tally t = count_trials(set, column, arena);
    int doubtful = 0;
    for (const pc_siblings *person = t.people.items; person < t.people.items + t.people.count; person++) {
        const ranking r = rank_conditions(&t, *person);
        const char *label = set->groups[t.conditions.items[r.most].members[0]].labels[column];
        doubtful += r.second > 0 && t.amounts[r.most] > clear_lead * r.second && !pc_values_equal(label, trained);
    }
    return doubtful;
}
