#include "protocols/experiment/accommodate.h"

#include <math.h>

#include "core/suggest.h"
#include "protocols/methods/method.h"

static int networks_named(const pc_design *d) {
    int most = 1;
    for (int c = 0; c < d->condition_names.count; c++)
        most = (int)fmax(most, d->conditions[c].network + 1);
    for (const pc_phase *phase = d->phases; phase < d->phases + d->phase_names.count; phase++)
        for (int i = 0; i < phase->settings.active.networks.count; i++)
            most = (int)fmax(most, phase->settings.active.networks.values[i]);
    return most;
}

/* Each task gets a network, if the learner can have several. */
static percept_status fit_networks(pc_design *d, pc_text *warnings, pc_arena *arena, percept_error *err) {
    const int needed = networks_named(d);
    if (needed == 1)
        return PERCEPT_OK;
    if (!d->learner->networks_param) {
        d->one_network = true;
        for (int c = 0; c < d->condition_names.count; c++)
            d->conditions[c].network = 0;
        pc_text_line(warnings,
                     "the %s learner has only one network, which answers for all %d that the experiment names",
                     d->learner->name, needed);
        return PERCEPT_OK;
    }
    const pc_param *param = pc_param_find(d->learner->params, d->learner->networks_param);
    char *settings = pc_arena_copy(arena, d->learner_settings, d->learner->settings_size);
    const char *text = pc_arena_printf(arena, "%d", needed);
    if (!settings || !text)
        return pc_no_memory(err);
    int *networks = (int *)(settings + param->offset);
    if (*networks < needed) {
        *networks = needed;
        d->learner_settings = settings;
        pc_node_at(pc_node_child(d->tree, "learner"), param->name)->text = text; /* for saved observers */
    }
    return PERCEPT_OK;
}

static void warn_of_absent_stages(const pc_design *d, pc_names stages, const char *where, pc_text *warnings) {
    percept_error unknown;
    for (int i = 0, stage; i < stages.count; i++)
        if (pc_names_require(d->learner->stages, stages.values[i], "stage", &stage, &unknown))
            pc_text_line(warnings, "%s: the %s learner has no stage '%.80s' to freeze", where, d->learner->name,
                         stages.values[i]);
}

percept_status pc_accommodate_model(pc_design *design, pc_text *warnings, pc_arena *arena, percept_error *err) {
    pc_design *d = design;
    for (const pc_phase *phase = d->phases; phase < d->phases + d->phase_names.count; phase++) {
        warn_of_absent_stages(d, phase->settings.frozen, pc_node_where(phase->node, "frozen"), warnings);
        warn_of_absent_stages(d, phase->settings.resting, pc_node_where(phase->node, "rest.stages"), warnings);
    }
    for (pc_test_design *test = d->tests; test < d->tests + d->test_count; test++)
        if (test->settings.enabled && test->method->suits && !test->method->suits(d->learner)) {
            test->settings.enabled = false;
            pc_text_line(warnings, "%s: the %s learner cannot be tested by '%s', so the test '%s' is left out",
                         test->node->where, d->learner->name, test->method->name, test->name);
        }
    return fit_networks(d, warnings, arena, err);
}
