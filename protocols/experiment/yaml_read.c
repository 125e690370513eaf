/* Builds the tree from libyaml's events, so that depth and size are checked before anything grows. */
#include <string.h>
#include <yaml.h>

#include "protocols/experiment/node.h"

enum { MAX_KEYS = 2000, MAX_ANCHORS = 1000 };

typedef struct {
    const char *name;
    const pc_node *node;
} anchor;

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *text, *name, *folder, *where;
    bool numbered;
    size_t where_line, bytes;
    int nodes, anchor_count;
    anchor anchors[MAX_ANCHORS];
    pc_arena *arena;
    percept_error *err;
} reader;

static void move_to_line(reader *r, size_t line) {
    if (r->numbered && (!r->where || line != r->where_line))
        r->where = pc_arena_printf(r->arena, "%s:%zu", r->name, line + 1);
    if (!r->where)
        r->where = r->name;
    r->where_line = line;
}

static const char *line_at(const char *text, size_t line) {
    for (size_t i = 0; i < line && strchr(text, '\n'); i++)
        text = strchr(text, '\n') + 1;
    return text;
}

/* True for a line such as "seed:2". */
static bool lacks_space_after_key(const char *line) {
    line += strspn(line, " ");
    const size_t key = strcspn(line, ": \n\"'#{[");
    return key > 0 && line[key] == ':' && !strchr(" \r\n", line[key + 1]);
}

/* Such a line is read as text that runs on, so the parser may stumble only on the next. */
static bool find_missing_space(reader *r, size_t line) {
    const yaml_parser_t *p = &r->parser;
    const size_t suspects[] = {line, line ? line - 1 : 0, p->context ? p->context_mark.line : line};
    for (int i = 0; i < PC_COUNT(suspects); i++)
        if (lacks_space_after_key(line_at(r->text, suspects[i]))) {
            move_to_line(r, suspects[i]);
            return true;
        }
    return false;
}

static percept_status syntax_error(reader *r) {
    const yaml_parser_t *p = &r->parser;
    if (p->error == YAML_MEMORY_ERROR)
        return pc_no_memory(r->err);
    size_t line = p->problem_mark.line;
    for (size_t i = 0; p->error == YAML_READER_ERROR && i < p->problem_offset && r->text[i]; i++)
        line += r->text[i] == '\n';
    move_to_line(r, line);
    const char *start = line_at(r->text, line);
    if (start[strspn(start, " ")] == '\t')
        return pc_refuse(r->err, "%s: this line is indented with a tab, and YAML allows only spaces", r->where);
    if (*start == '`')
        return pc_refuse(r->err, "%s: this line of backticks is Markdown, not YAML; remove it", r->where);
    if (p->error != YAML_READER_ERROR && find_missing_space(r, line))
        return pc_refuse(r->err, "%s: not valid YAML: " PC_COLON_HINT, r->where);
    if (p->problem && strstr(p->problem, "mapping values"))
        return pc_refuse(r->err,
                         "%s: not valid YAML: there is a colon too many; check the indentation, and put text that "
                         "holds ': ' in quotes",
                         r->where);
    if (p->context && r->numbered && p->context_mark.line != line)
        return pc_refuse(r->err, "%s: not valid YAML: %s %s from line %zu", r->where, p->problem, p->context,
                         p->context_mark.line + 1);
    return pc_refuse(r->err, "%s: not valid YAML: %s", r->where, p->problem ? p->problem : "it cannot be read");
}

static percept_status next_event(reader *r) {
    yaml_event_delete(&r->event);
    if (!yaml_parser_parse(&r->parser, &r->event))
        return syntax_error(r);
    move_to_line(r, r->event.start_mark.line);
    return PERCEPT_OK;
}

