#include "protocols/scoring/scoring.h"

#include <string.h>
#include <strings.h>

#include "core/suggest.h"
#include "protocols/scoring/first_thresholds.h"
#include "results/formulas/derived.h"
#include "results/plots/figure.h"

typedef struct {
    pc_scoring plan;
    const pc_run_options *options;
    const char *folder; /* NULL in memory */
    pc_ledger ledger;
    pc_scorecard card;
    int count;
    pc_arena *arena;
} scorer;

static percept_status list_human_presets(scorer *s, percept_error *err) {
    pc_document *found = PC_NEW(s->arena, pc_document, PC_MOST_SCORED);
    if (!(s->plan.experiments = found))
        return pc_no_memory(err);
    for (const pc_document *preset = pc_presets; preset->name; preset++) {
        pc_node *root;
        if (pc_yaml_read(preset->text, preset->name, true, NULL, s->arena, &root, err))
            return pc_failed(err);
        if (pc_node_child(root, "people"))
            found[s->plan.experiment_count++] = *preset;
    }
    return PERCEPT_OK;
}

/* Each has a folder of its name, and some file systems ignore letter case. */
static percept_status name_all(const pc_document *documents, int count, const char *what, pc_arena *arena,
                               pc_names *names, percept_error *err) {
    if (count > PC_MOST_SCORED)
        return pc_refuse(err, "at most %d %s can be scored at once", PC_MOST_SCORED, what);
    const char **values = PC_NEW(arena, const char *, count), **stems = PC_NEW(arena, const char *, count);
    *names = (pc_names){values, count};
    for (int i = 0; i < count; i++) {
        if (arena->failed || !(values[i] = pc_short_name(documents[i].name, arena)) ||
            !(stems[i] = pc_file_stem(arena, values[i])))
            return pc_no_memory(err);
        for (int earlier = 0; earlier < i; earlier++)
            if (!strcasecmp(stems[earlier], stems[i]))
                return pc_refuse(err, "the %s %s and %s would both be called '%s'; rename one", what,
                                 documents[earlier].name, documents[i].name, stems[i]);
    }
    return PERCEPT_OK;
}

static pc_pairing pairing_of(const scorer *s, int cell) {
    pc_pairing pairing = {.experiment = s->plan.experiments[cell % s->plan.experiment_count],
                          .changes = s->plan.changes};
    pairing.changes.model = s->plan.models[cell / s->plan.experiment_count];
    return pairing;
}

static percept_status start_cell(scorer *s, int index, percept_error *err) {
    const pc_pairing pairing = pairing_of(s, index);
    pc_score_cell *cell = &s->card.cells[index];
    cell->model = s->card.models.values[index / s->plan.experiment_count];
    cell->experiment = s->card.experiments.values[index % s->plan.experiment_count];
    if (s->folder)
        cell->folder = pc_arena_printf(s->arena, "%s/%s", pc_file_stem(s->arena, cell->model),
                                       pc_file_stem(s->arena, cell->experiment));
    pc_arena work = {0};
    pc_experiment e;
    percept_status status = s->arena->failed ? pc_no_memory(err) : pc_pairing_load(&pairing, NAN, &work, &e, err);
    if (!status && e.study.finding_count == 0)
        status = pc_refuse(err, "%s: has no findings to score", pairing.experiment.name);
    pc_arena_free(&work);
    return status;
}

static percept_status claim_folder(scorer *s, percept_error *err) {
    const pc_run_options *o = s->options;
    const char *run_file = pc_arena_printf(s->arena, "%s/experiment.yaml", s->folder);
    if (!run_file)
        return pc_no_memory(err);
    if (pc_file_exists(run_file))
        return pc_refuse(err, "%s: holds a run; choose another folder", s->folder);
    if (!o->resume && !o->force && !pc_folder_is_empty(s->folder))
        return pc_refuse(err, "%s: is not empty; add --resume to finish a score there, or --force to replace it",
                         s->folder);
    if (pc_folder_claim_for_results(s->folder, true, s->arena, &s->ledger, err) ||
        pc_ledger_check(&s->ledger, "score.csv", err) || pc_ledger_check(&s->ledger, "matrix.csv", err) ||
        pc_ledger_check(&s->ledger, "report.html", err))
        return pc_failed(err);
    return PERCEPT_OK;
}

