#include "commands/trial_options.h"
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "core/lists.h"
#include "core/numerics.h"

percept_status pc_group_by(pc_trial_query *query, const char *column, pc_arena *arena, int *position,
                           percept_error *err) {
    pc_names *by = &query->by;
    for (*position = 0; *position < by->count; ++*position)
        if (!strcasecmp(by->values[*position], column))
            return PERCEPT_OK;
    if (by->count == PC_MAX_GROUP_COLUMNS)
        return pc_refuse(err, "at most %d columns can set groups apart", PC_MAX_GROUP_COLUMNS);
    const char **values = pc_arena_grow(arena, (void *)by->values, by->count, sizeof *values);
    if (!values)
        return pc_no_memory(err);
    values[by->count++] = column;
    by->values = values;
    return PERCEPT_OK;
}

percept_status pc_group_by_flag(const pc_args *args, const char *name, pc_trial_query *query, pc_arena *arena,
                                unsigned *positions, percept_error *err) {
    pc_names lists, columns;
    *positions = 0;
    if (pc_flag_values(args, name, arena, &lists, err))
        return pc_failed(err);
    for (int i = 0, position; i < lists.count; i++) {
        if (pc_parse_names(lists.values[i], arena, &columns, err))
            return pc_failed_at(err, "--%s", name);
        for (int k = 0; k < columns.count; k++) {
            if (pc_group_by(query, columns.values[k], arena, &position, err))
                return pc_failed(err);
            *positions |= 1u << position;
        }
    }
    return PERCEPT_OK;
}

static percept_status read_table_options(const pc_args *args, pc_table_options *options, percept_error *err) {
    int separator = -1, decimal = -1, header = -1, in_columns = -1;
    const char *sheet = pc_flag_value(args, "sheet"), *variable = pc_flag_value(args, "variable");
    if (sheet && variable)
        return pc_refuse(err, "give --sheet for workbooks or --variable for MAT-files, not both");
    if (pc_flag_choice(args, "separator", "comma|semicolon|tab|space|bar", &separator, err) ||
        pc_flag_choice(args, "decimal", "point|comma", &decimal, err) ||
        pc_flag_choice(args, "trials-in", "rows|columns", &in_columns, err) ||
        pc_flag_int(args, "header", 0, INT_MAX, &header, err))
        return pc_failed(err);
    *options = (pc_table_options){.encoding = pc_flag_value(args, "encoding"),
                                  .separator = separator < 0 ? '\0' : ",;\t |"[separator],
                                  .decimal = decimal < 0 ? '\0' : ".,"[decimal],
                                  .header_line = header < 0 ? 0
                                                 : header   ? header
                                                            : PC_NO_HEADER,
                                  .part = sheet ? sheet : variable,
                                  .held = args->host->held,
                                  .trials_in = in_columns < 0 ? PC_IN_EITHER
                                               : in_columns   ? PC_IN_COLUMNS
                                                              : PC_IN_ROWS};
    return PERCEPT_OK;
}

percept_status pc_read_query(const pc_args *args, pc_arena *arena, pc_trial_query *query, percept_error *err) {
    *query = (pc_trial_query){.files = args->words,
                              .skip_other_files = pc_flag_value(args, "skip-other-files"),
                              .trial = pc_flag_value(args, "trial"),
                              .staircase = pc_flag_value(args, "staircase"),
                              .level = pc_flag_value(args, "level"),
                              .absolute = pc_flag_value(args, "absolute"),
                              .response = pc_flag_value(args, "response"),
                              .yes = pc_flag_value(args, "yes"),
                              .answer = pc_flag_value(args, "answer"),
                              .correct = pc_flag_value(args, "correct"),
                              .proportion = pc_flag_value(args, "proportion"),
                              .total = pc_flag_value(args, "total"),
                              .incorrect = pc_flag_value(args, "incorrect")};
    unsigned positions;
    if (read_table_options(args, &query->table, err) ||
        pc_flag_int(args, "trials", 1, PC_MAX_COUNT, &query->trials, err) ||
        pc_flag_values(args, "map", arena, &query->map, err) ||
        pc_flag_values(args, "where", arena, &query->where, err) ||
        pc_flag_values(args, "missing", arena, &query->missing, err))
        return pc_failed(err);
    return pc_group_by_flag(args, "by", query, arena, &positions, err);
}

typedef struct {
    const char *word;
    double value;
} special;

/* A proportion, a fraction such as 1/3, a percentage, or one of the special words, which end with a NULL one. */
static percept_status read_share(const pc_args *args, const char *name, const special *words, double *value,
                                 percept_error *err) {
    const char *given = pc_flag_value(args, name);
    if (!given)
        return PERCEPT_OK;
    for (const special *known = words; known->word; known++)
        if (!strcasecmp(given, known->word)) {
            *value = known->value;
            return PERCEPT_OK;
        }
    char top[32], *mark;
    snprintf(top, sizeof top, "%s", given);
    double bottom = 1;
    if ((mark = strchr(top, '/')) && pc_parse_real(mark + 1, &bottom)) {
        *mark = '\0';
    } else if ((mark = strchr(top, '%')) && !mark[1]) {
        *mark = '\0';
        bottom = 100;
    }
    if (strlen(given) < sizeof top && pc_parse_real(top, value) && (*value /= bottom) >= 0 && *value <= 1)
        return PERCEPT_OK;
    return pc_refuse(err, "--%s takes a proportion from 0 to 1%s%s or %s, not '%.80s'", name, words[1].word ? ", " : "",
                     words[1].word ? words[1].word : "", words[0].word, given);
}

