/* Every evaluation runs the same observers on the same random numbers, so that the loss changes only with the
 * parameters. It is still rough on a small scale, so the search takes no derivatives. */
#include "protocols/scoring/tuning.h"

#include <nlopt.h>
#include <string.h>

#include "protocols/scoring/first_thresholds.h"
#include "protocols/scoring/free_parameters.h"
#include "results/scores/tuning_report.h"

typedef struct {
    const pc_tuning *plan;
    const pc_run_options *options;
    pc_free_parameter parameters[PC_MOST_FREE];
    int count, most;
    bool calibrates;
    pc_tuning_record record;
    int hopeless;        /* of the best evaluation's targets */
    pc_arena best_arena; /* holds the record's targets */
    nlopt_opt optimiser;
    pc_arena *arena;
    percept_status status;
    percept_error *err;
} tuner;

static pc_pairing pairing_of(const tuner *t, int experiment) {
    return (pc_pairing){.experiment = t->plan->experiments[experiment], .changes = t->plan->changes};
}

static percept_status check_experiment(const tuner *t, const char *name, const pc_experiment *e, percept_error *err) {
    if (t->plan->person && e->study.group_count > 1)
        return pc_refuse(err, "%s: has %d groups, and a person is in one; choose it with --only", name,
                         e->study.group_count);
    if (!t->plan->person && e->study.finding_count + e->study.published_count == 0)
        return pc_refuse(
            err, "%s: has no findings or published values to tune to; a person's are given with --thresholds", name);
    return PERCEPT_OK;
}

static percept_status check_experiments(tuner *t, percept_error *err) {
    const pc_tuning *plan = t->plan;
    const char **names = PC_NEW(t->arena, const char *, plan->experiment_count);
    t->record.experiments = (pc_names){names, plan->experiment_count};
    if (plan->person && plan->experiment_count > 1)
        return pc_refuse(err, "a person's thresholds are from one experiment, and %d were named",
                         plan->experiment_count);
    for (int i = 0; i < plan->experiment_count; i++) {
        const pc_pairing pairing = pairing_of(t, i);
        pc_experiment e;
        if (!names || !(names[i] = pc_short_name(pairing.experiment.name, t->arena)))
            return pc_no_memory(err);
        if (pc_pairing_load(&pairing, NAN, t->arena, &e, err) || check_experiment(t, pairing.experiment.name, &e, err))
            return pc_failed(err);
        t->record.notice = pc_study_notice(&e.study);
    }
    return PERCEPT_OK;
}

