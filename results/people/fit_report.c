#include "results/people/fit_report.h"

#include <math.h>
#include <string.h>

#include "analysis/fits/search.h"

static void add_asymptote(pc_text *text, const char *name, double value, double most) {
    if (value == PERCEPT_EQUAL)
        pc_text_printf(text, "%s = lapse", name);
    else if (value == PERCEPT_FREE)
        pc_text_printf(text, "%s fitted from 0 to %g", name, most);
    else
        pc_text_printf(text, "%s = %g", name, value);
}

static void add_method(pc_text *text, const pc_fit_plan *plan) {
    const percept_fit_settings *s = &plan->settings;
    const double percent = 100 * s->confidence;
    if (plan->estimator != PC_BY_CURVE)
        pc_text_printf(text, "%s with alpha from %g to %g and 1 / beta up to %g",
                       plan->estimator == PC_BY_POSTERIOR ? "posterior mean" : "least squares", plan->bounds.mu_min,
                       plan->bounds.mu_max, plan->bounds.sigma_max);
    else if (s->method == PERCEPT_BAYES)
        pc_text_printf(text, "posterior mode of a beta-binomial model, with %g %% credible intervals", percent);
    else if (s->method == PERCEPT_BOOTSTRAP)
        pc_text_printf(text, "maximum likelihood, with %g %% percentile limits from %d parametric resamples", percent,
                       s->resamples);
    else
        pc_text_printf(text, "maximum likelihood, with %g %% profile-likelihood limits", percent);
}

static void add_constraints(pc_text *text, const pc_fit_plan *plan, pc_names by) {
    const pc_constraints *c = &plan->constraints;
    if (c->beta)
        pc_text_printf(text, "; beta = %g", plan->settings.direction == PERCEPT_FALLING ? -c->beta : c->beta);
    if (!pc_plan_shares(plan))
        return;
    const char *shared = !c->shares[PC_SHARED_LAPSE] ? "beta" : c->shares[PC_SHARED_BETA] ? "beta and lapse" : "lapse";
    pc_text_printf(text, "\none %s for all that differ only in", shared);
    for (int column = 0, named = 0; column < by.count; column++)
        if (plan->across >> column & 1)
            pc_text_printf(text, "%s '%s'", named++ ? " or" : "", by.values[column]);
}

const char *pc_fit_formula(const pc_fit_plan *plan, const pc_trial_set *set, pc_arena *arena) {
    const percept_fit_settings *s = &plan->settings;
    const char *z = s->log_axis ? "ln(x / alpha)" : "(x - alpha)";
    pc_text text = {0};
    pc_text_add(&text, "p(x) = guess + (1 - guess - lapse) F(x),  F(x) = ");
    if (s->sigmoid == PERCEPT_WEIBULL)
        pc_text_add(&text, "1 - exp(-(x / alpha)^beta)");
    else if (s->sigmoid == PERCEPT_GUMBEL)
        pc_text_printf(&text, "1 - exp(-exp(beta %s))", z);
    else
        pc_text_printf(&text, s->sigmoid == PERCEPT_NORMAL ? "Phi(beta %s)" : "1 / (1 + exp(-beta %s))", z);
    pc_text_printf(&text, "\nx is '%s', in the file's units; ", set->level_name);
    if (s->log_axis || s->sigmoid == PERCEPT_WEIBULL)
        pc_text_add(&text, "width is in natural-log units; ");
    add_asymptote(&text, "guess", s->guess, s->max_guess);
    add_asymptote(&text, "; lapse", s->lapse, s->max_lapse);
    add_constraints(&text, plan, set->by);
    if (s->criterion == PERCEPT_MIDPOINT)
        pc_text_add(&text, "\nthreshold: x where F = 0.5, by ");
    else
        pc_text_printf(&text, "\nthreshold: x where p = %.7g, by ", s->criterion);
    add_method(&text, plan);
    return pc_text_keep_or_empty(&text, arena);
}

