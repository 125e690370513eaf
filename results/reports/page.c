#include "results/reports/page.h"

#include <ctype.h>
#include <stdint.h>
#include <string.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>\n"
    "body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff; max-width: 60rem;\n"
    "  margin: 0 auto; padding: 1rem 1rem 4rem; overflow-wrap: break-word }\n"
    "h1 { font-size: 1.7rem; line-height: 1.2 }\n"
    "h2 { font-size: 1.2rem; margin-top: 2.4rem; border-bottom: 2px solid #0072b2 }\n"
    "figure { margin: 1.4rem 0 }\n"
    "figcaption, footer { font-size: .88rem; color: #4d4d4d }\n"
    "footer { margin-top: 3rem }\n"
    ".wide { overflow-x: auto; margin: .6rem 0 }\n"
    "img { display: block; max-width: 100%; height: auto }\n"
    "table { border-collapse: collapse; font-size: .88rem; font-variant-numeric: tabular-nums }\n"
    "th, td { padding: .25rem .55rem; text-align: left; vertical-align: top; white-space: nowrap;\n"
    "  border-bottom: 1px solid #ddd }\n"
    "th { border-bottom-color: #1a1a1a; white-space: normal; vertical-align: bottom }\n"
    ".number { text-align: right }\n"
    ".prose { white-space: normal; min-width: 11rem }\n"
    "pre { background: #f3f4f6; padding: .7rem; font-size: .85rem; white-space: pre-wrap }\n"
    "details { margin: .8rem 0 }\n"
    "summary { cursor: pointer; color: #0060a0 }\n"
    "@media print { img { max-width: 100% } figure { break-inside: avoid } }\n"
    "</style>\n";

static void add_element(pc_page *page, const char *tag, const char *text) {
    pc_text_printf(&page->html, "<%s>", tag);
    pc_text_html(&page->html, text ? text : "");
    pc_text_printf(&page->html, "</%s>\n", tag);
}

pc_page pc_page_start(pc_sink *sink, const char *title) {
    pc_page page = {.sink = sink};
    pc_text_add(&page.html, head);
    add_element(&page, "title", title);
    pc_text_add(&page.html, "</head>\n<body>\n");
    add_element(&page, "h1", title);
    return page;
}

void pc_page_heading(pc_page *page, const char *text) {
    add_element(page, "h2", text);
}

void pc_page_paragraph(pc_page *page, const char *format, ...) {
    pc_text text = {0};
    va_list args;
    va_start(args, format);
    pc_text_vprintf(&text, format, args);
    va_end(args);
    add_element(page, "p", pc_text_string(&text));
    page->html.failed |= text.failed;
    pc_text_free(&text);
}

void pc_page_code(pc_page *page, const char *text) {
    add_element(page, "pre", text);
}

void pc_page_table(pc_page *page, const pc_sheet *sheet) {
    pc_text_add(&page->html, "<div class=\"wide\">");
    pc_sheet_html(sheet, &page->html);
    pc_text_add(&page->html, "</div>\n");
}

static void add_base64(pc_text *out, const pc_text *bytes) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < bytes->length; at += 3) {
        const size_t left = bytes->length - at;
        uint32_t bits = 0;
        for (size_t i = 0; i < 3; i++)
            bits = bits << 8 | (i < left ? (unsigned char)bytes->data[at + i] : 0u);
        char group[4];
        for (size_t i = 0; i < 4; i++)
            group[i] = i <= left ? digits[bits >> (18 - 6 * i) & 63] : '=';
        pc_text_bytes(out, group, sizeof group);
    }
}

static void add_image_source(pc_text *html, const char *name, const pc_text *svg) {
    pc_text_add(html, " alt=\"");
    pc_text_html(html, name);
    pc_text_add(html, "\" src=\"data:image/svg+xml;base64,");
    add_base64(html, svg);
    pc_text_add(html, "\"");
}

bool pc_page_shows(const char *html, const char *name, const pc_text *svg) {
    pc_text source = {0};
    add_image_source(&source, name, svg);
    const bool shown = !source.failed && strstr(html, source.data);
    pc_text_free(&source);
    return shown;
}

