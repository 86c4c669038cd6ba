/* All that a run writes: the log's file, the reports table, probes, fields for ParaView and
 * checkpoints. docs/output.md describes the files. Every call but output_reports is collective.
 * A file that cannot be written ends the run with a message, and leaves the others readable. */
#ifndef TIDEFORM_OUTPUT_H
#define TIDEFORM_OUTPUT_H

#include "bodies/bodies.h"
#include "fields/boundaries/boundaries.h"
#include "fields/fields.h"
#include "output/reports.h"

typedef struct Output Output;

/* Reads `output` and `probes`, and touches no file. Call it after the other modules have claimed
 * their forms and registered their functions. It keeps its arguments, and owns none of them. */
PetscErrorCode output_create(Fem *fem, Input *input, Fields *fields, Boundaries *boundaries,
                             const Bodies *bodies, Output **created);
void output_destroy(Output *output);

Reports *output_reports(const Output *output);

/* Creates the folders and opens the files. A new run moves the results of an earlier one aside. A
 * resumed one cuts them back to the clock, so that they go on with no gap and no repeated time. */
PetscErrorCode output_open(Output *output, const Clock *clock, bool resumed);

/* Writes what is due. Call it for step 0 of a new run, and after every step. `last` marks the end
 * of a finished run, not a stop on the way. */
PetscErrorCode output_step(Output *output, const Clock *clock, const Report *report, bool last);

/* Writes a checkpoint now, unless output_step has just done so. */
PetscErrorCode output_checkpoint(Output *output, const Clock *clock);

/* For a step that blew up: writes its row of the reports and, if the run writes fields, a last
 * frame that shows what went wrong. The last checkpoint stays the last. */
PetscErrorCode output_failure(Output *output, const Clock *clock, const Report *report);

#endif
