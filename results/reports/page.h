/* A report: one HTML file that needs no other, with its figures also saved by themselves.
 * All text is escaped. The first failure is remembered, and reported by pc_page_finish. */
#ifndef PERCEPT_RESULTS_REPORTS_PAGE_H
#define PERCEPT_RESULTS_REPORTS_PAGE_H

#include "results/plots/figure.h"
#include "results/tables/sheet.h"

#define PC_LACKS_FONT "no installed font has some characters of a figure, so they are boxes; install one, such as Noto"

typedef struct {
    pc_sink *sink;
    pc_text html;
    percept_error failure;
    bool lacks_font;      /* for some figure */
    pc_text figure_names; /* those used so far, in lower case and between spaces */
} pc_page;

/* The page will be report.html, and its figures go under figures/. */
pc_page pc_page_start(pc_sink *sink, const char *title);

void pc_page_heading(pc_page *page, const char *text);
void pc_page_paragraph(pc_page *page, const char *format, ...) PC_PRINTF(2, 3);
void pc_page_code(pc_page *page, const char *text);
void pc_page_table(pc_page *page, const pc_sheet *sheet);
/* `name` is the figure's file name, without an ending; see pc_file_stem. If that is taken, by another figure or by a
 * file that is not Percept's, it gets a number. */
void pc_page_figure(pc_page *page, const pc_figure *figure, const char *name, const char *caption);

enum { PC_MOST_PANELS = 120 }; /* tables hold every group, but plots stop here */

typedef struct {
    void (*add)(const void *context, int index, pc_figure *figure);
    const void *context;
    int count;
    int most; /* how many of them to draw; 0 for PC_MOST_PANELS */
} pc_panel_source;

/* Adds panels, a dozen to a figure, in figures named NAME, NAME-2 and so on. */
void pc_page_panels(pc_page *page, pc_panel_source panels, const char *name, const char *caption, pc_arena *arena);

/* What comes between these two is hidden until the reader opens it. */
void pc_page_fold(pc_page *page, const char *summary);
void pc_page_end_fold(pc_page *page);

/* True if the text of a report has a figure of this name that is this SVG. */
bool pc_page_shows(const char *html, const char *name, const pc_text *svg);

/* Writes the file and frees the page. */
percept_status pc_page_finish(pc_page *page, percept_error *err);
/* The same, after a last section with the account of the files that were read and the command. */
percept_status pc_page_finish_with(pc_page *page, const char *account, const char *command, percept_error *err);

#endif
