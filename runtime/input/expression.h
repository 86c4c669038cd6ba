/* Functions of place and time that users write, in Python's syntax or in that of C++. The input
 * compiles them (input_expression) and owns them. Evaluation is not collective and never ends the
 * run: what fails at a point (an index out of range, say) gives NaN or infinity, for the caller to
 * report. */
#ifndef TIDEFORM_EXPRESSION_H
#define TIDEFORM_EXPRESSION_H

#include <stdbool.h>

#include "base/clock.h"

typedef struct Expression Expression;

/* At x[ndim]. A truth value is 1 or 0. A null clock stands for the start. */
double expression_value(const Expression *expression, const double *x, const Clock *clock,
                        bool on_boundary);

/* values[i] at the point x + i * stride, for i < count. Several times quicker for each point than
 * expression_value, from a few dozen points on. */
void expression_values(const Expression *expression, int count, const double *x, int stride,
                       const Clock *clock, bool on_boundary, double *values);

bool expression_depends_on_time(const Expression *expression); /* on t, dt or it */

#endif
