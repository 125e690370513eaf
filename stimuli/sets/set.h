/* Stimulus sets on disk: one file for every combination of some lists of values, times the repeats, and a manifest.
 * docs/stimuli.md gives the options and the manifest's columns. */
#ifndef PERCEPT_STIMULI_SETS_SET_H
#define PERCEPT_STIMULI_SETS_SET_H

#include "stimuli/display.h"
#include "stimuli/noise.h"
#include "stimuli/spreads.h"

enum { PC_SET_VALUES = 26, PC_SET_MAX_FILES = 10000000 };

#define PC_CONTACT_SHEET "contact-sheet.png"
#define PC_CONDITIONS_FILE "conditions.csv" /* the manifest under names that PsychoPy Builder accepts */

typedef struct {
    pc_reals reals;
    pc_names words; /* in place of the reals, for a PC_NAMES parameter */
    bool given;     /* a default is in pixels even when the set is in degrees */
} pc_set_list;

typedef struct {
    pc_set_list lists[PC_SET_VALUES]; /* list i belongs to row i of the kind's parameters */
    int repeats, seed, threads;       /* 0 threads for all */
    int deep;                         /* 1 for the greater of the kind's two sample depths */

    int npy, encoding;
    double gamma; /* 0 unless given */
    bool dither, fit;
    double pixels_per_degree, screen_width, screen_pixels, distance; /* 0 unless given */

    pc_names randomise;    /* patches */
    int rule;              /* shapes */
    int rate, logarithmic; /* sweeps */
} pc_set_settings;

/* One file of a set. */
typedef struct {
    char file[48];
    int index, repeat;     /* from 0 */
    int at[PC_SET_VALUES]; /* its position in each list */
    /* Its entry in each list, in pixels, then the kind's derived values. An empty list gives NaN, which the kind
     * replaces. */
    double values[PC_SET_VALUES];

    char condition[48];
    double level;
    int label;
    pc_shape shape; /* a sound is one row */
    bool aliased;
    bool cropped; /* the edge of the image cuts off a visible part */
    bool outside; /* or all of a patch or a shape */

    /* Before any fitting, the value `centre` has the given luminance, which rises by `slope` for each unit of value. */
    double centre, luminance, slope;
    double amplitude; /* how far the pattern strays from the centre, in values */
    pc_noise noise;
} pc_set_item;

typedef struct pc_set pc_set;

/* One thread's share of the writing. */
typedef struct {
    pc_arena arena;
    void *state; /* for `save` to keep its buffers in */
    float *out;  /* if set, `save` puts the values here, and writes no file */
    pc_text rows;
    double clipped; /* the sum of its files' shares of clipped values */
} pc_set_worker;

typedef struct {
    const char *name;
    const pc_param *params;  /* the lists come first; the last varies fastest */
    const pc_param *derived; /* the names and units of more values for the manifest; may be NULL */
    /* Checks the settings and fills in defaults that depend on others. */
    percept_status (*prepare)(pc_set *set, percept_error *err);
    /* Completes an item whose file, positions and listed values are set. */
    percept_status (*describe)(const pc_set *set, pc_set_item *item, percept_error *err);
    /* Writes the noiseless pattern, which depends on the item's values alone. */
    percept_status (*draw)(const pc_set *set, const pc_set_item *item, float *out, percept_error *err);
    /* Writes the file, and adds the cells of the set's `columns` to the worker's rows, each after a comma. */
    percept_status (*save)(const pc_set *set, const pc_set_item *item, const float *pattern, const char *path,
                           pc_set_worker *worker, percept_error *err);
} pc_set_kind;

extern const pc_set_kind pc_set_vernier, pc_set_gabor, pc_set_shapes, pc_set_sweeps;
/* Their parameters, by names that static tables can use. */
extern const pc_param pc_set_vernier_params[], pc_set_gabor_params[], pc_set_shapes_params[], pc_set_sweeps_params[];

struct pc_set {
    const pc_set_kind *kind;
    pc_set_settings settings;
    const char *ending, *columns; /* set by `prepare`: of the files, and the manifest's last columns */
    int list_count, count;
    pc_spreads spreads; /* set by `prepare`: the lists whose entries are drawn anew for each file */
    pc_arena *arena;
    pc_shape largest;
    int aliased;           /* files with a frequency at or above the Nyquist limit */
    int cropped;           /* files whose pattern is cut off by their edge */
    int outside;           /* files in which it, or one patch of it, is beyond their edge */
    unsigned mixed;        /* a bit for each list that sets no condition apart, though a reader might think so */
    double contrast_scale; /* below 1 if the set was fitted to the display's range */
    double faintest;       /* the least amplitude of a noiseless pattern, in luminance; 1 if there is none */
    double clipped;        /* once written, the mean share of clipped values */
};

/* Checks every combination, so that a set is refused before any of it is written. */
percept_status pc_set_plan(const pc_set_kind *kind, const pc_set_settings *settings, pc_arena *arena, pc_set *set,
                           percept_error *err);

percept_status pc_set_item_at(const pc_set *set, int index, pc_set_item *item, percept_error *err);

/* Writes the files, conditions.csv if asked, and then manifest.csv, so that a set with a manifest is whole. Memory does
 * not grow with the count, and the bytes do not depend on the threads. */
percept_status pc_set_write(pc_set *set, const char *folder, bool with_conditions, percept_error *err);

/* The same into memory: each file's values, one after another, and the manifest's text. All must have one shape. */
percept_status pc_set_draw(const pc_set *set, float *values, pc_text *manifest, percept_error *err);

/* Appends the item's number and its entries in the lists that have several. */
void pc_set_caption(const pc_set *set, const pc_set_item *item, pc_text *text);

/* For the kinds. */

int pc_set_list_length(const pc_set_list *list);

/* Values with these units are typed and recorded in degrees if the set has pixels per degree. */
#define PC_LENGTH "pixels or degrees"
#define PC_FREQUENCY "cycles per pixel or degree"

#define PC_SET_AT(field) offsetof(pc_set_settings, field)
#define PC_SET_LIST(row, name, ...) [row] = {name, PC_REALS, PC_SET_AT(lists[row].reals), __VA_ARGS__}
#define PC_SET_WORDS(row, name, fallback, ...)                                                                         \
    [row] = {name, PC_NAMES, PC_SET_AT(lists[row].words), fallback, 0, 0, "", __VA_ARGS__}

#endif
