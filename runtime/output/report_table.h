/* PREFIX_reports.csv: a row for the start and for each step. All calls are collective. */
#ifndef TIDEFORM_REPORT_TABLE_H
#define TIDEFORM_REPORT_TABLE_H

#include "output/journal.h"
#include "output/reports.h"

Journal *report_table_create(Results *results, const Reports *reports);
void report_table_write(Journal *table, const Reports *reports, const Clock *clock,
                        const Report *report);

/* Whether the table on the disk, if there is one, tells of the run that led to the present state.
 * A checkpoint may come from anywhere, and the results of two runs must not be spliced. */
bool report_table_leads_here(const Results *results, const Reports *reports, const Clock *clock);

#endif
