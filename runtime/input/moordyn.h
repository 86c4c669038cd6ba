/* The lines of a MoorDyn v2 file that run from an anchor to a body. z is up from the still level.
 */
#ifndef TIDEFORM_MOORDYN_H
#define TIDEFORM_MOORDYN_H

#include "input/input.h"

typedef struct {
    Where where;
    int id;
    double anchor[3], fairlead[3];
    double length, EA, diameter, mass; /* the last for each metre */
} MooringLine;

typedef struct {
    int count;
    MooringLine *lines;   /* the Input owns them */
    double g, rho, depth; /* 0 if the file does not say */
} Mooring;

/* Of the file that the value at `path` names. What it asks for and is not modelled ends the run, or
 * gets a warning if it only moves the line. Collective. */
Mooring input_mooring(const Node *node, const char *path);

#endif
