/* Probes: what all types share. Each type has a file of its own. All calls are collective. */
#ifndef TIDEFORM_PROBE_H
#define TIDEFORM_PROBE_H

#include "bodies/bodies.h"
#include "fields/boundaries/boundaries.h"
#include "fields/fields.h"
#include "output/journal.h"
#include "output/paraview/series.h"

/* What a probe may use. It owns none of them. */
typedef struct {
    Fem *fem;
    Fields *fields;
    Boundaries *boundaries;
    Results *results;
    const Bodies *bodies; /* null if there are none */
} Surroundings;

typedef struct ProbeType ProbeType;

typedef struct {
    const ProbeType *type;
    const Node *input;
    Label label;
    Surroundings run;
    const Body *body; /* that it rides on, or null */
    int moves;        /* of the mesh, when it last found its place */
    /* Its type sets one of the two files, and `state` if it likes. */
    Journal *journal;
    Series *series;
    char separator; /* in the journal's rows */
    void *state;
} Probe;

struct ProbeType {
    const char *name;
    PetscErrorCode (*create)(Probe *probe);
    PetscErrorCode (*write)(Probe *probe, const Clock *clock);
    void (*destroy)(void *state);
    PetscErrorCode (*follow)(Probe *probe, const Clock *clock); /* null, or called in every step */
};

extern const ProbeType point_probe, line_probe, height_probe, force_probe, error_probe, plane_probe,
    iso_probe, runup_probe, discharge_probe, body_probe;

PetscErrorCode probe_create(const Node *input, Surroundings run, Probe **created);
PetscErrorCode probe_create_for_body(const Body *body, Surroundings run, Probe **created);
void probe_destroy(Probe *probe);
void probe_resume(Probe *probe, const Clock *clock);
/* Writes if it is due. */
PetscErrorCode probe_step(Probe *probe, const Clock *clock, bool last);

/* ---- For the types */

/* PREFIX, `before`, the probe's name and `after`. The caller frees it. */
char *probe_path(const Probe *probe, const char *before, const char *after);

/* Makes the probe's file a table of t and these columns, PREFIX_NAME.tsv unless it has a file_name.
 */
void probe_make_table(Probe *probe, int count, const char *const *columns);
void probe_add_row(Probe *probe, const Clock *clock, int count, const double *values);

/* Where the point that was meshed at x[dim] is now: the same, unless the probe rides on a body. */
void probe_carry(const Probe *probe, const double *x, double *now);

/* Whether the mesh has moved since the probe last asked. */
bool probe_is_displaced(Probe *probe);

/* Replaces values[count] by their sums over the ranks. */
PetscErrorCode probe_sum(const Probe *probe, int count, double *values);

/* Item i of probe_points, which must be `names` names and `numbers` numbers, as in `example`. */
const Node *probe_point(const Probe *probe, int i, int names, int numbers, const char *example);
int probe_point_count(const Probe *probe);

/* Whether x[dim] is within the mesh's bounding box. */
bool probe_is_in_extent(const Probe *probe, const double *x);

/* Refuses a point x[count] that the mesh does not hold, by fail_later. */
void probe_refuse_point(const Probe *probe, Where where, const char *name, int count,
                        const double *x);

#endif
