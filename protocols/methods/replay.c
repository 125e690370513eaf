/* Showing the conditions and levels of a person's trial file again, in its order. The right answers are drawn anew. */
#include <stdlib.h>
#include <string.h>

#include "analysis/trials/answer_codes.h"
#include "analysis/trials/trials.h"
#include "core/suggest.h"
#include "protocols/methods/methods.h"

typedef struct {
    double row, level;
    int condition, session; /* the session counts from 0 */
} replayed_trial;

/* The file's trials, by session and then by row. */
typedef struct {
    replayed_trial *trials;
    int count;
    uint64_t fingerprint;
} replay;

typedef struct {
    const replayed_trial *next, *end; /* this condition's next in the session, and the session's end */
    pc_trial trial;
} replay_run;

static const pc_phase *phase_of(const pc_plan *plan, const pc_test_design *test) {
    return &plan->design->phases[test->phases.values[0]];
}

static percept_status find_condition(const pc_plan *plan, const pc_test_design *test, const char *name, int *condition,
                                     percept_error *err) {
    pc_suggestion suggestion = {.given = name};
    for (int i = 0; i < test->conditions.count; i++) {
        *condition = test->conditions.values[i];
        const char *trained = plan->design->conditions[*condition].name;
        if (!name || pc_values_equal(name, trained))
            return PERCEPT_OK;
        pc_suggest(&suggestion, trained);
    }
    return pc_refuse(
        err, "%s: the phase trains no condition '%.80s'; give it a name with 'map', or leave it out with 'where'",
        test->settings.replay.file, name);
}

/* Sessions are in the order of their first rows. Groups differ in their condition, if there is one, and then their
 * session. */
static int session_of(const pc_trial_set *set, int first_column, const pc_trial_group *group,
                      const pc_trial_group **firsts, int *count) {
    for (int session = 0; session < *count; session++)
        if (pc_labels_match(firsts[session]->labels + first_column, group->labels + first_column,
                            set->by.count - first_column, -1))
            return session;
    firsts[*count] = group;
    return (*count)++;
}

static int by_arrival(const void *left, const void *right) {
    return ((const pc_trial_group *)left)->arrival - ((const pc_trial_group *)right)->arrival;
}

static int by_session_and_row(const void *left, const void *right) {
    const replayed_trial *a = left, *b = right;
    return a->session != b->session ? a->session - b->session : (a->row > b->row) - (a->row < b->row);
}

static percept_status gather(const pc_preparing *with, const pc_test_design *test, pc_trial_set *set, pc_arena *work,
                             replay *made, int *sessions, percept_error *err) {
    const pc_replay_settings *s = &test->settings.replay;
    const int condition_columns = *s->condition != '\0';
    size_t total = 0;
    for (int i = 0; i < set->count; i++)
        total += set->groups[i].count;
    const pc_trial_group **firsts = PC_NEW(work, const pc_trial_group *, set->count);
    if (!firsts || !(made->trials = PC_NEW(with->arena, replayed_trial, total)))
        return pc_no_memory(err);
    pc_code_map map;
    if (pc_code_map_parse(s->map, work, &map, err))
        return pc_failed(err);
    qsort(set->groups, set->count, sizeof *set->groups, by_arrival);
    for (const pc_trial_group *group = set->groups; group < set->groups + set->count; group++) {
        const char *label = condition_columns ? group->labels[0] : NULL;
        const char *mapped = label ? pc_code_map_find(&map, label) : NULL;
        replayed_trial trial = {.session = session_of(set, condition_columns, group, firsts, sessions)};
        if (find_condition(with->plan, test, mapped ? mapped : label, &trial.condition, err))
            return pc_failed(err);
        for (int t = 0; t < group->count; t++) {
            trial.row = group->numbers[t];
            trial.level = group->blocks[t].level;
            made->trials[made->count++] = trial;
        }
    }
    qsort(made->trials, made->count, sizeof *made->trials, by_session_and_row);
    return PERCEPT_OK;
}

