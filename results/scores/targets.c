#include "results/scores/targets.h"

#include <string.h>

#include "analysis/statistics/stats.h"
#include "core/suggest.h"
#include "results/reports/findings.h"
#include "results/reports/published.h"

/* A miss is counted in standard errors. Where there is none, this share of the value stands in. */
static const double assumed_error = 0.1, failed_rule_miss = 2, hopeless_miss = 20;

typedef struct {
    const char *experiment, *name, *wanted, *note;
    double measured, miss;
} target;

/* Near the square of a small miss, but one wild value cannot outweigh the rest. */
static void add(pc_targets *targets, target t) {
    const double miss = isnan(t.miss) ? hopeless_miss : fmin(fabs(t.miss), hopeless_miss);
    const double loss = 4 * log1p(miss * miss / 4);
    if (targets->table.columns == 0)
        pc_sheet_header(&targets->table, "experiment,target,measured,wanted,loss,note");
    pc_sheet_text(&targets->table, t.experiment);
    pc_sheet_text(&targets->table, t.name);
    pc_sheet_number(&targets->table, t.measured, PC_BRIEF_DIGITS);
    pc_sheet_text(&targets->table, t.wanted);
    pc_sheet_number(&targets->table, loss, PC_BRIEF_DIGITS);
    pc_sheet_text(&targets->table, t.note ? t.note : "");
    targets->loss += loss;
    targets->hopeless += miss == hopeless_miss;
}

/* The number that a text starts with, which may have a unit after it. */
static bool read_leading_number(const char *text, double *number, pc_arena *arena) {
    text += strspn(text, " ");
    const bool has_minus_sign = !strncmp(text, "−", strlen("−"));
    text += has_minus_sign ? strlen("−") : 0;
    const char *digits = pc_arena_strndup(arena, text, strspn(text, "+-.,0123456789eE"));
    if (!digits || !pc_parse_real(digits, number))
        return false;
    *number *= has_minus_sign ? -1 : 1;
    return true;
}

/* Reads "VALUE ± ERROR". */
static bool read_estimate(const char *text, double *value, double *error, pc_arena *arena) {
    static const char *const signs[] = {"±", "+/-", "+-"};
    for (int i = 0; i < PC_COUNT(signs); i++) {
        const char *sign = strstr(text, signs[i]), *before = sign ? pc_arena_strndup(arena, text, sign - text) : NULL;
        if (before)
            return read_leading_number(before, value, arena) &&
                   read_leading_number(sign + strlen(signs[i]), error, arena) && *error > 0;
    }
    return false;
}

static const char unable[] = "cannot do the task";

static target target_of(const pc_judgement *j, bool able, pc_arena *arena) {
    target t = {.name = j->name, .wanted = j->finding->published, .measured = j->mean, .miss = NAN};
    double value, error;
    if (!able || j->verdict == PC_NOT_MEASURED) {
        t.note = able ? j->notes : unable;
        return t;
    }
    const double by_bounds = failed_rule_miss * sqrt(j->shortfall);
    const bool holds = j->verdict == PC_HOLDS, has_estimate = read_estimate(t.wanted, &value, &error, arena);
    t.miss = holds ? fmin(by_bounds, 1) : hypot(by_bounds, failed_rule_miss);
    if (has_estimate)
        t.miss = hypot(t.miss, (j->mean - value) / error);
    t.note =
        pc_arena_printf(arena, "%s%s", holds ? "holds" : "fails", has_estimate ? "" : "; judged by its rule alone");
    return t;
}

static void add_table(pc_targets *targets, const char *experiment, const pc_data *data, const pc_published_table *table,
                      pc_group_set set, bool able) {
    pc_arena *arena = targets->table.arena;
    double largest = 0;
    for (int row = 0; row < table->rows.count; row++)
        for (int column = 0; column < table->columns.count; column++)
            largest = fmax(largest, fabs(table->values[row].values[column]));
    for (int row = 0; row < table->rows.count; row++)
        for (int column = 0; column < table->columns.count; column++) {
            pc_evidence evidence = pc_evidence_start(data, set.groups, arena);
            const pc_cells cells = pc_published_cells(table, row, column, &evidence);
            const double measured = pc_mean(pc_cells_sample(data, cells, arena)),
                         wanted = table->values[row].values[column];
            add(targets,
                (target){.experiment = experiment,
                         .name = pc_arena_printf(arena, "%s: %s%s, %s", table->name, table->rows.values[row], set.label,
                                                 table->columns.values[column]),
                         .wanted = pc_arena_printf(arena, "%g", wanted),
                         .note = able ? NULL : unable,
                         .measured = measured,
                         .miss = able ? (measured - wanted) / (assumed_error * (largest > 0 ? largest : 1)) : NAN});
        }
}

