/* Texts that stand in for files: built into the library, or held by its caller. */
#ifndef PERCEPT_CORE_DOCUMENT_H
#define PERCEPT_CORE_DOCUMENT_H

#include <string.h>

/* Without a text, it only names a file or a built-in one. A list of them ends with a NULL name. */
typedef struct {
    const char *name, *text;
} pc_document;

/* The text of that name in a list, which may be NULL; or NULL. */
static inline const char *pc_document_text(const pc_document *list, const char *name) {
    while (list && list->name && strcmp(list->name, name) != 0)
        list++;
    return list ? list->text : NULL;
}

#endif
