/* Writes the tree through libyaml's emitter, which knows when text needs quotes. */
#include <string.h>
#include <strings.h>
#include <yaml.h>

#include "protocols/experiment/node.h"

static int collect(void *text, unsigned char *bytes, size_t length) {
    pc_text_bytes(text, bytes, length);
    return !((const pc_text *)text)->failed;
}

static bool emit_scalar(yaml_emitter_t *emitter, const char *text) {
    const bool looks_null = !*text || !strcmp(text, "~") || !strcasecmp(text, "null");
    yaml_event_t event;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, (int)strlen(text), 1, 1,
                                        looks_null ? YAML_DOUBLE_QUOTED_SCALAR_STYLE : YAML_ANY_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

static bool emit_node(yaml_emitter_t *emitter, const pc_node *node) {
    if (node->kind == PC_SCALAR)
        return emit_scalar(emitter, node->text);
    const bool map = node->kind == PC_MAP, flat = !node->children || node->children->kind == PC_SCALAR;
    yaml_event_t event;
    bool done = map ? yaml_mapping_start_event_initialize(&event, NULL, NULL, 1, YAML_BLOCK_MAPPING_STYLE)
                    : yaml_sequence_start_event_initialize(&event, NULL, NULL, 1,
                                                           flat ? YAML_FLOW_SEQUENCE_STYLE : YAML_BLOCK_SEQUENCE_STYLE);
    done = done && yaml_emitter_emit(emitter, &event);
    for (const pc_node *child = node->children; done && child; child = child->next)
        if (!pc_node_is_implied(child))
            done = (!map || emit_scalar(emitter, child->key)) && emit_node(emitter, child);
    return done && (map ? yaml_mapping_end_event_initialize(&event) : yaml_sequence_end_event_initialize(&event)) &&
           yaml_emitter_emit(emitter, &event);
}

void pc_yaml_write(const pc_node *node, pc_text *out) {
    yaml_emitter_t emitter;
    if (!yaml_emitter_initialize(&emitter)) {
        out->failed = true;
        return;
    }
    yaml_emitter_set_output(&emitter, collect, out);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, 110);
    yaml_event_t event;
    const bool done =
        yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) && yaml_emitter_emit(&emitter, &event) &&
        yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) && yaml_emitter_emit(&emitter, &event) &&
        emit_node(&emitter, node) && yaml_document_end_event_initialize(&event, 1) &&
        yaml_emitter_emit(&emitter, &event) && yaml_emitter_flush(&emitter);
    out->failed |= !done;
    yaml_emitter_delete(&emitter);
}
