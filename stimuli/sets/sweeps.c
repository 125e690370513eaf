/* Sets of frequency sweeps, as WAV. The defaults are the six sounds of Schmid et al. (eLife 12:RP88406). */
#include <errno.h>
#include <math.h>
#include <sndfile.h>
#include <string.h>

#include "core/files/output.h"
#include "stimuli/render.h"
#include "stimuli/sets/set.h"

enum { FROM, TO, DURATION, RAMP, AMPLITUDE, SPAN, START, END, SLOPE };

const pc_param pc_set_sweeps_params[] = {
    PC_SET_LIST(FROM, "from_hz", "6000", 1, 1e6, "Hz", "where a sweep of span 1 starts"),
    PC_SET_LIST(TO, "to_hz", "13000", 1, 1e6, "Hz", "where a sweep of span 1 ends"),
    PC_SET_LIST(DURATION, "duration", "0.2", 0.001, 60, "seconds", "of a sound"),
    PC_SET_LIST(RAMP, "ramp", "0.002", 0, 30, "seconds", "of linear rise, and of linear fall"),
    PC_SET_LIST(AMPLITUDE, "amplitude", "0.5", 0, 1, "", "the peak, where full scale is 1"),
    PC_SET_LIST(SPAN, "span", "-1..1:0.4", -10, 10, "",
                "the share of those octaves that is swept, about their middle; a negative one runs backwards"),
    {"glide", PC_CHOICE, PC_SET_AT(logarithmic), "linear", 0, 0, "linear|logarithmic", "even in Hz or in octaves"},
    {"rate", PC_INT, PC_SET_AT(rate), "96000", 1000, 768000, "Hz", "samples a second"},
    {"bits", PC_CHOICE, PC_SET_AT(deep), "16", 0, 0, "16|24", "per sample"},
    {NULL}};

static percept_status prepare(pc_set *set, percept_error *err) {
    (void)err;
    set->settings.repeats = 1;
    set->ending = "wav";
    set->columns = "glide,rate,bits";
    return PERCEPT_OK;
}

static percept_status describe(const pc_set *set, pc_set_item *item, percept_error *err) {
    const int rate = set->settings.rate;
    double *v = item->values;
    if (2 * v[RAMP] > v[DURATION])
        return pc_refuse(err, "two ramps of %g s do not fit in a sound of %g s", v[RAMP], v[DURATION]);
    item->shape = (pc_shape){1, (int)lround(v[DURATION] * rate), 1};
    v[DURATION] = (double)item->shape.columns / rate;
    const double centre = sqrt(v[FROM] * v[TO]), octaves = v[SPAN] * log2(v[TO] / v[FROM]);
    v[START] = centre * exp2(-octaves / 2);
    v[END] = centre * exp2(octaves / 2);
    v[SLOPE] = octaves / v[DURATION];
    snprintf(item->condition, sizeof item->condition, "all");
    item->level = fabs(v[SLOPE]);
    item->label = octaves > 0;
    item->aliased = 2 * fmax(v[START], v[END]) >= rate;
    return PERCEPT_OK;
}

static percept_status draw(const pc_set *set, const pc_set_item *item, float *out, percept_error *err) {
    const double *v = item->values;
    const percept_sweep sweep = {.start = v[START],
                                 .end = v[END],
                                 .ramp = v[RAMP],
                                 .amplitude = v[AMPLITUDE],
                                 .logarithmic = set->settings.logarithmic};
    return percept_sweep_draw(&sweep, set->settings.rate, out, item->shape.columns, err);
}

static percept_status save(const pc_set *set, const pc_set_item *item, const float *pattern, const char *path,
                           pc_set_worker *worker, percept_error *err) {
    const pc_set_settings *s = &set->settings;
    pc_text_printf(&worker->rows, ",%s,%d,%d", s->logarithmic ? "logarithmic" : "linear", s->rate, s->deep ? 24 : 16);
    if (worker->out) {
        memcpy(worker->out, pattern, item->shape.columns * sizeof *pattern);
        return PERCEPT_OK;
    }
    pc_output output;
    if (pc_output_open(&output, path, err))
        return pc_failed(err);
    SF_INFO info = {.samplerate = s->rate,
                    .channels = 1,
                    .format = SF_FORMAT_WAV | (s->deep ? SF_FORMAT_PCM_24 : SF_FORMAT_PCM_16)};
    SNDFILE *sound;
#pragma omp critical(percept_sndfile) /* opening writes to libsndfile's globals */
    sound = sf_open_fd(fileno(output.stream), SFM_WRITE, &info, SF_FALSE);
    const bool whole = sound && sf_write_float(sound, pattern, item->shape.columns) == item->shape.columns;
    if (!whole)
        pc_error_set(err, PERCEPT_IO, "%s: cannot be written: %s", path, sf_strerror(sound));
    if (sound && sf_close(sound) != 0)
        output.error = EIO;
    if (whole)
        return pc_output_commit(&output, err);
    pc_output_discard(&output);
    return PERCEPT_IO;
}

static const pc_param derived[] = {
    {"start_hz", .unit = ""}, {"end_hz", .unit = ""}, {"octaves_per_second", .unit = ""}, {NULL}};
const pc_set_kind pc_set_sweeps = {.name = "sweep",
                                   .params = pc_set_sweeps_params,
                                   .derived = derived,
                                   .prepare = prepare,
                                   .describe = describe,
                                   .draw = draw,
                                   .save = save};
