#include "protocols/scoring/free_parameters.h"

#include <string.h>

#include "core/lists.h"
#include "core/suggest.h"
#include "protocols/experiment/model.h"
#include "protocols/experiment/override.h"

static percept_status read_range(const char *text, pc_arena *arena, pc_free_parameter *p, percept_error *err) {
    const char *equals = strchr(text, '='), *dots = equals ? strstr(equals, "..") : NULL;
    const char *low = dots ? pc_arena_strndup(arena, equals + 1, dots - equals - 1) : "";
    if (!low)
        return pc_no_memory(err);
    if (!dots || !pc_parse_real(low, &p->low) || !pc_parse_real(dots + 2, &p->high) || p->low >= p->high)
        return pc_refuse(err, "write it as KEY=LOW..HIGH, with LOW below HIGH");
    p->log = p->low > 0 && p->high >= 10 * p->low;
    return (p->path = pc_arena_strndup(arena, text, equals - text)) ? PERCEPT_OK : pc_no_memory(err);
}

static percept_status try_value(const pc_pairing *pairing, const char *path, double value, percept_error *err) {
    pc_arena work = {0};
    pc_experiment experiment;
    pc_pairing changed = *pairing;
    changed.changes.set = pc_with_setting(changed.changes.set, path, value, &work);
    const percept_status status = pc_pairing_load(&changed, NAN, &work, &experiment, err);
    pc_arena_free(&work);
    return status;
}

static percept_status find_in_model(const pc_pairing *pairing, const char *where, pc_arena *arena, pc_free_parameter *p,
                                    percept_error *err) {
    pc_experiment experiment;
    if (pc_pairing_load(pairing, NAN, arena, &experiment, err) ||
        pc_override_path(experiment.root, p->path, where, arena, &p->path, err))
        return pc_failed(err);
    const pc_node *own = pc_node_at(experiment.root, p->path);
    if (!pc_is_of_model(p->path))
        return pc_refuse(err, "%s: %s belongs to the experiment, and only the model is tuned", where, p->path);
    if (!own && try_value(pairing, p->path, p->low, err))
        return pc_failed_at(err, "%s", where);
    if (!own || own->kind != PC_SCALAR || !pc_parse_real(own->text, &p->start))
        return pc_refuse(err, "%s: %s is not one number", where, p->path);
    return PERCEPT_OK;
}

percept_status pc_free_parameter_read(const char *text, const pc_pairing *pairing, pc_arena *arena,
                                      pc_free_parameter *parameter, percept_error *err) {
    pc_free_parameter *p = parameter;
    *p = (pc_free_parameter){0};
    const char *where = pc_arena_printf(arena, "--free %.200s", text);
    if (!where)
        return pc_no_memory(err);
    if (read_range(text, arena, p, err))
        return pc_failed_at(err, "%s", where);
    if (find_in_model(pairing, where, arena, p, err))
        return pc_failed(err);
    if (try_value(pairing, p->path, p->low, err) || try_value(pairing, p->path, p->high, err))
        return pc_failed_at(err, "%s", where);
    percept_error refusal;
    const double fraction = p->low + fmin(0.5, (p->high - p->low) / 2);
    p->whole = try_value(pairing, p->path, fraction, &refusal) == PERCEPT_BAD_INPUT;
    return PERCEPT_OK;
}

double pc_free_value(const pc_free_parameter *parameter, double place) {
    const double low = parameter->low, high = parameter->high;
    const double value = parameter->log ? low * pow(high / low, place) : low + place * (high - low);
    const double extra_digits = fmax(0, floor(log10(fmax(fabs(low), fabs(high)) / (high - low))));
    const double rounded =
        parameter->whole ? round(value) : pc_round_to_digits(value, (int)fmin(15, PC_TUNED_DIGITS + extra_digits));
    return fmax(low, fmin(high, rounded));
}

double pc_free_place(const pc_free_parameter *parameter, double value) {
    const double low = parameter->low, high = parameter->high;
    const double inside = fmax(low, fmin(high, value));
    return parameter->log ? log(inside / low) / log(high / low) : (inside - low) / (high - low);
}

static percept_status put(pc_node *model, const char *path, const char *text, pc_arena *arena, percept_error *err) {
    pc_node *node;
    if (!text)
        return pc_no_memory(err);
    if (pc_node_make(model, path, model->where, arena, &node, err))
        return pc_failed(err);
    node->text = text;
    return PERCEPT_OK;
}

/* What it was tuned on before still counts. */
static percept_status put_tuned_on(pc_node *model, pc_names added, pc_arena *arena, percept_error *err) {
    const pc_node *earlier = pc_node_child(model, "tuned_on");
    pc_names written = {0};
    if (earlier && earlier->kind == PC_SCALAR && pc_parse_names(earlier->text, arena, &written, err))
        return pc_failed(err);
    pc_node_remove(model, earlier);
    pc_node *list = pc_node_add(model, PC_LIST, "tuned_on", NULL, arena);
    for (const pc_node *item = earlier ? earlier->children : NULL; item; item = item->next)
        if (pc_names_find(added, item->text) < 0)
            pc_node_add(list, PC_SCALAR, NULL, item->text, arena);
    for (int i = 0; i < written.count; i++)
        if (pc_names_find(added, written.values[i]) < 0)
            pc_node_add(list, PC_SCALAR, NULL, written.values[i], arena);
    for (int i = 0; i < added.count; i++)
        pc_node_add(list, PC_SCALAR, NULL, added.values[i], arena);
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

/* `tuning` lists each tuning in turn. */
static percept_status put_record(pc_node *model, const pc_tuned *tuned, pc_arena *arena, percept_error *err) {
    pc_node *list = pc_node_child(model, "tuning");
    if (pc_node_expect(list, PC_LIST, err))
        return pc_failed(err);
    pc_node *record =
        pc_node_add(list ? list : pc_node_add(model, PC_LIST, "tuning", NULL, arena), PC_MAP, NULL, NULL, arena);
    pc_node_add(record, PC_SCALAR, "command", tuned->command, arena);
    pc_node_add(record, PC_SCALAR, "loss", pc_arena_printf(arena, "%.4g", tuned->loss), arena);
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_tuned_model_write(pc_document model, const pc_tuned *tuned, pc_arena *arena, pc_text *text,
                                    percept_error *err) {
    pc_node *tree;
    if (pc_model_read(model, arena, &tree, err))
        return pc_failed(err);
    for (int i = 0; i < tuned->count; i++)
        if (put(tree, tuned->parameters[i].path, pc_arena_printf(arena, "%.15g", tuned->values[i]), arena, err))
            return pc_failed(err);
    if (put_tuned_on(tree, tuned->tuned_on, arena, err) || put_record(tree, tuned, arena, err))
        return pc_failed(err);
    pc_yaml_write(tree, text);
    return text->failed ? pc_no_memory(err) : PERCEPT_OK;
}
