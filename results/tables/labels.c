#include "results/tables/labels.h"

#include <string.h>

#include "core/tables/table.h"

void pc_sheet_label_header(pc_sheet *sheet, pc_names labels, unsigned skipped, const char *columns) {
    const char *taken = pc_arena_printf(sheet->arena, ",%s,", columns);
    for (int i = 0; i < labels.count; i++) {
        const char *name = pc_arena_printf(sheet->arena, ",%s,", labels.values[i]);
        if (!(skipped >> i & 1) && taken && name)
            pc_sheet_printf(sheet, "%s%s", strstr(taken, name) ? "group_" : "", labels.values[i]);
    }
    pc_sheet_header(sheet, columns);
}

void pc_sheet_labels(pc_sheet *sheet, const char *const *labels, int count, unsigned skipped) {
    for (int i = 0; i < count; i++)
        if (!(skipped >> i & 1))
            pc_sheet_text(sheet, labels[i]);
}

const char *pc_labels_title(pc_names names, const char *const *labels, unsigned skipped, pc_arena *arena) {
    pc_text title = {0};
    for (int i = 0; i < names.count; i++) {
        const bool named = pc_cell_is_number(labels[i]) || !*labels[i];
        if (!(skipped >> i & 1))
            pc_text_printf(&title, "%s%s%s%s", title.length ? ", " : "", named ? names.values[i] : "", named ? " " : "",
                           labels[i]);
    }
    return pc_text_keep(&title, arena);
}