static percept_status read_parameters(tuner *t, percept_error *err) {
    const pc_pairing pairing = pairing_of(t, 0);
    t->count = t->plan->free.count;
    if (t->count < 1 || t->count > PC_MOST_FREE)
        return pc_refuse(err, "give --free KEY=LOW..HIGH for 1 to %d parameters", PC_MOST_FREE);
    t->calibrates = !t->plan->person;
    for (int i = 0; i < t->count; i++) {
        pc_free_parameter *p = &t->parameters[i];
        if (pc_free_parameter_read(t->plan->free.values[i], &pairing, t->arena, p, err))
            return pc_failed(err);
        for (int earlier = 0; earlier < i; earlier++)
            if (pc_key_equal(t->parameters[earlier].path, p->path, strlen(p->path)))
                return pc_refuse(err, "--free names %s twice", p->path);
        t->calibrates &= !pc_key_equal(PC_CALIBRATED_KEY, p->path, strlen(p->path));
    }
    t->most = t->plan->evaluations ? t->plan->evaluations : 30 * t->count;
    t->record.values = PC_NEW(t->arena, double, (size_t)t->most * t->count);
    t->record.losses = PC_NEW(t->arena, double, t->most);
    return t->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

static percept_status claim_folder(const tuner *t, percept_error *err) {
    static const char *const names[] = {"model.yaml", "parameters.csv", "targets.csv", "trace.csv", "report.html"};
    const char *folder = t->options->sink->folder;
    pc_ledger ledger;
    if (!folder)
        return PERCEPT_OK;
    if (pc_folder_claim_for_results(folder, t->options->force, t->arena, &ledger, err))
        return pc_failed(err);
    for (int i = 0; i < PC_COUNT(names); i++)
        if (pc_ledger_check(&ledger, names[i], err))
            return pc_failed(err);
    const char *model = t->plan->changes.model.name;
    if (!pc_is_folder(model) && pc_path_is_within(model, folder))
        return pc_refuse(err, "%s: holds the model that is being tuned; choose another folder", folder);
    return PERCEPT_OK;
}

/* A setting that has no effect would be tuned in vain, so the first evaluation's warnings are shown at once. */
static percept_status add_targets(const tuner *t, int index, const double *values, pc_targets *targets,
                                  percept_error *err) {
    pc_arena *arena = targets->table.arena;
    pc_pairing pairing = pairing_of(t, index);
    pc_run_options options = *t->options;
    options.warn = t->record.count ? NULL : options.warn;
    for (int i = 0; i < t->count; i++)
        pairing.changes.set = pc_with_setting(pairing.changes.set, t->parameters[i].path, values[i], arena);
    double noise = NAN;
    pc_experiment e;
    pc_data data;
    if ((t->calibrates && pc_pairing_calibrate(&pairing, &options, &noise, err)) ||
        pc_pairing_load(&pairing, noise, arena, &e, err) || pc_run_for_data(&e, &options, arena, &data, err))
        return pc_failed(err);
    const char *name = t->record.experiments.values[index];
    if (t->plan->person)
        return pc_targets_add_person(targets, name, &data, t->plan->person, err);
    pc_targets_add_published(targets, name, &data, pc_can_do_task(pc_first_thresholds_of(&e, &data)));
    return PERCEPT_OK;
}

static void announce(const tuner *t, const double *values, double loss) {
    pc_text line = {0};
    pc_text_printf(&line, "[%d/%d] loss %.4g (best %.4g) at", t->record.count, t->most, loss,
                   t->record.losses[t->record.best]);
    for (int i = 0; i < t->count; i++)
        pc_text_printf(&line, " %s=%.15g", t->parameters[i].path, values[i]);
    if (t->options->announce)
        t->options->announce(t->options->context, pc_text_string(&line));
    pc_text_free(&line);
}

static percept_status write_model(const tuner *t, pc_text *model, percept_error *err) {
    const pc_tuned tuned = {.parameters = t->parameters,
                            .values = t->record.values + (size_t)t->record.best * t->count,
                            .count = t->count,
                            .tuned_on = t->record.experiments,
                            .command = t->plan->command,
                            .loss = t->record.losses[t->record.best]};
    return pc_tuned_model_write(t->plan->changes.model, &tuned, t->arena, model, err);
}

/* So that an interrupted tuning can go on from there. */
static percept_status keep_best_so_far(const tuner *t, percept_error *err) {
    pc_text model = {0};
    const bool failed = write_model(t, &model, err) || pc_sink_put_file(t->options->sink, "model.yaml", &model, err);
    pc_text_free(&model);
    return failed ? pc_failed(err) : PERCEPT_OK;
}

static double evaluate(tuner *t, const double *values) {
    pc_tuning_record *record = &t->record;
    pc_arena work = {0};
    pc_targets targets = {.table.arena = &work};
    for (int i = 0; !t->status && i < t->plan->experiment_count; i++)
        t->status = add_targets(t, i, values, &targets, t->err);
    if (!t->status && work.failed)
        t->status = pc_no_memory(t->err);
    if (!t->status && (record->count == 0 || targets.loss < record->losses[record->best])) {
        const pc_arena outdone = t->best_arena;
        t->best_arena = work;
        work = outdone;
        record->best = record->count;
        record->targets = targets.table;
        t->hopeless = targets.hopeless;
        record->targets.arena = &t->best_arena;
    }
    pc_arena_free(&work);
    memcpy(record->values + (size_t)record->count * t->count, values, t->count * sizeof *values);
    record->losses[record->count++] = targets.loss;
    if (!t->status && t->options->sink->folder && record->best == record->count - 1)
        t->status = keep_best_so_far(t, t->err);
    if (!t->status)
        announce(t, values, targets.loss);
    return targets.loss;
}

/* Rounding can bring the search back to values that it has tried. */
// NOLINTNEXTLINE(readability-non-const-parameter): NLopt fixes the signature
static double loss_at(unsigned count, const double *places, double *gradient, void *context) {
    (void)gradient;
    tuner *t = context;
    double values[PC_MOST_FREE] = {0};
    for (unsigned i = 0; i < count; i++)
        values[i] = pc_free_value(&t->parameters[i], places[i]);
    for (int tried = 0; tried < t->record.count; tried++)
        if (!memcmp(t->record.values + (size_t)tried * count, values, count * sizeof *values))
            return t->record.losses[tried];
    if (!t->status && t->record.count < t->most)
        return evaluate(t, values);
    nlopt_force_stop(t->optimiser);
    return HUGE_VAL;
}

static void search(tuner *t, nlopt_algorithm algorithm, int calls) {
    double places[PC_MOST_FREE], loss;
    for (int i = 0; i < t->count; i++)
        places[i] = pc_free_place(&t->parameters[i], t->record.values[t->record.best * t->count + i]);
    nlopt_opt optimiser = t->optimiser = nlopt_create(algorithm, t->count);
    const bool ready = optimiser && nlopt_set_min_objective(optimiser, loss_at, t) > 0 &&
                       nlopt_set_lower_bounds1(optimiser, 0) > 0 && nlopt_set_upper_bounds1(optimiser, 1) > 0 &&
                       nlopt_set_initial_step1(optimiser, 0.12) > 0 && nlopt_set_xtol_abs1(optimiser, 0.002) > 0 &&
                       nlopt_set_maxeval(optimiser, calls) > 0;
    if (!ready || nlopt_optimize(optimiser, places, &loss) == NLOPT_OUT_OF_MEMORY)
        t->status = pc_no_memory(t->err);
    nlopt_destroy(optimiser);
}

/* The model as it is comes first, or as near as the ranges allow. Then a global search, and a local one. */
static void optimise(tuner *t) {
    double start[PC_MOST_FREE] = {0};
    for (int i = 0; i < t->count; i++)
        start[i] = fmax(t->parameters[i].low, fmin(t->parameters[i].high, t->parameters[i].start));
    evaluate(t, start);
    if (!t->status && t->most >= 3)
        search(t, NLOPT_GN_DIRECT_L, t->most / 3);
    if (!t->status)
        search(t, NLOPT_LN_SBPLX, 4 * t->most);
}

static void describe_parameters(tuner *t, pc_text *warnings) {
    const double *best = t->record.values + (size_t)t->record.best * t->count;
    pc_sheet *sheet = &t->record.parameters;
    *sheet = (pc_sheet){.arena = t->arena};
    pc_sheet_header(sheet, "parameter,tuned,before,low,high");
    for (int i = 0; i < t->count; i++) {
        const pc_free_parameter *p = &t->parameters[i];
        const double place = pc_free_place(p, best[i]);
        pc_sheet_text(sheet, p->path);
        PC_SHEET_NUMBERS(sheet, PC_WHOLE_DIGITS, best[i], p->start, p->low, p->high);
        if (p->start < p->low || p->start > p->high)
            pc_text_line(warnings, "%s was %g, outside its range, so the first loss is not that of the model as it was",
                         p->path, p->start);
        if (place < 0.02 || place > 0.98)
            pc_text_line(warnings, "%s ended at an edge of its range, so a better value may lie beyond", p->path);
    }
    if (t->hopeless)
        pc_text_line(warnings,
                     "%d targets are out of reach even at the best values; see their notes, and check their units",
                     t->hopeless);
    bool is_flat = t->record.count > 1;
    for (int i = 1; i < t->record.count; i++)
        is_flat &= t->record.losses[i] == t->record.losses[0];
    if (is_flat)
        pc_text_line(warnings, "every evaluation had the same loss, so nothing was learnt of these parameters");
}

static percept_status write_results(tuner *t, pc_outcome *outcome, percept_error *err) {
    pc_text *model = pc_text_in(t->arena);
    if (!model)
        return pc_no_memory(err);
    describe_parameters(t, &outcome->warnings);
    if (write_model(t, model, err))
        return pc_failed(err);
    pc_sink *sink = t->options->sink;
    if (pc_tuning_report(&t->record, model, sink, t->arena, outcome, err))
        return pc_failed(err);
    return sink->folder ? pc_ledger_tidy(sink->folder, err) : PERCEPT_OK;
}

percept_status pc_tune(const pc_tuning *tuning, const pc_run_options *options, pc_arena *arena, pc_outcome *outcome,
                       percept_error *err) {
    tuner t = {.plan = tuning, .options = options, .arena = arena, .err = err};
    if (options->team.size > 1)
        return pc_refuse(err, "tuning runs on one process; start it without mpirun");
    if (check_experiments(&t, err) || read_parameters(&t, err) || claim_folder(&t, err))
        return pc_failed(err);
    optimise(&t);
    const percept_status status = t.status ? t.status : write_results(&t, outcome, err);
    pc_arena_free(&t.best_arena);
    return status;
}
