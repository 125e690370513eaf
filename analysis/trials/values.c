#include "analysis/trials/values.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

const char *pc_value_unwrap(const char *cell, char room[PC_VALUE_SIZE]) {
    size_t length = strlen(cell);
    if (length < 3 || length >= PC_VALUE_SIZE)
        return cell;
    const char *inner = cell;
    if (*inner == '[' && inner[length - 1] == ']') {
        inner += 1 + !strncmp(inner, "[u'", 3);
        length -= 1 + (inner - cell);
    }
    if (length > 2 && strchr("'\"", *inner) && memchr(inner + 1, *inner, length - 1) == inner + length - 1) {
        inner++;
        length -= 2;
    } else if (inner == cell || memchr(inner, ',', length)) {
        return cell;
    }
    *stpncpy(room, inner, length) = '\0';
    return room;
}

/* Trailing zeros stay where they may count: "1.10" may name a version and "1.000" be a thousand. */
const char *pc_value_label(const char *cell, char room[PC_VALUE_SIZE]) {
    cell = pc_cell_narrow(cell, room, PC_VALUE_SIZE);
    const size_t sign = *cell == '-', whole = sign + strspn(cell + sign, "0123456789");
    if (whole == sign || (cell[whole] != '.' && cell[whole] != ',') || strlen(cell) >= PC_VALUE_SIZE)
        return cell;
    char plain[PC_VALUE_SIZE];
    double number;
    snprintf(plain, sizeof plain, "%.*s.%s", (int)whole, cell, cell + whole + 1);
    if (!pc_parse_real(plain, &number))
        return cell;
    const bool zeros_count =
        fabs(number) >= 1 && !strpbrk(plain, "eE") && (number != floor(number) || strlen(plain) == whole + 4);
    pc_text text = {0};
    if (!zeros_count && whole < 15)
        pc_text_number(&text, number, 15);
    snprintf(room, PC_VALUE_SIZE, "%s", text.length ? pc_text_string(&text) : plain);
    pc_text_free(&text);
    return room;
}

static int find_word(const char *cell, const char *const *words, int count) {
    for (int i = 0; i < count; i++)
        if (!strcasecmp(cell, words[i]))
            return i % 2;
    return -1;
}

static bool read_number(const char *cell, double *number) {
    char room[PC_VALUE_SIZE];
    return pc_parse_real(pc_value_label(cell, room), number);
}

/* False and true, as spreadsheets in several languages write them. */
static int boolean(const char *cell) {
    static const char *const words[] = {"0",     "1",          "false",  "true", "falsch", "wahr",
                                        "faux",  "vrai",       "falso",  "vero", "falso",  "verdadero",
                                        "falso", "verdadeiro", "onwaar", "waar"};
    double number;
    const int word = find_word(cell, words, PC_COUNT(words));
    return word < 0 && read_number(cell, &number) && (number == 0 || number == 1) ? number == 1 : word;
}

int pc_value_truth(const char *cell) {
    static const char *const words[] = {"no",    "yes",     "n",     "y",       "f",    "t",  "incorrect", "correct",
                                        "wrong", "correct", "error", "correct", "nein", "ja", "non",       "oui"};
    const int truth = boolean(cell);
    return truth >= 0 ? truth : find_word(cell, words, PC_COUNT(words));
}

bool pc_values_equal(const char *a, const char *b) {
    double x, y;
    char rooms[2][PC_VALUE_SIZE];
    if (!strcasecmp(pc_cell_narrow(a, rooms[0], PC_VALUE_SIZE), pc_cell_narrow(b, rooms[1], PC_VALUE_SIZE)))
        return true;
    /* Long numbers are identifiers, which a double would round together. */
    if (read_number(a, &x) && read_number(b, &y))
        return fabs(x) < 1e11 && fabs(x - y) <= 1e-13 * fabs(x);
    const int truth = boolean(a);
    return truth >= 0 && truth == boolean(b);
}

const char *pc_trimmed(pc_arena *arena, const char *from, const char *to) {
    while (from < to && *from == ' ')
        from++;
    while (to > from && to[-1] == ' ')
        to--;
    return pc_arena_strndup(arena, from, to - from);
}

