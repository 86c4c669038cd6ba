/* Messages to the terminal and to PREFIX.log. Only rank 0 writes; no call is collective. Lines
 * that come before the file is opened are kept for it, so bad input never touches earlier results.
 * Every call ends its own line. */
#ifndef TIDEFORM_LOG_H
#define TIDEFORM_LOG_H

#include "base/fail.h"

/* Returns false, with errno set, if the file cannot be opened. */
bool log_open(const char *path, bool append);
void log_close(void);

void log_info(const char *format, ...) PRINTF_LIKE(1);
void log_detail(const char *format, ...) PRINTF_LIKE(1); /* to the file alone */
void log_warning(Where where, const char *format, ...) PRINTF_LIKE(2);

/* For fail.c: prints on the calling rank, and writes "FILE:LINE: KIND: ", returning its length. */
void log_error(const char *message);
int log_place(char *text, int size, Where where, const char *kind);

#endif
