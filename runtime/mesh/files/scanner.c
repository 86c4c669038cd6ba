#include "mesh/files/scanner.h"

#include <ctype.h>
#include <errno.h>
#include <iconv.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/memory.h"

enum { CHUNK = 1 << 20, SHOWN = 24 };

/* zlib reads a file that is not compressed as it is. */
static bool load(Scanner *scanner, double max_bytes, size_t *size) {
    Where where = {scanner->path, 0};
    gzFile file = gzopen(scanner->path, "rb");
    if (!file)
        return problem_set(scanner->problem, where, "cannot open the mesh: %s", strerror(errno));
    int count = CHUNK, status = Z_OK;
    for (size_t room = 0; count == CHUNK && (double)*size <= max_bytes;) {
        if (room < *size + CHUNK + 1)
            scanner->bytes = reallocate(scanner->bytes, room = 2 * *size + CHUNK + 1, 1);
        count = gzread(file, scanner->bytes + *size, CHUNK);
        *size += count > 0 ? (size_t)count : 0;
    }
    gzerror(file, &status);
    const char *cause = status == Z_ERRNO ? strerror(errno) : "its compression is damaged";
    gzclose(file);
    if (status != Z_OK)
        return problem_set(scanner->problem, where, "cannot read the mesh: %s", cause);
    if ((double)*size > max_bytes)
        return problem_set(scanner->problem, where,
                           "the mesh file is over %.3g GB, too large for the memory of rank 0; "
                           "convert it with --save-mesh where there is more, or save it as binary",
                           1e-9 * max_bytes);
    return true;
}

/* Every format starts with ASCII, so UTF-16 shows by its mark or by its zeros. */
static const char *wide_encoding(const char *bytes, size_t size) {
    if (size < 4)
        return NULL;
    if (!memcmp(bytes, "\xff\xfe", 2) || (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]))
        return "UTF-16LE";
    if (!memcmp(bytes, "\xfe\xff", 2) || (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]))
        return "UTF-16BE";
    return NULL;
}

/* Keeps what comes before a bad character, which then reads as an early end. */
static void narrow(Scanner *scanner, const char *encoding, size_t *size) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return;
    size_t room = 2 * *size;
    char *text = NEW(char, room + 1), *from = scanner->bytes, *to = text;
    iconv(converter, &from, size, &to, &room);
    iconv_close(converter);
    free(scanner->bytes);
    scanner->bytes = text;
    *size = (size_t)(to - text);
}

bool scanner_open(Scanner *scanner, const char *path, double max_bytes, Problem *problem) {
    *scanner = (Scanner){.path = path, .problem = problem, .line = 1, .section = "the mesh"};
    size_t size = 0;
    if (!load(scanner, max_bytes, &size))
        return false;
    const char *encoding = wide_encoding(scanner->bytes, size);
    if (encoding)
        narrow(scanner, encoding, &size);
    scanner->bytes[size] = '\0';
    scanner->at = scanner->bytes;
    scanner->end = scanner->bytes + size;
    scan_text(scanner, "\xef\xbb\xbf");
    return true;
}

void scanner_close(Scanner *scanner) {
    free(scanner->bytes);
    scanner->bytes = NULL;
}

static void advance(Scanner *scanner) {
    char passed = *scanner->at++;
    bool ends_line = passed == '\n' || (passed == '\r' && *scanner->at != '\n');
    scanner->line += ends_line && scanner->line > 0 && scanner->line < INT_MAX;
}

bool scan_space(Scanner *scanner) {
    while (isspace((unsigned char)*scanner->at))
        advance(scanner);
    return scanner->at < scanner->end;
}

static bool pass(Scanner *scanner, const char *text) {
    size_t length = strlen(text);
    if (strncmp(scanner->at, text, length) != 0)
        return false;
    while (length--)
        advance(scanner);
    return true;
}

bool scan_text(Scanner *scanner, const char *text) {
    return scan_space(scanner) && pass(scanner, text);
}

bool scan_past(Scanner *scanner, const char *text) {
    for (; scanner->at < scanner->end; advance(scanner))
        if (pass(scanner, text))
            return true;
    return false;
}

bool scanner_expected(Scanner *scanner, const char *what) {
    size_t length = 0;
    while (length < SHOWN && isgraph((unsigned char)scanner->at[length]))
        length++;
    Where where = scanner_where(scanner);
    if (scanner->at + length >= scanner->end)
        return problem_set(scanner->problem, where,
                           "the file ends in the middle of %s, so it is truncated; copy it or "
                           "write it again",
                           scanner->section);
    if (!length || !where.line)
        return problem_set(scanner->problem, where,
                           "%s is damaged at byte %td, where %s should be; copy the file again, "
                           "as binary, or write it again",
                           scanner->section, scanner->at - scanner->bytes, what);
    return problem_set(scanner->problem, where, "expected %s in %s, but found '%.*s'; %s", what,
                       scanner->section, (int)length, scanner->at,
                       memchr(scanner->at, ',', length) ? "numbers take a decimal point, no comma"
                                                        : "write the file again");
}

static void scan_bytes(Scanner *scanner, void *value, int size) {
    scanner->line = 0;
    if (scanner->end - scanner->at < size) {
        scanner->at = scanner->end;
        scanner_expected(scanner, "a number");
        return;
    }
    for (int i = 0; i < size; i++)
        ((char *)value)[i] = scanner->at[scanner->swapped ? size - 1 - i : i];
    scanner->at += size;
}

/* Passes a number in text that ends at `stop`. Quotes end one in XML. */
static bool accept_number(Scanner *scanner, const char *stop, const char *what) {
    if (stop == scanner->at || !(isspace((unsigned char)*stop) || *stop == '"' || *stop == '\''))
        return scanner_expected(scanner, what);
    scanner->at = stop;
    return true;
}

int64_t scan_integer(Scanner *scanner, int size) {
    if (!scanner_ok(scanner))
        return 0;
    if (scanner->binary) {
        int32_t narrow = 0;
        int64_t wide = 0;
        scan_bytes(scanner, size == 4 ? (void *)&narrow : &wide, size);
        return narrow + wide;
    }
    char *stop;
    scan_space(scanner);
    int64_t value = strtoll(scanner->at, &stop, 10);
    return accept_number(scanner, stop, "a whole number") ? value : 0;
}

static int64_t scan_within(Scanner *scanner, int size, int64_t low, int64_t high) {
    int64_t value = scan_integer(scanner, size);
    if (value >= low && value <= high)
        return value;
    problem_set(scanner->problem, scanner_where(scanner),
                "%s is damaged: the number %lld is out of range; write the file again",
                scanner->section, (long long)value);
    return 0;
}

int scan_int(Scanner *scanner) {
    return (int)scan_within(scanner, 4, -INT_MAX, INT_MAX);
}

int64_t scan_count(Scanner *scanner, int size) {
    return scan_within(scanner, size, 0, INT64_MAX / 2);
}

double scan_real(Scanner *scanner) {
    double value = 0;
    if (!scanner_ok(scanner))
        return 0;
    if (scanner->binary) {
        scan_bytes(scanner, &value, sizeof value);
        return value;
    }
    char *stop;
    scan_space(scanner);
    value = strtod(scanner->at, &stop);
    return accept_number(scanner, stop, "a number") ? value : 0;
}
