#include "results/reports/pictures.h"

#include <math.h>
#include <string.h>

#include "results/formulas/select.h"

enum { MOST_SAMPLES = 12, MOST_GROUPS = 40, MOST_TILES = 16 };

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
    pc_picture *picture;
    if (pc_sample_picture_load(sample, e->arena, &picture, e->err))
        return pc_failed(e->err);
    pc_text title = {0};
    pc_text_add(&title, pc_key_condition(study, &sample->key));
    for (int f = 0; name_group && f < study->factor_count; f++)
        pc_text_printf(&title, ", %s", pc_group_level(study, sample->key.group, f));
    pc_panel *panel = pc_figure_panel(&e->figure, pc_text_keep(&title, e->arena),
                                      features  ? "orientation (degrees)"
                                      : vectors ? "coordinate"
                                                : NULL,
                                      features ? "position" : "trial");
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
    if (features)
        panel->x = (pc_axis){
            .label = panel->x.label, .min = -90.0 / picture->shape.columns, .max = 180 - 90.0 / picture->shape.columns};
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

percept_status pc_pictures_of_stimuli(pc_page *page, const pc_data *data, const pc_samples *samples,
                                      percept_error *err) {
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
         .caption = "The Gabor bank's response to the noiseless stimuli.",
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
    pc_arena arena = {0};
    picture_section e = {.data = data, .samples = samples, .arena = &arena, .err = err};
    if (samples->sample_count)
        pc_page_heading(page, "What the observers saw");
    percept_status status = PERCEPT_OK;
    for (int i = 0; !status && i < PC_COUNT(kinds); i++)
        status = add_samples(page, &e, &kinds[i]);
    pc_arena_free(&arena);
    return status;
}

/* The group's last sample of this name, or NULL. */
static const pc_sample_picture *last_sample(const picture_section *e, int group, const char *name) {
    const pc_sample_picture *last = NULL;
    for (const pc_sample_picture *sample = e->samples->samples; sample < e->samples->samples + e->samples->sample_count;
         sample++)
        last = sample->key.group == group && is_named(sample, name) ? sample : last;
    return last;
}

/* One value of the first observer's profile, at the last step of the sample's phase. */
static double profile_value(const picture_section *e, pc_key key, const char *measure, int item) {
    key.measure = measure;
    key.at = item;
    const pc_cell *cell = pc_data_find(e->data, key);
    return cell ? pc_cell_value(cell, 0) : NAN;
}

static percept_status add_components(picture_section *e, const pc_sample_picture *sample) {
    enum { MOST_CLUSTERS = 32 };
    pc_key key = sample->key;
    key.table = PC_PROFILES;
    for (const pc_cell *cell = e->data->first[key.group]; cell; cell = cell->next)
        key.step = cell->key.phase == key.phase && cell->key.step > key.step ? cell->key.step : key.step;
    pc_picture *tiles;
    if (pc_sample_picture_load(sample, e->arena, &tiles, e->err))
        return pc_failed(e->err);
    pc_panel *panel = pc_figure_panel(&e->figure, pc_group_label(e->data->study, key.group, e->arena),
                                      "first component", "second component");
    for (int cluster = 0; cluster < MOST_CLUSTERS; cluster++) {
        pc_series *series = NULL;
        for (int item = 0; item < sample->tiles; item++) {
            if (profile_value(e, key, "cluster", item) != cluster)
                continue;
            const char *label = pc_arena_printf(e->arena, "cluster %d", cluster + 1);
            if (!series && !(series = pc_figure_series(&e->figure, panel, PC_POINTS, label, cluster, sample->tiles)))
                return pc_no_memory(e->err);
            series->icons = tiles;
            series->x[item] = profile_value(e, key, "component_1", item);
            series->y[item] = profile_value(e, key, "component_2", item);
        }
    }
    return PERCEPT_OK;
}

/* A row of tiles, taken at a stride that brings in every feature of a factorial set. */
static percept_status add_strip(picture_section *e, const pc_sample_picture *sample, const char *title) {
    pc_picture *tiles;
    if (pc_sample_picture_load(sample, e->arena, &tiles, e->err))
        return pc_failed(e->err);
    const int count = sample->tiles < MOST_TILES ? sample->tiles : MOST_TILES, stride = sample->tiles / count;
    const pc_shape shape = {tiles->shape.rows, tiles->shape.columns * count, tiles->shape.channels};
    const size_t run = (size_t)tiles->shape.columns * shape.channels;
    float *values = PC_NEW(e->arena, float, pc_shape_size(shape));
    pc_panel *panel = pc_figure_panel(&e->figure, title, NULL, NULL);
    if (!values || !panel)
        return pc_no_memory(e->err);
    for (int i = 0; i < count; i++)
        for (size_t row = 0; row < (size_t)shape.rows; row++)
            memcpy(values + (row * count + i) * run, tiles[i * stride + (i + i / stride) % stride].values + row * run,
                   run * sizeof *values);
    panel->picture = (pc_picture){.shape = shape, .values = values, .low = 0, .high = 1};
    e->figure.panel_height = 22 + 312.0 * shape.rows / shape.columns;
    return PERCEPT_OK;
}

static percept_status add_reconstructions(pc_page *page, picture_section *e) {
    const pc_study *study = e->data->study;
    const int groups = study->group_count < MOST_GROUPS ? study->group_count : MOST_GROUPS;
    const int last_levels = study->factor_count ? study->factors[study->factor_count - 1].levels.count : 0;
    e->figure = (pc_figure){.arena = e->arena,
                            .columns = last_levels > 2 && last_levels < 7 ? last_levels : 0,
                            .panel_width = 200,
                            .panel_height = 185};
    const pc_sample_picture *inputs = NULL;
    for (int group = 0; group < groups; group++) {
        const pc_sample_picture *sample = last_sample(e, group, "inputs");
        inputs = inputs ? inputs : sample;
        if (sample && add_components(e, sample))
            return pc_failed(e->err);
    }
    if (!inputs)
        return PERCEPT_OK;
    pc_page_heading(page, "What the observers made of it");
    pc_page_figure(
        page, &e->figure, "principal-components",
        "The first observer of each group: its reconstructions on their first two principal components. Each "
        "icon is the input, framed in the colour of its k-means cluster.");
    e->figure = (pc_figure){.arena = e->arena, .columns = 2, .panel_width = 320};
    if (add_strip(e, inputs, "inputs"))
        return pc_failed(e->err);
    for (int group = 0; group < groups; group++) {
        const pc_sample_picture *sample = last_sample(e, group, "reconstructions");
        if (sample &&
            add_strip(e, sample, study->factor_count ? pc_group_label(study, group, e->arena) : "reconstructions"))
            return pc_failed(e->err);
    }
    pc_page_figure(page, &e->figure, "reconstructions",
                   "Some inputs, and the same observers' reconstructions of them.");
    return PERCEPT_OK;
}

percept_status pc_pictures_of_reconstructions(pc_page *page, const pc_data *data, const pc_samples *samples,
                                              percept_error *err) {
    pc_arena arena = {0};
    const percept_status status =
        add_reconstructions(page, &(picture_section){.data = data, .samples = samples, .arena = &arena, .err = err});
    pc_arena_free(&arena);
    return status;
}
