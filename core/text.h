/* A growing buffer of text or bytes. Start from `pc_text text = {0}`.
 * A failed allocation is remembered in `failed` and later additions do nothing, so one check at the end is enough.
 * Numbers are written with a decimal point whatever the locale. */
#ifndef PERCEPT_CORE_TEXT_H
#define PERCEPT_CORE_TEXT_H

#include <stdarg.h>

#include "core/arena.h"

typedef struct {
    char *data; /* NULL while nothing was added; otherwise ends in a zero byte */
    size_t length, capacity;
    bool failed;
} pc_text;

void pc_text_bytes(pc_text *text, const void *bytes, size_t length);
void pc_text_add(pc_text *text, const char *string);
void pc_text_printf(pc_text *text, const char *format, ...) PC_PRINTF(2, 3);
void pc_text_vprintf(pc_text *text, const char *format, va_list args) PC_PRINTF(2, 0);

/* A number to `digits` significant digits; nothing at all for NaN or infinity. */
void pc_text_number(pc_text *text, double value, int digits);

/* Users' text, kept as text: escaped for HTML or SVG; as a CSV cell, with an apostrophe before anything that a
 * spreadsheet would run as a formula; and as one word of a shell command. */
void pc_text_html(pc_text *text, const char *string);
void pc_text_csv(pc_text *text, const char *string);
void pc_text_shell(pc_text *text, const char *string);

/* Adds an item to a list, with the separator between items, unless the list has it already. */
void pc_text_item(pc_text *list, const char *separator, const char *format, ...) PC_PRINTF(3, 4);
/* The same for a line, which gets its newline. */
void pc_text_line(pc_text *lines, const char *format, ...) PC_PRINTF(2, 3);

/* The contents; "" when empty. */
const char *pc_text_string(const pc_text *text);

/* Moves the contents into the arena and frees the buffer. NULL, with the arena marked failed, if either failed. */
char *pc_text_keep(pc_text *text, pc_arena *arena);
/* The same with "" in place of NULL, for callers that check the arena later. */
const char *pc_text_keep_or_empty(pc_text *text, pc_arena *arena);

/* Formats straight into the arena. */
char *pc_arena_printf(pc_arena *arena, const char *format, ...) PC_PRINTF(2, 3);

/* A new buffer that is freed with the arena, or NULL. */
pc_text *pc_text_in(pc_arena *arena);

void pc_text_clear(pc_text *text);
void pc_text_free(pc_text *text);

#endif
