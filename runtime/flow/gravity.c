#include "flow/gravity.h"

#include <stdlib.h>

#include "base/memory.h"
#include "fem/form.h"

struct Gravity {
    Form *weight;
    Bdm *bdm;
    const Surface *surface;
};

Gravity *gravity_create(Fem *fem, Bdm *bdm, const Surface *surface) {
    Gravity *gravity = NEW(Gravity, 1);
    *gravity = (Gravity){fem_linear_form(fem, "gravity", fem->V), bdm, surface};
    return gravity;
}

void gravity_destroy(Gravity *gravity) {
    free(gravity);
}

PetscErrorCode gravity_add(Gravity *gravity, double *d) {
    form_add_vector(gravity->weight, d);
    return 0;
}
