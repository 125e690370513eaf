#include "protocols/storage/adopt.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/tables/table.h"
#include "protocols/storage/run_file.h"
#include "protocols/storage/saved.h"
#include "results/reports/page.h"
#include "results/reports/report.h"
#include "stimuli/sets/set.h"

enum { HEAD = 4096, COPYING_SECONDS = 60 };

typedef struct {
    pc_ledger *ledger;
    time_t latest; /* a file changed after this was changed by someone else; 0 if that is not known */
    pc_arena *work;
} search;

static const char *path_of(const search *s, const char *name) {
    const char *path = name ? pc_arena_printf(s->work, "%s/%s", s->ledger->folder, name) : NULL;
    return path ? path : "";
}

/* The first bytes of a file, padded with zeros, and its size. */
typedef struct {
    char bytes[HEAD + 1];
    off_t size;
} head;

static head head_of(const search *s, const char *name) {
    head found = {0};
    const char *path = path_of(s, name);
    struct stat info;
    if (lstat(path, &info) != 0 || !S_ISREG(info.st_mode) || (s->latest && info.st_mtime > s->latest))
        return found;
    FILE *stream = fopen(path, "rbe");
    if (stream) {
        found.size = fread(found.bytes, 1, HEAD, stream) ? info.st_size : 0;
        fclose(stream);
    }
    return found;
}

/* Empty unless the file may be Percept's. */
static const pc_text *contents_of(const search *s, const char *name) {
    static const pc_text nothing = {0};
    pc_text *text = head_of(s, name).size ? pc_text_in(s->work) : NULL;
    percept_error unreadable;
    return text && !pc_file_read(path_of(s, name), INT32_MAX, text, &unreadable) ? text : &nothing;
}

/* Each command writes one file last. */
static void set_latest(search *s, const char *last) {
    struct stat info;
    s->latest = stat(path_of(s, last), &info) == 0 ? info.st_mtime + COPYING_SECONDS : 0;
}

static bool starts_with(const char *text, const char *start) {
    return !strncmp(text, start, strlen(start));
}

static bool ends_with(const char *text, const char *ending) {
    return strlen(text) >= strlen(ending) && !strcmp(text + strlen(text) - strlen(ending), ending);
}

/* Percept's PNGs have one chunk of data and nothing else, and its arrays a comma after their last extent. */
static bool is_in_percepts_style(const char *name, const head *h) {
    const unsigned char *length = (const unsigned char *)h->bytes + 33;
    const off_t data = (off_t)length[0] << 24 | length[1] << 16 | length[2] << 8 | length[3];
    if (ends_with(name, ".png"))
        return starts_with(h->bytes, "\x89PNG") && starts_with(h->bytes + 37, "IDAT") && h->size == 57 + data;
    if (ends_with(name, ".npy"))
        return starts_with(h->bytes, "\x93NUMPY\1") && strstr(h->bytes + 10, ", )}");
    return ends_with(name, ".wav") && starts_with(h->bytes, "RIFF");
}

static void adopt_binary(const search *s, const char *name) {
    const head h = head_of(s, name);
    if (h.size && is_in_percepts_style(name, &h))
        pc_ledger_adopt(s->ledger, name);
}

/* The header must end with one of the lists of columns, which are separated by spaces. */
static bool adopt_table(const search *s, const char *name, const char *lists) {
    head h = head_of(s, name);
    h.bytes[strcspn(h.bytes, "\n")] = '\0';
    for (const char *list = lists; *list; list += strspn(list, " ")) {
        const size_t length = strcspn(list, " ");
        const char *columns = pc_arena_strndup(s->work, list, length);
        if (columns && ends_with(h.bytes, columns)) {
            pc_ledger_adopt(s->ledger, name);
            return true;
        }
        list += length;
    }
    return false;
}