/* Every file is checked before any work. */
static percept_status prepare(scorer *s, percept_error *err) {
    pc_scoring *plan = &s->plan;
    if ((plan->experiment_count == 0 && list_human_presets(s, err)) ||
        name_all(plan->models, plan->model_count, "models", s->arena, &s->card.models, err) ||
        name_all(plan->experiments, plan->experiment_count, "experiments", s->arena, &s->card.experiments, err))
        return pc_failed(err);
    s->count = plan->model_count * plan->experiment_count;
    if (!(s->card.cells = PC_NEW(s->arena, pc_score_cell, s->count)))
        return pc_no_memory(err);
    for (int i = 0; i < s->count; i++)
        if (start_cell(s, i, err))
            return pc_failed(err);
    return s->folder && s->options->team.rank == 0 ? claim_folder(s, err) : PERCEPT_OK;
}

static percept_status announce(const scorer *s, int index, const char *doing, percept_error *err) {
    const pc_score_cell *cell = &s->card.cells[index];
    if (!s->options->announce || s->options->team.rank > 0)
        return PERCEPT_OK;
    const char *line =
        pc_arena_printf(s->arena, "[%d/%d] %s in %s: %s", index + 1, s->count, cell->model, cell->experiment, doing);
    if (!line)
        return pc_no_memory(err);
    s->options->announce(s->options->context, line);
    return PERCEPT_OK;
}

/* A run that is under way has its calibration in its own file. */
static bool recall_noise(const scorer *s, int index, double *noise) {
    const pc_pairing pairing = pairing_of(s, index);
    pc_arena work = {0};
    pc_stored_run stored;
    pc_experiment wanted;
    percept_error why_not;
    const char *folder = pc_arena_printf(&work, "%s/%s", s->folder, s->card.cells[index].folder);
    bool recalled = folder && !pc_folder_read(folder, &work, &stored, &why_not);
    if (recalled) {
        *noise = stored.experiment.people.first_threshold > 0 ? stored.experiment.designs->model.noise.input : NAN;
        recalled = !pc_pairing_load(&pairing, *noise, &work, &wanted, &why_not) &&
                   !pc_run_check(&wanted, folder, &work, &why_not) &&
                   !pc_experiments_match(&stored.experiment, &wanted, &work, &why_not);
    }
    pc_arena_free(&work);
    return recalled;
}

static percept_status calibrate(const scorer *s, int index, double *noise, percept_error *err) {
    const pc_pairing pairing = pairing_of(s, index);
    const pc_score_cell *cell = &s->card.cells[index];
    if (s->folder && s->options->resume && recall_noise(s, index, noise))
        return PERCEPT_OK;
    if (announce(s, index, "calibrating", err) || pc_pairing_calibrate(&pairing, s->options, noise, err))
        return pc_failed_at(err, "%s in %s", cell->model, cell->experiment);
    return PERCEPT_OK;
}

/* The report has each run's warnings beside its results. */
static void keep_warnings_for_later(void *context, const char *lines) {
    (void)context, (void)lines;
}

