#include "analysis/curves/session_order.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "analysis/trials/dates.h"
#include "analysis/trials/values.h"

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

/* What follows a label's number, less the ending of an ordinal. */
static const char *unit_of(const char *label) {
    double number;
    const char *unit = label + strcspn(label, digits);
    unit += strspn(unit, digits);
    const bool is_ordinal = strlen(unit) >= 2 && strstr(" st nd rd th", (char[]){' ', unit[0], unit[1], '\0'});
    return pc_parse_real(label, &number) ? "" : unit + 2 * is_ordinal;
}

/* "1 day" and "2 days" have one unit. */
static bool have_one_unit(const char *a, const char *b) {
    const size_t length_a = strlen(a = unit_of(a)), length_b = strlen(b = unit_of(b));
    const size_t shorter = length_a < length_b ? length_a : length_b;
    const char *rest = (length_a < length_b ? b : a) + shorter;
    return !strncasecmp(a, b, shorter) && (!*rest || (shorter > 1 && !strcasecmp(rest, "s")));
}

static bool read_numbers(const pc_trial_set *set, double *steps) {
    /* Labels are numbers only if the same word stands before each, which "pre1" and "post1" lack. */
    const int stem = number_in(session_of(set, 0), steps);
    for (int i = 0; i < set->count; i++)
        if (stem < 0 || number_in(session_of(set, i), &steps[i]) != stem ||
            strncasecmp(session_of(set, i), session_of(set, 0), stem) != 0)
            return false;
    return true;
}

typedef struct {
    const char *subject, *label;
    int group, arrival;
    double time;      /* the date or the stage */
    const char *rest; /* which orders sessions with the same time; if that ties, their arrival does */
} session;