/* Adopts the files that a table's column names, under a prefix and, unless that is NULL, with another ending too. */
static void adopt_listed(const search *s, const char *table_name, const char *prefix, const char *twin_ending) {
    pc_table table;
    percept_error unreadable;
    if (pc_table_open(path_of(s, table_name), (pc_table_options){.strict = true}, s->work, &table, &unreadable))
        return;
    const int column = pc_table_find(&table, "file");
    while (column >= 0 && !pc_table_next(&table, &unreadable) && table.cells) {
        const char *file = table.cells[column], *dot = strrchr(file, '.');
        if (!dot || strchr(file, '/'))
            continue;
        adopt_binary(s, pc_arena_printf(s->work, "%s%s", prefix, file));
        if (twin_ending)
            adopt_binary(s, pc_arena_printf(s->work, "%s%.*s%s", prefix, (int)(dot - file), file, twin_ending));
    }
}

static bool holds_words(const pc_text *bytes, const char *words) {
    for (size_t at = 0; at + strlen(words) <= bytes->length; at++)
        if (!memcmp(bytes->data + at, words, strlen(words)))
            return true;
    return false;
}

/* The report holds each figure's SVG, which vouches for that file and for the PDF and PNG of its name. */
static void adopt_figure(const search *s, const char *report, const char *stem) {
    const char *svg = pc_arena_printf(s->work, "figures/%s.svg", stem);
    const char *pdf = pc_arena_printf(s->work, "figures/%s.pdf", stem);
    if (pc_page_shows(report, stem, contents_of(s, svg)))
        pc_ledger_adopt(s->ledger, svg);
    const pc_text *drawn = contents_of(s, pdf);
    if (holds_words(drawn, "/Producer (cairo") && !holds_words(drawn, "/Creator"))
        pc_ledger_adopt(s->ledger, pdf);
    adopt_binary(s, pc_arena_printf(s->work, "figures/%s.png", stem));
}

static bool adopt_report(const search *s) {
    const char *report = pc_text_string(contents_of(s, "report.html"));
    if (!strstr(report, "<footer>Written by Percept "))
        return false;
    pc_ledger_adopt(s->ledger, "report.html");
    for (const char *at = report; (at = strstr(at, " alt=\""));) {
        at += strlen(" alt=\"");
        const char *stem = pc_arena_strndup(s->work, at, strcspn(at, "\"/"));
        if (stem)
            adopt_figure(s, report, stem);
    }
    return true;
}

static void adopt_saved(const search *s, const pc_study *study) {
    for (int job = 0; job < study->group_count * study->observers; job++) {
        pc_arena work = {0};
        const search own = {.ledger = s->ledger, .latest = s->latest, .work = &work};
        const char *name =
            pc_saved_name(pc_group_label(study, job / study->observers, &work), job % study->observers, &work);
        if (pc_saved_is_whole(contents_of(&own, name)))
            pc_ledger_adopt(s->ledger, name);
        pc_arena_free(&work);
    }
}

static void adopt_run(const search *s) {
    static const struct {
        const char *name, *columns;
    } tables[] = {{"observers.csv", "observer,phase,step,condition,measure,value"},
                  {"counts.csv", "observer,phase,step,condition,level,correct,total"},
                  {"profiles.csv", "observer,phase,step,condition,measure,at,value"},
                  {"summary.csv", "phase,step,condition,measure,mean,sd,n"},
                  {"stopped.csv", "observer,phase,step,reason"},
                  {"findings.csv", "finding,measured,published,holds"},
                  {"published.csv", "table,row,column,measured,se,published"},
                  {"statistics.csv", "comparison,within,levels,test,statistic,df,df2,p,p_holm,p_rank,effect"}};
    pc_stored_run run;
    percept_error unreadable;
    if (!pc_is_runs_file(head_of(&(search){.ledger = s->ledger, .work = s->work}, "experiment.yaml").bytes))
        return;
    /* A copy that lost its ledger may have the columns that later releases add. */
    for (int i = 0; i < PC_COUNT(tables); i++) {
        const char *columns = tables[i].columns;
        const char *lists = pc_arena_printf(s->work, "%s %s,test %s,note %s,note,quantity %s,p_gg,note", columns,
                                            columns, columns, columns, columns);
        adopt_table(s, tables[i].name, lists ? lists : "");
    }
    if (adopt_table(s, "samples/index.csv", "phase,condition,picture,tiles,file"))
        adopt_listed(s, "samples/index.csv", "samples/", NULL);
    if (pc_folder_read(s->ledger->folder, s->work, &run, &unreadable))
        return;
    if (head_of(s, "experiment.yaml").size)
        pc_ledger_adopt(s->ledger, "experiment.yaml");
    if (starts_with(head_of(s, PC_WARNINGS_FILE).bytes, PC_WARNINGS_HEADING))
        pc_ledger_adopt(s->ledger, PC_WARNINGS_FILE);
    if (run.experiment.designs->run.save_observers)
        adopt_saved(s, &run.experiment.study);
}

