#include "protocols/experiment/node.h"

#include <ctype.h>
#include <string.h>

static int folded(char c) {
    return c == '-' ? '_' : tolower((unsigned char)c);
}

bool pc_key_equal(const char *a, const char *b, size_t length) {
    for (size_t i = 0; i < length; i++)
        if (!a[i] || folded(a[i]) != folded(b[i]))
            return false;
    return !a[length];
}

static pc_node *child_named(const pc_node *map, const char *key, size_t length) {
    for (pc_node *child = map && map->kind == PC_MAP ? map->children : NULL; child; child = child->next)
        if (pc_key_equal(child->key, key, length))
            return child;
    return NULL;
}

pc_node *pc_node_child(const pc_node *map, const char *key) {
    return child_named(map, key, strlen(key));
}

/* A key may itself hold dots, so each longer start of the path is tried in turn. Moves the path past the key. */
static pc_node *step_into(const pc_node *map, const char **path) {
    for (size_t length = strcspn(*path, ".");; length += 1 + strcspn(*path + length + 1, ".")) {
        pc_node *child = child_named(map, *path, length);
        if (child)
            *path += length + ((*path)[length] == '.');
        if (child || !(*path)[length])
            return child;
    }
}

pc_node *pc_node_at(const pc_node *map, const char *path) {
    pc_node *node = step_into(map, &path);
    while (node && *path)
        node = step_into(node, &path);
    return node;
}

int pc_node_count(const pc_node *node) {
    int count = 0;
    for (const pc_node *child = node ? node->children : NULL; child; child = child->next)
        count++;
    return count;
}

const char *pc_node_where(const pc_node *map, const char *path) {
    const pc_node *node = pc_node_at(map, path);
    return (node ? node : map)->where;
}

void pc_node_append(pc_node *parent, pc_node *child) {
    pc_node **end = &parent->children;
    while (*end)
        end = &(*end)->next;
    child->next = NULL;
    *end = child;
}

void pc_node_remove(pc_node *parent, const pc_node *child) {
    for (pc_node **link = &parent->children; *link; link = &(*link)->next)
        if (*link == child) {
            *link = child->next;
            return;
        }
}

pc_node *pc_node_add(pc_node *parent, pc_node_kind kind, const char *key, const char *text, pc_arena *arena) {
    pc_node *child = PC_NEW(arena, pc_node, 1);
    if (!parent || arena->failed)
        return NULL;
    *child =
        (pc_node){.kind = kind, .key = key, .text = text ? text : "", .where = parent->where, .folder = parent->folder};
    pc_node_append(parent, child);
    return child;
}

pc_node *pc_node_copy(const pc_node *node, pc_arena *arena) {
    pc_node *copy = pc_arena_copy(arena, node, sizeof *node);
    if (!copy)
        return NULL;
    copy->next = NULL;
    copy->original = (pc_node *)node;
    pc_node **end = &copy->children;
    for (const pc_node *child = node->children; child; child = child->next, end = &(*end)->next)
        if (!(*end = pc_node_copy(child, arena)))
            return NULL;
    return copy;
}

percept_status pc_node_expect(pc_node *node, pc_node_kind kind, percept_error *err) {
    static const char *const kinds[] = {"one value", "a list", "a block of 'key: value' lines"};
    if (node && node->kind == PC_SCALAR && !*node->text)
        node->kind = kind;
    if (!node || node->kind == kind)
        return PERCEPT_OK;
    if (kind == PC_MAP && strchr(node->text, ':'))
        return pc_refuse(err, "%s: '%.80s' is read as one word; " PC_COLON_HINT, node->where, node->text);
    return pc_refuse(err, "%s: '%.80s' must be %s, not %s", node->where, node->key ? node->key : "this", kinds[kind],
                     kinds[node->kind]);
}

percept_status pc_node_make(pc_node *map, const char *path, const char *where, pc_arena *arena, pc_node **node,
                            percept_error *err) {
    *node = map;
    for (int depth = 0; *path; depth++) {
        if (depth == PC_MAX_YAML_DEPTH)
            return pc_refuse(err, "%s: a key may have at most %d parts", where, PC_MAX_YAML_DEPTH);
        if ((*node)->kind != PC_MAP && ((*node)->kind == PC_LIST || *(*node)->text))
            return pc_refuse(err, "%s: '%.80s' holds a value, so it has no key '%.80s'", where, (*node)->key, path);
        (*node)->kind = PC_MAP;
        pc_node *child = step_into(*node, &path);
        if (!child) {
            const size_t length = strcspn(path, ".");
            if (!(child = pc_node_add(*node, PC_SCALAR, pc_arena_strndup(arena, path, length), "", arena)))
                return pc_no_memory(err);
            child->where = where;
            path += length + (path[length] == '.');
        }
        *node = child;
    }
    return PERCEPT_OK;
}

bool pc_node_is_implied(const pc_node *node) {
    bool implied = node->later;
    for (const pc_node *child = node->children; implied && node->kind == PC_MAP && child; child = child->next)
        implied = pc_node_is_implied(child);
    return implied;
}
