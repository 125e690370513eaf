/* Parameters, each declared once. A table of them describes a settings struct and ends with a row whose name is NULL.
 * Experiment files, command-line flags, error messages and the reference page are all driven by these tables. */
#ifndef PERCEPT_CORE_PARAM_H
#define PERCEPT_CORE_PARAM_H

#include "core/number.h"
#include "core/text.h"

/* Each kind, with the type of its field. */
typedef enum {
    PC_INT,    /* int */
    PC_REAL,   /* double */
    PC_BOOL,   /* bool */
    PC_CHOICE, /* int: the position in `unit` */
    PC_TEXT,   /* const char * */
    PC_REALS,  /* pc_reals */
    PC_NAMES   /* pc_names */
} pc_param_kind;

enum {
    PC_PER_CONDITION = 1, /* a stimulus parameter that a condition may override */
    PC_PATH = 2,          /* text that names a file or folder, relative to the experiment file */
    /* One that release 0.1 lacks. While it has its default it is not written out, and yields to older parameters that
     * an abbreviated key could mean, so older files and commands keep their meaning. */
    PC_LATER = 4,
    PC_OR_BOOL = 8 /* a choice whose first word may also be given as true, and whose second as false */
};

typedef struct {
    const char *name; /* dots nest it in an experiment file, as in "gain.rate" */
    pc_param_kind kind;
    size_t offset;
    const char *fallback; /* the default, as a user would type it */
    double min, max;      /* inclusive, for numbers */
    const char *unit;     /* "" for none; for a choice, its words as "first|second" */
    const char *help;
    unsigned flags;
} pc_param;

const pc_param *pc_param_find(const pc_param *table, const char *name);

/* Parses, checks and stores one value. The message names the parameter; the caller adds the place. */
percept_status pc_param_set(const pc_param *param, const char *text, void *settings, pc_arena *arena,
                            percept_error *err);

percept_status pc_param_defaults(const pc_param *table, void *settings, pc_arena *arena, percept_error *err);

/* Appends the value that the settings hold, spelt the same however it was written. */
void pc_param_value(const pc_param *param, const void *settings, pc_text *text);

/* A failed allocation marks the arena. */
bool pc_param_is_default(const pc_param *param, const void *settings, pc_arena *arena);

/* Reads true, yes, on or 1, or their opposites. */
bool pc_parse_bool(const char *text, bool *value);

/* Appends what the parameter accepts, such as "0 to 100 pixels" or "first, second". */
void pc_param_accepts(const pc_param *param, pc_text *text);

#endif
