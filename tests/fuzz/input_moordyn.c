/* libFuzzer's entry for MoorDyn files. A line that is accepted must be one that can be solved. */
#include <math.h>

#include "input/moordyn.h"
#include "named_file.h"

static void read_named(const Node *body) {
    Mooring m = input_mooring(body, "moorings");
    for (const MooringLine *line = m.lines; line < m.lines + m.count; line++) {
        if (!(line->id > 0 && line->length > 0 && line->EA > 0 && line->mass > 0))
            abort();
        for (int axis = 0; axis < 3; axis++)
            if (!isfinite(line->anchor[axis] - line->fairlead[axis]))
                abort();
    }
}