static bool read_dates(session *sessions, int count, bool day_first) {
    for (session *s = sessions; s < sessions + count; s++) {
        s->time = pc_date_in(s->label, day_first, &s->rest);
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
    const int subject = strcmp(a->subject, b->subject), rest = pc_natural_order(a->rest, b->rest);
    const int time = (a->time > b->time) - (a->time < b->time);
    return subject ? subject : time ? time : rest ? rest : a->arrival - b->arrival;
}

static void describe_guess(const session *sessions, int count, pc_text *notes) {
    enum { MOST_NAMED = 6 };
    pc_text_printf(notes, "\nthe sessions' order is taken to be '%.60s'", sessions->label);
    for (int i = 1, named = 1; i < count && named <= MOST_NAMED && !strcmp(sessions[i].subject, sessions->subject); i++)
        if (sessions[i].arrival != sessions[i - 1].arrival)
            pc_text_printf(notes, named++ < MOST_NAMED ? ", '%.60s'" : ", ..", sessions[i].label);
    pc_text_add(notes, "; --order sets another");
}

/* The ordering of one column: the last of `set`. */
typedef struct {
    pc_trial_set set;
    bool is_first; /* of the session's columns */
    int condition;
    pc_arena *arena;
    pc_text *notes;
    double *steps;
} ordering;

static const session *end_of_subject(const session *first, const session *end) {
    const session *s = first;
    while (s < end && !strcmp(s->subject, first->subject))
        s++;
    return s;
}

/* If one subject has every label, and the rest have theirs in the same order, all take that one's steps, so that a
 * missed session leaves a gap. */
static bool align_with(const session *model, const session *sessions, const session *end, double *steps, bool apply) {
    const session *model_end = end_of_subject(model, end), *match = model;
    for (const session *s = sessions; s < end; s++) {
        match = s > sessions && !strcmp(s->subject, s[-1].subject) ? match : model;
        while (match < model_end && strcmp(match->label, s->label) != 0)
            match++;
        if (match == model_end)
            return false;
        steps[s->group] = apply ? steps[match->group] : steps[s->group];
    }
    return true;
}

/* Gives the subject with the most sessions. */
static const session *line_up(const ordering *order, const session *sessions, const session *end, bool dated) {
    const session *longest = sessions;
    double most = 0, fewest = INFINITY;
    for (const session *first = sessions, *next; first < end; first = next) {
        next = end_of_subject(first, end);
        const double count = order->steps[next[-1].group];
        longest = count > most ? first : longest;
        most = fmax(most, count);
        fewest = fmin(fewest, count);
    }
    if (!dated && align_with(longest, sessions, end, order->steps, false))
        align_with(longest, sessions, end, order->steps, true);
    else if (fewest < most && order->is_first)
        pc_text_printf(order->notes,
                       "\ncurves have from %g to %g sessions, counted 1, 2, .. in each, so a missed one shifts the "
                       "later ones; --order or a column of numbers lines them up",
                       fewest, most);
    return longest;
}

/* Counts each subject's sessions from 1. If `dated`, the steps so far are their times. */
static percept_status rank_sessions(const ordering *order, bool dated, percept_error *err) {
    const pc_trial_set *set = &order->set;
    pc_arena *arena = order->arena;
    session *sessions = PC_NEW(arena, session, set->count);
    for (int i = 0; sessions && i < set->count; i++) {
        pc_text subject = {0};
        for (int column = 0; column < set->by.count - 1; column++)
            pc_text_printf(&subject, "%s\x1f", column == order->condition ? "" : set->groups[i].labels[column]);
        sessions[i] = (session){.subject = pc_text_keep(&subject, arena),
                                .label = session_of(set, i),
                                .group = i,
                                .arrival = set->groups[i].arrival,
                                .time = order->steps[i],
                                .rest = ""};
    }
    if (!sessions || arena->failed)
        return pc_no_memory(err);
    const session *end = sessions + set->count;
    const bool sure = dated || read_times(sessions, set->count);
    qsort(sessions, set->count, sizeof *sessions, by_label);
    for (session *s = sessions + 1; s < end; s++)
        if (!strcmp(s->subject, s[-1].subject) && !strcmp(s->label, s[-1].label))
            s->arrival = s[-1].arrival;
    qsort(sessions, set->count, sizeof *sessions, by_time);
    for (const session *s = sessions; s < end; s++)
        order->steps[s->group] = s == sessions || strcmp(s->subject, s[-1].subject) != 0
                                     ? 1
                                     : order->steps[s[-1].group] + (s->arrival != s[-1].arrival);
    const char *rest;
    const session *longest =
        line_up(order, sessions, end,
                dated || pc_date_in(sessions->label, true, &rest) || pc_date_in(sessions->label, false, &rest));
    if (!sure)
        describe_guess(longest, (int)(end - longest), order->notes);
    return PERCEPT_OK;
}

static const char *date_kind_of_all(const double *numbers, int count) {
    const char *kind = pc_date_number_kind(numbers[0]);
    for (int i = 1; kind && i < count; i++)
        kind = pc_date_number_kind(numbers[i]) == kind ? kind : NULL;
    return kind;
}

/* Labels such as "1a" and "1b", or "1 day" and "1 week", are different sessions that one number would pool. */
static percept_status check_distinct(const ordering *order, percept_error *err) {
    const pc_trial_set *set = &order->set;
    for (int i = 0; i < set->count; i++)
        for (int k = i + 1;
             k < set->count && pc_labels_match(set->groups[i].labels, set->groups[k].labels, set->by.count - 1, -1);
             k++)
            if (order->steps[i] == order->steps[k] && !have_one_unit(session_of(set, i), session_of(set, k)))
                return pc_refuse(err, "the sessions '%.40s' and '%.40s' have the same number; list them all in --order",
                                 session_of(set, i), session_of(set, k));
    return PERCEPT_OK;
}

static percept_status order_column(const ordering *order, pc_names listed, percept_error *err) {
    const pc_trial_set *set = &order->set;
    const char *column = set->by.values[set->by.count - 1];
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
    if (listed.count)
        return PERCEPT_OK;
    if (!read_numbers(set, order->steps))
        return rank_sessions(order, false, err);
    for (int i = 1; i < set->count; i++)
        if (!have_one_unit(session_of(set, 0), session_of(set, i))) {
            if (check_distinct(order, err))
                return pc_failed(err);
            pc_text_printf(order->notes,
                           "\n'%.40s' and '%.40s' are put in order by their numbers alone; if those are in different "
                           "units, --order sets another",
                           session_of(set, 0), session_of(set, i));
            break;
        }
    const char *dates = date_kind_of_all(order->steps, set->count);
    if (!dates)
        return PERCEPT_OK;
    pc_text_printf(order->notes, "\n'%.80s' is taken to hold %s, so each curve's sessions are counted 1, 2, ..", column,
                   dates);
    return rank_sessions(order, true, err);
}

/* The user's list is for the column whose labels it has most often. */
static int column_listed(const pc_trial_set *set, pc_names listed) {
    int best = set->by.count - set->session_columns, most = 0;
    for (int column = best; column < set->by.count; column++) {
        int found = 0;
        for (int i = 0; i < set->count; i++)
            for (int k = 0; k < listed.count; k++)
                found += pc_values_equal(set->groups[i].labels[column], listed.values[k]);
        best = found > most ? column : best;
        most = found > most ? found : most;
    }
    return best;
}

typedef struct {
    double period, within;
    int group;
} moment;

static int by_moment(const void *first, const void *second) {
    const moment *a = first, *b = second;
    const int period = (a->period > b->period) - (a->period < b->period);
    return period ? period : (a->within > b->within) - (a->within < b->within);
}

/* Replaces the steps by the ranks of their pairs with `within`. Everyone shares the ranks, so what a subject missed
 * leaves a gap. */
static bool subdivide(double *steps, const double *within, int count, pc_arena *arena) {
    moment *moments = PC_NEW(arena, moment, count);
    if (!moments)
        return false;
    for (int i = 0; i < count; i++)
        moments[i] = (moment){.period = steps[i], .within = within[i], .group = i};
    qsort(moments, count, sizeof *moments, by_moment);
    for (int i = 0, rank = 0; i < count; i++) {
        rank += i == 0 || by_moment(&moments[i - 1], &moments[i]) != 0;
        steps[moments[i].group] = rank;
    }
    return true;
}

percept_status pc_sessions_order(const pc_trial_set *set, int condition, pc_names listed, pc_arena *arena,
                                 pc_session_order *order, percept_error *err) {
    const int first = set->by.count - set->session_columns, listed_column = column_listed(set, listed);
    double *within = PC_NEW(arena, double, set->count);
    pc_text *notes = pc_text_in(arena);
    *order = (pc_session_order){.steps = PC_NEW(arena, double, set->count)};
    if (!within || !notes || !order->steps)
        return pc_no_memory(err);
    for (int column = first; column < set->by.count; column++) {
        ordering one = {.set = *set,
                        .is_first = column == first,
                        .condition = condition,
                        .arena = arena,
                        .notes = notes,
                        .steps = column == first ? order->steps : within};
        one.set.by.count = column + 1;
        if (order_column(&one, column == listed_column ? listed : (pc_names){0}, err))
            return pc_failed(err);
        if (column > first && !subdivide(order->steps, within, set->count, arena))
            return pc_no_memory(err);
    }
    order->notes = pc_account_keep(notes, arena);
    return order->notes ? PERCEPT_OK : pc_no_memory(err);
}
