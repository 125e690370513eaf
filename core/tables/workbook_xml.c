/* A workbook's XML, from libzip through Expat. */
#include <expat.h>
#include <stdlib.h>
#include <string.h>

#include "core/files/unpack.h"
#include "core/tables/workbook.h"

static void close_archive(void *zip) {
    zip_discard(zip);
}

percept_status pc_workbook_unzip(pc_workbook *book, const pc_text *bytes, percept_error *err) {
    zip_error_t failure;
    zip_error_init(&failure);
    zip_source_t *source = zip_source_buffer_create(bytes->data, bytes->length, 0, &failure);
    book->zip = source ? zip_open_from_source(source, ZIP_RDONLY, &failure) : NULL;
    const bool out_of_memory = zip_error_code_zip(&failure) == ZIP_ER_MEMORY;
    zip_error_fini(&failure);
    if (!book->zip) {
        zip_source_free(source);
        return out_of_memory
                   ? pc_no_memory(err)
                   : pc_refuse(err, "%s: is a workbook or a zip archive, but damaged or cut short", book->name);
    }
    if (!pc_arena_defer(book->arena, close_archive, book->zip))
        return pc_no_memory(err);
    double total = 0;
    zip_stat_t info;
    for (zip_int64_t i = 0; i < zip_get_num_entries(book->zip, 0); i++)
        if (zip_stat_index(book->zip, i, 0, &info) == 0)
            total += (double)info.size;
    return total > PC_MAX_UNPACKED_BYTES ? pc_refuse_unpacked_size(book->name, err) : PERCEPT_OK;
}

static const char *without_prefix(const char *name) {
    const char *colon = strchr(name, ':');
    return colon ? colon + 1 : name;
}

const char *pc_xml_attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (!strcmp(without_prefix(attributes[0]), name))
            return attributes[1];
    return "";
}

long pc_xml_number(const char **attributes, const char *name) {
    const char *text = pc_xml_attribute(attributes, name);
    return *text ? strtol(text, NULL, 10) : -1;
}

bool pc_xml_is_true(const char **attributes, const char *name) {
    const char *text = pc_xml_attribute(attributes, name);
    return !strcmp(text, "1") || !strcmp(text, "true");
}

void pc_workbook_add_text(pc_text *text, const char *content) {
    enum { ESCAPE = sizeof "_x000D_" - 1 };
    for (const char *at; (at = strstr(content, "_x000")) && strlen(at) >= ESCAPE && at[ESCAPE - 1] == '_';) {
        pc_text_bytes(text, content, at - content);
        pc_text_add(text, " ");
        content = at + ESCAPE;
    }
    pc_text_add(text, content);
}

typedef struct {
    XML_Parser parser;
    pc_xml_handlers handlers;
    pc_text content;
    int depth;
} xml_reader;

static void on_start(void *context, const char *element, const char **attributes) {
    enum { MOST_DEPTH = 200 };
    xml_reader *xml = context;
    pc_text_clear(&xml->content);
    if (++xml->depth > MOST_DEPTH)
        XML_StopParser(xml->parser, XML_FALSE);
    else if (xml->handlers.start)
        xml->handlers.start(xml->handlers.context, without_prefix(element), attributes);
}

static void on_end(void *context, const char *element) {
    xml_reader *xml = context;
    xml->depth--;
    if (xml->handlers.end)
        xml->handlers.end(xml->handlers.context, without_prefix(element), pc_text_string(&xml->content));
    pc_text_clear(&xml->content);
}

static void on_text(void *context, const char *text, int length) {
    pc_text_bytes(&((xml_reader *)context)->content, text, length);
}

/* No workbook has a document type, whose entities could expand past the limit. */
static void on_document_type(void *context, const char *name, const char *system, const char *public, int subset) {
    (void)name, (void)system, (void)public, (void)subset;
    XML_StopParser(((xml_reader *)context)->parser, XML_FALSE);
}

/* An entry that holds more than it declares is damaged. */
static bool feed(xml_reader *xml, zip_file_t *entry, zip_uint64_t declared) {
    XML_SetUserData(xml->parser, xml);
    XML_SetElementHandler(xml->parser, on_start, on_end);
    XML_SetCharacterDataHandler(xml->parser, on_text);
    XML_SetStartDoctypeDeclHandler(xml->parser, on_document_type);
    for (zip_uint64_t total = 0;;) {
        char chunk[1 << 16];
        const zip_int64_t got = zip_fread(entry, chunk, sizeof chunk);
        if (got < 0 || (total += got) > declared || XML_Parse(xml->parser, chunk, (int)got, got == 0) != XML_STATUS_OK)
            return false;
        if (got == 0)
            return true;
    }
}

percept_status pc_workbook_parse(const pc_workbook *book, const char *path, pc_xml_handlers handlers,
                                 percept_error *err) {
    zip_stat_t info;
    zip_file_t *entry =
        zip_stat(book->zip, path, ZIP_FL_NOCASE, &info) ? NULL : zip_fopen_index(book->zip, info.index, 0);
    xml_reader xml = {.parser = XML_ParserCreate(NULL), .handlers = handlers};
    const bool whole = entry && xml.parser && feed(&xml, entry, info.size);
    const bool out_of_memory = !xml.parser || xml.content.failed || book->arena->failed;
    if (entry)
        zip_fclose(entry);
    XML_ParserFree(xml.parser);
    pc_text_free(&xml.content);
    if (out_of_memory)
        return pc_no_memory(err);
    return whole ? PERCEPT_OK : pc_refuse(err, "%s: is a damaged workbook; its %.80s cannot be read", book->name, path);
}
