#include "cli/trial_options.h"
#include "core/numerics.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static percept_status set_flag(const cli_args *args, pc_param param, void *value, percept_error *err) {
    char flag[2 + CLI_NAME_SIZE];
    const char *given = cli_value(args, param.name);
    snprintf(flag, sizeof flag, "--%s", param.name);
    param.name = flag;
    return given ? pc_param_set(&param, given, value, NULL, err) : PERCEPT_OK;
}

percept_status cli_choice(const cli_args *args, const char *name, const char *words, int *value, percept_error *err) {
    return set_flag(args, (pc_param){name, PC_CHOICE, .unit = words}, value, err);
}

percept_status cli_real(const cli_args *args, const char *name, double min, double max, double *value,
                        percept_error *err) {
    return set_flag(args, (pc_param){name, PC_REAL, .min = min, .max = max, .unit = ""}, value, err);
}

percept_status cli_group_by(pc_trial_query *query, const char *column, pc_arena *arena, int *position,
                            percept_error *err) {
    pc_names *by = &query->by;
    for (*position = 0; *position < by->count; ++*position)
        if (!strcasecmp(by->values[*position], column))
            return PERCEPT_OK;
    const char **values = pc_arena_grow(arena, (void *)by->values, by->count, sizeof *values);
    if (!values)
        return pc_no_memory(err);
    values[by->count++] = column;
    by->values = values;
    return PERCEPT_OK;
}

static percept_status read_groups(const cli_args *args, pc_arena *arena, pc_trial_query *query, percept_error *err) {
    pc_names lists, columns;
    if (cli_values(args, "by", arena, &lists, err))
        return pc_failed(err);
    for (int i = 0, position; i < lists.count; i++) {
        if (pc_parse_names(lists.values[i], arena, &columns, err))
            return pc_failed_at(err, "--by");
        for (int k = 0; k < columns.count; k++)
            if (cli_group_by(query, columns.values[k], arena, &position, err))
                return pc_failed(err);
    }
    return PERCEPT_OK;
}

static percept_status read_query(const cli_args *args, pc_arena *arena, pc_trial_query *query, percept_error *err) {
    *query = (pc_trial_query){.files = args->words,
                              .level = cli_value(args, "level"),
                              .absolute = cli_value(args, "absolute"),
                              .response = cli_value(args, "response"),
                              .yes = cli_value(args, "yes"),
                              .answer = cli_value(args, "answer"),
                              .correct = cli_value(args, "correct"),
                              .proportion = cli_value(args, "proportion"),
                              .total = cli_value(args, "total"),
                              .incorrect = cli_value(args, "incorrect")};
    int separator = -1, decimal = -1, header = -1;
    if (cli_choice(args, "separator", "comma|semicolon|tab|space|bar", &separator, err) ||
        cli_choice(args, "decimal", "point|comma", &decimal, err) ||
        cli_int(args, "header", 0, INT_MAX, &header, err) || cli_values(args, "where", arena, &query->where, err) ||
        cli_values(args, "missing", arena, &query->missing, err))
        return pc_failed(err);
    query->table = (pc_table_options){.encoding = cli_value(args, "encoding"),
                                      .separator = separator < 0 ? '\0' : ",;\t |"[separator],
                                      .decimal = decimal < 0 ? '\0' : ".,"[decimal],
                                      .header_line = header < 0 ? 0
                                                     : header   ? header
                                                                : PC_NO_HEADER};
    return read_groups(args, arena, query, err);
}

typedef struct {
    const char *word;
    double value;
} special;

/* A proportion, a fraction such as 1/3, a percentage, or one of the special words, which end with a NULL one. */
static percept_status read_share(const cli_args *args, const char *name, const special *words, double *value,
                                 percept_error *err) {
    const char *given = cli_value(args, name);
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

static percept_status read_method(const cli_args *args, pc_arena *arena, pc_fit_plan *plan, percept_error *err) {
    int method = PERCEPT_PROFILE;
    if (cli_choice(args, "method", "profile|bootstrap|bayes|posterior|least-squares", &method, err))
        return pc_failed(err);
    plan->estimator = method > PERCEPT_BAYES ? method - PERCEPT_BAYES : PC_BY_CURVE;
    plan->settings.method = plan->estimator == PC_BY_CURVE ? method : PERCEPT_NO_LIMITS;
    if (method == PERCEPT_BAYES) {
        plan->settings.lapse = PERCEPT_FREE;
        plan->settings.max_lapse = 0.499;
    }
    pc_reals bounds = {0};
    if (cli_value(args, "bounds") && pc_parse_reals(cli_value(args, "bounds"), arena, &bounds, err))
        return pc_failed_at(err, "--bounds");
    if (bounds.count != (plan->estimator == PC_BY_CURVE ? 0 : 3))
        return pc_refuse(err, "the methods posterior and least-squares, and no others, need --bounds LOW,HIGH,SD");
    if (bounds.count)
        plan->bounds = (pc_threshold_bounds){bounds.values[0], bounds.values[1], bounds.values[2]};
    return PERCEPT_OK;
}

static percept_status read_plan(const cli_args *args, pc_arena *arena, pc_fit_plan *plan, percept_error *err) {
    static const special guesses[] = {{"free", PERCEPT_FREE}, {"equal", PERCEPT_EQUAL}, {NULL}};
    static const special lapses[] = {{"free", PERCEPT_FREE}, {NULL}},
                         criteria[] = {{"midpoint", PERCEPT_MIDPOINT}, {NULL}};
    *plan = (pc_fit_plan){percept_fit_defaults()};
    percept_fit_settings *s = &plan->settings;
    int sigmoid = s->sigmoid, direction = s->direction, log_axis = 0, seed = (int)s->seed;
    if (read_method(args, arena, plan, err) ||
        cli_choice(args, "sigmoid", "normal|logistic|weibull|gumbel", &sigmoid, err) ||
        cli_choice(args, "axis", "linear|log", &log_axis, err) ||
        cli_choice(args, "direction", "either|rising|falling", &direction, err) ||
        read_share(args, "guess", guesses, &s->guess, err) || read_share(args, "lapse", lapses, &s->lapse, err) ||
        read_share(args, "criterion", criteria, &s->criterion, err) ||
        cli_real(args, "max-guess", 0, 1, &s->max_guess, err) ||
        cli_real(args, "max-lapse", 0, 1, &s->max_lapse, err) ||
        cli_real(args, "confidence", 0, 1, &s->confidence, err) ||
        cli_int(args, "resamples", 0, INT_MAX, &s->resamples, err) || cli_int(args, "seed", 0, INT_MAX, &seed, err) ||
        cli_int(args, "threads", 1, PC_MAX_THREADS, &plan->threads, err))
        return pc_failed(err);
    if (sigmoid == PERCEPT_WEIBULL && !log_axis && cli_value(args, "axis"))
        return pc_refuse(err, "the Weibull's axis is always log; for levels that are logarithms use --sigmoid gumbel");
    s->sigmoid = sigmoid;
    s->direction = direction;
    s->log_axis = log_axis;
    s->seed = seed;
    plan->bounds.criterion = s->criterion == PERCEPT_MIDPOINT ? 0.75 : s->criterion;
    return pc_fit_plan_check(plan, err);
}

percept_status cli_trial_options(const cli_args *args, pc_arena *arena, cli_trial_settings *settings,
                                 percept_error *err) {
    int format = 0;
    if (cli_choice(args, "format", "table|csv", &format, err) || read_query(args, arena, &settings->query, err))
        return pc_failed(err);
    settings->csv = format;
    return read_plan(args, arena, &settings->plan, err);
}
