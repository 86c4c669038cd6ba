/* A text file that grows by one record for each time. Rank 0 adds a record with a single write, and
 * takes it back if that fails, so the file is whole whenever someone reads it. */
#ifndef TIDEFORM_JOURNAL_H
#define TIDEFORM_JOURNAL_H

#include <stdio.h>

#include "output/results.h"

typedef struct {
    const char *header;
    const char *footer; /* follows the last record; may be null */
    /* The time of the record that a line starts, -INFINITY for a line that continues one, and
     * INFINITY for any other. Null stands for lines that begin with their time. */
    double (*time_of)(const char *line);
} JournalFormat;

typedef struct Journal Journal;

/* Enters the file in the results. It is created with its first record. */
Journal *journal_create(Results *results, Label label, const char *path, JournalFormat format);
void journal_destroy(Journal *journal);

/* Collective. Goes on in the file that is there, without its records later than t. One with another
 * header is moved aside. */
void journal_resume(Journal *journal, double t);

/* What rank 0 prints between these two calls is the record. journal_commit is collective. */
FILE *journal_begin(Journal *journal);
void journal_commit(Journal *journal);

/* A stream in memory. After fclose, *text holds what was printed, and the caller frees it. */
FILE *open_text(char **text, size_t *size);

/* The shortest text that reads back as the same number. */
void print_real(FILE *stream, double value);
/* A line of numbers. */
void print_row(FILE *stream, char separator, int count, const double *values);

#endif
