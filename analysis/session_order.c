#include "analysis/session_order.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char digits[] = "0123456789";

static const char *session_of(const pc_trial_set *set, int group) {
    return set->groups[group].labels[set->by.count - 1];
}

/* The number that a label is, or the only one in it, as in "day 12". Gives the length of what precedes it, or -1. */
static int number_in(const char *label, double *number) {
    if (pc_parse_real(label, number))
        return fabs(*number) < 1e15 ? 0 : -1;
    const size_t stem = strcspn(label, digits), length = strspn(label + stem, digits);
    *number = (double)strtol(label + stem, NULL, 10);
    return length && length < 15 && !strpbrk(label + stem + length, digits) ? (int)stem : -1;
}

/* Labels are numbers only if the same word stands before each, which "pre1" and "post1" lack. */
static bool read_numbers(const pc_trial_set *set, double *steps) {
    const int stem = number_in(session_of(set, 0), steps);
    for (int i = 0; i < set->count; i++)
        if (stem < 0 || number_in(session_of(set, i), &steps[i]) != stem ||
            strncasecmp(session_of(set, i), session_of(set, 0), stem) != 0)
            return false;
    return true;
}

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

/* The date that starts here as YYYYMMDD, or 0. `day_first` decides only what the date itself leaves open. */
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

typedef struct {
    const char *subject, *label;
    int group, arrival;
    int time;         /* the date or the stage */
    const char *rest; /* which orders sessions with the same time; if that ties, their arrival does */
} session;

static bool read_dates(session *sessions, int count, bool day_first) {
    for (session *s = sessions; s < sessions + count; s++) {
        s->time = 0;
        for (const char *at = s->label; *at && !s->time; at += strspn(at, digits) ? strspn(at, digits) : 1)
            s->time = read_date(at, day_first, &s->rest);
        if (!s->time)
            return false;
    }
    return true;
}

/* True for one name with different numbers in it, as "s1_day2.csv" and "s1_day10.csv" are. */
static bool differ_in_numbers(const char *label, const char *model) {
    while (*label && (*label == *model || (isdigit((unsigned char)*label) && isdigit((unsigned char)*model)))) {
        label += 1 + strspn(label + 1, digits);
        model += 1 + strspn(model + 1, digits);
    }
    return *label == *model;
}

/* Files sorted by name put "post" before "pre". */
static int stage_of(const char *label) {
    static const struct {
        const char *word;
        int stage;
    } stages[] = {{"baseline", -2}, {"pre", -1},  {"pretest", -1}, {"before", -1},  {"post", 1},
                  {"posttest", 1},  {"after", 1}, {"follow", 2},   {"followup", 2}, {"retention", 2}};
    for (const char *at = label, *end = at; *at; at = end = end + (end == at)) {
        while (isalpha((unsigned char)*end))
            end++;
        for (int i = 0; i < PC_COUNT(stages); i++)
            if (strlen(stages[i].word) == (size_t)(end - at) && !strncasecmp(at, stages[i].word, end - at))
                return stages[i].stage;
    }
    return 0;
}

/* Sets each session's time and rest. False if the order is a guess. */
static bool read_times(session *sessions, int count) {
    const bool both_ways = read_dates(sessions, count, false) && read_dates(sessions, count, true);
    bool ambiguous = false;
    for (int i = 0; both_ways && i < count; i++) {
        session other = sessions[i];
        ambiguous |= read_dates(&other, 1, false) && other.time != sessions[i].time;
    }
    if (!ambiguous && (read_dates(sessions, count, false) || read_dates(sessions, count, true)))
        return true;
    bool one_name = !ambiguous && sessions->label[strspn(sessions->label, "0123456789-/.: ")]; /* not a date unread */
    for (int i = 0; i < count; i++)
        one_name &= differ_in_numbers(sessions[i].label, sessions->label);
    for (session *s = sessions; s < sessions + count; s++) {
        s->time = stage_of(s->label);
        s->rest = one_name ? s->label : "";
    }
    return one_name;
}