static const char *remedy_for(const pc_fit_plan *plan, const char *reason) {
    const bool few_levels = !strcmp(reason, PC_ONE_LEVEL) || !strcmp(reason, PC_FEW_LEVELS);
    const bool no_slope = !strcmp(reason, PC_STEP_FITS) || !strcmp(reason, PC_FLAT_FITS);
    if (!strcmp(reason, PC_NEVER_REACHED))
        return "choose another --criterion, or fix --lapse and --guess";
    if (few_levels && plan->settings.method == PERCEPT_BAYES)
        return "use --method profile with --beta";
    if (few_levels)
        return plan->constraints.beta ? "fix --lapse and --guess" : "fix the slope with --beta";
    if (no_slope && !plan->constraints.beta)
        return plan->constraints.shares[PC_SHARED_BETA] ? "fix the slope with --beta"
                                                        : "try --beta, --share beta or --method bayes";
    return no_slope || !strcmp(reason, PC_ASYMPTOTE_FITS) ? "--method bayes gives what the prior allows" : NULL;
}

const char *pc_shared_columns(const pc_fit_plan *plan, pc_arena *arena) {
    const bool *shares = plan->constraints.shares;
    const char *names = pc_arena_printf(arena, "%s%s", shares[PC_SHARED_BETA] ? ",shared_beta,beta_low,beta_high" : "",
                                        shares[PC_SHARED_LAPSE] ? ",shared_lapse,lapse_low,lapse_high" : "");
    return names ? names : "";
}

void pc_sheet_shared(pc_sheet *sheet, const pc_fit_results *results, int group, int digits) {
    for (int parameter = 0; parameter < PC_SHAREABLE; parameter++)
        if (results->plan->constraints.shares[parameter])
            PC_SHEET_ESTIMATE(sheet, digits, results->fits.shared[group].of[parameter]);
}

/* When a column is shown. */
enum { FULL = 1, CURVE = 2, SIGNED = 4, BAYES = 8, GUESS = 16, LAPSE = 32 };

#define FIELD(name) offsetof(percept_fit, name)
static const struct {
    const char *name;
    size_t offset;
    unsigned needs;
} fit_columns[] = {{"slope", FIELD(slope), CURVE},
                   {"width", FIELD(width.value), CURVE},
                   {"width_low", FIELD(width.low), CURVE | FULL},
                   {"width_high", FIELD(width.high), CURVE | FULL},
                   {"pse", FIELD(pse.value), SIGNED},
                   {"pse_low", FIELD(pse.low), SIGNED | FULL},
                   {"pse_high", FIELD(pse.high), SIGNED | FULL},
                   {"jnd", FIELD(jnd.value), SIGNED},
                   {"jnd_low", FIELD(jnd.low), SIGNED | FULL},
                   {"jnd_high", FIELD(jnd.high), SIGNED | FULL},
                   {"alpha", FIELD(alpha), CURVE | FULL},
                   {"beta", FIELD(beta), CURVE | FULL},
                   {"guess", FIELD(guess), CURVE | GUESS},
                   {"lapse", FIELD(lapse), CURVE | LAPSE},
                   {"overdispersion", FIELD(overdispersion), BAYES},
                   {"loglik", FIELD(log_likelihood), CURVE | FULL},
                   {"deviance", FIELD(deviance), CURVE},
                   {"goodness_p", FIELD(goodness_p), CURVE}};

static const char *const hypotheses[] = {"curve", "threshold", "width"};

