#include "stimuli/spreads.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "core/suggest.h"

percept_status pc_param_require(const pc_param *table, const char *name, bool (*allows)(const pc_param *),
                                const pc_param **param, percept_error *err) {
    pc_suggestion suggestion = {.given = name};
    for (*param = table; (*param)->name; ++*param) {
        if (!allows(*param))
            continue;
        if (pc_names_alike((*param)->name, name))
            return PERCEPT_OK;
        pc_suggest(&suggestion, (*param)->name);
    }
    return pc_refuse_unknown(&suggestion, "numeric parameter", err);
}

percept_status pc_spreads_parse(pc_names entries, const pc_param *table, bool (*allows)(const pc_param *),
                                pc_arena *arena, pc_spreads *spreads, percept_error *err) {
    pc_spread *items = PC_NEW(arena, pc_spread, entries.count);
    *spreads = (pc_spreads){items, entries.count};
    for (int i = 0; i < entries.count; i++) {
        const char *entry = entries.values[i], *equals = strchr(entry, '=');
        const char *name = pc_arena_strndup(arena, entry, strcspn(entry, "= "));
        if (!items || !name)
            return pc_no_memory(err);
        if (pc_param_require(table, name, allows, &items[i].param, err))
            return pc_failed(err);
        items[i].reach = 180;
        const bool has_reach =
            equals ? pc_parse_real(equals + 1 + strspn(equals + 1, " "), &items[i].reach) : !strcasecmp(entry, "phase");
        if (!has_reach || items[i].reach < 0 || items[i].reach > 1e9)
            return pc_refuse(err, "'%.80s' must say how far it varies either way, as in %s=2", entry,
                             items[i].param->name);
        for (int earlier = 0; earlier < i; earlier++)
            if (items[earlier].param == items[i].param)
                return pc_refuse(err, "'%s' is listed twice", items[i].param->name);
    }
    return PERCEPT_OK;
}

double pc_spread_draw(pc_spread spread, double value, pc_rng *rng) {
    const double drawn = value + spread.reach * (2 * pc_rng_uniform(rng) - 1);
    const bool is_circle = spread.param->min == -360;
    return is_circle ? drawn : fmin(spread.param->max, fmax(spread.param->min, drawn));
}
