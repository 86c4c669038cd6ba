#include "surface/retired.h"

#include "base/log.h"
#include "fem/form.h"

void retired_register(Fem *fem, double greatest_density, bool sharp) {
    Function *rho_flux = fem_function(fem, "rho_flux", fem_facet_space(fem, 0, 1));
    for (Local facet = 0; facet < rho_flux->count; facet++)
        rho_flux->values[facet] = greatest_density;
    fem_function(fem, "flux_tilt", fem_facet_space(fem, 1, 1));
    fem_function(fem, "rho_moment", fem_cell_space(fem, 0, fem->dim));
    fem_set_domain(fem, TF_INTERIOR_FACET, "surface", NULL);
    if (!sharp)
        return;
    fem_function(fem, "tilt_misfit", fem_facet_space(fem, 0, 1));
    const TfForm *mixing = fem_find_form(fem, "mixed_mass");
    if (mixing)
        log_info("SharpVOF needs neither the forms of %s nor terms on dS(surface), and leaves them "
                 "out.",
                 mixing->file);
}
