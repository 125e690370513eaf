#include "results/scores/tuning_report.h"

static const char *parameter_name(const pc_tuning_record *record, int parameter) {
    return record->parameters.cells[(parameter + 1) * record->parameters.columns];
}

static pc_sheet trace_sheet(const pc_tuning_record *record, pc_arena *arena) {
    const int parameters = pc_sheet_rows(&record->parameters);
    pc_sheet sheet = {.arena = arena};
    pc_sheet_text(&sheet, "evaluation");
    for (int i = 0; i < parameters; i++)
        pc_sheet_text(&sheet, parameter_name(record, i));
    pc_sheet_header(&sheet, "loss");
    for (int row = 0; row < record->count; row++) {
        pc_sheet_number(&sheet, row + 1, PC_WHOLE_DIGITS);
        pc_sheet_numbers(&sheet, record->values + (size_t)row * parameters, parameters, PC_WHOLE_DIGITS);
        pc_sheet_number(&sheet, record->losses[row], PC_FULL_DIGITS);
    }
    return sheet;
}

static void add_panel(const pc_tuning_record *record, int parameter, pc_figure *figure) {
    const int parameters = pc_sheet_rows(&record->parameters);
    pc_panel *panel = pc_figure_panel(figure, NULL, parameter_name(record, parameter), "loss");
    pc_series *tried = pc_figure_series(figure, panel, PC_POINTS, "tried", PC_GREY, record->count);
    pc_series *best = pc_figure_series(figure, panel, PC_POINTS, "best", 0, 1);
    if (!panel || !tried || !best)
        return;
    double least = INFINITY, most = -INFINITY;
    for (int i = 0; i < record->count; i++) {
        tried->x[i] = record->values[i * parameters + parameter];
        tried->y[i] = record->losses[i];
        least = fmin(least, tried->x[i]);
        most = fmax(most, tried->x[i]);
    }
    best->x[0] = tried->x[record->best];
    best->y[0] = tried->y[record->best];
    panel->x.log = least > 0 && most >= 10 * least;
}

static void summarise(const pc_tuning_record *record, const char *result, const pc_sink *sink, pc_text *summary) {
    pc_sheet_aligned(&record->targets, summary);
    pc_text_printf(summary, "\n%s\n\n", result);
    pc_sheet_aligned(&record->parameters, summary);
    if (sink->folder)
        pc_text_printf(summary, "\nModel: %s/model.yaml\nReport: %s/report.html\n", sink->folder, sink->folder);
}

percept_status pc_tuning_report(const pc_tuning_record *record, const pc_text *model, pc_sink *sink, pc_arena *arena,
                                pc_outcome *outcome, percept_error *err) {
    const pc_sheet trace = trace_sheet(record, arena);
    const char *result = pc_arena_printf(arena,
                                         "The loss went from %.4g to %.4g in %d evaluations. Judge the model on other "
                                         "experiments, or at least another seed.",
                                         record->losses[0], record->losses[record->best], record->count);
    pc_figure figure = {.arena = arena, .shared_y = true};
    for (int i = 0; i < pc_sheet_rows(&record->parameters); i++)
        add_panel(record, i, &figure);
    if (arena->failed)
        return pc_no_memory(err);
    if (pc_sink_put_file(sink, "model.yaml", model, err) ||
        pc_sheet_save(&record->parameters, sink, "parameters.csv", err) ||
        pc_sheet_save(&record->targets, sink, "targets.csv", err) || pc_sheet_save(&trace, sink, "trace.csv", err))
        return pc_failed(err);
    summarise(record, result, sink, &outcome->summary);
    pc_page page = pc_page_start(sink, "A tuned model");
    pc_page_paragraph(&page, "%s", result);
    if (record->notice)
        pc_page_paragraph(&page, "%s", record->notice);
    if (outcome->warnings.length)
        pc_page_code(&page, outcome->warnings.data);
    pc_page_table(&page, &record->parameters);
    pc_page_figure(&page, &figure, "loss",
                   "The loss of every evaluation, against each parameter. A parameter is well determined only if the "
                   "lowest points rise on both sides of the best.");
    pc_page_heading(&page, "The targets, at the best values");
    pc_page_table(&page, &record->targets);
    pc_page_heading(&page, "model.yaml");
    pc_page_code(&page, pc_text_string(model));
    return pc_page_finish(&page, err);
}
