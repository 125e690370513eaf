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

pc_samples_writer pc_samples_start(const pc_study *study, const char *folder, pc_arena *arena) {
    return (pc_samples_writer){.study = study,
                               .folder = folder,
                               .pictures = start_sheet(study, index_layout, arena),
                               .stops = start_sheet(study, stop_layout, arena)};
}

percept_status pc_samples_add_picture(pc_samples_writer *writer, pc_key key, pc_shape shape, int tiles,
                                      const unsigned char *greys, percept_error *err) {
    pc_sheet *index = &writer->pictures;
    pc_arena work = {0};
    const char *stem = pc_file_stem(&work, key.measure), *folder = pc_arena_printf(&work, "%s/samples", writer->folder);
    const char *file = pc_arena_printf(&work, "%03d-%s.png", pc_sheet_rows(index) + 1, stem ? stem : "");
    const char *path = pc_arena_printf(&work, "%s/samples/%s", writer->folder, file ? file : "");
    float *values = PC_NEW(&work, float, pc_shape_size(shape));
    for (size_t i = 0; values && i < pc_shape_size(shape); i++)
        values[i] = greys[i];
    pc_sheet_group(index, writer->study, key.group);
    pc_sheet_text(index, key.test < 0 ? "" : pc_key_phase(writer->study, &key));
    pc_sheet_text(index, pc_key_label(writer->study, &key, &work));
    pc_sheet_text(index, key.measure);
    pc_sheet_number(index, tiles, 9);
    pc_sheet_text(index, file);
    const percept_status status = work.failed                   ? pc_no_memory(err)
                                  : pc_folder_make(folder, err) ? pc_failed(err)
                                                                : pc_png_write(path, shape, values, 0, 255, 8, err);
    pc_arena_free(&work);
    return status;
}

void pc_samples_add_stop(pc_samples_writer *writer, pc_key key, const char *phase, int observer) {
    pc_sheet_group(&writer->stops, writer->study, key.group);
    pc_sheet_number(&writer->stops, observer + 1, 9);
    pc_sheet_text(&writer->stops, phase);
    pc_sheet_number(&writer->stops, key.step, 9);
    pc_sheet_text(&writer->stops, key.measure);
}

percept_status pc_samples_finish(const pc_samples_writer *writer, percept_error *err) {
    if (writer->stops.arena->failed)
        return pc_no_memory(err);
    if (pc_sheet_rows(&writer->pictures) && pc_sheet_save(&writer->pictures, writer->folder, index_layout.file, err))
        return pc_failed(err);
    return pc_sheet_rows(&writer->stops) ? pc_sheet_save(&writer->stops, writer->folder, stop_layout.file, err)
                                         : PERCEPT_OK;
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
    *samples = (pc_samples){.stops = start_sheet(study, stop_layout, arena)};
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
    pc_shape shape;
    float *values;
    if (pc_png_read(sample->path, 1, arena, &shape, &values, err))
        return pc_failed(err);
    if (shape.rows % sample->tiles)
        return pc_refuse(err, "%s: is not a column of %d equal pictures", sample->path, sample->tiles);
    if (!(*tiles = PC_NEW(arena, pc_picture, sample->tiles)))
        return pc_no_memory(err);
    shape.rows /= sample->tiles;
    for (int i = 0; i < sample->tiles; i++)
        (*tiles)[i] = (pc_picture){.shape = shape, .values = values + i * pc_shape_size(shape), .low = 0, .high = 1};
    return PERCEPT_OK;
}
