/* The flags that `percept fit` and `percept curve` share. */
#ifndef PERCEPT_COMMANDS_TRIAL_OPTIONS_H
#define PERCEPT_COMMANDS_TRIAL_OPTIONS_H

#include "analysis/curves/reversals.h"
#include "analysis/fits/group_fits.h"
#include "commands/command.h"

// clang-format off
#define PC_FILE_OPTIONS                                                                                               \
    {"where", "COL=VALUE", "use only these rows; also !=, <, <=, > and >=", true},                                     \
    {"missing", "VALUE", "another value that means none, such as -999 or timeout", true},                              \
    {"encoding", "NAME", "of files without a byte-order mark, such as cp1251 (default: detected)"},                    \
    {"separator", "WORD", "comma, semicolon, tab, space or bar (default: detected)"},                                  \
    {"decimal", "WORD", "point or comma (default: detected)"},                                                         \
    {"header", "LINE", "the header's line, or 0 for none (default: detected)"},                                        \
    {"sheet", "NAME", "a workbook's sheet, by name or number; '*' for all that have the columns"},                     \
    {"variable", "NAME", "the same for a MAT-file's variable, such as data or results.trials"},                        \
    {"trials-in", "WORD", "rows or columns (default: detected)"}
#define PC_TRIAL_OPTIONS                                                                                              \
    {"level", "COL", "the stimulus level; a COL is a name, or a number from 1"},                                       \
    {"response", "COL", "a trial's answer: 1 or 0, true or false, yes or no"},                                         \
    {"yes", "VALUE", "the response that counts as yes or correct"},                                                    \
    {"answer", "COL", "the right response, against which each is scored"},                                             \
    {"map", "FROM=TO,..", "recode the responses first, such as 37=left,39=right", true},                               \
    {"correct", "COL", "a row's count of yes or correct answers"},                                                     \
    {"proportion", "COL", "the same, as a proportion of the total"},                                                   \
    {"total", "COL", "a row's count of trials"},                                                                       \
    {"trials", "N", "the count of trials in every row"},                                                               \
    {"incorrect", "COL", "a row's count of other answers"},                                                            \
    {"by", "COL,..", "the columns that set groups apart; 'file' is the file's name", true},                            \
    {"trial", "COL", "the trial's number, if the rows are not in order or some are absent"},                           \
    {"absolute", NULL, "drop the level's sign"},                                                                       \
    PC_FILE_OPTIONS,                                                                                                  \
    {"skip-other-files", NULL, "leave out, and name, the files that lack a column"},                                   \
    {"staircase", "COL,..", "the columns that name a staircase, whose threshold then comes from its reversals"},       \
    {"last", "N", "average a staircase's last N reversals (default 6)"},                                               \
    {"discard", "N", "or all of them after the first N"},                                                              \
    {"ends-on-reversal", NULL, "count a staircase's last trial as a reversal"},                                        \
    {"mean", "WORD", "geometric or arithmetic (default: geometric for thresholds above 0)"},                           \
    {"sigmoid", "NAME", "normal (default), logistic, weibull or gumbel"},                                              \
    {"axis", "WORD", "linear (default) or log; the Weibull's is always log"},                                          \
    {"direction", "WORD", "either (default), rising or falling"},                                                      \
    {"beta", "B", "fix the curve's slope parameter; a negative one makes it fall"},                                    \
    {"share", "beta[,lapse]", "fit one beta, lapse or both to several groups"},                                        \
    {"across", "COL,..", "the columns in which the groups that share may differ"},                                     \
    {"guess", "P", "the lower asymptote (default 0.5); 'equal' to the lapse; or 'free'"},                              \
    {"lapse", "P", "1 minus the upper asymptote, or 'free' (default 0; with bayes, free)"},                            \
    {"max-guess", "P", "the most that a free guess may be (default 0.5)"},                                             \
    {"max-lapse", "P", "the most that a free lapse may be (default 0.1; with bayes, 0.499)"},                          \
    {"criterion", "P", "the proportion of answers at the threshold (default 0.8), or 'midpoint'"},                     \
    {"method", "NAME", "profile (default), bootstrap, bayes, posterior, least-squares or reversals"},                  \
    {"confidence", "P", "of the intervals (default 0.95)"},                                                            \
    {"resamples", "N", "for the bootstrap (default 2000)"},                                                            \
    {"seed", "S", "for the bootstrap (default 1)"},                                                                    \
    {"bounds", "LOW,HIGH,SD", "for posterior and least-squares: the mean's range, and the largest sd"},                \
    {"threads", "T", "how many groups to fit at once (default: one for each core)"},                                   \
    {"format", "WORD", "table (default) or csv"},                                                                      \
    {"out", "DIR", "also write the tables, the plots and a report"},                                                   \
    {"force", NULL, "write into a folder that is not empty"}
// clang-format on

typedef struct {
    pc_trial_query query;
    pc_fit_plan plan;
    bool by_reversals;
    pc_reversal_rule reversals;
    bool csv;
} pc_trial_settings;

percept_status pc_trial_options(const pc_args *args, pc_arena *arena, pc_trial_settings *settings, percept_error *err);

/* Gives an account that is, or continues, that of the set. */
void pc_note_account(const pc_args *args, const pc_trial_set *set, const char *account);

/* A program that asks for one table does not wait for a report, unless it names a folder for one. */
static inline bool pc_wants_report(const pc_sink *sink, bool one_table) {
    return sink && (sink->folder || !one_table);
}

/* The part of that which says what to read. */
percept_status pc_read_query(const pc_args *args, pc_arena *arena, pc_trial_query *query, percept_error *err);

/* Adds a column to those that set groups apart, unless it is there, and gives its position among them. */
percept_status pc_group_by(pc_trial_query *query, const char *column, pc_arena *arena, int *position,
                           percept_error *err);

/* The same for each column that a flag lists, giving a bit for each position. */
percept_status pc_group_by_flag(const pc_args *args, const char *name, pc_trial_query *query, pc_arena *arena,
                                unsigned *positions, percept_error *err);

/* Warns of the flags that were given but can have no effect. */
typedef struct {
    bool fits, resamples, averages; /* what the command does */
} pc_trial_uses;

void pc_warn_of_idle_flags(const pc_args *args, const pc_trial_settings *settings, pc_trial_uses uses);

#endif
