#include "protocols/experiment/reference.h"

#include <string.h>

#include "protocols/experiment/claims.h"
#include "protocols/experiment/factors.h"
#include "protocols/experiment/measures.h"
#include "protocols/experiment/schema.h"
#include "protocols/methods/methods.h"

static void add_rows(pc_text *out, const pc_param *table) {
    for (const pc_param *param = table; param && param->name; param++) {
        pc_text_printf(out, "| `%s` | %s | ", param->name, param->fallback);
        pc_param_accepts(param, out);
        pc_text_printf(out, " | %s%s |\n", param->help,
                       param->flags & PC_PER_CONDITION ? " (a condition may set it)" : "");
    }
}

static void add_table(pc_text *out, const pc_param *first, const pc_param *second) {
    if (first || second)
        pc_text_add(out, "\n| key | default | takes | meaning |\n| --- | --- | --- | --- |\n");
    add_rows(out, first);
    add_rows(out, second);
}

static void add_block(pc_text *out, const char *heading, const pc_param *table) {
    pc_text_printf(out, "\n## %s\n", heading);
    add_table(out, table, NULL);
}

static void add_family(pc_text *out, const pc_family *family, const pc_param *shared) {
    add_block(out, family->block, shared);
    pc_text_printf(out, "\nThe default `%s` is `%s`.\n", family->key, family->fallback);
    pc_variant variant;
    for (int i = 0; (variant = family->variant(i)).name; i++) {
        pc_text_printf(out, "\n### %s: %s\n\n%c%s%s\n", family->key, variant.name, variant.help[0] - 'a' + 'A',
                       variant.help + 1, strchr(variant.help, '?') ? "" : ".");
        if (family == &pc_learner_family) {
            const pc_names stages = ((const pc_learner_type *)variant.definition)->stages;
            for (int stage = 0; stage < stages.count; stage++)
                pc_text_printf(out, "%s`%s`", stage ? ", " : "Its stages: ", stages.values[stage]);
            pc_text_add(out, ".\n");
        }
        add_table(out, variant.params == shared ? NULL : variant.params, variant.more_params);
    }
}

/* The methods that tests have too are described with them. */
static void add_procedures(pc_text *out) {
    add_block(out, "A phase's procedure", pc_procedure_params);
    pc_text_printf(out,
                   "\nIts `method` is `%s` by default: %s. Or it is one of these, with the keys that it has in a test:",
                   pc_procedure_family.fallback, pc_procedure_family.variant(0).help);
    for (int i = 0; pc_training_methods[i] != &pc_replay_method; i++)
        pc_text_printf(out, "%s `%s`", i ? "," : "", pc_training_methods[i]->name);
    pc_text_printf(out, ". Or it is `%s`: %s.\n", pc_replay_method.name, pc_replay_method.help);
    add_table(out, pc_replay_method.params, NULL);
}

void pc_reference_write(pc_text *markdown) {
    pc_text_add(markdown, "# Keys of an experiment file\n\nThis page is for looking up a setting, such as what `--set "
                          "gain.rate=0.1` changes.\n`percept show --keys` prints it. A key with dots is "
                          "nested: `gain.rate` is `rate` under `gain`.\nA list of numbers may hold ranges, such as "
                          "`0..9`, `0..1:0.25`, `1..16:x2` or `1..10:log5`.\n");
    add_block(markdown, "At the top", pc_run_params);
    add_family(markdown, &pc_stimulus_family, NULL);
    add_family(markdown, &pc_feature_family, NULL);
    add_family(markdown, &pc_learner_family, NULL);
    add_block(markdown, "internal_noise and practice", pc_model_params);
    add_block(markdown, "conditions", pc_condition_params);
    add_block(markdown, "phases", pc_phase_params);
    add_procedures(markdown);
    add_family(markdown, &pc_test_family, pc_test_params);
    add_block(markdown, "factors", pc_factor_params);
    add_block(markdown, "people", pc_people_params);
    add_block(markdown, "findings", pc_finding_params);
    add_block(markdown, "published", pc_published_params);
    add_block(markdown, "comparisons", pc_comparison_params);
    add_block(markdown, "figures", pc_chart_params);
    pc_text_add(markdown, "\n## Recorded measures\n\n| measure | meaning |\n| --- | --- |\n");
    pc_arena work = {0};
    for (const pc_measure_info *measure = pc_measures_all(&work); measure && measure->name; measure++)
        pc_text_printf(markdown, "| `%s` | %s |\n", measure->name, measure->meaning);
    markdown->failed |= work.failed;
    pc_arena_free(&work);
}