static int by_label(const void *first, const void *second) {
    const session *a = first, *b = second;
    const int subject = strcmp(a->subject, b->subject), label = strcmp(a->label, b->label);
    return subject ? subject : label ? label : a->arrival - b->arrival;
}

static int by_time(const void *first, const void *second) {
    const session *a = first, *b = second;
    const int subject = strcmp(a->subject, b->subject), rest = strverscmp(a->rest, b->rest);
    return subject ? subject : a->time != b->time ? a->time - b->time : rest ? rest : a->arrival - b->arrival;
}

static const char *describe_guess(const session *sessions, int count, pc_arena *arena) {
    enum { MOST_NAMED = 6 };
    pc_text text = {0};
    pc_text_printf(&text, "the sessions' order is taken to be '%.60s'", sessions->label);
    for (int i = 1, named = 1; i < count && named <= MOST_NAMED && !strcmp(sessions[i].subject, sessions->subject); i++)
        if (sessions[i].arrival != sessions[i - 1].arrival)
            pc_text_printf(&text, named++ < MOST_NAMED ? ", '%.60s'" : ", ..", sessions[i].label);
    pc_text_add(&text, "; --order sets another");
    for (size_t i = 0; !text.failed && i < text.length; i++)
        text.data[i] = iscntrl((unsigned char)text.data[i]) ? '?' : text.data[i];
    return pc_text_keep(&text, arena);
}

/* Counts each subject's sessions from 1. */
static percept_status rank_sessions(const pc_trial_set *set, int condition, pc_arena *arena, pc_session_order *order,
                                    percept_error *err) {
    session *sessions = PC_NEW(arena, session, set->count);
    for (int i = 0; sessions && i < set->count; i++) {
        pc_text subject = {0};
        for (int column = 0; column < set->by.count - 1; column++)
            pc_text_printf(&subject, "%s\x1f", column == condition ? "" : set->groups[i].labels[column]);
        sessions[i] = (session){pc_text_keep(&subject, arena), session_of(set, i), i, set->groups[i].arrival};
    }
    if (!sessions || arena->failed)
        return pc_no_memory(err);
    const session *end = sessions + set->count;
    const bool sure = read_times(sessions, set->count);
    qsort(sessions, set->count, sizeof *sessions, by_label);
    for (session *s = sessions + 1; s < end; s++)
        if (!strcmp(s->subject, s[-1].subject) && !strcmp(s->label, s[-1].label))
            s->arrival = s[-1].arrival;
    qsort(sessions, set->count, sizeof *sessions, by_time);
    for (const session *s = sessions; s < end; s++)
        order->steps[s->group] = s == sessions || strcmp(s->subject, s[-1].subject) != 0
                                     ? 1
                                     : order->steps[s[-1].group] + (s->arrival != s[-1].arrival);
    return sure || (order->note = describe_guess(sessions, set->count, arena)) ? PERCEPT_OK : pc_no_memory(err);
}

percept_status pc_sessions_order(const pc_trial_set *set, int condition, pc_names listed, pc_arena *arena,
                                 pc_session_order *order, percept_error *err) {
    const char *column = set->by.values[set->by.count - 1];
    *order = (pc_session_order){PC_NEW(arena, double, set->count)};
    if (!order->steps)
        return pc_no_memory(err);
    for (int i = 0; i < set->count; i++) {
        const char *label = session_of(set, i);
        if (pc_cell_is_missing(label))
            return pc_refuse(err,
                             "some trials have no value ('%.20s') in '%.80s'; leave them out with --where '%.80s!='",
                             label, column, column);
        int place = 0;
        while (place < listed.count && !pc_values_equal(label, listed.values[place]))
            place++;
        if (listed.count && place == listed.count)
            return pc_refuse(err, "--order lacks the session '%.80s'; list it, or leave it out with --where", label);
        order->steps[i] = place + 1;
    }
    return listed.count || read_numbers(set, order->steps) ? PERCEPT_OK
                                                           : rank_sessions(set, condition, arena, order, err);
}
