#include "results/tables/samples.h"

#include <string.h>

#include "core/files/file.h"
#include "core/files/png.h"

static const pc_table_layout index_layout = {.file = "samples/index.csv",
                                             .columns = "phase,condition,picture,tiles,file"};
static const pc_table_layout stop_layout = {.file = "stopped.csv", .columns = "observer,phase,step,reason"};

void pc_sheet_factors(pc_sheet *sheet, const pc_study *study) {
    for (int f = 0; f < study->factor_count; f++)
        pc_sheet_text(sheet, study->factors[f].name);
}

void pc_sheet_group(pc_sheet *sheet, const pc_study *study, int group) {
    for (int f = 0; f < study->factor_count; f++)
        pc_sheet_text(sheet, pc_group_level(study, group, f));
}

static pc_sheet start_sheet(const pc_study *study, pc_table_layout layout, pc_arena *arena) {
    pc_sheet sheet = {.arena = arena};
    pc_sheet_factors(&sheet, study);
    pc_sheet_header(&sheet, layout.columns);
    return sheet;
}

pc_samples pc_samples_start(const pc_study *study, pc_arena *arena) {
    return (pc_samples){.stops = start_sheet(study, stop_layout, arena)};
}

void pc_samples_add_picture(pc_samples *samples, pc_sample_picture picture) {
    pc_arena *arena = samples->stops.arena;
    picture.key.measure = pc_arena_strdup(arena, picture.key.measure);
    picture.greys = pc_arena_copy(arena, picture.greys, pc_shape_size(picture.shape));
    pc_sample_picture *grown = pc_arena_grow(arena, samples->samples, samples->sample_count, sizeof picture);
    if (arena->failed)
        return;
    samples->samples = grown;
    grown[samples->sample_count++] = picture;
}

void pc_samples_add_stop(pc_samples *samples, const pc_study *study, pc_key key, const char *phase, int observer) {
    pc_sheet_group(&samples->stops, study, key.group);
    pc_sheet_number(&samples->stops, observer + 1, 9);
    pc_sheet_text(&samples->stops, phase);
    pc_sheet_number(&samples->stops, key.step, 9);
    pc_sheet_text(&samples->stops, key.measure);
}

static percept_status write_picture(const pc_study *study, const pc_sample_picture *picture, pc_sheet *index,
                                    pc_sink *sink, percept_error *err) {
    pc_arena work = {0};
    const pc_key *key = &picture->key;
    const char *stem = pc_file_stem(&work, key->measure);
    const char *file = pc_arena_printf(&work, "%03d-%s.png", pc_sheet_rows(index) + 1, stem ? stem : "");
    uint16_t *values = PC_NEW(&work, uint16_t, pc_shape_size(picture->shape));
    pc_text *bytes = pc_text_in(&work);
    pc_sheet_group(index, study, key->group);
    pc_sheet_text(index, key->test < 0 ? "" : pc_key_phase(study, key));
    pc_sheet_text(index, pc_key_label(study, key, &work));
    pc_sheet_text(index, key->measure);
    pc_sheet_number(index, picture->tiles, 9);
    pc_sheet_text(index, file);
    percept_status status = work.failed ? pc_no_memory(err) : PERCEPT_OK;
    if (values && bytes && !status) {
        for (size_t i = 0; i < pc_shape_size(picture->shape); i++)
            values[i] = picture->greys[i];
        pc_png_encode(picture->shape, values, bytes);
        status = pc_sink_put_file(sink, pc_arena_printf(&work, "samples/%s", file), bytes, err);
    }
    pc_arena_free(&work);
    return status;
}

percept_status pc_samples_write(const pc_samples *samples, const pc_study *study, pc_sink *sink, percept_error *err) {
    pc_sheet index = start_sheet(study, index_layout, samples->stops.arena);
    for (int i = 0; i < samples->sample_count; i++)
        if (write_picture(study, &samples->samples[i], &index, sink, err))
            return pc_failed(err);
    if (index.arena->failed)
        return pc_no_memory(err);
    if (samples->sample_count && pc_sheet_save(&index, sink, index_layout.file, err))
        return pc_failed(err);
    return pc_sheet_rows(&samples->stops) ? pc_sheet_save(&samples->stops, sink, stop_layout.file, err) : PERCEPT_OK;
}

