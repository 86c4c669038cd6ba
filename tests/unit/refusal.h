/* Catches base/fail.h's exit, so that a test can look at the message. Include it after the
 * runtime's headers: cmocka has a `fail` of its own. */
#ifndef TIDEFORM_TESTS_REFUSAL_H
#define TIDEFORM_TESTS_REFUSAL_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/fail.h"

#include <cmocka.h>

static jmp_buf refusal_point;
static char refusal[2048];

static void catch_refusal(Status status, const char *message) {
    snprintf(refusal, sizeof refusal, "%s", status == EXIT_BAD_INPUT ? message : "another status");
    longjmp(refusal_point, 1);
}

/* Runs the statement, which must be refused as bad input with a message that holds `part`. */
#define ASSERT_REFUSED(statement, part)                                                            \
    do {                                                                                           \
        strcpy(refusal, "no error");                                                               \
        fail_set_handler(catch_refusal);                                                           \
        if (!setjmp(refusal_point))                                                                \
            statement;                                                                             \
        fail_set_handler(NULL);                                                                    \
        if (!strstr(refusal, part))                                                                \
            fail_msg("expected \"%s\" in: %s", part, refusal);                                     \
    } while (0)

#endif
