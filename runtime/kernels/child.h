/* Other programs, started from a list of words with no shell between. For one rank. */
#ifndef TIDEFORM_CHILD_H
#define TIDEFORM_CHILD_H

#include <stdbool.h>
#include <sys/types.h>

typedef struct {
    int count;
    char **words;
    pid_t id;
    char *log; /* the file that gets all that it prints */
} Child;

/* Adds one word, or each of those that spaces part. */
void child_add(Child *child, const char *word);
void child_add_each(Child *child, const char *words);

/* In `folder`. Returns false, with errno set, if the program cannot be started. */
bool child_start(Child *child, const char *folder);

/* Waits for it if it has started, and releases it. Returns whether it ended well, and sets
 * *printed, which the caller frees. */
bool child_finish(Child *child, char **printed);

#endif
