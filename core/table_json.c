/* Records in JSON, as jsPsych and JATOS save them, rewritten as CSV so that one reader serves both.
 *
 * A record is an object that stands alone or in an array, or in the array of jsPsych's {"trials": [...]}. Only records
 * are taken apart: a list or object inside one stays as its text, so nesting needs no recursion and no limit. */
#include <stdlib.h>
#include <string.h>

#include "core/suggest.h"
#include "core/table_state.h"

enum { MOST_KEYS = 2000 };
static const char spaces[] = " \t\r\n";

typedef struct {
    const char *at;
    pc_arena arena;
    const char *keys[MOST_KEYS];
    pc_text values[MOST_KEYS], key;
    int key_count, records;
    pc_text rows;
} json_reader;

static void add_code_point(pc_text *text, unsigned long code) {
    const int extra = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    for (int i = extra; i >= 0; i--) {
        const char byte = i == extra ? "\0\xc0\xe0\xf0"[extra] | code >> 6 * i : 0x80 | (code >> 6 * i & 0x3f);
        pc_text_bytes(text, &byte, 1);
    }
}

/* The value of "\uXXXX", or 0. */
static unsigned long escaped_unit(const char *at) {
    if (strncmp(at, "\\u", 2) != 0 || strspn(at + 2, "0123456789abcdefABCDEF") < 4)
        return 0;
    return strtoul((char[]){at[2], at[3], at[4], at[5], '\0'}, NULL, 16);
}

/* Escaped control characters become spaces, so that a record stays on one line. */
static bool read_string(json_reader *json, pc_text *out) {
    for (json->at++; *json->at && *json->at != '"';) {
        unsigned long code = escaped_unit(json->at);
        if (code) {
            const unsigned long low = escaped_unit(json->at += 6);
            if (code >> 10 == 0x36 && low >> 10 == 0x37) {
                code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
                json->at += 6;
            }
            add_code_point(out, code < ' ' ? ' ' : code >> 11 == 0x1b ? 0xfffd : code);
            continue;
        }
        const bool escaped = *json->at == '\\' && json->at[1];
        json->at += escaped;
        pc_text_bytes(out, strchr(escaped ? "nrtbf" : "\r\n", *json->at) ? " " : json->at, 1);
        json->at++;
    }
    return *json->at && *json->at++;
}

static bool read_value(json_reader *json, pc_text *out) {
    if (*json->at == '"')
        return read_string(json, out);
    for (long depth = 0; *json->at && (depth || !strchr(",}] \t\r\n", *json->at));) {
        if (*json->at == '"') {
            pc_text_add(out, "'");
            read_string(json, out);
            pc_text_add(out, "'");
            continue;
        }
        depth += (*json->at == '[' || *json->at == '{') - (*json->at == ']' || *json->at == '}');
        pc_text_bytes(out, json->at, !strchr(spaces, *json->at));
        json->at++;
    }
    return *json->at && out->length;
}

static bool skip_past(json_reader *json, char mark) {
    json->at += strspn(json->at, spaces);
    const bool found = *json->at == mark;
    json->at += found;
    json->at += strspn(json->at, spaces);
    return found;
}

static void add_cell(pc_text *row, const char *cell, bool first) {
    pc_text_add(row, first ? "\"" : ",\"");
    for (; *cell; cell++)
        pc_text_bytes(row, *cell == '"' ? "\"\"" : cell, 1 + (*cell == '"'));
    pc_text_add(row, "\"");
}

/* Called just inside an object. For jsPsych's wrapper it only steps inside the array. */
static bool read_record(json_reader *json) {
    for (int i = 0; i < json->key_count; i++)
        pc_text_clear(&json->values[i]);
    for (bool first = true; !skip_past(json, '}'); first = false) {
        pc_text_clear(&json->key);
        if ((!first && !skip_past(json, ',')) || *json->at != '"' || !read_string(json, &json->key) ||
            !skip_past(json, ':'))
            return false;
        const char *key = pc_text_string(&json->key);
        if (first && !strcmp(key, "trials") && skip_past(json, '['))
            return true;
        int index = pc_names_find((pc_names){json->keys, json->key_count}, key);
        if (index < 0 &&
            (json->key_count == MOST_KEYS || !(json->keys[json->key_count] = pc_arena_strdup(&json->arena, key))))
            return false;
        index = index < 0 ? json->key_count++ : index;
        pc_text_clear(&json->values[index]);
        if (!read_value(json, &json->values[index]))
            return false;
    }
    for (int i = 0; i < json->key_count; i++)
        add_cell(&json->rows, pc_text_string(&json->values[i]), i == 0);
    pc_text_add(&json->rows, "\n");
    json->records++;
    return true;
}

bool pc_is_json(const char *text) {
    text += strspn(text, "[ \t\r\n");
    return *text == '{' && text[1 + strspn(text + 1, spaces)] == '"';
}

percept_status pc_json_to_csv(pc_text *text, const char *name, percept_error *err) {
    json_reader *json = calloc(1, sizeof *json);
    if (!json)
        return pc_no_memory(err);
    bool valid = true;
    for (json->at = text->data; valid && *(json->at += strspn(json->at, "[],} \t\r\n"));)
        valid = skip_past(json, '{') && read_record(json) && json->rows.length < PC_TABLE_MAX_BYTES;
    if (!valid)
        pc_error_set(err, PERCEPT_BAD_INPUT,
                     "%s: record %d, at byte %td, is not a whole JSON object, or passes the limit of %d keys", name,
                     json->records + 1, json->at - text->data, MOST_KEYS);
    pc_text_clear(text);
    for (int i = 0; i < json->key_count; i++)
        add_cell(text, json->keys[i], i == 0);
    pc_text_add(text, "\n");
    pc_text_bytes(text, json->rows.data, json->rows.length);
    bool failed = text->failed || json->rows.failed || json->key.failed || json->arena.failed;
    for (int i = 0; i < json->key_count; i++) {
        failed |= json->values[i].failed;
        pc_text_free(&json->values[i]);
    }
    pc_text_free(&json->key);
    pc_text_free(&json->rows);
    pc_arena_free(&json->arena);
    free(json);
    return failed ? pc_no_memory(err) : valid ? PERCEPT_OK : PERCEPT_BAD_INPUT;
}
