/* What a command declares, and the words that it was called with. Help is written from the same declarations. */
#ifndef PERCEPT_CLI_COMMAND_H
#define PERCEPT_CLI_COMMAND_H

#include "core/files/ledger.h"
#include "core/param.h"

typedef struct {
    const char *name;  /* without the dashes; a NULL name ends the table */
    const char *value; /* its placeholder in help, or NULL for a switch */
    const char *help;
    bool repeats;
} cli_option;

typedef struct cli_args cli_args;

typedef struct cli_command {
    const char *name;
    const char *summary; /* one line */
    const char *usage;   /* what follows the name */
    const char *description;
    const char *examples; /* whole commands, one a line */
    const cli_option *options;
    const pc_param *params;   /* more flags: a parameter "a_b" is --a-b */
    int min_words, max_words; /* how many plain words it takes; -1 for any number */
    /* If set, the next word picks one of these NULL-terminated commands, which also takes this one's options. */
    const struct cli_command *const *kinds;
    /* The arena is freed, and a failure printed, by the caller. */
    percept_status (*run)(const cli_args *args, pc_arena *arena, percept_error *err);
} cli_command;

typedef struct {
    const char *name, *value; /* the name is the table's own; a switch has the value "true" */
} cli_flag;

struct cli_args {
    const cli_command *command;
    const cli_command *parent; /* for a kind; otherwise NULL */
    pc_names words;
    const cli_flag *flags;
    int flag_count;
    pc_names line; /* every word after "percept", as typed */
    bool wants_help;
};

percept_status cli_parse(const cli_command *command, pc_names line, pc_arena *arena, cli_args *args,
                         percept_error *err);

/* A flag's value, or NULL if it was not given. */
const char *cli_value(const cli_args *args, const char *name);

/* Every value of a flag that repeats. */
percept_status cli_values(const cli_args *args, const char *name, pc_arena *arena, pc_names *values,
                          percept_error *err);

/* Fills in settings from the defaults of the command's `params` and the flags given. */
percept_status cli_settings(const cli_args *args, void *settings, pc_arena *arena, percept_error *err);

/* A whole-number flag; `value` is left alone if it was not given. */
percept_status cli_int(const cli_args *args, const char *name, int min, int max, int *value, percept_error *err);

/* The command line, quoted for a shell. NULL if memory ran out. */
const char *cli_line(const cli_args *args, pc_arena *arena);

/* Creates and locks the folder of --out, which must be empty unless --force was given, and opens its ledger. */
percept_status cli_claim_folder(const cli_args *args, pc_arena *arena, pc_ledger *out, percept_error *err);

/* The files that a command is about to write. `name` gives each in turn, or NULL to pass one over. */
typedef struct {
    const char *(*name)(const void *context, int index, pc_arena *work);
    const void *context;
    int count;
} cli_outputs;

/* Removes Percept's earlier files of those names, unless another's file has one of them: that is refused first. */
percept_status cli_make_way(const pc_ledger *out, cli_outputs outputs, percept_error *err);

/* Writes a result to standard output and frees it. */
percept_status cli_print(pc_text *text, percept_error *err);

/* Writes a line to standard error. */
void cli_note(const char *format, ...) PC_PRINTF(1, 2);

void cli_help(const cli_command *command, const cli_command *parent, pc_text *text);

/* Appends a parameter's help, range and default, and gives its value's placeholder, or NULL for a switch. */
const char *cli_param_help(const pc_param *param, pc_text *help);

/* The man page of a NULL-terminated list of commands, in roff. */
void cli_man_page(const cli_command *const *commands, pc_text *text);

/* Spells a parameter's name as a flag's, with dashes. */
enum { CLI_NAME_SIZE = 64 };
const char *cli_flag_name(const char *name, char spelt[CLI_NAME_SIZE]);

#endif