void pc_targets_add_published(pc_targets *targets, const char *experiment, const pc_data *data, bool able) {
    pc_arena *arena = targets->table.arena;
    const pc_verdicts verdicts = pc_findings_judge(data, arena);
    for (int i = 0; i < verdicts.count; i++) {
        target t = target_of(&verdicts.judgements[i], able, arena);
        t.experiment = experiment;
        add(targets, t);
    }
    for (int i = 0; i < data->study->published_count; i++) {
        const pc_published_table *table = &data->study->published[i];
        pc_group_set *sets;
        const int set_count = pc_published_sets(data->study, table, &sets, arena);
        for (int set = 0; set < set_count; set++)
            add_table(targets, experiment, data, table, sets[set], able);
    }
}

/* Those of the first series, in their order in time. */
static pc_cells thresholds_of(const pc_data *data, int condition, pc_arena *arena) {
    pc_cells cells = {0};
    for (const pc_cell *cell = data->first[0]; cell; cell = cell->next) {
        if (cell->key.condition != condition || strcmp(cell->key.measure, "threshold") != 0 ||
            (cells.count && cell->series != cells.items[0]->series))
            continue;
        pc_cells_add(&cells, cell, arena);
        for (int i = cells.count - 1; i > 0 && pc_key_is_later(&cells.items[i - 1]->key, &cell->key); i--) {
            cells.items[i] = cells.items[i - 1];
            cells.items[i - 1] = cell;
        }
    }
    return cells;
}

static percept_status find_condition(const pc_data *data, const pc_sessions *person, int curve, pc_arena *arena,
                                     int *condition, percept_error *err) {
    const pc_names conditions = data->study->conditions;
    if (person->by.count)
        return pc_names_require(conditions, person->set.groups[person->firsts[curve]].labels[0], "condition", condition,
                                err);
    int measured = 0;
    for (int c = 0; c < conditions.count; c++)
        if (thresholds_of(data, c, arena).count) {
            *condition = c;
            measured++;
        }
    return measured == 1 ? PERCEPT_OK
                         : pc_refuse(err,
                                     "the experiment gives thresholds for %d conditions; --condition names the column "
                                     "that tells which a row is of",
                                     measured);
}

static double geometric_mean(pc_reals sample) {
    double logs = 0;
    for (int i = 0; i < sample.count; i++)
        logs += log(sample.values[i]);
    return sample.count ? exp(logs / sample.count) : NAN;
}

static double mean_of_session(const pc_trial_group *session, pc_arena *arena) {
    double *values = PC_NEW(arena, double, session->count);
    for (int i = 0; values && i < session->count; i++)
        values[i] = session->blocks[i].level;
    return geometric_mean((pc_reals){values, values ? session->count : 0});
}

percept_status pc_targets_add_person(pc_targets *targets, const char *experiment, const pc_data *data,
                                     const pc_sessions *person, percept_error *err) {
    pc_arena *arena = targets->table.arena;
    for (int curve = 0, condition = 0; curve < person->curve_count; curve++) {
        if (find_condition(data, person, curve, arena, &condition, err))
            return pc_failed(err);
        const pc_cells cells = thresholds_of(data, condition, arena);
        const pc_trial_group *sessions = person->set.groups + person->firsts[curve];
        const int count = person->firsts[curve + 1] - person->firsts[curve];
        const char *name = data->study->conditions.values[condition];
        if (arena->failed)
            return pc_no_memory(err);
        if (cells.count != count)
            return pc_refuse(err,
                             "the person has %d sessions of '%s', but the experiment measures its threshold %d times",
                             count, name, cells.count);
        for (int i = 0; i < count; i++) {
            const pc_cell *cell = cells.items[i];
            const double wanted = mean_of_session(&sessions[i], arena);
            const double measured = geometric_mean(pc_cells_sample(data, (pc_cells){&cell, 1}, arena));
            add(targets, (target){.experiment = experiment,
                                  .name = pc_arena_printf(arena, "%s, %s %d", name,
                                                          pc_key_phase(data->study, &cell->key), cell->key.step),
                                  .wanted = pc_arena_printf(arena, "%.4g", wanted),
                                  .note = pc_arena_printf(arena, "the person's session %s",
                                                          sessions[i].labels[person->by.count]),
                                  .measured = measured,
                                  .miss = log(measured / wanted) / assumed_error});
        }
    }
    return PERCEPT_OK;
}
