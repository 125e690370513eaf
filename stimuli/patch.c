#include "stimuli/patch.h"

#include "core/error.h"

pc_aperture pc_patch_aperture(const pc_patch *patch, pc_shape image) {
    const int rows = image.rows / (int)patch->tiles;
    const int middle_row = ((int)patch->tile - 1) * rows + rows / 2, middle_column = image.columns / 2;
    return (pc_aperture){
        .row = middle_row - patch->gabor.y, .column = middle_column + patch->gabor.x, .diameter = patch->aperture};
}

percept_status pc_patch_add(const pc_patch *patch, float background, pc_shape shape, float *image, percept_error *err) {
    const int rows = shape.rows / (int)patch->tiles;
    float *tile = image + ((size_t)patch->tile - 1) * rows * shape.columns;
    if (patch->count == 2
            ? percept_vernier_add(&patch->gabor, patch->offset, patch->separation, tile, rows, shape.columns, err)
            : percept_gabor_add(&patch->gabor, tile, rows, shape.columns, err))
        return pc_failed(err);
    const pc_aperture aperture = pc_patch_aperture(patch, shape);
    for (int row = 0; aperture.diameter && row < shape.rows; row++)
        for (int column = 0; column < shape.columns; column++)
            if (!pc_aperture_shows(aperture, row, column))
                image[row * shape.columns + column] = background;
    return PERCEPT_OK;
}
