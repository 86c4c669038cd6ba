/* Comparing the names that users type, and guessing which one a misspelt name meant. */
#ifndef TIDEFORM_NAMES_H
#define TIDEFORM_NAMES_H

#include <stdbool.h>

/* Equal but for the case of ASCII letters. */
bool name_matches(const char *a, const char *b);

/* The one of names[count] that takes the fewest edits from `name`; null only if count is 0. */
const char *name_nearest(const char *name, const char *const *names, int count);

/* "a, b or c". The caller frees it. */
char *name_list(const char *const *names, int count);

/* Whether `name` is one of `words`, which are separated by spaces. */
bool name_among(const char *name, const char *words);

/* The same, whatever the case of its ASCII letters. */
bool name_matches_any(const char *name, const char *words);

#endif