static percept_status read_file(const pc_preparing *with, const pc_test_design *test, pc_arena *work, replay *made,
                                percept_error *err) {
    const pc_replay_settings *s = &test->settings.replay;
    const int steps = phase_of(with->plan, test)->settings.sessions;
    const pc_trial_query query = {.files = {&s->file, 1},
                                  .level = s->level,
                                  .absolute = s->absolute,
                                  .numbers_rows = true,
                                  .levels_suffice = true,
                                  .by = {&s->condition, *s->condition != '\0'},
                                  .session = *s->session ? s->session : NULL,
                                  .where = s->where};
    pc_trial_set set;
    int sessions = 0;
    if (pc_trials_read(&query, work, &set, err) || gather(with, test, &set, work, made, &sessions, err))
        return pc_failed(err);
    if (*s->session && sessions != steps)
        return pc_refuse(err,
                         "%s: has %d sessions, and the phase has %d; set its 'sessions', or choose some with 'where'",
                         s->file, sessions, steps);
    if (made->count < steps)
        return pc_refuse(err, "%s: has %d trials, too few for the phase's %d sessions", s->file, made->count, steps);
    for (int t = 0; !*s->session && t < made->count; t++)
        made->trials[t].session = (int)((double)t * steps / made->count);
    made->fingerprint = PC_HASH_START;
    for (const replayed_trial *trial = made->trials; trial < made->trials + made->count; trial++) {
        const double shown[] = {trial->session, trial->condition, trial->level};
        made->fingerprint = pc_hash(made->fingerprint, shown, sizeof shown);
    }
    for (const char *line = set.account; *line; line += strspn(line, "\n")) {
        const int length = (int)strcspn(line, "\n");
        const char *asked_for = strstr(line, "rows not matching");
        const bool is_routine =
            line == set.account || !strncmp(line, "columns:", 8) || (asked_for && asked_for < line + length);
        if (!is_routine)
            pc_text_line(with->warnings, "%s: replay: %.*s", test->node->where, length, line);
        line += length;
    }
    return PERCEPT_OK;
}

static bool takes_any_level(const pc_plan *plan, const pc_measurement *measurement) {
    const pc_item_set items = measurement->items;
    bool takes = true;
    for (const pc_member_items *member = items.members; member < items.members + items.count; member++)
        takes &= plan->inputs->source.conditions[member->listed[0]->condition].takes_any_level;
    return takes;
}

/* The listed levels set the range, so that a file in other units is not shown in silence. */
static percept_status check_levels(const pc_plan *plan, const pc_measurement *measurement, const replay *file,
                                   percept_error *err) {
    const pc_reals levels = measurement->levels;
    const double lowest = levels.values[0], highest = levels.values[levels.count - 1];
    const double slack = 1e-6 * fmax(fabs(lowest), fabs(highest));
    const char *path = measurement->test->settings.replay.file;
    const bool any = takes_any_level(plan, measurement);
    int own = 0;
    for (const replayed_trial *trial = file->trials; trial < file->trials + file->count; trial++) {
        if (trial->condition != measurement->condition)
            continue;
        own++;
        if (trial->level < lowest - slack || trial->level > highest + slack)
            return pc_refuse(err, "%s: shows '%s' at level %g, but its levels run from %g to %g", path,
                             measurement->condition_name, trial->level, lowest, highest);
        if (!any && levels.values[pc_level_index(levels, trial->level)] != trial->level)
            return pc_refuse(err, "%s: shows '%s' at level %g, which none of its images has", path,
                             measurement->condition_name, trial->level);
    }
    return own ? PERCEPT_OK
               : pc_refuse(err, "%s: has no trial of '%s'; list those that it has under 'train'", path,
                           measurement->condition_name);
}

