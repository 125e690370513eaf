#include "core/lists.h"

#include <math.h>
#include <string.h>

#include "core/text.h"

percept_status pc_parse_names(const char *text, pc_arena *arena, pc_names *names, percept_error *err) {
    const char **values = NULL;
    int count = 0;
    for (const char *at = text[strspn(text, " ")] ? text : NULL; at;) {
        at += strspn(at, " ");
        size_t length = strcspn(at, ",");
        const char *next = at[length] ? at + length + 1 : NULL;
        while (length && at[length - 1] == ' ')
            length--;
        if (!length)
            return pc_refuse(err, "the list '%.200s' has an empty entry", text);
        if (count == PC_MAX_LIST)
            return pc_refuse(err, "a list may have at most %d entries", PC_MAX_LIST);
        values = pc_arena_grow(arena, values, count, sizeof *values);
        if (!values || !(values[count++] = pc_arena_strndup(arena, at, length)))
            return pc_no_memory(err);
        at = next;
    }
    *names = (pc_names){values, count};
    return PERCEPT_OK;
}

typedef struct {
    double from, step, count;
    bool multiplies;
} range;

static bool parse_log_step(const char *step, double to, range *out) {
    const double ratio = to / out->from;
    double number;
    out->multiplies = true;
    if (!(ratio > 0) || !isfinite(ratio) || !pc_parse_real(step + (*step == 'x' ? 1 : strlen("log")), &number))
        return false;
    if (*step != 'x') {
        out->count = number;
        out->step = pow(ratio, 1 / (number - 1));
        return number >= 2 && number == floor(number);
    }
    out->step = (ratio > 1) == (number > 1) ? number : 1 / number;
    out->count = floor(log(ratio) / log(out->step) + 1e-9) + 1;
    return number > 0 && number != 1;
}

static percept_status parse_range(const char *entry, pc_arena *arena, range *out, percept_error *err) {
    *out = (range){.from = 0, .step = 1, .count = 1};
    if (pc_parse_real(entry, &out->from))
        return PERCEPT_OK;
    char *from = pc_arena_strdup(arena, entry);
    if (!from)
        return pc_no_memory(err);
    char *dots = strstr(from, ".."), *colon = strchr(from, ':');
    if (dots)
        *dots = '\0';
    if (colon)
        *colon = '\0';
    double to;
    const bool has_ends = dots && dots[2] != '.' && pc_parse_real(from, &out->from) && pc_parse_real(dots + 2, &to);
    if (has_ends && colon && (colon[1] == 'x' || !strncmp(colon + 1, "log", 3)))
        return parse_log_step(colon + 1, to, out)
                   ? PERCEPT_OK
                   : pc_refuse(err, "'%.80s' is not a log range such as 1..8:x2 or 1..8:log4, with ends of one sign",
                               entry);
    if (!has_ends || (colon && !pc_parse_real(colon + 1, &out->step)) || out->step == 0)
        return pc_refuse(err, "'%.80s' is not a number, or a range such as 0..9 or 0..1:0.25", entry);
    out->step = copysign(out->step, to - out->from);
    out->count = floor((to - out->from) / out->step + 1e-9) + 1;
    return PERCEPT_OK;
}

/* Rounds away the error of repeated steps, so that 0..1:0.1 holds the same 0.3 that a user types. */
static double range_value(const range *span, int index) {
    if (index == 0)
        return span->from;
    double value = span->multiplies ? span->from * pow(span->step, index) : span->from + index * span->step;
    if (!span->multiplies && fabs(value) < 1e-12 * fabs(span->step))
        return 0;
    pc_text text = {0};
    pc_text_number(&text, value, span->multiplies ? 6 : 13);
    pc_parse_real(pc_text_string(&text), &value);
    pc_text_free(&text);
    return value;
}

percept_status pc_parse_reals(const char *text, pc_arena *arena, pc_reals *reals, percept_error *err) {
    pc_names entries;
    if (pc_parse_names(text, arena, &entries, err))
        return pc_failed(err);
    double *values = NULL;
    int count = 0;
    for (int i = 0; i < entries.count; i++) {
        range span;
        if (parse_range(entries.values[i], arena, &span, err))
            return pc_failed(err);
        if (!(count + span.count <= PC_MAX_LIST))
            return pc_refuse(err, "a list may have at most %d entries", PC_MAX_LIST);
        for (int k = 0; k < span.count; k++) {
            if (!(values = pc_arena_grow(arena, values, count, sizeof *values)))
                return pc_no_memory(err);
            values[count++] = range_value(&span, k);
        }
    }
    *reals = (pc_reals){values, count};
    return PERCEPT_OK;
}
