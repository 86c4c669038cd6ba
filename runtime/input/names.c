#include "input/names.h"

#include <ctype.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

enum { LONGEST = 63 }; /* what follows in a name is not compared */

bool name_matches(const char *a, const char *b) {
    return strcasecmp(a, b) == 0;
}

static int least(int a, int b) {
    return a < b ? a : b;
}

/* The Damerau-Levenshtein distance, in quarters of an edit. A change of case costs one quarter. */
static int distance(const char *a, const char *b) {
    enum { EDIT = 4 };
    int m = (int)strnlen(a, LONGEST), n = (int)strnlen(b, LONGEST);
    int d[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = EDIT * (i + j);
                continue;
            }
            unsigned char p = (unsigned char)a[i - 1], q = (unsigned char)b[j - 1];
            int change = p == q ? 0 : tolower(p) == tolower(q) ? 1 : EDIT + 1;
            d[i][j] = least(d[i - 1][j - 1] + change, least(d[i - 1][j], d[i][j - 1]) + EDIT);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = least(d[i][j], d[i - 2][j - 2] + EDIT - 1);
        }
    /* A name that was cut short, or has a tail too many, is nearer than its length suggests. */
    if (least(m, n) >= 3 && strncasecmp(a, b, (size_t)least(m, n)) == 0)
        return least(d[m][n], 2 * EDIT);
    return d[m][n];
}

const char *name_nearest(const char *name, const char *const *names, int count) {
    const char *nearest = NULL;
    int shortest = INT_MAX;
    for (int i = 0; i < count; i++) {
        int d = distance(name, names[i]);
        if (d < shortest) {
            shortest = d;
            nearest = names[i];
        }
    }
    return nearest;
}

char *name_list(const char *const *names, int count) {
    size_t size = 1, used = 0;
    for (int i = 0; i < count; i++)
        size += strlen(names[i]) + strlen(" or ");
    char *list = NEW(char, size);
    for (int i = 0; i < count; i++) {
        const char *joint = i == 0 ? "" : i < count - 1 ? ", " : " or ";
        used += (size_t)snprintf(list + used, size - used, "%s%s", joint, names[i]);
    }
    return list;
}

static bool is_among(const char *name, const char *words,
                     int (*compare)(const char *, const char *, size_t)) {
    size_t length = strlen(name);
    while (*words) {
        size_t span = strcspn(words, " ");
        if (span == length && compare(words, name, length) == 0)
            return true;
        words += span + (words[span] == ' ');
    }
    return false;
}

bool name_among(const char *name, const char *words) {
    return is_among(name, words, strncmp);
}

bool name_matches_any(const char *name, const char *words) {
    return is_among(name, words, strncasecmp);
}
