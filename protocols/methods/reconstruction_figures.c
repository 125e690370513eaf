/* The report's figures of reconstructions and their principal components. */
#include <math.h>
#include <string.h>

#include "protocols/methods/inner.h"

enum { MOST_GROUPS = 40, MOST_TILES = 16 };

typedef struct {
    const pc_data *data;
    const pc_samples *samples;
    pc_figure figure;
    pc_arena *arena;
    percept_error *err;
} picture_section;

/* The group's last sample of this name, or NULL. */
static const pc_sample_picture *last_sample(const picture_section *e, int group, const char *name) {
    const pc_sample_picture *last = NULL;
    for (const pc_sample_picture *sample = e->samples->samples; sample < e->samples->samples + e->samples->sample_count;
         sample++)
        last = sample->key.group == group && !strcmp(sample->key.measure, name) ? sample : last;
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

percept_status pc_illustrate_reconstructions(const pc_illustrating *report, percept_error *err) {
    picture_section section = {.data = report->data, .samples = report->samples, .arena = report->arena, .err = err};
    return add_reconstructions(report->page, &section);
}
