/* Parsing a command line against a command's declarations. */
#include <string.h>

#include "commands/command.h"
#include "core/suggest.h"

const char *pc_flag_name(const char *name, char spelt[PC_FLAG_NAME_SIZE]) {
    int i = 0;
    for (; name[i] && i < PC_FLAG_NAME_SIZE - 1; i++)
        spelt[i] = name[i] == '_' || name[i] == '.' ? '-' : name[i];
    spelt[i] = '\0';
    return spelt;
}

static bool offer(pc_suggestion *suggestion, const char *name) {
    char flag[2 + PC_FLAG_NAME_SIZE] = "--";
    pc_flag_name(name, flag + 2);
    pc_suggest(suggestion, flag);
    return !strcmp(flag, suggestion->given);
}

static bool find_flag(const pc_command *command, pc_suggestion *suggestion, pc_option *found) {
    for (const pc_option *option = command->options; option && option->name; option++)
        if (offer(suggestion, option->name)) {
            *found = *option;
            return true;
        }
    for (const pc_param *param = command->params; param && param->name; param++)
        if (offer(suggestion, param->name)) {
            *found = (pc_option){.name = param->name, .value = param->kind == PC_BOOL ? NULL : "VALUE"};
            return true;
        }
    return false;
}

/* Reads the flag at `*at`, given as "--name value" or "--name=value", and steps past its value. */
static percept_status parse_flag(const pc_args *args, int *at, pc_arena *arena, pc_flag *flag, percept_error *err) {
    const char *word = args->line.values[*at], *equals = strchr(word, '=');
    pc_suggestion suggestion = {.given = pc_arena_strndup(arena, word, strcspn(word, "="))};
    if (!suggestion.given)
        return pc_no_memory(err);
    pc_option option;
    if (!find_flag(args->command, &suggestion, &option) &&
        !(args->parent && find_flag(args->parent, &suggestion, &option)))
        return pc_refuse_unknown(&suggestion, "option", err);
    if (!option.repeats && pc_flag_value(args, option.name))
        return pc_refuse(err, "%s is given twice", suggestion.given);
    *flag = (pc_flag){option.name, equals ? equals + 1 : "true"};
    if (equals && !option.value && !pc_param_find(args->command->params, option.name))
        return pc_refuse(err, "%s takes no value", suggestion.given);
    if (option.value && !equals) {
        const char *next = ++*at < args->line.count ? args->line.values[*at] : NULL;
        if (!next || (!strncmp(next, "--", 2) && next[2]))
            return pc_refuse(err, "%s needs a value", suggestion.given);
        flag->value = next;
    }
    return PERCEPT_OK;
}

static percept_status pick_kind(pc_args *args, percept_error *err) {
    const pc_command *command = args->command;
    pc_suggestion suggestion = {.given = args->line.count > 1 ? args->line.values[1] : "-"};
    for (const pc_command *const *kind = command->kinds; *kind; kind++) {
        if (!strcmp((*kind)->name, suggestion.given)) {
            args->parent = command;
            args->command = *kind;
            return PERCEPT_OK;
        }
        pc_suggest(&suggestion, (*kind)->name);
    }
    if (args->wants_help)
        return PERCEPT_OK;
    if (suggestion.given[0] == '-')
        return pc_refuse(err, "'percept %s' must be followed by one of: %s", command->name, suggestion.offered);
    return pc_refuse_unknown(&suggestion, "kind", err);
}

static percept_status check_word_count(const pc_args *args, percept_error *err) {
    const pc_command *command = args->command;
    const bool few = args->words.count < command->min_words;
    if (!few && (command->max_words < 0 || args->words.count <= command->max_words))
        return PERCEPT_OK;
    return pc_refuse(err, "too %s arguments\nusage: percept %s%s%s %s", few ? "few" : "many",
                     args->parent ? args->parent->name : "", args->parent ? " " : "", command->name, command->usage);
}

