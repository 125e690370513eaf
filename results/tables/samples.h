/* The parts of a run folder that are not numbers: sample pictures, and the list of observers that were stopped. */
#ifndef PERCEPT_RESULTS_TABLES_SAMPLES_H
#define PERCEPT_RESULTS_TABLES_SAMPLES_H

#include "results/plots/figure.h"
#include "results/tables/data.h"
#include "results/tables/sheet.h"

/* A column of equal pictures, in a file or in memory. */
typedef struct {
    pc_key key; /* its measure is the picture's name */
    int tiles;
    const char *path;
    pc_shape shape;
    const unsigned char *greys;
} pc_sample_picture;

typedef struct {
    pc_sample_picture *samples;
    int sample_count;
    pc_sheet stops; /* its arena holds all */
} pc_samples;

/* In these three a failed allocation marks the arena. What they are given is copied. */
pc_samples pc_samples_start(const pc_study *study, pc_arena *arena);
void pc_samples_add_picture(pc_samples *samples, pc_sample_picture picture);
/* The key has only its group and step, and the reason as its measure. */
void pc_samples_add_stop(pc_samples *samples, const pc_study *study, pc_key key, const char *phase, int observer);

/* Writes the pictures with samples/index.csv, and stopped.csv, if there are any. */
percept_status pc_samples_write(const pc_samples *samples, const pc_study *study, pc_sink *sink, percept_error *err);

/* Also marks the observers that stopped in the data. */
percept_status pc_samples_read(pc_data *data, const char *folder, pc_samples *samples, percept_error *err);

/* Reads a sample's tiles, with values from 0 to 1. */
percept_status pc_sample_picture_load(const pc_sample_picture *sample, pc_arena *arena, pc_picture **tiles,
                                      percept_error *err);

/* For sheets that start with the factors: their names, and a group's levels. */
void pc_sheet_factors(pc_sheet *sheet, const pc_study *study);
void pc_sheet_group(pc_sheet *sheet, const pc_study *study, int group);

#endif