/* A table that is absent has no rows. */
static percept_status open_optional(const pc_study *study, const char *folder, pc_table_layout layout, pc_arena *arena,
                                    pc_table *table, percept_error *err) {
    const char *path = pc_arena_printf(arena, "%s/%s", folder, layout.file);
    *table = (pc_table){0};
    return path && !pc_file_exists(path) ? PERCEPT_OK : pc_run_table_open(study, folder, layout, arena, table, err);
}

static percept_status read_sample(const pc_study *study, const char *folder, const pc_table *table, pc_arena *arena,
                                  pc_sample_picture *sample, percept_error *err) {
    const char *const *cells = table->cells + study->factor_count;
    if (strchr(cells[4], '/'))
        return pc_refuse(err, "%s:%d: a sample must be a file in the same folder", table->name, table->line);
    *sample = (pc_sample_picture){.key.measure = pc_arena_strdup(arena, cells[2]),
                                  .path = pc_arena_printf(arena, "%s/samples/%s", folder, cells[4])};
    if (arena->failed)
        return pc_no_memory(err);
    if (pc_row_group(study, table, &sample->key.group, err))
        return pc_failed(err);
    const char *phase = *cells[0] ? pc_cell_unguarded(cells[0]) : study->phases.values[0];
    if (pc_key_place(study, phase, pc_cell_unguarded(cells[1]), "", &sample->key, err))
        return pc_failed_at(err, "%s:%d", table->name, table->line);
    return pc_row_whole(table, study->factor_count + 3, 1, PC_MAX_SIDE, &sample->tiles, err);
}

percept_status pc_samples_read(pc_data *data, const char *folder, pc_samples *samples, percept_error *err) {
    const pc_study *study = data->study;
    pc_arena *arena = data->arena;
    *samples = pc_samples_start(study, arena);
    pc_table table;
    if (open_optional(study, folder, index_layout, arena, &table, err))
        return pc_failed(err);
    while (table.cells) {
        if (!(samples->samples =
                  pc_arena_grow(arena, samples->samples, samples->sample_count, sizeof(pc_sample_picture))))
            return pc_no_memory(err);
        if (read_sample(study, folder, &table, arena, &samples->samples[samples->sample_count++], err) ||
            pc_table_next(&table, err))
            return pc_failed(err);
    }
    if (open_optional(study, folder, stop_layout, arena, &table, err))
        return pc_failed(err);
    for (int group = 0, observer; table.cells;) {
        if (pc_row_group(study, &table, &group, err) ||
            pc_row_whole(&table, study->factor_count, 1, study->observers, &observer, err))
            return pc_failed(err);
        data->stopped[group * study->observers + observer - 1] = true;
        for (int i = 0; i < table.header.count; i++)
            pc_sheet_text(&samples->stops, pc_cell_unguarded(table.cells[i]));
        if (pc_table_next(&table, err))
            return pc_failed(err);
    }
    return arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_sample_picture_load(const pc_sample_picture *sample, pc_arena *arena, pc_picture **tiles,
                                      percept_error *err) {
    pc_shape shape = sample->shape;
    float *values = PC_NEW(arena, float, pc_shape_size(shape));
    if (!values)
        return pc_no_memory(err);
    for (size_t i = 0; i < pc_shape_size(shape); i++)
        values[i] = sample->greys[i] / 255.0f;
    if (sample->path && pc_png_read(sample->path, 1, arena, &shape, &values, err))
        return pc_failed(err);
    if (shape.rows % sample->tiles)
        return pc_refuse(err, "%s: is not a column of %d equal pictures", sample->path ? sample->path : "a sample",
                         sample->tiles);
    if (!(*tiles = PC_NEW(arena, pc_picture, sample->tiles)))
        return pc_no_memory(err);
    shape.rows /= sample->tiles;
    for (int i = 0; i < sample->tiles; i++)
        (*tiles)[i] = (pc_picture){.shape = shape, .values = values + i * pc_shape_size(shape), .low = 0, .high = 1};
    return PERCEPT_OK;
}
