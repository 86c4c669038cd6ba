#include "mesh/problem.h"

#include <stdarg.h>
#include <stdio.h>

bool problem_set(Problem *problem, Where where, const char *format, ...) {
    if (problem->found)
        return false;
    problem->found = true;
    problem->line = where.line;
    snprintf(problem->file, sizeof problem->file, "%s", where.file ? where.file : "");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(problem->text, sizeof problem->text, format, arguments);
    va_end(arguments);
    return false;
}

void problem_raise(const Problem *problem) {
    Where where = {problem->file[0] ? problem->file : NULL, problem->line};
    fail_if_any(problem->found, EXIT_BAD_INPUT, where, "%s", problem->text);
}

PointText point_text(int dim, const double *x) {
    PointText point;
    if (dim == 2)
        snprintf(point.text, sizeof point.text, "(%g, %g)", x[0], x[1]);
    else
        snprintf(point.text, sizeof point.text, "(%g, %g, %g)", x[0], x[1], x[2]);
    return point;
}
