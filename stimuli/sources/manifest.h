/* Reading the manifest.csv of a folder of images. docs/image-sets.md gives its columns. */
#ifndef PERCEPT_STIMULI_SOURCES_MANIFEST_H
#define PERCEPT_STIMULI_SOURCES_MANIFEST_H

#include "stimuli/display.h"

typedef struct {
    pc_display display; /* for a manifest without the columns that `percept stimuli` writes */
    const char *folder;
    /* Columns by name or number. "" is the usual one, which need not be there unless it is the label. */
    const char *condition_column, *level_column, *label_column, *split_column;
    pc_names labels; /* in the order of the answers; if empty, those found, sorted */
} pc_manifest_settings;

enum { PC_FOR_TRAINING = 1, PC_FOR_TESTS = 2 };

typedef struct {
    const char *file;      /* as listed */
    const char *path;      /* with the folder */
    const char *condition; /* NULL without that column */
    double level;
    int label;
    int use; /* PC_FOR_ bits; 0 without a split column */
    int line;
    pc_display display;
} pc_manifest_row;

typedef struct {
    const char *path;
    pc_manifest_row *rows; /* at least one, and at most PC_MAX_ITEMS */
    int count;
    pc_names labels;
    const char *warnings; /* lines, or "" */
} pc_manifest;

/* The images themselves are not opened. */
percept_status pc_manifest_read(const pc_manifest_settings *settings, pc_arena *arena, pc_manifest *manifest,
                                percept_error *err);

/* Gives each image the display that the manifest beside it records, as those of `percept stimuli` do, or `fallback`. */
percept_status pc_displays_recall(pc_names paths, pc_display fallback, pc_arena *arena, pc_display **displays,
                                  percept_error *err);

#endif