/* Counts a subtree against the limits, as it will be once an alias has repeated it. */
static percept_status count_nodes(reader *r, const pc_node *node, int depth) {
    if (depth > PC_MAX_YAML_DEPTH)
        return pc_refuse(r->err, "%s: nested more than %d deep", r->where, PC_MAX_YAML_DEPTH);
    r->bytes += strlen(node->text) + (node->key ? strlen(node->key) : 0);
    if (++r->nodes > PC_MAX_YAML_NODES || r->bytes > 2 * (size_t)PC_MAX_YAML_BYTES)
        return pc_refuse(r->err, "%s: more than the limit of %d values or 2 MiB, with aliases written out", r->where,
                         PC_MAX_YAML_NODES);
    for (const pc_node *child = node->children; child; child = child->next)
        if (count_nodes(r, child, depth + 1))
            return pc_failed(r->err);
    return PERCEPT_OK;
}

static percept_status read_alias(reader *r, int depth, pc_node **node) {
    const char *name = (const char *)r->event.data.alias.anchor;
    for (int i = r->anchor_count - 1; i >= 0; i--)
        if (!strcmp(r->anchors[i].name, name)) {
            if (count_nodes(r, r->anchors[i].node, depth))
                return pc_failed(r->err);
            *node = pc_node_copy(r->anchors[i].node, r->arena);
            return *node ? PERCEPT_OK : pc_no_memory(r->err);
        }
    return pc_refuse(r->err, "%s: the alias *%.60s has no finished anchor before it", r->where, name);
}

static percept_status read_node(reader *r, int depth, pc_node **node);

static percept_status read_list(reader *r, int depth, pc_node *list) {
    for (pc_node **end = &list->children;; end = &(*end)->next) {
        if (next_event(r))
            return pc_failed(r->err);
        if (r->event.type == YAML_SEQUENCE_END_EVENT)
            return PERCEPT_OK;
        if (read_node(r, depth + 1, end))
            return pc_failed(r->err);
        (*end)->key = NULL;
    }
}

/* YAML's merge key: `<<: *a` or `<<: [*a, *b]` brings in the keys that the map lacks, and the earlier block wins. */
static percept_status merge(reader *r, pc_node *map) {
    pc_node *merged = pc_node_child(map, "<<");
    if (!merged)
        return PERCEPT_OK;
    pc_node_remove(map, merged);
    const bool several = merged->kind == PC_LIST;
    for (pc_node *block = several ? merged->children : merged; block; block = several ? block->next : NULL) {
        block->key = "<<";
        if (pc_node_expect(block, PC_MAP, r->err))
            return pc_failed(r->err);
        for (const pc_node *child = block->children; child; child = child->next) {
            if (pc_node_child(map, child->key))
                continue;
            /* A copy, since the block may have an anchor and be used again. */
            pc_node *copy = pc_node_copy(child, r->arena);
            if (!copy)
                return pc_no_memory(r->err);
            pc_node_append(map, copy);
        }
    }
    return PERCEPT_OK;
}

/* Only a key's value is null when written with capitals. As a key, or in a list, `Null` is a name. */
static bool is_capitalised_null(const yaml_event_t *event) {
    if (event->type != YAML_SCALAR_EVENT || event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE)
        return false;
    const char *text = (const char *)event->data.scalar.value;
    return !strcmp(text, "Null") || !strcmp(text, "NULL");
}

static percept_status read_map(reader *r, int depth, pc_node *map) {
    for (int keys = 1;; keys++) {
        if (next_event(r))
            return pc_failed(r->err);
        if (r->event.type == YAML_MAPPING_END_EVENT)
            return merge(r, map);
        pc_node *key, *value;
        if (read_node(r, depth + 1, &key) || next_event(r))
            return pc_failed(r->err);
        const bool null = is_capitalised_null(&r->event);
        if (read_node(r, depth + 1, &value))
            return pc_failed(r->err);
        if (null)
            value->text = "";
        if (key->kind != PC_SCALAR)
            return pc_refuse(r->err, "%s: a key must be plain text", key->where);
        if (keys > MAX_KEYS)
            return pc_refuse(r->err, "%s: a block may have at most %d keys", key->where, MAX_KEYS);
        const pc_node *earlier = pc_node_child(map, key->text);
        if (earlier)
            return pc_refuse(r->err, "%s: '%.80s' is given twice; first at %s", key->where, key->text, earlier->where);
        value->key = key->text;
        value->where = key->where;
        pc_node_append(map, value);
    }
}

