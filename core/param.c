#include "core/param.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "core/lists.h"
#include "core/suggest.h"

const pc_param *pc_param_find(const pc_param *table, const char *name) {
    for (; table && table->name; table++)
        if (!strcmp(table->name, name))
            return table;
    return NULL;
}

static percept_status check_range(const pc_param *param, double value, percept_error *err) {
    if (value >= param->min && value <= param->max)
        return PERCEPT_OK;
    return pc_refuse(err, "'%s' is %.12g, but must be from %.12g to %.12g%s%s", param->name, value, param->min,
                     param->max, *param->unit ? " " : "", param->unit);
}

static percept_status set_number(const pc_param *param, const char *text, void *field, percept_error *err) {
    double value;
    if (!pc_parse_real(text, &value))
        return pc_refuse(err, "'%s' must be a number%s, not '%.80s'", param->name,
                         strchr(text, ',') ? " with a decimal point and no commas" : "", text);
    if (param->kind == PC_INT && value != floor(value))
        return pc_refuse(err, "'%s' must be a whole number, not '%.80s'", param->name, text);
    if (check_range(param, value, err))
        return pc_failed(err);
    if (param->kind == PC_INT)
        *(int *)field = (int)value;
    else
        *(double *)field = value;
    return PERCEPT_OK;
}

bool pc_parse_bool(const char *text, bool *value) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (int i = 0; i < PC_COUNT(words); i++)
        if (!strcasecmp(text, words[i])) {
            *value = i % 2;
            return true;
        }
    return false;
}

static percept_status set_bool(const pc_param *param, const char *text, bool *field, percept_error *err) {
    if (pc_parse_bool(text, field))
        return PERCEPT_OK;
    return pc_refuse(err, "'%s' must be true or false, not '%.80s'", param->name, text);
}

static percept_status set_choice(const pc_param *param, const char *text, int *field, percept_error *err) {
    pc_suggestion suggestion = {.given = text};
    const char *at = param->unit;
    for (int index = 0; *at; index++) {
        char word[64];
        const size_t length = strcspn(at, "|");
        snprintf(word, sizeof word, "%.*s", (int)length, at);
        if (!strcasecmp(word, text)) {
            *field = index;
            return PERCEPT_OK;
        }
        pc_suggest(&suggestion, word);
        at += length + (at[length] == '|');
    }
    return pc_refuse_unknown(&suggestion, param->name, err);
}

static percept_status set_reals(const pc_param *param, const char *text, pc_reals *field, pc_arena *arena,
                                percept_error *err) {
    if (pc_parse_reals(text, arena, field, err))
        return pc_failed_at(err, "'%s'", param->name);
    for (int i = 0; i < field->count; i++)
        if (check_range(param, field->values[i], err))
            return pc_failed(err);
    return PERCEPT_OK;
}

percept_status pc_param_set(const pc_param *param, const char *text, void *settings, pc_arena *arena,
                            percept_error *err) {
    void *field = (char *)settings + param->offset;
    switch (param->kind) {
    case PC_INT:
    case PC_REAL:
        return set_number(param, text, field, err);
    case PC_BOOL:
        return set_bool(param, text, field, err);
    case PC_CHOICE: {
        bool truth;
        if (!(param->flags & PC_OR_BOOL) || !pc_parse_bool(text, &truth))
            return set_choice(param, text, field, err);
        *(int *)field = !truth;
        return PERCEPT_OK;
    }
    case PC_REALS:
        return set_reals(param, text, field, arena, err);
    case PC_NAMES:
        return pc_parse_names(text, arena, field, err) ? pc_failed_at(err, "'%s'", param->name) : PERCEPT_OK;
    case PC_TEXT:
        break;
    }
    return (*(const char **)field = pc_arena_strdup(arena, text)) ? PERCEPT_OK : pc_no_memory(err);
}

percept_status pc_param_defaults(const pc_param *table, void *settings, pc_arena *arena, percept_error *err) {
    for (; table && table->name; table++)
        if (pc_param_set(table, table->fallback, settings, arena, err))
            return pc_failed(err);
    return PERCEPT_OK;
}

static void add_choice(const char *words, int index, pc_text *text) {
    for (int i = 0; i < index; i++)
        words += strcspn(words, "|") + 1;
    pc_text_bytes(text, words, strcspn(words, "|"));
}

void pc_param_value(const pc_param *param, const void *settings, pc_text *text) {
    const void *field = (const char *)settings + param->offset;
    const pc_reals *reals = field;
    const pc_names *names = field;
    switch (param->kind) {
    case PC_INT:
        pc_text_printf(text, "%d", *(const int *)field);
        break;
    case PC_REAL:
        pc_text_number(text, *(const double *)field, 12);
        break;
    case PC_BOOL:
        pc_text_add(text, *(const bool *)field ? "true" : "false");
        break;
    case PC_CHOICE:
        add_choice(param->unit, *(const int *)field, text);
        break;
    case PC_TEXT:
        pc_text_add(text, *(const char *const *)field);
        break;
    case PC_REALS:
        for (int i = 0; i < reals->count; i++)
            pc_text_printf(text, "%s%.12g", i ? " " : "", reals->values[i]);
        break;
    case PC_NAMES:
        for (int i = 0; i < names->count; i++)
            pc_text_printf(text, "%s%s", i ? " " : "", names->values[i]);
        break;
    }
}

bool pc_param_is_default(const pc_param *param, const void *settings, pc_arena *arena) {
    void *fallback = PC_NEW(arena, char, param->offset + sizeof(pc_reals)); /* the largest kind of field */
    percept_error err;
    if (!fallback || pc_param_set(param, param->fallback, fallback, arena, &err))
        return true;
    pc_text held = {0}, usual = {0};
    pc_param_value(param, settings, &held);
    pc_param_value(param, fallback, &usual);
    const bool same = !strcmp(pc_text_string(&held), pc_text_string(&usual));
    arena->failed |= held.failed || usual.failed;
    pc_text_free(&held);
    pc_text_free(&usual);
    return same;
}

void pc_param_accepts(const pc_param *param, pc_text *text) {
    switch (param->kind) {
    case PC_INT:
    case PC_REAL:
    case PC_REALS:
        pc_text_printf(text, "%s%.12g to %.12g%s%s", param->kind == PC_REALS ? "list, " : "", param->min, param->max,
                       *param->unit ? " " : "", param->unit);
        break;
    case PC_CHOICE:
        for (const char *at = param->unit; *at; at++)
            pc_text_bytes(text, *at == '|' ? ", " : at, *at == '|' ? 2 : 1);
        break;
    case PC_BOOL:
        pc_text_add(text, "true, false");
        break;
    case PC_TEXT:
        pc_text_add(text, param->flags & PC_PATH ? "path" : "text");
        break;
    case PC_NAMES:
        pc_text_add(text, "list of names");
        break;
    }
}
