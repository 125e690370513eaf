/* Saved observers: a learner's whole state in one file with a checksum. docs/formats.md gives the layout. */
#ifndef PERCEPT_PROTOCOLS_STORAGE_SAVED_H
#define PERCEPT_PROTOCOLS_STORAGE_SAVED_H

#include "protocols/trials/observer.h"

enum { PC_SAVED_FORMAT = 1 };

/* Writes FOLDER/saved/[GROUP/]observer-K.percept. */
percept_status pc_saved_write(const pc_observer *observer, const char *folder, percept_error *err);

/* Gives a new observer the state and history that the plan's `start_from` holds for it, unless they do not fit. */
percept_status pc_saved_start(pc_observer *observer, percept_error *err);

/* Tries that for the group's observers, so that a bad file is named before any training. Their checksums go into
 * the fingerprint. */
percept_status pc_saved_check(const pc_plan *plan, int observers, uint64_t *fingerprint, percept_error *err);

/* True if the bytes are a whole saved observer, by their magic and checksum. */
bool pc_saved_is_whole(const pc_text *bytes);

/* The path of an observer's file, from its run folder. NULL if memory ran out. */
const char *pc_saved_name(const char *group_label, int observer, pc_arena *arena);

/* A saved observer by itself. */
typedef struct {
    int format;
    const char *description; /* YAML */
    pc_design design;        /* only its features and learner */
    pc_source source;        /* only its shape, classes, labels, black and white */
    pc_stage stage;
    pc_learner_setup setup;
    int networks;
    void *state;
    pc_arrays arrays;
} pc_saved;

percept_status pc_saved_open(const char *path, pc_arena *arena, pc_saved *saved, percept_error *err);

/* The class that one of its networks gives to an image of source.shape, in the stimulus's own values, as if one
 * of its locations were cued in the middle. */
percept_status pc_saved_answer(const pc_saved *saved, const float *image, int network, int location, pc_rng *rng,
                               pc_arena *work, int *answer, percept_error *err);

/* Appends an array's values without their padding. */
void pc_array_pack(const pc_array *array, pc_text *out);

#endif
