/* An experiment file as a tree, in which every node remembers where it was written. */
#ifndef PERCEPT_PROTOCOLS_EXPERIMENT_NODE_H
#define PERCEPT_PROTOCOLS_EXPERIMENT_NODE_H

#include "core/text.h"

enum { PC_MAX_YAML_BYTES = 1 << 20, PC_MAX_YAML_DEPTH = 16, PC_MAX_YAML_NODES = 100000 };

#define PC_COLON_HINT "put a space after the colon, as in 'key: value'"

typedef enum { PC_SCALAR, PC_LIST, PC_MAP } pc_node_kind;

typedef struct pc_node {
    pc_node_kind kind;
    const char *key;  /* under a map; otherwise NULL */
    const char *text; /* a scalar's; "" for one left empty */
    struct pc_node *children, *next;
    const char *where;        /* "file:line", or the flag that set it */
    const char *folder;       /* what a relative path in it starts from; NULL for the working folder */
    struct pc_node *original; /* the node that this is a copy of, if any */
    bool later;               /* it holds only the defaults of parameters that are PC_LATER */
} pc_node;

/* True if it and all under it are such defaults, which are not written out. */
bool pc_node_is_implied(const pc_node *node);

/* Keys are equal whatever their letter case, and with "-" for "_". Compares `length` bytes of `b`. */
bool pc_key_equal(const char *a, const char *b, size_t length);

/* NULL if the map is NULL, is not a map or lacks the key. */
pc_node *pc_node_child(const pc_node *map, const char *key);
/* The same through nested maps, for keys joined by dots. */
pc_node *pc_node_at(const pc_node *map, const char *path);
int pc_node_count(const pc_node *node);
/* Where a key was written or, if it was not, where its map was. */
const char *pc_node_where(const pc_node *map, const char *path);

/* Adds a child that is written where its parent is. NULL without memory. */
pc_node *pc_node_add(pc_node *parent, pc_node_kind kind, const char *key, const char *text, pc_arena *arena);
void pc_node_append(pc_node *parent, pc_node *child);
void pc_node_remove(pc_node *parent, const pc_node *child);
pc_node *pc_node_copy(const pc_node *node, pc_arena *arena);

/* Gives the node at a path, adding maps on the way and an empty scalar at the end if they are missing. */
percept_status pc_node_make(pc_node *map, const char *path, const char *where, pc_arena *arena, pc_node **node,
                            percept_error *err);

/* Refuses a node that is not of this kind. An empty scalar becomes an empty map or list, and NULL passes. */
percept_status pc_node_expect(pc_node *node, pc_node_kind kind, percept_error *err);

/* Parses one YAML document. Nodes are placed at `name` and their line, or at `name` alone if `numbered` is false. */
percept_status pc_yaml_read(const char *text, const char *name, bool numbered, const char *folder, pc_arena *arena,
                            pc_node **root, percept_error *err);
void pc_yaml_write(const pc_node *node, pc_text *out);

#endif