percept_status pc_filter_parse(const char *text, pc_arena *arena, pc_filter *filter, percept_error *err) {
    const char *sign = text + strcspn(text, "<=>");
    if (!*sign || sign == text)
        return pc_refuse(err, "--where takes COL=VALUE, or !=, <, <=, > or >= in place of =, not '%.80s'", text);
    const bool unequal = *sign == '=' && sign[-1] == '!', two_signs = sign[1] == '=';
    *filter = (pc_filter){.text = text,
                          .column = pc_trimmed(arena, text, sign - unequal),
                          .value = pc_trimmed(arena, sign + 1 + two_signs, sign + strlen(sign)),
                          .below = unequal || *sign == '<',
                          .equal = !unequal && (*sign == '=' || two_signs),
                          .above = unequal || *sign == '>'};
    if (!filter->column || !filter->value)
        return pc_no_memory(err);
    if (*sign != '=' && !read_number(filter->value, &filter->number))
        return pc_refuse(err, "--where '%.80s' must compare with a number", text);
    return PERCEPT_OK;
}

static bool is_equality(const pc_filter *filter) {
    return !filter->below && !filter->above;
}

static bool holds_value(const pc_filter *filter, const pc_table *table) {
    char room[PC_VALUE_SIZE];
    const char *cell = table->cells[filter->index];
    if (!*filter->value)
        return pc_cell_is_missing(cell);
    return !strcmp(cell, filter->value) || pc_values_equal(pc_value_unwrap(cell, room), filter->value);
}

percept_status pc_filters_apply(const pc_filter *filters, int count, pc_table *table, const pc_filter **failed,
                                percept_error *err) {
    for (*failed = filters; *failed < filters + count; ++*failed) {
        const pc_filter *filter = *failed;
        bool passes = false;
        if (is_equality(filter)) {
            for (const pc_filter *other = filters; other < filters + count && !passes; other++)
                passes = other->index == filter->index && is_equality(other) && holds_value(other, table);
        } else if (filter->below && filter->above) {
            passes = !holds_value(filter, table);
        } else if (pc_cell_is_number(table->cells[filter->index])) {
            double number;
            if (pc_table_number(table, filter->index, &number, err))
                return pc_failed(err);
            passes = (filter->below && number < filter->number) || (filter->above && number > filter->number) ||
                     (filter->equal && number == filter->number);
        }
        if (!passes)
            return PERCEPT_OK;
    }
    *failed = NULL;
    return PERCEPT_OK;
}

void pc_census_add_many(pc_census *census, const char *value, long count) {
    if (count == 0)
        return;
    size_t length = strcspn(value, "\n");
    length = length < 40 ? length : 40;
    while ((value[length] & 0xc0) == 0x80)
        length--;
    int i = 0;
    while (i < census->count && (strncmp(census->values[i], value, length) != 0 || census->values[i][length]))
        i++;
    if (i == PC_COUNT(census->counts)) {
        census->others += count;
        return;
    }
    if (i == census->count)
        memcpy(census->values[census->count++], value, length);
    census->counts[i] += count;
}

void pc_census_describe(const pc_census *census, pc_text *text) {
    for (int i = 0; i < census->count; i++)
        pc_text_printf(text, "%s'%s' (%ld)", i ? ", " : "", census->values[i], census->counts[i]);
    if (census->others)
        pc_text_printf(text, ", others (%ld)", census->others);
}

int pc_natural_order(const char *a, const char *b) {
    while (*a && *b) {
        const size_t a_digits = strspn(a, "0123456789"), b_digits = strspn(b, "0123456789");
        if (a_digits && b_digits && a_digits != b_digits && *a != '0' && *b != '0')
            return a_digits < b_digits ? -1 : 1;
        const size_t step = a_digits ? a_digits : 1;
        const int order = strncmp(a, b, step);
        if (order || a_digits != b_digits)
            return order ? order : -1;
        a += step;
        b += step;
    }
    return strcmp(a, b);
}
