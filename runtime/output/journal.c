#include "output/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"

struct Journal {
    Results *results;
    char *path, *header, *footer;
    double (*time_of)(const char *line);
    int file;  /* -1 until it is needed */
    off_t end; /* of the last record; 0 before the first */

    FILE *record; /* a stream in memory, over text[size] */
    char *text;
    size_t size;
};

static double leading_time(const char *line) {
    char *end;
    double t = strtod(line, &end);
    return end > line ? t : INFINITY;
}

Journal *journal_create(Results *results, Label label, const char *path, JournalFormat format) {
    results_add(results, label, path);
    Journal *journal = NEW(Journal, 1);
    *journal = (Journal){.results = results, .path = format_text("%s", path), .file = -1};
    journal->header = format_text("%s", format.header);
    journal->footer = format_text("%s", format.footer ? format.footer : "");
    journal->time_of = format.time_of ? format.time_of : leading_time;
    return journal;
}

void journal_destroy(Journal *journal) {
    if (!journal)
        return;
    if (journal->file >= 0)
        close(journal->file);
    free(journal->path);
    free(journal->header);
    free(journal->footer);
    free(journal);
}

static bool write_at_end(Journal *journal, const char *text, size_t size) {
    if (journal->file < 0)
        journal->file = open(journal->path, O_WRONLY | O_CREAT, 0666);
    for (size_t done = 0; journal->file >= 0 && done < size;) {
        ssize_t written =
            pwrite(journal->file, text + done, size - done, journal->end + (off_t)done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
    }
    return journal->file >= 0;
}

/* Leaves the file with the records up to journal->end. */
static bool cut(Journal *journal) {
    size_t size = journal->end ? strlen(journal->footer) : 0;
    return write_at_end(journal, journal->footer, size) &&
           ftruncate(journal->file, journal->end + (off_t)size) == 0;
}

/* Where the records up to time t end; -1 if the file has another header. */
static off_t find_end(const Journal *journal, FILE *file, double t) {
    for (const char *c = journal->header; *c; c++)
        if (fgetc(file) != (unsigned char)*c)
            return feof(file) ? 0 : -1;
    off_t end = (off_t)strlen(journal->header);
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length; (length = getline(&line, &capacity, file)) > 0; end += length)
        if (line[length - 1] != '\n' || !(journal->time_of(line) <= t))
            break;
    free(line);
    return end;
}

static void end_if_unwritten(const Journal *journal, int error) {
    fail_if_any(error, EXIT_RUN_FAILED, NOWHERE, "cannot write %s: %s", journal->path,
                strerror(error));
}

void journal_resume(Journal *journal, double t) {
    FILE *file = world_rank() == 0 ? fopen(journal->path, "r") : NULL;
    int error = 0;
    if (file) {
        journal->end = find_end(journal, file, t);
        fclose(file);
        if (journal->end >= 0 && !cut(journal))
            error = errno;
    }
    end_if_unwritten(journal, error);
    if (world_any(journal->end < 0)) {
        const char *aside = results_set_aside(journal->results, journal->path);
        log_info("%s has other columns now; moved the earlier file to %s/", journal->path, aside);
        journal->end = 0;
    }
}

FILE *journal_begin(Journal *journal) {
    journal->record = open_text(&journal->text, &journal->size);
    if (journal->end == 0 && world_rank() == 0)
        fputs(journal->header, journal->record);
    return journal->record;
}

void journal_commit(Journal *journal) {
    fputs(journal->footer, journal->record);
    fclose(journal->record);
    int error = 0;
    if (world_rank() == 0 && write_at_end(journal, journal->text, journal->size)) {
        journal->end += (off_t)(journal->size - strlen(journal->footer));
    } else if (world_rank() == 0) {
        error = errno;
        (void)cut(journal);
    }
    free(journal->text);
    end_if_unwritten(journal, error);
}

FILE *open_text(char **text, size_t *size) {
    FILE *stream = open_memstream(text, size);
    if (!stream)
        fail_alone(EXIT_RUN_FAILED, NOWHERE, "out of memory");
    return stream;
}

void print_real(FILE *stream, double value) {
    char text[32] = "nan";
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG && !isnan(value); digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value == 0 ? 0 : value);
        if (strtod(text, NULL) == value)
            break;
    }
    fputs(text, stream);
}

void print_row(FILE *stream, char separator, int count, const double *values) {
    for (int i = 0; i < count; i++) {
        if (i)
            fputc(separator, stream);
        print_real(stream, values[i]);
    }
    fputc('\n', stream);
}
