#include "base/fail.h"

#include <limits.h>
#include <mpi.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "base/world.h"

enum { MESSAGE_SIZE = 4096, MOST_REFUSALS = 100 };

static jmp_buf *catcher; /* the innermost fail_catch, or null */
static char caught[MESSAGE_SIZE];

static struct {
    bool gathered;
    int count, hushed_count;
    char **hushed;
} refusals;

static void (*failure_handler)(Status, const char *);

void fail_set_handler(void (*handler)(Status, const char *)) {
    failure_handler = handler;
}

static void compose(char *message, Where where, const char *format, va_list arguments) {
    int used = where.line < 0 ? 0 : log_place(message, MESSAGE_SIZE / 2, where, "error");
    vsnprintf(message + used, (size_t)(MESSAGE_SIZE - used), format, arguments);
}

/* A part of the case may be checked twice, so each message hushes itself. */
static void tell(const char *message) {
    for (int i = 0; i < refusals.hushed_count && refusals.count > 0; i++)
        if (strstr(message, refusals.hushed[i]))
            return;
    if (world_rank() == 0)
        log_error(message);
    refusals.count++;
    fail_hush("%s", message);
}

static _Noreturn void quit(Status status) {
    log_close();
    if (world_is_running())
        MPI_Finalize();
    /* Libraries' exit handlers would trip over the objects that are still open. */
    fflush(NULL);
    _Exit((int)status);
}

static _Noreturn void leave(Status status, const char *message) {
    if (catcher && status == EXIT_BAD_INPUT) {
        snprintf(caught, sizeof caught, "%s", message);
        longjmp(*catcher, 1);
    }
    if (failure_handler)
        failure_handler(status, message);
    tell(message);
    quit(status);
}

void fail(Status status, Where where, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    compose(message, where, format, arguments);
    va_end(arguments);
    leave(status, message);
}

void fail_if_any(bool failed, Status status, Where where, const char *format, ...) {
    int first = failed ? world_rank() : INT_MAX;
    if (world_is_running())
        MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first == INT_MAX)
        return;
    char message[MESSAGE_SIZE] = "";
    if (first == world_rank()) {
        va_list arguments;
        va_start(arguments, format);
        compose(message, where, format, arguments);
        va_end(arguments);
    }
    if (world_is_running())
        MPI_Bcast(message, MESSAGE_SIZE, MPI_CHAR, first, MPI_COMM_WORLD);
    leave(status, message);
}

void fail_alone(Status status, Where where, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    compose(message, where, format, arguments);
    va_end(arguments);
    if (world_size() == 1)
        leave(status, message);
    log_error(message);
    MPI_Abort(MPI_COMM_WORLD, (int)status);
    _Exit((int)status);
}

const char *fail_catch(Work work, void *context, int item) {
    jmp_buf here, *outer = catcher;
    if (setjmp(here)) {
        catcher = outer;
        return caught;
    }
    catcher = &here;
    work(context, item);
    catcher = outer;
    return NULL;
}

void fail_gather(void) {
    refusals.gathered = true;
}

bool fail_is_gathering(void) {
    return refusals.gathered;
}

void fail_end_check(void) {
    quit(fail_has_refused() ? EXIT_BAD_INPUT : EXIT_FINISHED);
}

bool fail_attempt(Work work, void *context, int item) {
    if (!refusals.gathered) {
        work(context, item);
        return true;
    }
    const char *message = fail_catch(work, context, item);
    if (message)
        tell(message);
    if (refusals.count >= MOST_REFUSALS)
        quit(EXIT_BAD_INPUT);
    return !message;
}

void fail_later(Where where, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    compose(message, where, format, arguments);
    va_end(arguments);
    if (!refusals.gathered || refusals.count >= MOST_REFUSALS)
        leave(EXIT_BAD_INPUT, message);
    tell(message);
}

void fail_hush(const char *format, ...) {
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    APPEND(refusals.hushed, refusals.hushed_count, format_text("%s", text));
}

bool fail_has_refused(void) {
    return refusals.count > 0;
}

void fail_if_refused(void) {
    if (fail_has_refused())
        quit(EXIT_BAD_INPUT);
}
