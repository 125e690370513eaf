#include "core/files/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    const char *bytes;
    size_t length;
    const char *meaning;
} signature;

static const signature byte_order_marks[] = {{.bytes = "\xef\xbb\xbf", .length = 3, .meaning = "UTF-8"},
                                             {.bytes = "\xff\xfe\0\0", .length = 4, .meaning = "UTF-32LE"},
                                             {.bytes = "\0\0\xfe\xff", .length = 4, .meaning = "UTF-32BE"},
                                             {.bytes = "\xff\xfe", .length = 2, .meaning = "UTF-16LE"},
                                             {.bytes = "\xfe\xff", .length = 2, .meaning = "UTF-16BE"},
                                             {NULL}};

static const signature binary_formats[] = {
    {.bytes = "PK\3\4", .length = 4, .meaning = "a workbook or a zip archive"},
    {.bytes = "\xd0\xcf\x11\xe0", .length = 4, .meaning = "an Excel workbook or an E-Prime data file"},
    {.bytes = "\x1f\x8b", .length = 2, .meaning = "compressed with gzip"},
    {.bytes = "MATLAB 5.0 MAT", .length = 14, .meaning = "a MAT-file"},
    {.bytes = "MATLAB 7.3 MAT", .length = 14, .meaning = "a MAT-file"},
    {.bytes = "$FL2@", .length = 5, .meaning = "an SPSS data file"},
    {.bytes = "%PDF-", .length = 5, .meaning = "a PDF"},
    {.bytes = "\x89PNG", .length = 4, .meaning = "an image"},
    {NULL}};

static const signature *starts_with(const pc_text *text, const signature *known) {
    for (; known->bytes; known++)
        if (text->length >= known->length && !memcmp(text->data, known->bytes, known->length))
            return known;
    return NULL;
}

size_t pc_line_length(const char *text, const char **next) {
    const size_t length = strcspn(text, "\r\n");
    const char *end = text + length;
    *next = end + (*end != '\r' ? *end == '\n' : !strncmp(end, "\r\r\n", 3) ? 3 : 1 + (end[1] == '\n'));
    return length;
}

static int last_line(const char *text) {
    int line = 1;
    for (const char *next; text[pc_line_length(text, &next)]; text = next)
        line++;
    return line;
}

/* The length of the character here, or 0 if it breaks RFC 3629, which has no overlong forms or surrogates. */
static int character_length(const unsigned char *at) {
    if (*at < 0x80)
        return *at != 0;
    const int length = *at < 0xc2 ? 0 : *at < 0xe0 ? 2 : *at < 0xf0 ? 3 : *at < 0xf5 ? 4 : 0;
    for (int i = 1; i < length; i++)
        if ((at[i] & 0xc0) != 0x80)
            return 0;
    const bool banned = (*at == 0xe0 && at[1] < 0xa0) || (*at == 0xed && at[1] > 0x9f) ||
                        (*at == 0xf0 && at[1] < 0x90) || (*at == 0xf4 && at[1] > 0x8f);
    return banned ? 0 : length;
}

static size_t valid_length(const char *text) {
    size_t valid = 0;
    for (int length; (length = character_length((const unsigned char *)text + valid));)
        valid += length;
    return valid;
}

/* Separators, digits and line ends are ASCII, so UTF-16 has many zero bytes, nearly all on one side. */
static const char *unmarked_utf16(const pc_text *text) {
    const size_t length = text->length < 4096 ? text->length : 4096;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < length; i++)
        zeros[i % 2] += !text->data[i];
    if (zeros[0] + zeros[1] <= length / 16)
        return NULL;
    return zeros[1] > 8 * zeros[0] ? "UTF-16LE" : zeros[0] > 8 * zeros[1] ? "UTF-16BE" : NULL;
}

/* Appends what converts, and gives the number of bytes from the first that does not. */
static size_t convert(iconv_t converter, const char *bytes, size_t length, pc_text *out) {
    char *in = (char *)bytes;
    for (bool more = true; more;) {
        char chunk[4096], *end = chunk;
        size_t room = sizeof chunk;
        more = iconv(converter, &in, &length, &end, &room) == (size_t)-1 && errno == E2BIG;
        pc_text_bytes(out, chunk, sizeof chunk - room);
    }
    return length;
}

/* What is UTF-8 stays so, since a file that two programs appended to may be in two encodings. */
static void convert_stray_bytes(iconv_t converter, const char *text, pc_text *out, int *first_line) {
    for (;; text++) {
        const size_t valid = valid_length(text);
        pc_text_bytes(out, text, valid);
        if (!*(text += valid))
            return;
        *first_line = *first_line ? *first_line : last_line(pc_text_string(out));
        /* The five bytes that the code page leaves undefined keep their values, as they do in Windows. */
        if (convert(converter, text, 1, out))
            pc_text_printf(out, "\xc2%c", *text);
    }
}

/* Without an encoding, converts only the bytes that need it. */
static percept_status recode(pc_text *text, const char *name, const char *encoding, int *guessed_line,
                             percept_error *err) {
    const char *from = encoding ? encoding : "WINDOWS-1252";
    iconv_t converter = iconv_open("UTF-8", from);
    if ((intptr_t)converter == -1)
        return pc_refuse(err, "%s: unknown encoding '%.80s'; 'iconv --list' gives the names", name, from);
    pc_text out = {0};
    size_t left = 0;
    if (encoding)
        left = convert(converter, text->data, text->length, &out);
    else
        convert_stray_bytes(converter, text->data, &out, guessed_line);
    iconv_close(converter);
    pc_text_free(text);
    *text = out;
    if (out.failed)
        return pc_no_memory(err);
    return left ? pc_refuse(err, "%s:%d: is not valid %s", name, last_line(pc_text_string(text)), from) : PERCEPT_OK;
}

/* Zeros and the DOS end-of-file mark at the very end are padding. */
static percept_status check_for_zeros(pc_text *text, const char *name, percept_error *err) {
    while (text->length && (!text->data[text->length - 1] || text->data[text->length - 1] == 0x1a))
        text->data[--text->length] = '\0';
    if (strlen(text->data) == text->length)
        return PERCEPT_OK;
    return pc_refuse(err, "%s:%d: holds a zero byte, so it is damaged or not a text file", name, last_line(text->data));
}

percept_status pc_decode(pc_text *text, const char *name, const char *encoding, int *guessed_line, percept_error *err) {
    *guessed_line = 0;
    pc_text_bytes(text, "", 0);
    if (text->failed)
        return pc_no_memory(err);
    const signature *binary = starts_with(text, binary_formats), *mark = starts_with(text, byte_order_marks);
    if (binary)
        return pc_refuse(err, "%s: is %s, not text; save or export it as a text file, such as CSV", name,
                         binary->meaning);
    if (mark) {
        text->length -= mark->length;
        memmove(text->data, text->data + mark->length, text->length + 1);
        encoding = mark == byte_order_marks ? NULL : mark->meaning;
    } else if (!encoding || !*encoding) {
        encoding = unmarked_utf16(text);
    }
    if ((encoding && recode(text, name, encoding, guessed_line, err)) || check_for_zeros(text, name, err))
        return pc_failed(err);
    return valid_length(text->data) == text->length ? PERCEPT_OK : recode(text, name, NULL, guessed_line, err);
}
