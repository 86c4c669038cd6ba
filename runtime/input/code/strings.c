/* Python's strings: str(), the % operator and the usual methods. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "input/code/machine.h"
#include "input/names.h"

const char *real_text(Arena *arena, double number) {
    if (!isfinite(number))
        return isnan(number) ? "nan" : number > 0 ? "inf" : "-inf";
    int decimals = 0;
    const char *text = arena_format(arena, "%.0e", number);
    while (strtod(text, NULL) != number)
        text = arena_format(arena, "%.*e", ++decimals, number);
    long exponent = strtol(strchr(text, 'e') + 1, NULL, 10);
    if (exponent < -4 || exponent >= 16)
        return text;
    return arena_format(arena, "%.*f", decimals > exponent ? (int)(decimals - exponent) : 1,
                        number);
}

static double need_known(Machine *m, Value value) {
    if (need_number(m, value).slot)
        MACHINE_FAIL(m, "a string cannot depend on place or time");
    return value.number;
}

static const char *quoted(Machine *m, Value value) {
    const char *text = text_of(m, value);
    return value.kind == VALUE_STRING ? arena_format(m->arena, "'%s'", text) : text;
}

const char *text_of(Machine *m, Value value) {
    spend(m, 10);
    if (value.kind == VALUE_STRING)
        return need_string(m, value);
    if (value.kind == VALUE_NONE)
        return "None";
    if (value.kind != VALUE_LIST) {
        double number = need_known(m, value);
        return value.kind == VALUE_REAL  ? real_text(m->arena, number)
               : value.kind == VALUE_INT ? arena_format(m->arena, "%.0f", number)
               : number != 0             ? "True"
                                         : "False";
    }
    bool tuple = *value.text == '(';
    Buffer text = {.arena = m->arena};
    buffer_add_text(&text, tuple ? "(" : "[");
    for (int i = 0; i < value.count; i++) {
        buffer_add_text(&text, i ? ", " : "");
        buffer_add_text(&text, quoted(m, value.items[i]));
    }
    buffer_add_text(&text, !tuple ? "]" : value.count == 1 ? ",)" : ")");
    return buffer_text(&text);
}

/* Reads up to three digits; -1 if there are none. */
static int read_digits(const char **cursor) {
    int number = -1;
    for (int i = 0; i < 3 && isdigit((unsigned char)**cursor); i++)
        number = 10 * (number < 0 ? 0 : number) + *(*cursor)++ - '0';
    return number;
}

/* Formats the value by the flags, width, precision and letter at *cursor, and passes them. */
static const char *conversion(Machine *m, const char **cursor, Value value) {
    size_t flag_count = strspn(*cursor, "-+ 0#");
    const char *flags = arena_text(m->arena, *cursor, flag_count);
    *cursor += flag_count;
    int width = read_digits(cursor), precision = -1;
    if (**cursor == '.') {
        ++*cursor;
        precision = isdigit((unsigned char)**cursor) ? read_digits(cursor) : 0;
    }
    char letter = **cursor;
    if (!letter || !strchr("srdieEfFgG", letter))
        MACHINE_FAIL(m, "a format must end in one of s, r, d, i, e, f and g");
    ++*cursor;
    spend(m, 100);
    width = width < 0 ? 0 : strchr(flags, '-') ? -width : width;
    if (letter == 's' || letter == 'r')
        return arena_format(m->arena, "%*.*s", width, precision,
                            letter == 's' ? text_of(m, value) : quoted(m, value));
    double number = need_known(m, value);
    bool whole = letter == 'd' || letter == 'i';
    /* Of the user's text, only flags and a letter that were checked above reach printf. */
    const char *format = arena_format(m->arena, "%%%s*.*%c", flags, whole ? 'f' : letter);
    return arena_format(m->arena, format, width, whole ? 0 : precision,
                        whole ? trunc(number) + 0.0 : number);
}

