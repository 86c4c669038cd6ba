/* libFuzzer's entry for records. A column that is accepted must be finite at all times. */
#include <math.h>

#include "input/record.h"
#include "named_file.h"

static void read_named(const Node *body) {
    const Record *record = input_record(body, "motion/file");
    for (int column = 1; column < record_columns(record); column++) {
        Signal s =
            record_signal(record, column, *record_name(record, column) == 'p' ? ANGLE : LENGTH);
        for (int i = 1; i < s.count; i++)
            if (!isfinite(signal_at(&s, s.t[i - 1] / 2 + s.t[i] / 2)))
                abort();
    }
    int chosen = record_choose(record, body, "name");
    if (chosen < 1 || chosen >= record_columns(record))
        abort();
}