static percept_status prepare(const pc_preparing *with, pc_measurement *measurement, percept_error *err) {
    const pc_test_design *test = measurement->test;
    if (!*test->settings.replay.file)
        return pc_refuse(err, "a replay needs a 'file'");
    if (!*test->settings.replay.condition && test->conditions.count > 1)
        return pc_refuse(err,
                         "the phase trains %d conditions, so the replay needs 'condition', the column that names them",
                         test->conditions.count);
    if (!*test->settings.replay.condition && test->settings.replay.map.count)
        return pc_refuse(err, "'map' renames the values of 'condition', which is not given");
    const void **known =
        pc_memo_find(with->memo, pc_arena_printf(with->arena, "replay %p", (const void *)test), with->arena);
    replay *file = PC_NEW(with->arena, replay, 1);
    if (!known || !file)
        return pc_no_memory(err);
    pc_arena work = {0};
    const percept_status status = *known ? PERCEPT_OK : read_file(with, test, &work, file, err);
    pc_arena_free(&work);
    measurement->prepared = *known = *known ? *known : file;
    measurement->fingerprint = file->fingerprint;
    return status ? status : check_levels(with->plan, measurement, measurement->prepared, err);
}

static void skip_other_conditions(const pc_test_run *run) {
    replay_run *state = run->state;
    while (state->next < state->end && state->next->condition != run->measurement->condition)
        state->next++;
}

static const replayed_trial *first_of_session(const replay *file, int session) {
    int low = 0;
    for (int high = file->count; low < high;) {
        const int middle = (low + high) / 2;
        if (file->trials[middle].session < session)
            low = middle + 1;
        else
            high = middle;
    }
    return file->trials + low;
}

static percept_status start_block(pc_test_run *run, percept_error *err) {
    (void)err;
    const int step = run->observer->record->step;
    replay_run *state = run->state;
    state->next = first_of_session(run->measurement->prepared, step - 1);
    state->end = first_of_session(run->measurement->prepared, step);
    skip_other_conditions(run);
    return PERCEPT_OK;
}

static double next_number(const pc_test_run *run) {
    const replay_run *state = run->state;
    return state->next < state->end ? state->next->row : -1;
}

static int next(pc_test_run *run, int most, const pc_trial **trials) {
    (void)most;
    const pc_measurement *measurement = run->measurement;
    replay_run *state = run->state;
    if (state->next == state->end)
        return 0;
    const double level = state->next++->level;
    skip_other_conditions(run);
    state->trial = takes_any_level(run->observer->plan, measurement)
                       ? pc_items_draw(measurement->items, &run->draws.rng)
                       : pc_items_draw_at(measurement->items, level, &run->draws.rng);
    state->trial.level = level;
    *trials = &state->trial;
    return 1;
}

/* A session may lack a condition. */
static percept_status finish(pc_test_run *run, percept_error *err) {
    (void)err;
    const double accuracy = pc_score_accuracy(&run->score);
    if (!isnan(accuracy))
        pc_record_value(run->observer->record, run->measurement->label, "accuracy", accuracy);
    return PERCEPT_OK;
}

#define AT(field) PC_TEST_AT(replay.field)
static const pc_param params[] = {
    {"file", PC_TEXT, AT(file), "", 0, 0, "", "a trial file, of any kind that percept fit reads", PC_PATH},
    {"level", PC_TEXT, AT(level), "level", 0, 0, "", "its column of levels"},
    {"absolute", PC_BOOL, AT(absolute), "false", 0, 0, "", "drop their signs"},
    {"condition", PC_TEXT, AT(condition), "", 0, 0, "", "its column of conditions; empty if the phase trains only one"},
    {"map", PC_NAMES, AT(map), "", 0, 0, "", "VALUE=CONDITION, for values there that are not the conditions' names"},
    {"session", PC_TEXT, AT(session), "", 0, 0, "",
     "its column of sessions; empty shares the trials evenly among the phase's"},
    {"where", PC_NAMES, AT(where), "", 0, 0, "", "the rows to keep, such as subject=4 or day>1"},
    {NULL}};

static const pc_measure_info measures[] = {PC_ACCURACY_MEASURE, {NULL}};

const pc_test_method pc_replay_method = {
    .name = "replay",
    .help = "the conditions and levels of a person's trial file, in its order",
    .params = params,
    .measures = measures,
    .prepare = prepare,
    .state_size = sizeof(replay_run),
    .start_block = start_block,
    .next = next,
    .next_number = next_number,
    .finish = finish,
};
