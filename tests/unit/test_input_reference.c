/* The reference in docs/input.md, and the lists in docs/ocellaris.md, are what the table of keys
 * gives. Run from the top folder; with --write (`make input-docs`) it updates them. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "input/node.h"

#include <cmocka.h>

static Arena arena;
#define TEXT(...) arena_format(&arena, __VA_ARGS__)

static const char *listed(const char *words, const char *mark) {
    const char **names = NULL, *text = "";
    int count = 0;
    split_words(&arena, words, &names, &count);
    for (int i = 0; i < count; i++)
        text = TEXT("%s%s%s%s%s", text, i ? ", " : "", mark, names[i], mark);
    return text;
}

static bool is_documented(const Key *key) {
    return key->doc && key->type != KEY_REFUSED;
}

static const char *range_text(Range range) {
    if (range.low == range.high)
        return range.low == 0 ? "" : TEXT(" = %g", range.low);
    if (isfinite(range.high))
        return TEXT(" %.10g to %.10g", range.low, range.high);
    return TEXT(" %s %g", range.above ? ">" : "≥", range.low);
}

static const char *value_text(const Key *key) {
    static const char *const types[] = {
        [KEY_BOOL] = "yes or no", [KEY_INT] = "integer",  [KEY_REAL] = "number",
        [KEY_STRING] = "text",    [KEY_SCALAR] = "value", [KEY_CPP] = "C++",
        [KEY_PYTHON] = "Python",  [KEY_MAPPING] = "keys", [KEY_ANY] = "any",
        [KEY_NOTE] = "any"};
    const char *item = key->type == KEY_CHOICE
                           ? listed(key->choices, "`")
                           : TEXT("%s%s", types[key->type], range_text(key->range));
    if (key->length)
        return TEXT("%s%d × %s", key->shape == SOME ? "1 or " : "", key->length, item);
    static const char *const shapes[] = {[SINGLE] = "",
                                         [LIST] = "list: ",
                                         [VECTOR] = "vector: ",
                                         [COMPONENTS] = "per component: ",
                                         [SOME] = "one, or per component: "};
    return TEXT("%s%s", shapes[key->shape], item);
}

static void write_row(FILE *page, const Key *key) {
    const char *fallback = key->fallback ? TEXT("`%s`", key->fallback) : "";
    if (key->in_tank)
        fallback = TEXT("%s%s[in a tank](waves.md#defaults) `%s`", fallback, *fallback ? "; " : "",
                        key->in_tank);
    fprintf(page, "| %s%s | %s | %s | %s%s |\n", listed(key->names, "`"), key->added ? " †" : "",
            value_text(key), key->required ? "required" : fallback,
            key->when ? TEXT("*%s:* ", listed(key->when, "")) : "", key->doc);
}

/* The names of all the keys that hold the same table as `key`; null unless it is the first. */
static const char *sharers(const Key *keys, const Key *key) {
    const char *names = NULL;
    for (const Key *other = keys; other->names; other++)
        if (other->keys == key->keys) {
            if (other < key)
                return NULL;
            names = names ? TEXT("%s %s", names, other->names) : other->names;
        }
    return names;
}

static const char *path_below(const char *path, const char *names) {
    const char *group = strchr(names, ' ') ? TEXT("{%s}", listed(names, "")) : names;
    return *path ? TEXT("%s/%s", path, group) : group;
}

typedef void Writer(FILE *page, const Key *keys, const char *path);

static void visit(FILE *page, const Key *keys, const char *path, Writer *write) {
    write(page, keys, path);
    for (const Key *key = keys; key->names; key++)
        if (key->keys && sharers(keys, key))
            visit(page, key->keys, path_below(path, sharers(keys, key)), write);
}

static void write_reference(FILE *page, const Key *keys, const char *path) {
    int rows = 0;
    for (const Key *key = keys; key->names; key++) {
        if (!is_documented(key))
            continue;
        if (rows++ == 0)
            fprintf(page, "\n### %s\n\n| Key | Value | Default | Meaning |\n|---|---|---|---|\n",
                    *path ? TEXT("`%s`", path) : "Sections");
        write_row(page, key);
    }
}

static void write_refused(FILE *page, const Key *keys, const char *path) {
    if (!*path)
        fprintf(page, "\n| Under | Refused | Why, or what to use |\n|---|---|---|\n");
    const char *place = *path ? TEXT("`%s`", path) : "";
    for (const Key *key = keys; key->names; key++)
        if (key->refused)
            fprintf(page, "| %s | `%s`: %s | %s |\n", place, key->names, listed(key->refused, ""),
                    key->advice);
        else if (key->type == KEY_REFUSED)
            fprintf(page, "| %s | %s%s | %s |\n", place, key->choices ? "other values of " : "",
                    listed(key->names, "`"), key->doc);
}

static void write_ignored(FILE *page, const Key *keys, const char *path) {
    if (!*path)
        fprintf(page, "\n| Under | Ignored |\n|---|---|\n");
    const char *names = NULL;
    for (const Key *key = keys; key->names; key++)
        if (key->type == KEY_IGNORED)
            names = names ? TEXT("%s %s", names, key->names) : key->names;
    if (names)
        fprintf(page, "| %s | %s |\n", *path ? TEXT("`%s`", path) : "", listed(names, "`"));
}

static bool updating;

/* Compares, or replaces, what lies between the page's markers for that part. */
static void check_part(const char *path, const char *part, Writer *write) {
    size_t size;
    const char *old = file_read(&arena, path, NOWHERE, 1 << 20, &size);
    const char *opener = TEXT("<!-- begin %s -->\n", part), *begin = strstr(old, opener);
    const char *end = strstr(old, TEXT("<!-- end %s -->", part));
    assert_true(begin && end && begin < end);

    char *text;
    FILE *page = open_memstream(&text, &size);
    fprintf(page, "%.*s%s", (int)(begin - old), old, opener);
    visit(page, case_key.keys, "", write);
    fprintf(page, "\n%s", end);
    assert_int_equal(fclose(page), 0);
    arena_adopt(&arena, text, free);
    if (strcmp(text, old) == 0)
        return;
    if (!updating)
        fail_msg("%s is behind the table of keys: run `make input-docs`", path);
    page = fopen(path, "w");
    assert_true(page && fputs(text, page) >= 0 && fclose(page) == 0);
}

static void the_manual_is_current(void **state) {
    (void)state;
    check_part("docs/input.md", "reference", write_reference);
    check_part("docs/ocellaris.md", "refused", write_refused);
    check_part("docs/ocellaris.md", "ignored", write_ignored);
    arena_free(&arena);
}

int main(int count, char **arguments) {
    updating = count > 1 && strcmp(arguments[1], "--write") == 0;
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_manual_is_current)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
