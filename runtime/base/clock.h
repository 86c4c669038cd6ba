/* Where the run is in time. During a step it names the level being computed, n + 1. */
#ifndef TIDEFORM_CLOCK_H
#define TIDEFORM_CLOCK_H

typedef struct {
    int it;             /* the step's number; 0 for the initial state */
    double t;           /* the time at its end */
    double dt;          /* its length; at it = 0, that of the first step */
    double dt_previous; /* the length of the step before; 0 if there is no level n - 1 */
} Clock;

#endif
