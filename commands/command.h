/* What a command declares, and the words that it was called with. Help is written from the same declarations. */
#ifndef PERCEPT_COMMANDS_COMMAND_H
#define PERCEPT_COMMANDS_COMMAND_H

#include "commands/host.h"
#include "core/files/ledger.h"
#include "core/param.h"

typedef struct {
    const char *name;  /* without the dashes; a NULL name ends the table */
    const char *value; /* its placeholder in help, or NULL for a switch */
    const char *help;
    bool repeats;
} pc_option;

typedef struct pc_args pc_args;

typedef struct pc_command {
    const char *name;
    const char *summary; /* one line */
    const char *usage;   /* what follows the name */
    const char *description;
    const char *examples; /* whole commands, one a line */
    const pc_option *options;
    const pc_param *params;   /* more flags: a parameter "a_b" is --a-b */
    int min_words, max_words; /* how many plain words it takes; -1 for any number */
    /* If set, the next word picks one of these NULL-terminated commands, which also takes this one's options. */
    const struct pc_command *const *kinds;
    /* The arena is freed, and a failure printed, by the caller. */
    percept_status (*run)(const pc_args *args, pc_arena *arena, percept_error *err);
} pc_command;

typedef struct {
    const char *name, *value; /* the name is the table's own; a switch has the value "true" */
} pc_flag;

struct pc_args {
    const pc_command *command;
    const pc_command *parent; /* for a kind; otherwise NULL */
    pc_names words;
    const pc_flag *flags;
    int flag_count;
    pc_names line; /* every word after "percept", as typed */
    bool wants_help;
    const pc_host *host;
};

percept_status pc_args_parse(const pc_command *command, pc_names line, pc_arena *arena, pc_args *args,
                             percept_error *err);

/* A flag's value, or NULL if it was not given. */
const char *pc_flag_value(const pc_args *args, const char *name);

/* Every value of a flag that repeats. */
percept_status pc_flag_values(const pc_args *args, const char *name, pc_arena *arena, pc_names *values,
                              percept_error *err);

/* Fills in settings from the defaults of the command's `params` and the flags given. */
percept_status pc_flag_settings(const pc_args *args, void *settings, pc_arena *arena, percept_error *err);

/* A flag that is one of the words in "first|second", or a number in a range. `value` is left alone if it is absent. */
percept_status pc_flag_choice(const pc_args *args, const char *name, const char *words, int *value, percept_error *err);
percept_status pc_flag_real(const pc_args *args, const char *name, double min, double max, double *value,
                            percept_error *err);
percept_status pc_flag_int(const pc_args *args, const char *name, int min, int max, int *value, percept_error *err);

/* The command line, quoted for a shell. NULL if memory ran out. */
const char *pc_command_line(const pc_args *args, pc_arena *arena);

/* Creates and locks the folder of --out, which must be empty unless --force was given, and opens its ledger. */
percept_status pc_claim_folder(const pc_args *args, pc_arena *arena, pc_ledger *out, percept_error *err);

/* Where its tables and figures go: that folder, which is claimed likewise, or else the host's memory, or else NULL. */
percept_status pc_choose_sink(const pc_args *args, pc_arena *arena, pc_sink **sink, percept_error *err);

/* The files that a command is about to write. `name` gives each in turn, or NULL to pass one over. */
typedef struct {
    const char *(*name)(const void *context, int index, pc_arena *work);
    const void *context;
    int count;
} pc_outputs;

/* Removes Percept's earlier files of those names, unless another's file has one of them: that is refused first. */
percept_status pc_make_way(const pc_ledger *out, pc_outputs outputs, percept_error *err);

/* Gives the host a result, and frees it. */
percept_status pc_print(const pc_args *args, pc_text *text, percept_error *err);
/* The same for a table, as CSV. A host with memory gets it there instead, as the file `name`. */
percept_status pc_print_table(const pc_args *args, const pc_sheet *sheet, const char *name, percept_error *err);

/* Tells the user something that is no result. */
void pc_note(const pc_args *args, const char *format, ...) PC_PRINTF(2, 3);
/* Notes each line as a warning. */
void pc_warn(const pc_host *host, const char *lines);

/* Gives the warnings and the summary unless the work failed, and frees them. Gives the command's status. */
percept_status pc_show_outcome(const pc_args *args, percept_status status, pc_outcome *outcome, percept_error *err);

void pc_help(const pc_command *command, const pc_command *parent, pc_text *text);

/* Appends a parameter's help, range and default, and gives its value's placeholder, or NULL for a switch. */
const char *pc_param_help(const pc_param *param, pc_text *help);

/* The man page of a NULL-terminated list of commands, in roff. */
void pc_man_page(const pc_command *const *commands, pc_text *text);

/* Spells a parameter's name as a flag's, with dashes. */
enum { PC_FLAG_NAME_SIZE = 64 };
const char *pc_flag_name(const char *name, char spelt[PC_FLAG_NAME_SIZE]);

#endif
