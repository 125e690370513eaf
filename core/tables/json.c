/* Records in JSON, as jsPsych and JATOS save them, parsed by YAJL and rewritten as CSV.
 *
 * A record is an object that stands alone or in an array, or in the array of jsPsych's {"trials": [...]}. Each is
 * parsed by itself, so that appended and unfinished arrays are read too. A list or object inside one becomes its text.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <yajl/yajl_parse.h>

#include "core/suggest.h"
#include "core/tables/grid.h"
#include "core/tables/state.h"

enum { MOST_KEYS = 2000, MOST_DEPTH = 1000 };

typedef struct {
    pc_arena arena;
    const char *keys[MOST_KEYS];
    pc_text values[MOST_KEYS], key, rows;
    int key_count, records;

    int depth;        /* 1 among the record's own keys */
    int keys_seen;    /* in this record */
    pc_text *value;   /* of the latest of those; NULL until its value starts */
    bool after_value; /* in a nested list or object, a comma is due */
    bool wrapper;     /* the object turned out to be jsPsych's wrapper */
} json_reader;

/* A key becomes a column only with its value, since "trials" may be the wrapper's. */
static bool start_value(json_reader *json) {
    if (json->depth > 1) {
        pc_text_add(json->value, json->after_value ? "," : "");
        return true;
    }
    const char *key = pc_text_string(&json->key);
    int column = pc_names_find((pc_names){json->keys, json->key_count}, key);
    if (column < 0) {
        if (json->key_count == MOST_KEYS || !(json->keys[json->key_count] = pc_arena_strdup(&json->arena, key)))
            return false;
        column = json->key_count++;
    }
    json->value = &json->values[column];
    pc_text_clear(json->value);
    return true;
}

static void add_printable(pc_text *text, const unsigned char *bytes, size_t length) {
    const size_t start = text->length;
    pc_text_bytes(text, bytes, length);
    for (size_t i = start; i < text->length; i++)
        text->data[i] = (unsigned char)text->data[i] < ' ' ? ' ' : text->data[i];
}

static int on_word(void *context, const char *word, size_t length) {
    json_reader *json = context;
    if (!start_value(json))
        return false;
    pc_text_bytes(json->value, word, length);
    return json->after_value = true;
}

static int on_null(void *context) {
    return on_word(context, "null", strlen("null"));
}

static int on_boolean(void *context, int truth) {
    const char *word = truth ? "true" : "false";
    return on_word(context, word, strlen(word));
}

static int on_string(void *context, const unsigned char *bytes, size_t length) {
    json_reader *json = context;
    if (!start_value(json))
        return false;
    const char *quote = json->depth > 1 ? "'" : "";
    pc_text_add(json->value, quote);
    add_printable(json->value, bytes, length);
    pc_text_add(json->value, quote);
    return json->after_value = true;
}

static int on_key(void *context, const unsigned char *bytes, size_t length) {
    json_reader *json = context;
    if (json->depth > 1) {
        on_string(json, bytes, length);
        pc_text_add(json->value, ":");
    } else {
        pc_text_clear(&json->key);
        add_printable(&json->key, bytes, length);
        json->keys_seen++;
    }
    json->after_value = false;
    return true;
}

static int open_nested(json_reader *json, const char *bracket) {
    if (json->depth > 0 && !on_word(json, bracket, 1))
        return false;
    json->after_value = false;
    return ++json->depth <= MOST_DEPTH;
}

static int close_nested(json_reader *json, const char *bracket) {
    if (--json->depth > 0)
        pc_text_add(json->value, bracket);
    return json->after_value = true;
}

static int on_object(void *context) {
    return open_nested(context, "{");
}

static int on_object_end(void *context) {
    return close_nested(context, "}");
}

static int on_list(void *context) {
    json_reader *json = context;
    json->wrapper = json->depth == 1 && json->keys_seen == 1 && !strcmp(pc_text_string(&json->key), "trials");
    return !json->wrapper && open_nested(json, "[");
}

static int on_list_end(void *context) {
    return close_nested(context, "]");
}

static void add_row(json_reader *json) {
    for (int i = 0; i < json->key_count; i++) {
        pc_text_add(&json->rows, i ? "," : "");
        pc_csv_add_cell(&json->rows, pc_text_string(&json->values[i]));
        pc_text_clear(&json->values[i]);
    }
    pc_text_add(&json->rows, "\n");
    json->records++;
}

