/* Records: tables of measurements against time, as people and spreadsheets save them. The Input
 * owns them. All calls but signal_at are collective, and end the run if the file is wrong or
 * ambiguous.
 */
#ifndef TIDEFORM_RECORD_H
#define TIDEFORM_RECORD_H

#include "input/input.h"

typedef struct Record Record;

/* Of the file that the value at `path` names. */
const Record *input_record(const Node *node, const char *path);

/* Column 0 is the time. A name lacks its unit, and is "" if there is no header. */
int record_columns(const Record *record);
const char *record_name(const Record *record, int column);
Where record_where(const Record *record);

/* The column that the value at `path` names or numbers; if that is absent, the only one. */
int record_choose(const Record *record, const Node *node, const char *path);

typedef enum { TIME, LENGTH, ANGLE } Dimension;

/* A cubic spline through a column, in s, m and rad. */
typedef struct {
    int count;
    double *t, *y, *bend;
    Where where;
} Signal;

Signal record_signal(const Record *record, int column, Dimension dimension);

/* Beyond its ends it keeps their values. */
double signal_at(const Signal *signal, double t);

#endif