static percept_status read_method(const pc_args *args, pc_arena *arena, pc_trial_settings *settings,
                                  percept_error *err) {
    enum { REVERSALS = 5 };
    pc_fit_plan *plan = &settings->plan;
    int method = settings->query.staircase ? REVERSALS : PERCEPT_PROFILE;
    if (pc_flag_choice(args, "method", "profile|bootstrap|bayes|posterior|least-squares|reversals", &method, err))
        return pc_failed(err);
    if (settings->query.staircase && method != REVERSALS)
        return pc_refuse(err, "--staircase takes thresholds from reversals; to fit a curve to each staircase, name its "
                              "column in --by or --session");
    settings->by_reversals = settings->query.levels_suffice = method == REVERSALS;
    method = settings->by_reversals ? PERCEPT_PROFILE : method;
    plan->estimator = method > PERCEPT_BAYES ? method - PERCEPT_BAYES : PC_BY_CURVE;
    plan->settings.method = plan->estimator == PC_BY_CURVE ? method : PERCEPT_NO_LIMITS;
    if (method == PERCEPT_BAYES) {
        plan->settings.lapse = PERCEPT_FREE;
        plan->settings.max_lapse = 0.499;
    }
    pc_reals bounds = {0};
    if (pc_flag_value(args, "bounds") && pc_parse_reals(pc_flag_value(args, "bounds"), arena, &bounds, err))
        return pc_failed_at(err, "--bounds");
    if (bounds.count != (plan->estimator == PC_BY_CURVE ? 0 : 3))
        return pc_refuse(err, "the methods posterior and least-squares, and no others, need --bounds LOW,HIGH,SD");
    if (bounds.count)
        plan->bounds = (pc_threshold_bounds){
            .mu_min = bounds.values[0], .mu_max = bounds.values[1], .sigma_max = bounds.values[2]};
    return PERCEPT_OK;
}

static percept_status read_reversal_rule(const pc_args *args, pc_trial_settings *settings, percept_error *err) {
    pc_reversal_rule *rule = &settings->reversals;
    int geometric = -1;
    *rule = (pc_reversal_rule){.last = pc_flag_value(args, "discard") ? 0 : 6,
                               .ends_on_reversal = pc_flag_value(args, "ends-on-reversal")};
    if (settings->by_reversals && !settings->query.level)
        return pc_refuse(err, "reversals need --level COL");
    if (pc_flag_value(args, "last") && pc_flag_value(args, "discard"))
        return pc_refuse(err, "give --last or --discard, not both");
    if (pc_flag_int(args, "last", 1, INT_MAX, &rule->last, err) ||
        pc_flag_int(args, "discard", 0, INT_MAX, &rule->discarded, err) ||
        pc_flag_choice(args, "mean", "arithmetic|geometric", &geometric, err))
        return pc_failed(err);
    rule->mean = geometric < 0 ? PC_MEAN_THAT_SUITS : geometric ? PC_GEOMETRIC : PC_ARITHMETIC;
    return PERCEPT_OK;
}

static percept_status read_beta(const pc_args *args, pc_fit_plan *plan, percept_error *err) {
    double beta = NAN;
    if (pc_flag_real(args, "beta", -1e12, 1e12, &beta, err))
        return pc_failed(err);
    if (isnan(beta))
        return PERCEPT_OK;
    if (fabs(beta) < 1e-12)
        return pc_refuse(err, "--beta cannot be 0: a flat curve has no threshold");
    if (beta < 0 && plan->settings.direction == PERCEPT_RISING)
        return pc_refuse(err, "a negative --beta makes the curve fall, against --direction rising");
    plan->constraints.beta = fabs(beta);
    plan->settings.direction =
        beta < 0 || plan->settings.direction == PERCEPT_FALLING ? PERCEPT_FALLING : PERCEPT_RISING;
    return PERCEPT_OK;
}

static percept_status read_shared(const pc_args *args, pc_arena *arena, pc_fit_plan *plan, percept_error *err) {
    pc_names names = {0};
    const char *given = pc_flag_value(args, "share");
    if (given && pc_parse_names(given, arena, &names, err))
        return pc_failed_at(err, "--share");
    for (int i = 0; i < names.count; i++) {
        const bool lapse = !strcasecmp(names.values[i], "lapse");
        if (!lapse && strcasecmp(names.values[i], "beta") != 0 && strcasecmp(names.values[i], "slope") != 0)
            return pc_refuse(err, "--share takes beta, lapse or both, not '%.80s'", names.values[i]);
        plan->constraints.shares[lapse ? PC_SHARED_LAPSE : PC_SHARED_BETA] = true;
    }
    if (plan->constraints.shares[PC_SHARED_LAPSE] && !pc_flag_value(args, "lapse"))
        plan->settings.lapse = PERCEPT_FREE;
    if (!pc_plan_shares(plan) && (given || pc_flag_value(args, "across")))
        return pc_refuse(err, "name what to share: --share beta, --share lapse or --share beta,lapse");
    return PERCEPT_OK;
}