static void add_fit_header(pc_sheet *sheet, const pc_fit_results *results, unsigned shown) {
    pc_text names = {0};
    pc_text_add(&names, "threshold,ci_low,ci_high,status");
    for (int i = 0; i < PC_COUNT(fit_columns); i++)
        if (!(fit_columns[i].needs & ~shown))
            pc_text_printf(&names, ",%s", fit_columns[i].name);
    for (int i = 0; (shown & FULL) && results->comparisons.count && i < PC_COUNT(hypotheses); i++)
        pc_text_printf(&names, ",p_same_%s", hypotheses[i]);
    pc_text_printf(&names, "%s%s,trials,note", pc_shared_columns(results->plan, sheet->arena),
                   shown & FULL ? ",levels" : "");
    pc_sheet_label_header(sheet, results->set->by, 0, pc_text_string(&names));
    sheet->arena->failed |= names.failed;
    pc_text_free(&names);
}

/* The usual cause of a poor fit is a yes-or-no task left with the default guess, which shows as levels 4 sd below it.
 */
static const char *misfit(const pc_fit_results *results, int group, pc_arena *arena) {
    const double guess = results->plan->settings.guess;
    if (guess <= 0)
        return "";
    const percept_trials levels = pc_trials_pool(pc_group_trials(&results->set->groups[group]), arena);
    for (int from_top = 0; from_top <= 1; from_top++) {
        double yes = 0, total = 0;
        for (int i = 0; i < levels.count; i++) {
            const percept_block block = levels.blocks[from_top ? levels.count - 1 - i : i];
            yes += block.yes;
            total += block.total;
            if (guess * total - yes > 4 * sqrt(total * guess * (1 - guess)))
                return "answers fall far below the guess: set --guess";
        }
    }
    return "";
}

void pc_sheet_fit_note(pc_sheet *sheet, const pc_fit_results *results, int group) {
    const pc_fit_plan *plan = results->plan;
    const percept_fit *fit = &results->fits.items[group];
    const char *remedy = remedy_for(plan, fit->reason);
    const char *warning =
        fit->goodness_p >= 0.01 || plan->estimator != PC_BY_CURVE ? "" : misfit(results, group, sheet->arena);
    if (!*warning && pc_fit_is_poor(fit) && plan->settings.method != PERCEPT_BAYES)
        warning = plan->constraints.beta ? "poor fit: check the guess, lapse, sigmoid and beta"
                                         : "poor fit: check the guess, lapse and sigmoid";
    pc_text note = {0};
    pc_text_add(&note, fit->reason);
    if (remedy)
        pc_text_item(&note, "; ", "%s", remedy);
    if (*warning)
        pc_text_item(&note, "; ", "%s", warning);
    pc_sheet_text(sheet, pc_text_keep(&note, sheet->arena));
}

static void add_fit_row(pc_sheet *sheet, const pc_fit_results *results, int group, unsigned shown) {
    const percept_fit *fit = &results->fits.items[group];
    const pc_curve_comparisons *comparisons = &results->comparisons;
    const int digits = shown & FULL ? PC_FULL_DIGITS : PC_BRIEF_DIGITS;
    pc_sheet_labels(sheet, results->set->groups[group].labels, results->set->by.count, 0);
    PC_SHEET_ESTIMATE(sheet, digits, fit->threshold);
    pc_sheet_text(sheet, percept_fit_status_name(fit->status));
    for (int i = 0; i < PC_COUNT(fit_columns); i++)
        if (!(fit_columns[i].needs & ~shown))
            pc_sheet_number(sheet, *(const double *)((const char *)fit + fit_columns[i].offset), digits);
    for (int i = 0; (shown & FULL) && comparisons->count && i < PC_COUNT(hypotheses); i++)
        pc_sheet_number(sheet, comparisons->items[comparisons->of_group[group]].tests[i].p, digits);
    pc_sheet_shared(sheet, results, group, digits);
    if (shown & FULL)
        pc_sheet_number(sheet, fit->levels ? (double)fit->levels : NAN, 10);
    pc_sheet_number(sheet, (double)fit->trials, 10);
    pc_sheet_fit_note(sheet, results, group);
}

