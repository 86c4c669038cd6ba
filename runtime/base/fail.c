#include "base/fail.h"

#include <limits.h>
#include <mpi.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/log.h"
#include "base/world.h"

enum { MESSAGE_SIZE = 2048 };

static void (*failure_handler)(Status, const char *);

void fail_set_handler(void (*handler)(Status, const char *)) {
    failure_handler = handler;
}

static void compose(char *message, Where where, const char *format, va_list arguments) {
    int used = log_place(message, MESSAGE_SIZE / 2, where, "error");
    vsnprintf(message + used, (size_t)(MESSAGE_SIZE - used), format, arguments);
}

static _Noreturn void leave(Status status, const char *message) {
    if (failure_handler)
        failure_handler(status, message);
    if (world_rank() == 0)
        log_error(message);
    log_close();
    if (world_is_running())
        MPI_Finalize();
    /* Libraries' exit handlers would trip over the objects that are still open. */
    fflush(NULL);
    _Exit((int)status);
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
