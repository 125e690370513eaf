/* Lines whose quotation marks break the rules of CSV, as programs that do not escape them write.
 * Such a line can be split in several ways, and the number of cells that the other rows have decides between them. */
#ifndef PERCEPT_CORE_TABLES_QUOTES_H
#define PERCEPT_CORE_TABLES_QUOTES_H

#include "core/text.h"

typedef struct {
    const char *start, *end;
    char separator; /* a space stands for a run of spaces and tabs */
} pc_line_span;

typedef enum {
    PC_QUOTES_KEPT,      /* the line needs no mending, or allows none */
    PC_QUOTES_MENDED,    /* some marks were text */
    PC_QUOTES_UNWRAPPED, /* the whole row stood in one cell */
    PC_QUOTES_UNCLEAR    /* it fits in more than one way */
} pc_quote_mending;

/* `width` is 0 if it is not known. `next` is the next line that is not blank, or an empty one. */
pc_quote_mending pc_quotes_mend(pc_line_span line, pc_line_span next, int width, pc_text *mended);

/* True if the line, by itself, has so many cells and a number among them, and closes no quotation. */
bool pc_line_is_like_a_row(pc_line_span line, int width);

#endif