pc_sheet pc_fit_sheet(const pc_fit_results *results, bool full, pc_arena *arena) {
    const pc_fit_plan *plan = results->plan;
    const unsigned shown = (full ? FULL : 0) | (plan->estimator == PC_BY_CURVE ? CURVE : 0) |
                           (plan->settings.guess <= PERCEPT_MAX_SIGNED_GUESS ? SIGNED : 0) |
                           (plan->settings.method == PERCEPT_BAYES ? BAYES : 0) |
                           (full || plan->settings.guess == PERCEPT_FREE ? GUESS : 0) |
                           (full || plan->settings.lapse == PERCEPT_FREE ? LAPSE : 0);
    pc_sheet sheet = {.arena = arena};
    add_fit_header(&sheet, results, shown);
    for (int group = 0; group < results->set->count; group++)
        add_fit_row(&sheet, results, group, shown);
    return sheet;
}

pc_sheet pc_comparison_sheet(const pc_fit_results *results, bool full, pc_arena *arena) {
    const pc_trial_set *set = results->set;
    const pc_curve_comparisons *all = &results->comparisons;
    pc_sheet sheet = {.arena = arena};
    pc_sheet_label_header(&sheet, set->by, 1u << all->column, "between,same,chi_square,df,p");
    for (const pc_curve_comparison *item = all->items; item < all->items + all->count; item++) {
        pc_text between = {0};
        for (int i = 0; i < item->count; i++)
            pc_text_printf(&between, "%s%s", i ? " / " : "", set->groups[item->members[i]].labels[all->column]);
        const char *members = pc_text_keep(&between, arena);
        for (int i = 0; item->count > 1 && i < PC_COUNT(hypotheses); i++) {
            pc_sheet_labels(&sheet, set->groups[item->members[0]].labels, set->by.count, 1u << all->column);
            pc_sheet_text(&sheet, members);
            pc_sheet_text(&sheet, hypotheses[i]);
            pc_sheet_number(&sheet, item->tests[i].chi_square, full ? 7 : 4);
            pc_sheet_number(&sheet, isnan(item->tests[i].p) ? NAN : (double)item->tests[i].df, 10);
            pc_sheet_number(&sheet, item->tests[i].p, full ? 7 : 3);
        }
    }
    return sheet;
}

percept_status pc_fit_report(const pc_fit_results *results, pc_sink *sink, const char *command, pc_arena *arena,
                             percept_error *err) {
    const bool compared = results->comparisons.count;
    const pc_sheet fits = pc_fit_sheet(results, true, arena), brief = pc_fit_sheet(results, false, arena);
    const pc_sheet tests = pc_comparison_sheet(results, true, arena),
                   brief_tests = pc_comparison_sheet(results, false, arena);
    const char *formula = pc_fit_formula(results->plan, results->set, arena);
    if (arena->failed)
        return pc_no_memory(err);
    if (pc_sink_check(sink, "report.html", err) || (compared && pc_sink_check(sink, "comparisons.csv", err)) ||
        pc_sheet_save(&fits, sink, "fits.csv", err) ||
        (compared && pc_sheet_save(&tests, sink, "comparisons.csv", err)))
        return pc_failed(err);
    pc_page page = pc_page_start(sink, "Psychometric fits");
    pc_page_code(&page, formula);
    pc_page_heading(&page, "Estimates");
    pc_page_table(&page, &brief);
    pc_page_paragraph(&page,
                      "The slope is dp/dx at the threshold. The width runs from F = 0.05 to 0.95, in natural-log units "
                      "on a log axis. An empty limit is one that the data do not set. fits.csv has every column.");
    if (compared) {
        pc_page_heading(&page, "Likelihood-ratio tests");
        pc_page_paragraph(&page, "A small p speaks against the groups having the same curve, threshold or width.");
        pc_page_table(&page, &brief_tests);
    }
    pc_page_heading(&page, "Curves");
    pc_fit_plots(results, "curves", PC_MOST_PANELS, &page, arena);
    return pc_page_finish_with(&page, results->set->account, command, err);
}