/* Some file systems ignore letter case. */
static bool take_name(pc_page *page, const char *name, pc_arena *arena) {
    static const char *const endings[] = {"svg", "pdf", "png"};
    char *entry = pc_arena_printf(arena, " %s ", name);
    for (char *at = entry; at && *at; at++)
        *at = (char)tolower((unsigned char)*at);
    if (!entry || strstr(pc_text_string(&page->figure_names), entry))
        return false;
    for (int i = 0; i < PC_COUNT(endings); i++) {
        const char *file = pc_arena_printf(arena, "figures/%s.%s", name, endings[i]);
        percept_error taken;
        if (!file || pc_sink_check(page->sink, file, &taken) == PERCEPT_BAD_INPUT)
            return false;
    }
    pc_text_add(&page->figure_names, entry);
    return true;
}

static const char *free_name(pc_page *page, const char *wanted, pc_arena *arena) {
    const char *name = wanted;
    for (int number = 2; name && !take_name(page, name, arena); number++)
        name = arena->failed ? NULL : pc_arena_printf(arena, "%s-%d", wanted, number);
    return name;
}

/* Each SVG is an image of its own, because Cairo gives the glyphs of every figure the same identifiers. */
void pc_page_figure(pc_page *page, const pc_figure *figure, const char *name, const char *caption) {
    const char *wanted = name;
    name = free_name(page, wanted, figure->arena);
    if (name && caption && name != wanted)
        caption = pc_arena_printf(figure->arena, "%s Saved as %s, since the name %s is taken.", caption, name, wanted);
    page->html.failed |= !name || !caption;
    pc_text svg = {0};
    bool lacks_font = false;
    if (!page->html.failed && !page->failure.status &&
        !pc_figure_save(figure, page->sink, name, &svg, &lacks_font, &page->failure)) {
        /* On a narrow screen a figure shrinks only while it stays legible, and then scrolls. */
        pc_text_printf(&page->html, "<figure><div class=\"wide\"><img style=\"min-width: %.0fpx\"",
                       0.9 * pc_figure_width(figure));
        add_image_source(&page->html, name, &svg);
        pc_text_add(&page->html, "></div>\n");
        add_element(page, "figcaption", caption);
        pc_text_add(&page->html, "</figure>\n");
    }
    if (lacks_font && !page->lacks_font)
        pc_page_paragraph(page, "Warning: " PC_LACKS_FONT ".");
    page->lacks_font |= lacks_font;
    pc_text_free(&svg);
}

void pc_page_panels(pc_page *page, pc_panel_source panels, const char *name, const char *caption, pc_arena *arena) {
    enum { PANELS_PER_FIGURE = 12 };
    const int most = panels.most ? panels.most : PC_MOST_PANELS, count = panels.count < most ? panels.count : most;
    for (int first = 0; first < count; first += PANELS_PER_FIGURE) {
        pc_figure figure = {.arena = arena};
        for (int i = first; i < count && i < first + PANELS_PER_FIGURE; i++)
            panels.add(panels.context, i, &figure);
        const char *numbered = pc_arena_printf(arena, "%s-%d", name, first / PANELS_PER_FIGURE + 1);
        pc_page_figure(page, &figure, first && numbered ? numbered : name, caption);
    }
    if (count < panels.count)
        pc_page_paragraph(page, "The first %d of %d panels are drawn. Choose others with --where.", count,
                          panels.count);
}

void pc_page_fold(pc_page *page, const char *summary) {
    pc_text_add(&page->html, "<details>");
    add_element(page, "summary", summary);
}

void pc_page_end_fold(pc_page *page) {
    pc_text_add(&page->html, "</details>\n");
}

percept_status pc_page_finish(pc_page *page, percept_error *err) {
    pc_text_printf(&page->html, "<footer>Written by Percept %s.</footer>\n</body>\n</html>\n", percept_version());
    page->html.failed |= page->figure_names.failed;
    pc_text_free(&page->figure_names);
    const percept_status status = page->failure.status ? (*err = page->failure).status
                                                       : pc_sink_put_file(page->sink, "report.html", &page->html, err);
    pc_text_free(&page->html);
    return status;
}

percept_status pc_page_finish_with(pc_page *page, const char *account, const char *command, percept_error *err) {
    pc_page_heading(page, "Data and command");
    pc_page_code(page, account);
    pc_page_code(page, command);
    return pc_page_finish(page, err);
}
