#include "results/plots/montage.h"

#include <math.h>

enum { MOST_PIXELS = 256, PANEL_SIDE = 110, TITLE_HEIGHT = 14 };

static int parts(int length, int part) {
    return (length + part - 1) / part;
}

static void shrink(const pc_picture *picture, int factor, pc_shape small, float *out) {
    const pc_shape shape = picture->shape;
    const float *value = picture->values;
    for (int r = 0; r < shape.rows; r++) {
        const int down = (int)fmin(factor, shape.rows - (r - r % factor));
        for (int c = 0; c < shape.columns; c++) {
            const int across = shape.columns - (c - c % factor), cell = r / factor * small.columns + c / factor;
            for (int k = 0; k < shape.channels; k++)
                out[cell * shape.channels + k] += *value++ / (down * (across < factor ? across : factor));
        }
    }
}

pc_panel *pc_montage_add(pc_figure *figure, const char *title, pc_picture picture) {
    const pc_shape shape = picture.shape;
    const int factor = parts(shape.rows > shape.columns ? shape.rows : shape.columns, MOST_PIXELS);
    const pc_shape small = {parts(shape.rows, factor), parts(shape.columns, factor), shape.channels};
    float *values = PC_NEW(figure->arena, float, pc_shape_size(small));
    pc_panel *panel = pc_figure_panel(figure, title, NULL, NULL);
    if (!values || !panel)
        return NULL;
    shrink(&picture, factor, small, values);
    panel->picture =
        (pc_picture){.shape = small, .values = values, .low = picture.low, .high = picture.high, .map = picture.map};
    return panel;
}

void pc_montage_fit(pc_figure *figure, pc_shape shape, int columns) {
    figure->columns = columns;
    figure->panel_width = PANEL_SIDE;
    figure->panel_height = TITLE_HEIGHT + PANEL_SIDE * fmax(0.4, fmin(1.5, (double)shape.rows / shape.columns));
}
