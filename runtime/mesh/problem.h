/* The first thing found wrong with a mesh. Each rank checks its own share, so it keeps its
 * verdict here until all ranks can stop together. */
#ifndef TIDEFORM_MESH_PROBLEM_H
#define TIDEFORM_MESH_PROBLEM_H

#include "base/fail.h"

typedef struct {
    bool found;
    char file[1024];
    int line;
    char text[1024];
} Problem;

/* Keeps the problem unless there is one already. Returns false, so that a check can return it. */
bool problem_set(Problem *problem, Where where, const char *format, ...) PRINTF_LIKE(3);

/* Collective. Ends the run as bad input if any rank has found a problem. */
void problem_raise(const Problem *problem);

/* "(x, y)" or "(x, y, z)". */
typedef struct {
    char text[64];
} PointText;
PointText point_text(int dim, const double *x);

#endif