percept_status pc_args_parse(const pc_command *command, pc_names line, pc_arena *arena, pc_args *args,
                             percept_error *err) {
    const char **words = PC_NEW(arena, const char *, line.count);
    pc_flag *flags = PC_NEW(arena, pc_flag, line.count);
    if (!words || !flags)
        return pc_no_memory(err);
    *args = (pc_args){.command = command, .words = {words, 0}, .flags = flags, .line = line};
    args->wants_help = pc_names_find(line, "--help") >= 0 || pc_names_find(line, "-h") >= 0;
    if (command->kinds && pick_kind(args, err))
        return pc_failed(err);
    if (args->wants_help)
        return PERCEPT_OK;
    bool only_words = false;
    for (int at = args->parent ? 2 : 1; at < line.count; at++) {
        const char *word = line.values[at];
        if (only_words || word[0] != '-' || !word[1])
            words[args->words.count++] = word;
        else if (!strcmp(word, "--"))
            only_words = true;
        else if (parse_flag(args, &at, arena, &flags[args->flag_count], err))
            return pc_failed(err);
        else
            args->flag_count++;
    }
    return check_word_count(args, err);
}

const char *pc_flag_value(const pc_args *args, const char *name) {
    for (int i = 0; i < args->flag_count; i++)
        if (!strcmp(args->flags[i].name, name))
            return args->flags[i].value;
    return NULL;
}

percept_status pc_flag_values(const pc_args *args, const char *name, pc_arena *arena, pc_names *values,
                              percept_error *err) {
    const char **found = PC_NEW(arena, const char *, args->flag_count);
    if (!found)
        return pc_no_memory(err);
    *values = (pc_names){found, 0};
    for (int i = 0; i < args->flag_count; i++)
        if (!strcmp(args->flags[i].name, name))
            found[values->count++] = args->flags[i].value;
    return PERCEPT_OK;
}

/* Sets a parameter under its flag's name, which is the one that messages should use. */
static percept_status set_as_flag(pc_param param, const char *text, void *settings, pc_arena *arena,
                                  percept_error *err) {
    char flag[2 + PC_FLAG_NAME_SIZE] = "--";
    pc_flag_name(param.name, flag + 2);
    param.name = flag;
    return pc_param_set(&param, text, settings, arena, err);
}

percept_status pc_flag_settings(const pc_args *args, void *settings, pc_arena *arena, percept_error *err) {
    for (const pc_param *param = args->command->params; param && param->name; param++) {
        const char *given = pc_flag_value(args, param->name);
        if (set_as_flag(*param, given ? given : param->fallback, settings, arena, err))
            return pc_failed(err);
    }
    return PERCEPT_OK;
}

static percept_status set_if_given(const pc_args *args, pc_param param, void *value, percept_error *err) {
    const char *given = pc_flag_value(args, param.name);
    return given ? set_as_flag(param, given, value, NULL, err) : PERCEPT_OK;
}

percept_status pc_flag_choice(const pc_args *args, const char *name, const char *words, int *value,
                              percept_error *err) {
    return set_if_given(args, (pc_param){name, PC_CHOICE, .unit = words}, value, err);
}

percept_status pc_flag_real(const pc_args *args, const char *name, double min, double max, double *value,
                            percept_error *err) {
    return set_if_given(args, (pc_param){name, PC_REAL, .min = min, .max = max, .unit = ""}, value, err);
}

percept_status pc_flag_int(const pc_args *args, const char *name, int min, int max, int *value, percept_error *err) {
    return set_if_given(args, (pc_param){name, PC_INT, .min = min, .max = max, .unit = ""}, value, err);
}

const char *pc_command_line(const pc_args *args, pc_arena *arena) {
    pc_text line = {0};
    pc_text_add(&line, "percept");
    for (int i = 0; i < args->line.count; i++) {
        pc_text_add(&line, " ");
        pc_text_shell(&line, args->line.values[i]);
    }
    return pc_text_keep(&line, arena);
}
