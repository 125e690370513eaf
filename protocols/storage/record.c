/* An entry is its kind, phase, step, condition and name, then a count of points, a picture or nothing. */
#include "protocols/storage/record.h"

#include <math.h>

#include "core/files/binary.h"

enum { PICTURE = PC_TABLES, STOP };

static void start_entry(pc_record *record, int kind, const char *condition, const char *name) {
    pc_put_word(&record->bytes, kind);
    pc_put_string(&record->bytes, record->phase);
    pc_put_word(&record->bytes, record->step);
    pc_put_string(&record->bytes, condition);
    pc_put_string(&record->bytes, name);
}

static void put_point(pc_record *record, double at, double value) {
    pc_put_real(&record->bytes, at);
    pc_put_real(&record->bytes, isfinite(value) ? value : INFINITY);
}

void pc_record_value(pc_record *record, const char *condition, const char *measure, double value) {
    start_entry(record, PC_MEASURES, condition, measure);
    pc_put_word(&record->bytes, 1);
    put_point(record, 0, value);
}

void pc_record_profile(pc_record *record, const char *condition, const char *measure, const double *at,
                       pc_reals values) {
    start_entry(record, PC_PROFILES, condition, measure);
    pc_put_word(&record->bytes, values.count);
    for (int i = 0; i < values.count; i++)
        put_point(record, at ? at[i] : i, values.values[i]);
}

void pc_record_counts(pc_record *record, const char *condition, pc_reals levels, const int *correct, const int *total) {
    start_entry(record, PC_COUNTS, condition, "correct");
    pc_put_word(&record->bytes, levels.count);
    for (int i = 0; i < levels.count; i++) {
        put_point(record, levels.values[i], correct[i]);
        pc_put_word(&record->bytes, total[i]);
    }
}

void pc_record_picture(pc_record *record, const char *condition, const char *name, pc_picture picture, int tiles) {
    start_entry(record, PICTURE, condition, name);
    const int words[] = {picture.shape.rows, picture.shape.columns, picture.shape.channels, tiles};
    for (int i = 0; i < PC_COUNT(words); i++)
        pc_put_word(&record->bytes, words[i]);
    for (size_t i = 0; i < pc_shape_size(picture.shape); i++) {
        const double share = (picture.values[i] - picture.low) / (picture.high - picture.low);
        const unsigned char grey = (unsigned char)lround(255 * fmin(1, fmax(0, share)));
        pc_text_bytes(&record->bytes, &grey, 1);
    }
}

void pc_record_stop(pc_record *record, const char *reason) {
    start_entry(record, STOP, "", reason);
}

static percept_status collect_points(pc_byte_reader *reader, pc_key key, int observer, pc_data *data,
                                     percept_error *err) {
    for (uint32_t left = pc_take_word(reader); left > 0 && !reader->failed; left--) {
        key.at = pc_take_real(reader);
        const double value = pc_take_real(reader), total = key.table == PC_COUNTS ? pc_take_word(reader) : 0;
        pc_cell *cell = pc_data_cell(data, key);
        if (!cell)
            return pc_no_memory(err);
        if (cell->totals)
            cell->totals[observer] = total;
        if (!cell->totals || total > 0)
            cell->values[observer] = value;
    }
    return PERCEPT_OK;
}

static percept_status collect_picture(pc_byte_reader *reader, pc_key key, pc_samples *samples, percept_error *err) {
    uint32_t words[4];
    for (int i = 0; i < PC_COUNT(words); i++)
        words[i] = pc_take_word(reader);
    reader->failed |= words[0] - 1 >= PC_MAX_SIDE || words[1] - 1 >= PC_MAX_SIDE || (words[2] != 1 && words[2] != 3) ||
                      words[3] - 1 >= words[0];
    const pc_shape shape = {(int)words[0], (int)words[1], (int)words[2]};
    const char *greys = pc_take(reader, pc_shape_size(shape), 1);
    if (greys)
        pc_samples_add_picture(
            samples, (pc_sample_picture){
                         .key = key, .tiles = (int)words[3], .shape = shape, .greys = (const unsigned char *)greys});
    return samples->stops.arena->failed ? pc_no_memory(err) : PERCEPT_OK;
}

percept_status pc_record_collect(const pc_text *bytes, int group, int observer, pc_data *data, pc_samples *samples,
                                 percept_error *err) {
    pc_byte_reader reader = {.at = pc_text_string(bytes), .left = bytes->length};
    while (reader.left && !reader.failed) {
        const uint32_t kind = pc_take_word(&reader);
        pc_key key = {.table = kind < PC_TABLES ? (pc_table_kind)kind : PC_MEASURES, .group = group};
        const char *phase = pc_take_string(&reader);
        key.step = (int)pc_take_word(&reader);
        const char *label = pc_take_string(&reader);
        key.measure = pc_take_string(&reader);
        reader.failed |= kind > STOP;
        if (kind == STOP) {
            data->stopped[group * data->study->observers + observer] = true;
            pc_samples_add_stop(samples, data->study, key, phase, observer);
            continue;
        }
        /* Sample stimuli are drawn before any phase. */
        const char *placed = *phase ? phase : data->study->phases.values[0];
        reader.failed = reader.failed || pc_key_place(data->study, placed, label, "", &key, err);
        if (reader.failed)
            break;
        if (kind == PICTURE ? collect_picture(&reader, key, samples, err)
                            : collect_points(&reader, key, observer, data, err))
            return pc_failed(err);
    }
    return reader.failed ? pc_refuse(err, "the journal's record of observer %d is damaged", observer + 1) : PERCEPT_OK;
}