static percept_status read_plan(const pc_args *args, pc_arena *arena, pc_fit_plan *plan, percept_error *err) {
    static const special guesses[] = {{"free", PERCEPT_FREE}, {"equal", PERCEPT_EQUAL}, {NULL}};
    static const special lapses[] = {{"free", PERCEPT_FREE}, {NULL}},
                         criteria[] = {{"midpoint", PERCEPT_MIDPOINT}, {NULL}};

    percept_fit_settings *s = &plan->settings;
    int sigmoid = s->sigmoid, direction = s->direction, log_axis = 0, seed = (int)s->seed;
    if (pc_flag_choice(args, "sigmoid", "normal|logistic|weibull|gumbel", &sigmoid, err) ||
        pc_flag_choice(args, "axis", "linear|log", &log_axis, err) ||
        pc_flag_choice(args, "direction", "either|rising|falling", &direction, err) ||
        read_share(args, "guess", guesses, &s->guess, err) || read_share(args, "lapse", lapses, &s->lapse, err) ||
        read_share(args, "criterion", criteria, &s->criterion, err) ||
        pc_flag_real(args, "max-guess", 0, 1, &s->max_guess, err) ||
        pc_flag_real(args, "max-lapse", 0, 1, &s->max_lapse, err) ||
        pc_flag_real(args, "confidence", 0, 1, &s->confidence, err) ||
        pc_flag_int(args, "resamples", 0, INT_MAX, &s->resamples, err) ||
        pc_flag_int(args, "seed", 0, INT_MAX, &seed, err) ||
        pc_flag_int(args, "threads", 1, PC_MAX_THREADS, &plan->threads, err))
        return pc_failed(err);
    if (sigmoid == PERCEPT_WEIBULL && !log_axis && pc_flag_value(args, "axis"))
        return pc_refuse(err, "the Weibull's axis is always log; for levels that are logarithms use --sigmoid gumbel");
    s->sigmoid = sigmoid;
    s->direction = direction;
    s->log_axis = log_axis;
    s->seed = seed;
    plan->bounds.criterion = s->criterion == PERCEPT_MIDPOINT ? 0.75 : s->criterion;
    if (read_beta(args, plan, err) || read_shared(args, arena, plan, err))
        return pc_failed(err);
    return pc_fit_plan_check(plan, err);
}

percept_status pc_trial_options(const pc_args *args, pc_arena *arena, pc_trial_settings *settings, percept_error *err) {
    int format = 0;
    *settings = (pc_trial_settings){.plan.settings = percept_fit_defaults()};
    if (pc_flag_choice(args, "format", "table|csv", &format, err) ||
        pc_read_query(args, arena, &settings->query, err) || read_method(args, arena, settings, err) ||
        read_reversal_rule(args, settings, err))
        return pc_failed(err);
    settings->csv = format;
    settings->plan.cancel = args->host->cancel;
    return read_plan(args, arena, &settings->plan, err);
}

void pc_note_account(const pc_args *args, const pc_trial_set *set, const char *account) {
    const size_t routine = strnlen(account, set->routine_length);
    pc_note(args, "%.*s", (int)routine, account);
    if (account[routine])
        args->host->warn(args->host->context, account + routine + 1);
}

void pc_warn_of_idle_flags(const pc_args *args, const pc_trial_settings *settings, pc_trial_uses uses) {
    const percept_fit_settings *fit = &settings->plan.settings;
    const struct {
        const char *flags;
        bool idle;
        const char *reason;
    } rules[] = {
        {" sigmoid axis direction beta share across guess lapse max-guess max-lapse criterion bounds ", !uses.fits,
         "no psychometric curve is fitted"},
        {" method ", !uses.fits && !settings->by_reversals, "no psychometric curve is fitted"},
        {" max-guess ", fit->guess != PERCEPT_FREE, "the guess is not free"},
        {" max-lapse ", fit->lapse != PERCEPT_FREE, "the lapse is not free"},
        {" resamples seed ", !uses.resamples && !(uses.fits && fit->method == PERCEPT_BOOTSTRAP),
         "nothing is resampled"},
        {" last discard ends-on-reversal ", !settings->by_reversals, "it needs --staircase COL or --method reversals"},
        {" mean ", !uses.averages && !settings->by_reversals, "no mean is taken"}};
    for (const pc_flag *flag = args->flags; flag < args->flags + args->flag_count; flag++) {
        char word[PC_FLAG_NAME_SIZE + 2];
        snprintf(word, sizeof word, " %s ", flag->name);
        int rule = 0;
        while (rule < PC_COUNT(rules) && !(rules[rule].idle && strstr(rules[rule].flags, word)))
            rule++;
        if (rule < PC_COUNT(rules))
            pc_note(args, "warning: --%s has no effect: %s", flag->name, rules[rule].reason);
    }
}
