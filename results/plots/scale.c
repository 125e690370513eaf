/* Choosing an axis's range and ticks. */
#include <math.h>
#include <stdio.h>

#include "results/plots/canvas.h"

static void add_tick(pc_scale *scale, double value, const char *label) {
    const double slack = 1e-9 * (scale->log ? value : scale->max - scale->min);
    if (scale->tick_count == PC_MAX_TICKS || value < scale->min - slack || value > scale->max + slack)
        return;
    char *text = scale->labels[scale->tick_count];
    if (label)
        snprintf(text, sizeof scale->labels[0], "%s", label);
    else
        snprintf(text, sizeof scale->labels[0], "%s%.7g", value < 0 ? "−" : "", fabs(value));
    scale->ticks[scale->tick_count++] = value;
}

static void linear_ticks(pc_scale *scale, int wanted, bool whole) {
    const double rough = (scale->max - scale->min) / wanted, decade = pow(10, floor(log10(rough)));
    const double leading = rough / decade;
    const double step = fmax(whole, decade * (leading > 7 ? 10 : leading > 3.2 ? 5 : leading > 1.4 ? 2 : 1));
    for (int i = 0; i < PC_MAX_TICKS; i++)
        add_tick(scale, (floor(scale->min / step) + i) * step, NULL);
}

static void log_ticks(pc_scale *scale, int wanted) {
    static const double leading[] = {1, 2, 5};
    const double decades = log10(scale->max) - log10(scale->min);
    if (decades < 0.9) {
        linear_ticks(scale, wanted, false);
        return;
    }
    const int stride = (int)ceil(decades / wanted), first = (int)floor(log10(scale->min));
    for (int power = first; power <= first + decades + 1; power += stride)
        for (int i = 0; i < (decades < 2.2 ? PC_COUNT(leading) : 1); i++)
            add_tick(scale, leading[i] * pow(10, power), NULL);
}

static void fit_range(pc_scale *scale, double low, double high) {
    if (!(low <= high))
        low = high = 1;
    if (scale->log) {
        low = log(low);
        high = log(high);
    }
    const double margin = high - low > 1e-9 * fabs(high) ? 0.05 * (high - low) : fmax(0.5, 0.1 * fabs(high));
    scale->min = scale->log ? exp(low - margin) : low - margin;
    scale->max = scale->log ? exp(high + margin) : high + margin;
}

/* A little room is left beyond the limits, so that a marker on one is whole. */
static void keep_within(pc_scale *scale, double floor_value, double ceiling) {
    const double room = 0.03 * (fmin(scale->max, ceiling) - fmax(scale->min, floor_value));
    if (room > 0) {
        scale->min = fmax(scale->min, floor_value - room);
        scale->max = fmin(scale->max, ceiling + room);
    }
}

static pc_scale scale_for_bars(const pc_axis *axis) {
    const pc_reals at = axis->bars;
    double gap = at.count > 1 ? INFINITY : 1;
    for (int i = 1; i < at.count; i++)
        gap = fmin(gap, axis->log ? log(at.values[i] / at.values[i - 1]) : at.values[i] - at.values[i - 1]);
    const double first = at.values[0], last = at.values[at.count - 1];
    pc_scale scale = {.min = axis->log ? first / exp(gap / 2) : first - gap / 2,
                      .max = axis->log ? last * exp(gap / 2) : last + gap / 2,
                      .log = axis->log};
    scale.slot = gap / (axis->log ? log(scale.max / scale.min) : scale.max - scale.min);
    for (int i = 0; i < at.count; i += (at.count + PC_MAX_TICKS - 1) / PC_MAX_TICKS)
        add_tick(&scale, at.values[i], NULL);
    return scale;
}

pc_scale pc_scale_for(const pc_axis *axis, double low, double high, int ticks) {
    if (axis->bars.count)
        return scale_for_bars(axis);
    const int categories = axis->categories.count;
    if (categories) {
        const int first = axis->first_category;
        pc_scale scale = {.min = first - 0.5, .max = first + categories - 0.5, .slot = 1.0 / categories};
        for (int i = 0; i < categories; i += (categories + PC_MAX_TICKS - 1) / PC_MAX_TICKS)
            add_tick(&scale, first + i, axis->categories.values[i]);
        return scale;
    }
    pc_scale scale = {.min = axis->min, .max = axis->max, .log = axis->log};
    if (!(scale.min < scale.max) || (scale.log && scale.min <= 0)) {
        fit_range(&scale, low, high);
        keep_within(&scale, axis->floor, axis->ceiling);
    }
    scale.slot = 1 / (scale.max - scale.min);
    if (!isfinite(scale.max - scale.min) || (scale.log && scale.min <= 0))
        return (pc_scale){.max = 1};
    if (scale.log)
        log_ticks(&scale, ticks);
    else
        linear_ticks(&scale, ticks, axis->whole);
    return scale;
}

double pc_scale_place(const pc_scale *scale, double value) {
    const double share = scale->log ? log(fmax(value, 1e-300) / scale->min) / log(scale->max / scale->min)
                                    : (value - scale->min) / (scale->max - scale->min);
    /* Cairo's fixed-point coordinates overflow far outside the page. */
    return scale->start + fmax(-20, fmin(20, share)) * (scale->end - scale->start);
}
