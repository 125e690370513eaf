#include "commands/feature_files.h"

#include <math.h>

#include "core/files/npy.h"
#include "results/plots/montage.h"

/* Puts the panels from `first` on under one colour scale. */
static void share_scale(pc_panel *first, bool has_sign) {
    double peak = 0;
    for (const pc_panel *panel = first; panel; panel = panel->next)
        for (size_t i = 0; i < pc_shape_size(panel->picture.shape); i++)
            peak = fmax(peak, fabsf(panel->picture.values[i]));
    peak = peak > 0 ? peak : 1;
    for (pc_panel *panel = first; panel; panel = panel->next) {
        panel->picture.low = has_sign ? -peak : 0;
        panel->picture.high = peak;
        panel->picture.map = has_sign ? PC_DIVERGING : PC_SEQUENTIAL;
    }
}

static percept_status write_map(const pc_feature_settings *settings, const pc_feature_job *job, pc_picture image,
                                pc_figure *figure, percept_error *err) {
    pc_bank_settings fitted = settings->bank;
    if (settings->shorten && fitted.height > image.shape.rows)
        fitted.height = image.shape.rows;
    pc_bank bank;
    if (pc_bank_make(&fitted, image.shape, figure->arena, &bank, err))
        return pc_failed_at(err, "%s", job->image);
    float *scratch = pc_bank_scratch(&bank, figure->arena),
          *map = PC_NEW(figure->arena, float, pc_shape_size(bank.map));
    if (!scratch || !map)
        return pc_no_memory(err);
    pc_bank_apply(&bank, image.values, scratch, map);
    if (settings->pictures) {
        pc_montage_add(figure, job->name, image);
        pc_panel *panel = pc_figure_panel(figure, "Features", "Kernel (degrees clockwise)", "Position");
        if (!panel)
            return pc_no_memory(err);
        panel->picture = (pc_picture){.shape = bank.map, .values = map};
        panel->scale_label = "Response";
        panel->x.min = -90.0 / bank.map.columns;
        panel->x.max = 180 + panel->x.min;
        share_scale(panel, true);
    }
    return pc_npy_write(job->array, PC_FLOAT32, 2, (size_t[]){bank.map.rows, bank.map.columns}, map, err);
}

/* The maps go to the file one at a time, so that memory does not grow with the bank. */
static percept_status write_maps(const pc_feature_settings *settings, const pc_feature_job *job, pc_picture image,
                                 pc_figure *figure, percept_error *err) {
    const pc_maps_settings *bank = &settings->maps;
    const size_t extents[] = {bank->frequencies.count, bank->orientations, image.shape.rows, image.shape.columns};
    float *map = PC_NEW(figure->arena, float, pc_shape_size(image.shape));
    pc_maps *maps;
    pc_output output;
    if (!map)
        return pc_no_memory(err);
    if (pc_maps_make(bank, image.values, image.shape, figure->arena, &maps, err) ||
        pc_npy_open(&output, job->array, PC_FLOAT32, PC_COUNT(extents), extents, err))
        return pc_failed(err);
    for (int i = 0; i < bank->frequencies.count * bank->orientations; i++) {
        const pc_filter filter = pc_maps_filter(bank, i, settings->output == PC_ENERGY_OUTPUT);
        pc_maps_apply(maps, &filter, map);
        pc_output_write(&output, map, pc_shape_size(image.shape) * sizeof *map);
        if (settings->pictures)
            pc_montage_add(figure, pc_arena_printf(figure->arena, "%.3g c/px, %.4g°", filter.frequency, filter.angle),
                           (pc_picture){.shape = image.shape, .values = map});
    }
    pc_montage_fit(figure, image.shape, bank->orientations);
    share_scale(figure->panels, settings->output == PC_RESPONSE_OUTPUT);
    return pc_output_commit(&output, err);
}

static percept_status write_files(const pc_feature_settings *settings, const pc_feature_job *job, pc_arena *arena,
                                  percept_error *err) {
    pc_shape shape;
    float *values;
    if (pc_image_read(job->image, &job->display, arena, &shape, &values, err))
        return pc_failed(err);
    pc_image_convert(values, shape, 1, values);
    const pc_picture image = {.shape = {shape.rows, shape.columns, 1},
                              .values = values,
                              .low = job->display.black,
                              .high = job->display.white};
    pc_figure figure = {.arena = arena};
    if ((settings->output == PC_MAP_OUTPUT ? write_map : write_maps)(settings, job, image, &figure, err))
        return pc_failed(err);
    return settings->pictures ? pc_figure_write_png(&figure, job->picture, err) : PERCEPT_OK;
}

percept_status pc_write_features(const pc_feature_settings *settings, const pc_feature_job *job, percept_error *err) {
    pc_arena arena = {0};
    const percept_status status = write_files(settings, job, &arena, err);
    pc_arena_free(&arena);
    return status;
}
