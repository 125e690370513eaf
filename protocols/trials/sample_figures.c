/* The report's figures of what the observers saw. */
#include <math.h>
#include <string.h>

#include "protocols/trials/samples.h"

enum { MOST_SAMPLES = 12 };

typedef struct {
    const pc_data *data;
    const pc_samples *samples;
    pc_figure figure;
    pc_arena *arena;
    percept_error *err;
} picture_section;

static bool is_named(const pc_sample_picture *sample, const char *name) {
    return !strcmp(sample->key.measure, name);
}

static percept_status add_sample(picture_section *e, const pc_sample_picture *sample, bool name_group) {
    const pc_study *study = e->data->study;
    const bool vectors = is_named(sample, "vectors"), features = strstr(sample->key.measure, "features");
    const pc_stage_type *stage = study->groups[sample->key.group].stage;
    pc_picture *picture;
    if (pc_sample_picture_load(sample, e->arena, &picture, e->err))
        return pc_failed(e->err);
    pc_text title = {0};
    pc_text_add(&title, pc_key_condition(study, &sample->key));
    for (int f = 0; name_group && f < study->factor_count; f++)
        pc_text_printf(&title, ", %s", pc_group_level(study, sample->key.group, f));
    pc_panel *panel = pc_figure_panel(&e->figure, pc_text_keep(&title, e->arena),
                                      features  ? stage->x_label
                                      : vectors ? "coordinate"
                                                : NULL,
                                      features ? stage->y_label : "trial");
    if (!panel)
        return pc_no_memory(e->err);
    panel->picture = *picture;
    e->figure.panel_height =
        features || vectors ? 170 : fmin(230, 24 + 92.0 * picture->shape.rows / picture->shape.columns);
    if (!features && !vectors)
        return PERCEPT_OK;
    float *signed_values = (float *)picture->values;
    for (size_t i = 0; i < pc_shape_size(picture->shape); i++)
        signed_values[i] = 2 * signed_values[i] - 1;
    panel->picture =
        (pc_picture){.shape = picture->shape, .values = signed_values, .low = -1, .high = 1, .map = PC_DIVERGING};
    panel->scale_label = "share of the largest";
    const double half_cell = stage->x_span / picture->shape.columns / 2;
    if (features && stage->x_span)
        panel->x = (pc_axis){.label = panel->x.label, .min = -half_cell, .max = stage->x_span - half_cell};
    return PERCEPT_OK;
}

typedef struct {
    const char *name, *caption;
    int columns, most;
    double width;
} sample_kind;

static percept_status add_samples(pc_page *page, picture_section *e, const sample_kind *kind) {
    const pc_sample_picture *samples = e->samples->samples;
    bool several_groups = false;
    for (int i = 0; i < e->samples->sample_count; i++)
        several_groups |= is_named(&samples[i], kind->name) && samples[i].key.group != samples[0].key.group;
    e->figure = (pc_figure){.arena = e->arena, .columns = kind->columns, .panel_width = kind->width};
    for (int i = 0, shown = 0; i < e->samples->sample_count && shown < kind->most; i++)
        if (is_named(&samples[i], kind->name) && ++shown && add_sample(e, &samples[i], several_groups))
            return pc_failed(e->err);
    if (e->figure.panels)
        pc_page_figure(page, &e->figure, kind->name, kind->caption);
    return PERCEPT_OK;
}

percept_status pc_illustrate_samples(const pc_illustrating *report, percept_error *err) {
    static const sample_kind kinds[] = {
        {.name = "stimulus",
         .caption = "A stimulus of each condition at its easiest level, without noise.",
         .columns = 6,
         .most = MOST_SAMPLES,
         .width = 100},
        {.name = "noisy-stimulus",
         .caption = "The same with a trial's noise. Black and white are one noise sd further out.",
         .columns = 6,
         .most = 6,
         .width = 100},
        {.name = "features",
         .caption = "The feature stage's response to the noiseless stimuli.",
         .columns = 4,
         .most = 8,
         .width = 160},
        {.name = "noisy-features",
         .caption = "Its response to the noisy ones, which is what the learner is given.",
         .columns = 4,
         .most = 4,
         .width = 160},
        {.name = "vectors",
         .caption = "Sample inputs at the easiest level, a row for each trial, sorted by label.",
         .columns = 3,
         .most = 6,
         .width = 215}};
    picture_section e = {.data = report->data, .samples = report->samples, .arena = report->arena, .err = err};
    if (e.samples->sample_count)
        pc_page_heading(report->page, "What the observers saw");
    for (int i = 0; i < PC_COUNT(kinds); i++)
        if (add_samples(report->page, &e, &kinds[i]))
            return pc_failed(err);
    return PERCEPT_OK;
}