/* Those of `percept fit` and `percept curve`. */
static void adopt_analyses(const search *s) {
    adopt_table(s, "fits.csv", ",levels,trials,note model,start,asymptote,rate,rate_low,rate_high,r_squared,status");
    adopt_table(s, "comparisons.csv", "between,same,chi_square,df,p");
    adopt_table(s, "sessions.csv",
                "step,threshold,ci_low,ci_high,trials,status,note step,accuracy,ci_low,ci_high,trials");
    adopt_table(s, "curves.csv", ",early,late,intercept,slope,line_at,steps_to_target,learner,note");
    adopt_table(s, "transfer.csv", ",improvement,trained_improvement,transfer_index,specificity_index");
    adopt_table(s, "cohorts.csv", ",low_mean,low_sd,high_mean,high_sd,boundary,fast");
    adopt_table(s, "tests.csv", "learners,measure,test,cohort,other,n,other_n,statistic,p");
}

/* `percept model export` keeps no list, so its arrays are known by their style alone. */
static void adopt_arrays(const search *s) {
    DIR *listing = opendir(s->ledger->folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        if (ends_with(entry->d_name, ".npy"))
            adopt_binary(s, entry->d_name);
    if (listing)
        closedir(listing);
}

static void adopt_all(search *s) {
    set_latest(s, "report.html");
    if (adopt_report(s))
        adopt_analyses(s);
    else
        s->latest = 0;
    adopt_run(s);
    set_latest(s, PC_CONTACT_SHEET);
    const head manifest = head_of(s, "manifest.csv");
    if (starts_with(manifest.bytes, "file,condition,level,label,") && strstr(manifest.bytes, ",repeat,seed,") &&
        adopt_table(s, "manifest.csv", "contrast_scale,clipped glide,rate,bits")) {
        adopt_listed(s, "manifest.csv", "", NULL);
        adopt_binary(s, PC_CONTACT_SHEET);
        if (starts_with(head_of(s, PC_CONDITIONS_FILE).bytes, "file,condition,stimulus_level,label,"))
            adopt_table(s, PC_CONDITIONS_FILE, "contrast_scale,clipped glide,rate,bits");
    }
    set_latest(s, "features.csv");
    if (adopt_table(s, "features.csv", "file,image,pixel_encoding,pixel_gamma,black_value,white_value"))
        adopt_listed(s, "features.csv", "", ".png");
    s->latest = 0;
    adopt_arrays(s);
}

percept_status pc_ledger_open(const char *folder, pc_arena *arena, pc_ledger *ledger, percept_error *err) {
    if (pc_ledger_read(folder, arena, ledger, err))
        return pc_failed(err);
    if (ledger->stored)
        return PERCEPT_OK;
    pc_arena work = {0};
    adopt_all(&(search){.ledger = ledger, .work = &work});
    const percept_status status = work.failed ? pc_no_memory(err) : pc_ledger_save(ledger, err);
    pc_arena_free(&work);
    return status;
}
