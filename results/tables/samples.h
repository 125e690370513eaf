/* The parts of a run folder that are not numbers: sample pictures, and the list of observers that were stopped. */
#ifndef PERCEPT_RESULTS_TABLES_SAMPLES_H
#define PERCEPT_RESULTS_TABLES_SAMPLES_H

#include "results/plots/figure.h"
#include "results/tables/data.h"
#include "results/tables/sheet.h"

typedef struct {
    const pc_study *study;
    const char *folder;
    pc_sheet pictures, stops;
} pc_samples_writer;

pc_samples_writer pc_samples_start(const pc_study *study, const char *folder, pc_arena *arena);
/* Writes the PNG at once. The key's measure is the picture's name. */
percept_status pc_samples_add_picture(pc_samples_writer *writer, pc_key key, pc_shape shape, int tiles,
                                      const unsigned char *greys, percept_error *err);
/* The key has only its group and step, and the reason as its measure. */
void pc_samples_add_stop(pc_samples_writer *writer, pc_key key, const char *phase, int observer);
/* Writes samples/index.csv and stopped.csv, if they have rows. */
percept_status pc_samples_finish(const pc_samples_writer *writer, percept_error *err);

typedef struct {
    pc_key key;
    const char *path;
    int tiles;
} pc_sample_picture;

typedef struct {
    pc_sample_picture *samples;
    int sample_count;
    pc_sheet stops;
} pc_samples;

/* Also marks the observers that stopped in the data. */
percept_status pc_samples_read(pc_data *data, const char *folder, pc_samples *samples, percept_error *err);

/* Reads a sample's tiles, with values from 0 to 1. */
percept_status pc_sample_picture_load(const pc_sample_picture *sample, pc_arena *arena, pc_picture **tiles,
                                      percept_error *err);

/* For sheets that start with the factors: their names, and a group's levels. */
void pc_sheet_factors(pc_sheet *sheet, const pc_study *study);
void pc_sheet_group(pc_sheet *sheet, const pc_study *study, int group);

#endif