Value string_format(Machine *m, const char *format, Value arguments) {
    bool tuple = arguments.kind == VALUE_LIST && *arguments.text == '(';
    int count = tuple ? arguments.count : 1, used = 0;
    Buffer text = {.arena = m->arena};
    while (*format)
        if (*format != '%' || *++format == '%')
            buffer_add(&text, format++, 1);
        else if (used++ < count)
            buffer_add_text(&text,
                            conversion(m, &format, tuple ? arguments.items[used - 1] : arguments));
    if (used != count)
        MACHINE_FAIL(m, "the format has places for %d values, and is given %d", used, count);
    return string_value(buffer_text(&text));
}

/* str.format, with {}, {1} and {:.2f}. */
static const char *fill_braces(Machine *m, const char *format, const Value *values, int count) {
    Buffer text = {.arena = m->arena};
    for (int next = 0; *format;) {
        bool doubled = strchr("{}", *format) && format[1] == *format;
        if (doubled || *format != '{') {
            buffer_add(&text, format, 1);
            format += 1 + doubled;
            continue;
        }
        format++;
        int i = isdigit((unsigned char)*format) ? read_digits(&format) : next++;
        if (i >= count)
            MACHINE_FAIL(m, "the format has more places than the %d values it is given", count);
        bool specified = *format == ':';
        format += specified;
        buffer_add_text(&text,
                        specified ? conversion(m, &format, values[i]) : text_of(m, values[i]));
        if (*format++ != '}')
            MACHINE_FAIL(m, "a place in a format is {}, {1} or, with a conversion, {:.2f}");
    }
    return buffer_text(&text);
}

static const char *replace(Machine *m, const char *text, const char *old, Value new) {
    if (!*old)
        MACHINE_FAIL(m, "the text to replace is empty");
    Buffer result = {.arena = m->arena};
    for (const char *found; (found = strstr(text, old)); text = found + strlen(old)) {
        buffer_add(&result, text, (size_t)(found - text));
        buffer_add_text(&result, need_string(m, new));
    }
    buffer_add_text(&result, text);
    return buffer_text(&result);
}

static const char *join(Machine *m, Value joint, Value list) {
    Buffer result = {.arena = m->arena};
    for (int i = 0; i < list.count; i++) {
        buffer_add_text(&result, i ? need_string(m, joint) : "");
        buffer_add_text(&result, need_string(m, list.items[i]));
    }
    return buffer_text(&result);
}

static const char *strip(Machine *m, const char *text) {
    text += strspn(text, " \t\n");
    size_t length = strlen(text);
    while (length && strchr(" \t\n", text[length - 1]))
        length--;
    return arena_text(m->arena, text, length);
}

static const char *change_case(Machine *m, const char *text, int (*change)(int)) {
    char *copy = arena_text(m->arena, text, strlen(text));
    for (char *c = copy; *c; c++)
        *c = (char)change((unsigned char)*c);
    return copy;
}

/* The first argument is the string itself. */
Value string_method(Machine *m, const char *name, const Value *arguments, int count) {
    if (!name_among(name, "replace format join strip lower upper"))
        MACHINE_FAIL(m,
                     "'%.40s' is not supported; the methods are those of strings: replace, "
                     "format, join, strip, lower and upper",
                     name);
    const char *text = need_string(m, arguments[0]);
    if (*name == 'f')
        return string_value(fill_braces(m, text, arguments + 1, count - 1));
    int wanted = *name == 'r' ? 2 : *name == 'j';
    if (count - 1 != wanted)
        MACHINE_FAIL(m, "%s() takes %d arguments, not %d", name, wanted, count - 1);
    if (*name == 'r')
        return string_value(replace(m, text, need_string(m, arguments[1]), arguments[2]));
    if (*name == 'j')
        return string_value(join(m, arguments[0], need_list(m, arguments[1])));
    if (*name == 's')
        return string_value(strip(m, text));
    return string_value(change_case(m, text, *name == 'l' ? tolower : toupper));
}
