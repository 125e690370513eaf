#include "analysis/trials/dates.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/arena.h"

static const char digits[] = "0123456789";

typedef struct {
    int value, digits; /* no digits for a month's name */
} date_part;

static const char *read_part(const char *at, date_part *part) {
    static const char months[] = "janfebmaraprmayjunjulaugsepoctnovdec";
    const size_t length = strspn(at, digits);
    if (length) {
        *part = (date_part){length <= 4 ? (int)strtol(at, NULL, 10) : 0, (int)length};
        return part->value ? at + length : NULL;
    }
    for (int month = 0; month < 12; month++)
        if (!strncasecmp(at, months + 3 * month, 3)) {
            *part = (date_part){month + 1, 0};
            while (isalpha((unsigned char)*at))
                at++;
            return at;
        }
    return NULL;
}

/* The date that starts here, or 0. */
static int read_date(const char *at, bool day_first, const char **end) {
    date_part p[3];
    const char *second = read_part(at, &p[0]);
    if (!second || !*second || !strchr("-/._ ", *second) || !(at = read_part(second + 1, &p[1])) || *at != *second ||
        !(*end = read_part(at + 1, &p[2])))
        return 0;
    const bool year_first = p[0].digits == 4;
    const bool month_second = year_first || !p[1].digits || (p[0].digits && (day_first || *second == '.'));
    const date_part year = p[year_first ? 0 : 2], month = p[month_second], day = p[year_first ? 2 : !month_second];
    const bool has_year = year.digits == 4 ? year.value / 100 == 19 || year.value / 100 == 20
                                           : year.digits == 2 && (*second == '/' || !month.digits);
    return has_year && month.value <= 12 && day.digits && day.value <= 31
               ? 10000 * year.value + 100 * month.value + day.value
               : 0;
}

int pc_date_in(const char *text, bool day_first, const char **rest) {
    int date = 0;
    for (const char *at = text; *at && !date; at += strspn(at, digits) ? strspn(at, digits) : 1)
        date = read_date(at, day_first, rest);
    return date;
}

/* YYYYMMDD, alone or with hhmm or hhmmss after it. */
static bool is_date_in_digits(double number) {
    const double date = floor(number / (number > 1e13 ? 1e6 : number > 1e11 ? 1e4 : 1));
    const double month = fmod(floor(date / 100), 100), day = fmod(date, 100);
    return date >= 19900101 && date <= 20991231 && month >= 1 && month <= 12 && day >= 1 && day <= 31;
}

const char *pc_date_number_kind(double number) {
    static const struct {
        const char *name;
        double from, to;
    } counts[] = {{"Excel's dates", 32874, 73051},
                  {"MATLAB's dates", 726834, 767011},
                  {"Unix times", 631152000, 4102444800},
                  {"Unix times in milliseconds", 631152000e3, 4102444800e3}};
    for (int i = 0; i < PC_COUNT(counts); i++)
        if (number >= counts[i].from && number < counts[i].to)
            return counts[i].name;
    return is_date_in_digits(number) ? "dates" : NULL;
}
