/* Case files come from any editor: UTF-8, UTF-16 or Windows' Latin-1, with any line ends, and with
 * the spaces and minus signs that a paste from a PDF brings. */
#include <stdint.h>
#include <string.h>

#include "input/node.h"

typedef enum { UTF8, UTF16_LITTLE, UTF16_BIG } Encoding;

typedef struct {
    const unsigned char *next, *end;
    Encoding encoding;
} Reader;

static Encoding detect(const unsigned char *bytes, size_t size) {
    if (size < 2)
        return UTF8;
    if ((bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1]))
        return UTF16_LITTLE;
    return (bytes[0] == 0xFE && bytes[1] == 0xFF) || (!bytes[0] && bytes[1]) ? UTF16_BIG : UTF8;
}

static uint32_t read_unit(Reader *reader) {
    const unsigned char *p = reader->next;
    if (reader->end - p < 2) {
        reader->next = reader->end;
        return '\n';
    }
    reader->next += 2;
    return (uint32_t)(reader->encoding == UTF16_BIG ? p[0] << 8 | p[1] : p[1] << 8 | p[0]);
}

static uint32_t read_utf16(Reader *reader) {
    uint32_t unit = read_unit(reader);
    if (unit < 0xD800 || unit > 0xDBFF)
        return unit;
    return 0x10000 + ((unit - 0xD800) << 10 | (read_unit(reader) & 0x3FF));
}

/* A byte that starts no valid sequence is taken for Latin-1. */
static uint32_t read_utf8(Reader *reader) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *p = reader->next++;
    int more = *p >= 0xF0 ? 3 : *p >= 0xE0 ? 2 : *p >= 0xC2;
    if (more == 0 || *p > 0xF4 || reader->end - p <= more)
        return *p;
    uint32_t code = *p & (0x3FU >> more);
    for (int i = 1; i <= more; i++) {
        if ((p[i] & 0xC0) != 0x80)
            return *p;
        code = code << 6 | (p[i] & 0x3FU);
    }
    if (code < least[more])
        return *p;
    reader->next += more;
    return code;
}

/* What stands for the character in the text that libyaml gets; 0 for nothing. */
static uint32_t plain_form(uint32_t code) {
    if (code == 0xFEFF || code == 0x200B || code == 0x1A) /* marks of byte order and of the end */
        return 0;
    if (code == 0xA0 || code == 0x202F || code == 0x2028 || code == 0x2029 || code == '\f')
        return ' ';
    if (code == 0x2212)
        return '-';
    bool refused = (code >= 0x7F && code < 0xA0) || (code >= 0xD800 && code < 0xE000) ||
                   code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
    return refused ? 0xFFFD : code;
}

static void write_utf8(Buffer *text, uint32_t code) {
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    char bytes[4] = {(char)(leads[more] | code >> 6 * more)};
    for (int i = 1; i <= more; i++)
        bytes[i] = (char)(0x80 | (code >> 6 * (more - i) & 0x3F));
    buffer_add(text, bytes, (size_t)more + 1);
}

/* YAML takes a tab for bad indentation even before a comment or the end of the line. */
static void blank_out_tabs(Buffer *text) {
    for (size_t i = text->length; i > 0 && strchr(" \t", text->text[i - 1]); i--)
        text->text[i - 1] = ' ';
}

const char *text_decode(Arena *arena, const char *bytes, size_t size, const char *path) {
    const unsigned char *start = (const unsigned char *)bytes;
    Reader reader = {start, start + size, detect(start, size)};
    Buffer text = {.arena = arena};
    Where where = {path, 1};
    for (uint32_t code, previous = 0; reader.next < reader.end; previous = code) {
        code = reader.encoding == UTF8 ? read_utf8(&reader) : read_utf16(&reader);
        if (code == '\n' && previous == '\r')
            continue;
        bool ends_line = code == '\n' || code == '\r';
        if (code < ' ' && !ends_line && code != '\t' && code != '\f' && code != 0x1A)
            fail(EXIT_BAD_INPUT, where, "this is not a text file: it holds the byte %u", code);
        if (ends_line || code == '#')
            blank_out_tabs(&text);
        where.line += ends_line;
        if (plain_form(code))
            write_utf8(&text, ends_line ? '\n' : plain_form(code));
    }
    blank_out_tabs(&text);
    return buffer_text(&text);
}
