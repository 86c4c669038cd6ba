/* Joins directed segments into lines, by the names of their ends and not by their positions. */
#ifndef TIDEFORM_POLYLINE_H
#define TIDEFORM_POLYLINE_H

#include "output/rows.h"

/* A row: any key, the names of the two ends, and their coordinates. */
enum { SEGMENT_FROM = 1, SEGMENT_TO, SEGMENT_X, SEGMENT_WIDTH = SEGMENT_X + 6 };

/* Returns a row for each point: the number of its line, then x, y and z. Open lines come first, and
 * a closed one ends with its first point. The caller frees the values. */
Rows polylines_join(const Rows *segments);

#endif