static percept_status run_in_folder(const scorer *s, pc_score_cell *cell, pc_experiment *e, pc_run_options options,
                                    percept_error *err) {
    pc_sink sink = {.folder = pc_arena_printf(s->arena, "%s/%s", s->folder, cell->folder)};
    pc_arena work = {0};
    pc_outcome outcome = {0};
    pc_samples samples;
    options.sink = &sink;
    percept_status status = pc_team_agree(options.team, sink.folder ? PERCEPT_OK : pc_no_memory(err), err);
    if (!status)
        status = pc_run(e, &options, &work, &outcome, err);
    if (!status && options.team.rank == 0 &&
        (pc_data_make(&e->study, s->arena, &cell->data, err) || pc_data_read(&cell->data, sink.folder, err) ||
         pc_samples_read(&cell->data, sink.folder, &samples, err) || pc_data_complete(&cell->data, err)))
        status = pc_failed(err);
    pc_outcome_free(&outcome);
    pc_arena_free(&work);
    return status;
}

static percept_status judge(const scorer *s, const pc_experiment *e, pc_score_cell *cell, percept_error *err) {
    cell->first = pc_first_thresholds_of(e, &cell->data);
    cell->verdicts = pc_findings_judge(&cell->data, s->arena);
    cell->warnings = pc_text_string(e->warnings);
    cell->tuned = pc_names_find(e->designs->run.tuned_on, cell->experiment) >= 0;
    return s->arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

static percept_status run_cell(const scorer *s, int index, double noise, percept_error *err) {
    const pc_pairing pairing = pairing_of(s, index);
    pc_score_cell *cell = &s->card.cells[index];
    pc_run_options options = *s->options;
    options.warn = keep_warnings_for_later;
    cell->noise = noise;
    pc_experiment *e = PC_NEW(s->arena, pc_experiment, 1);
    percept_status status = e ? pc_pairing_load(&pairing, noise, s->arena, e, err) : pc_no_memory(err);
    if (pc_team_agree(options.team, status ? status : announce(s, index, "running", err), err))
        return pc_failed(err);
    status =
        s->folder ? run_in_folder(s, cell, e, options, err) : pc_run_for_data(e, &options, s->arena, &cell->data, err);
    if (!status && options.team.rank == 0)
        status = judge(s, e, cell, err);
    if (pc_team_agree(options.team, status, err))
        return pc_failed_at(err, "%s in %s", cell->model, cell->experiment);
    return PERCEPT_OK;
}

/* Each rank calibrates one cell, and then all share the observers of each of those. */
static percept_status run_cells(const scorer *s, percept_error *err) {
    const pc_team team = s->options->team;
    const int ranks = team.size ? team.size : 1;
    double *noises = PC_NEW(s->arena, double, s->count + ranks);
    if (pc_team_agree(team, noises ? PERCEPT_OK : pc_no_memory(err), err) || !noises)
        return pc_failed(err);
    for (int first = 0; first < s->count; first += ranks) {
        const int own = first + team.rank;
        if (pc_team_agree(team, own < s->count ? calibrate(s, own, &noises[own], err) : PERCEPT_OK, err))
            return pc_failed(err);
        if (team.add_up)
            team.add_up(noises + first, ranks);
        for (int i = first; i < first + ranks && i < s->count; i++)
            if (run_cell(s, i, noises[i], err))
                return pc_failed(err);
    }
    return PERCEPT_OK;
}

static percept_status write_results(const scorer *s, pc_outcome *outcome, percept_error *err) {
    if (s->folder && pc_ledger_remove(&s->ledger, "figures/", err))
        return pc_failed(err);
    if (pc_scorecard_report(&s->card, s->plan.command, s->options->sink, s->arena, outcome, err))
        return pc_failed(err);
    return s->folder ? pc_ledger_tidy(s->folder, err) : PERCEPT_OK;
}

percept_status pc_score_models(pc_scoring scoring, const pc_run_options *options, pc_arena *arena, pc_outcome *outcome,
                               percept_error *err) {
    scorer s = {.plan = scoring, .options = options, .folder = options->sink->folder, .arena = arena};
    if (pc_team_agree(options->team, prepare(&s, err), err) || run_cells(&s, err))
        return pc_failed(err);
    return pc_team_agree(options->team, options->team.rank ? PERCEPT_OK : write_results(&s, outcome, err), err);
}
