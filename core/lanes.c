#include "core/lanes.h"

#include <math.h>

void pc_normalise(float *values, size_t size) {
    double sum = 0, squares = 0;
    for (size_t i = 0; i < size; i++)
        sum += values[i];
    const double mean = sum / size;
    for (size_t i = 0; i < size; i++)
        squares += (values[i] - mean) * (values[i] - mean);
    const double scale = squares > 0 ? sqrt(size / squares) : 1;
    for (size_t i = 0; i < size; i++)
        values[i] = (values[i] - mean) * scale;
}
