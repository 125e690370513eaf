#include "core/text.h"

#include <locale.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

#include "core/number.h"

static bool reserve(pc_text *text, size_t extra) {
    if (text->failed)
        return false;
    if (text->data && extra < text->capacity - text->length)
        return true;
    const size_t capacity = 2 * text->length + extra + 64;
    char *data = extra < SIZE_MAX / 4 ? realloc(text->data, capacity) : NULL;
    if (!data) {
        text->failed = true;
        return false;
    }
    text->data = data;
    text->capacity = capacity;
    return true;
}

void pc_text_bytes(pc_text *text, const void *bytes, size_t length) {
    if (!reserve(text, length))
        return;
    if (length)
        memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void pc_text_add(pc_text *text, const char *string) {
    pc_text_bytes(text, string, strlen(string));
}

void pc_text_vprintf(pc_text *text, const char *format, va_list args) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        text->failed = true;
        return;
    }
    const locale_t before = uselocale(plain);
    for (size_t needed = 0; reserve(text, needed);) {
        va_list copy;
        va_copy(copy, args);
        const int length = vsnprintf(text->data + text->length, text->capacity - text->length, format, copy);
        va_end(copy);
        text->failed = length < 0;
        needed = (size_t)length;
        if (needed < text->capacity - text->length) {
            text->length += needed;
            break;
        }
    }
    uselocale(before);
    freelocale(plain);
}

void pc_text_printf(pc_text *text, const char *format, ...) {
    va_list args;
    va_start(args, format);
    pc_text_vprintf(text, format, args);
    va_end(args);
}

/* Most numbers in a long table are counts, for which printf would take most of the time. */
static void add_count(pc_text *text, unsigned count) {
    char digits[16], *const end = digits + sizeof digits, *first = end;
    do
        *--first = (char)('0' + count % 10);
    while ((count /= 10) > 0);
    pc_text_bytes(text, first, (size_t)(end - first));
}

void pc_text_number(pc_text *text, double value, int digits) {
    if (digits >= 9 && value >= 0 && value < 1e9 && value == (unsigned)value)
        add_count(text, (unsigned)value);
    else if (isfinite(value))
        pc_text_printf(text, "%.*g", digits, value == 0 ? 0 : value);
}

void pc_text_html(pc_text *text, const char *string) {
    for (; *string; string++) {
        if (strchr("&<>\"'", *string))
            pc_text_printf(text, "&#%d;", *string);
        else
            pc_text_bytes(text, string, 1);
    }
}

static void add_quoted(pc_text *text, const char *string, char quote, const char *escaped) {
    for (; *string; string++) {
        if (*string == quote)
            pc_text_add(text, escaped);
        else
            pc_text_bytes(text, string, 1);
    }
}

void pc_text_csv(pc_text *text, const char *string) {
    const size_t plain = strcspn(string, ",;\"\t\r\n");
    if (!string[plain] && !strchr(" =+-@", *string)) {
        pc_text_bytes(text, string, plain);
        return;
    }
    double number;
    const char first = string[strspn(string, " \n")];
    const bool formula = first && strchr("=+-@\t\r", first) && !pc_parse_real(string, &number);
    const char *quote = string[plain] ? "\"" : "";
    pc_text_add(text, quote);
    pc_text_add(text, formula ? "'" : "");
    add_quoted(text, string, '"', "\"\"");
    pc_text_add(text, quote);
}

void pc_text_shell(pc_text *text, const char *string) {
    static const char safe[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,/:@%";
    const char *quote = *string && !string[strspn(string, safe)] ? "" : "'";
    pc_text_add(text, quote);
    add_quoted(text, string, '\'', "'\\''");
    pc_text_add(text, quote);
}

const char *pc_text_string(const pc_text *text) {
    return text->data && !text->failed ? text->data : "";
}

char *pc_text_keep(pc_text *text, pc_arena *arena) {
    arena->failed |= text->failed;
    char *kept = text->failed ? NULL : pc_arena_strndup(arena, pc_text_string(text), text->length);
    pc_text_free(text);
    return kept;
}

const char *pc_text_keep_or_empty(pc_text *text, pc_arena *arena) {
    const char *kept = pc_text_keep(text, arena);
    return kept ? kept : "";
}

static void release(void *text) {
    pc_text_free(text);
}

pc_text *pc_text_in(pc_arena *arena) {
    pc_text *text = PC_NEW(arena, pc_text, 1);
    return text && pc_arena_defer(arena, release, text) ? text : NULL;
}

void pc_text_clear(pc_text *text) {
    text->length = 0;
    if (text->data)
        text->data[0] = '\0';
}

void pc_text_free(pc_text *text) {
    free(text->data);
    *text = (pc_text){0};
}

static void add_once(pc_text *list, const char *separator, const char *ending, const char *format, va_list args) {
    pc_text item = {0};
    pc_text_vprintf(&item, format, args);
    if (item.length)
        pc_text_add(&item, ending);
    if (!strstr(pc_text_string(list), pc_text_string(&item)))
        pc_text_printf(list, "%s%s", list->length ? separator : "", item.data);
    list->failed |= item.failed;
    pc_text_free(&item);
}

void pc_text_item(pc_text *list, const char *separator, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add_once(list, separator, "", format, args);
    va_end(args);
}

void pc_text_line(pc_text *lines, const char *format, ...) {
    va_list args;
    va_start(args, format);
    add_once(lines, "", "\n", format, args);
    va_end(args);
}

char *pc_arena_printf(pc_arena *arena, const char *format, ...) {
    pc_text text = {0};
    va_list args;
    va_start(args, format);
    pc_text_vprintf(&text, format, args);
    va_end(args);
    return pc_text_keep(&text, arena);
}