static percept_status read_scalar(reader *r, pc_node *node) {
    const char *text = (const char *)r->event.data.scalar.value;
    if (strlen(text) != r->event.data.scalar.length)
        return pc_refuse(r->err, "%s: a value holds a zero byte", r->where);
    const bool null =
        r->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE && (!strcmp(text, "~") || !strcmp(text, "null"));
    node->text = null ? "" : pc_arena_strdup(r->arena, text);
    return node->text ? PERCEPT_OK : pc_no_memory(r->err);
}

static percept_status read_node(reader *r, int depth, pc_node **node) {
    const yaml_event_t *event = &r->event;
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(r, depth, node);
    const pc_node_kind kind = event->type == YAML_SCALAR_EVENT           ? PC_SCALAR
                              : event->type == YAML_SEQUENCE_START_EVENT ? PC_LIST
                                                                         : PC_MAP;
    const yaml_char_t *label = kind == PC_SCALAR ? event->data.scalar.anchor
                               : kind == PC_LIST ? event->data.sequence_start.anchor
                                                 : event->data.mapping_start.anchor;
    const char *anchor_name = label ? pc_arena_strdup(r->arena, (const char *)label) : NULL;
    *node = PC_NEW(r->arena, pc_node, 1);
    if (!*node || r->arena->failed)
        return pc_no_memory(r->err);
    **node = (pc_node){.kind = kind, .key = NULL, .text = "", .where = r->where, .folder = r->folder};
    if ((kind == PC_SCALAR && read_scalar(r, *node)) || count_nodes(r, *node, depth) ||
        (kind == PC_LIST && read_list(r, depth, *node)) || (kind == PC_MAP && read_map(r, depth, *node)))
        return pc_failed(r->err);
    if (anchor_name && r->anchor_count == MAX_ANCHORS)
        return pc_refuse(r->err, "%s: more than the limit of %d anchors", r->where, MAX_ANCHORS);
    if (anchor_name)
        r->anchors[r->anchor_count++] = (anchor){anchor_name, *node};
    return PERCEPT_OK;
}

static percept_status skip_events(reader *r, int count) {
    for (int i = 0; i < count; i++)
        if (next_event(r))
            return pc_failed(r->err);
    return PERCEPT_OK;
}

/* Text pasted from a page often has these, and YAML takes them for letters of a key. */
static percept_status check_spaces(reader *r) {
    size_t line = 0;
    bool indenting = true;
    for (const char *at = r->text; *at; at++) {
        if (!strncmp(at, "\xc2\xa0", 2) && (indenting || at[-1] == ':')) {
            move_to_line(r, line);
            return pc_refuse(r->err, "%s: this line has a non-breaking space; type a plain one in its place", r->where);
        }
        line += *at == '\n';
        indenting = *at == '\n' || (indenting && *at == ' ');
    }
    return PERCEPT_OK;
}

static percept_status read_document(reader *r, pc_node **root) {
    if (check_spaces(r) || skip_events(r, 2))
        return pc_failed(r->err);
    if (r->event.type != YAML_DOCUMENT_START_EVENT)
        return pc_refuse(r->err, "%s: is empty", r->name);
    if (next_event(r) || read_node(r, 1, root) || skip_events(r, 2))
        return pc_failed(r->err);
    while (r->event.type != YAML_STREAM_END_EVENT) {
        const char *start = r->where;
        if (next_event(r))
            return pc_failed(r->err);
        if (r->event.type != YAML_SCALAR_EVENT || r->event.data.scalar.length > 0)
            return pc_refuse(r->err, "%s: a second document starts here, and a file may hold only one", start);
        if (skip_events(r, 2))
            return pc_failed(r->err);
    }
    return PERCEPT_OK;
}

percept_status pc_yaml_read(const char *text, const char *name, bool numbered, const char *folder, pc_arena *arena,
                            pc_node **root, percept_error *err) {
    reader r = {.text = text, .name = name, .folder = folder, .numbered = numbered, .arena = arena, .err = err};
    if (!yaml_parser_initialize(&r.parser))
        return pc_no_memory(err);
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)text, strlen(text));
    const percept_status status = read_document(&r, root);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    return status;
}