/* Moves past one record, or to the place of its fault. For jsPsych's wrapper it only steps inside the array. */
static bool read_record(json_reader *json, const char **at, const char *end) {
    static const yajl_callbacks callbacks = {.yajl_null = on_null,
                                             .yajl_boolean = on_boolean,
                                             .yajl_number = on_word,
                                             .yajl_string = on_string,
                                             .yajl_start_map = on_object,
                                             .yajl_map_key = on_key,
                                             .yajl_end_map = on_object_end,
                                             .yajl_start_array = on_list,
                                             .yajl_end_array = on_list_end};
    if (**at != '{')
        return false;
    yajl_handle parser = yajl_alloc(&callbacks, NULL, json);
    if (!parser) {
        json->arena.failed = true;
        return false;
    }
    yajl_config(parser, yajl_allow_trailing_garbage, 1);
    json->depth = json->keys_seen = 0;
    json->wrapper = false;
    const bool whole = yajl_parse(parser, (const unsigned char *)*at, end - *at) == yajl_status_ok && json->depth == 0;
    *at += yajl_get_bytes_consumed(parser);
    yajl_free(parser);
    if (whole)
        add_row(json);
    return whole || json->wrapper;
}

/* Python and JavaScript write NaN, Infinity, undefined and raw line breaks, which JSON forbids. */
static void make_lawful(const char *text, pc_text *lawful) {
    for (bool in_string = false; *text;) {
        size_t length = strcspn(text, in_string ? "\"\\\t\r\n" : "\"-INTFu");
        pc_text_bytes(lawful, text, length);
        text += length;
        const bool escape = in_string && *text == '\\' && text[1];
        const bool word = !in_string && *text && *text != '"' && isalpha((unsigned char)text[*text == '-']) &&
                          !isalpha((unsigned char)text[-1]);
        for (length = (*text != '\0') + escape; word && isalpha((unsigned char)text[length]);)
            length++;
        pc_text_add(lawful, word ? "\"" : "");
        pc_text_bytes(lawful, in_string && *text < ' ' ? " " : text, length);
        pc_text_add(lawful, word ? "\"" : "");
        in_string ^= *text == '"';
        text += length;
    }
}

bool pc_is_json(const char *text) {
    text += strspn(text, "[ \t\r\n");
    return *text == '{' && text[1 + strspn(text + 1, " \t\r\n")] == '"';
}

static percept_status read_records(json_reader *json, const pc_text *text, const char *name, percept_error *err) {
    const char *start = pc_text_string(text), *at = start;
    while (*(at += strspn(at, "[],} \t\r\n")))
        if (!read_record(json, &at, start + text->length) || json->rows.length >= PC_TABLE_MAX_BYTES)
            return pc_refuse(err,
                             "%s: record %d, at byte %td, is not a whole JSON object, or passes the limit of %d keys "
                             "or %d levels",
                             name, json->records + 1, at - start, MOST_KEYS, MOST_DEPTH);
    return PERCEPT_OK;
}

percept_status pc_json_to_csv(pc_text *text, const char *name, percept_error *err) {
    json_reader *json = calloc(1, sizeof *json);
    if (!json)
        return pc_no_memory(err);
    pc_text lawful = {0};
    make_lawful(text->data, &lawful);
    const percept_status status = lawful.failed ? pc_no_memory(err) : read_records(json, &lawful, name, err);
    pc_text_free(&lawful);
    pc_text_clear(text);
    bool failed = json->rows.failed || json->key.failed || json->arena.failed;
    for (int i = 0; i < json->key_count; i++) {
        pc_text_add(text, i ? "," : "");
        pc_csv_add_cell(text, json->keys[i]);
        failed |= json->values[i].failed;
        pc_text_free(&json->values[i]);
    }
    pc_text_add(text, "\n");
    pc_text_bytes(text, json->rows.data, json->rows.length);
    pc_text_free(&json->key);
    pc_text_free(&json->rows);
    pc_arena_free(&json->arena);
    free(json);
    return failed || text->failed ? pc_no_memory(err) : status;
}
