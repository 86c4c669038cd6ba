/* How the program stops when it cannot go on: one message, from one rank, and an exit status. */
#ifndef TIDEFORM_FAIL_H
#define TIDEFORM_FAIL_H

#include <stdbool.h>

#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

typedef enum {
    EXIT_FINISHED = 0,
    EXIT_BAD_INPUT = 2,
    EXIT_RUN_FAILED = 3,
    EXIT_STOPPED = 4
} Status;

/* A place in a user's file. `file` may be null, and `line` 0. */
typedef struct {
    const char *file;
    int line;
} Where;

#define NOWHERE ((Where){0})
/* For a message that another program has made, place and all. */
#define VERBATIM ((Where){NULL, -1})

/* Prints "FILE:LINE: error: ..." and exits. Collective: every rank has come to the same verdict. */
_Noreturn void fail(Status status, Where where, const char *format, ...) PRINTF_LIKE(3);

/* Collective, for what only some ranks can see. If `failed` holds on any, all exit with the message
 * of the lowest such rank. */
void fail_if_any(bool failed, Status status, Where where, const char *format, ...) PRINTF_LIKE(4);

/* For what one rank meets where no other can be asked: prints, and has MPI end them all. */
_Noreturn void fail_alone(Status status, Where where, const char *format, ...) PRINTF_LIKE(3);

/* ---- Going on after bad input. All are collective, and what the work had allocated is lost. */

typedef void (*Work)(void *context, int item);

/* Null if the work ends well; else the message that refused it, which holds until the next call. */
const char *fail_catch(Work work, void *context, int item);

/* For --check. From now on fail_attempt survives a refusal, so that all can be told in one go. */
void fail_gather(void);
bool fail_is_gathering(void);

/* Ends a check that can go no further, as passed unless something was refused. */
_Noreturn void fail_end_check(void);

/* Does the work. If refusals are gathered and it meets one, prints that and returns false. */
bool fail_attempt(Work work, void *context, int item);

/* A refusal after which the caller can go on, and does if refusals are gathered. */
void fail_later(Where where, const char *format, ...) PRINTF_LIKE(2);

/* A later refusal that holds this text only follows from one that was told, and is not printed. */
void fail_hush(const char *format, ...) PRINTF_LIKE(1);

/* Whether any attempt was refused, and the exit if so. */
bool fail_has_refused(void);
void fail_if_refused(void);

/* Has `fail` call `handler` in place of printing and exiting. It must not return: unit tests and
 * fuzzers jump out of it. Null restores the default. */
void fail_set_handler(void (*handler)(Status status, const char *message));

#endif
