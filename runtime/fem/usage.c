#include "fem/usage.h"

#include <string.h>

#include "base/log.h"
#include "base/memory.h"
#include "fem/binding.h"
#include "input/names.h"

/* The forms that only some solvers, schemes or probes claim, and the files that hold no others. */
static const char OPTIONAL_FORMS[] =
    "momentum momentum_rhs gravity flux_at_start flux_at_end inflow_given inflow_colour "
    "colour_transport colour_forcing pressure_traction viscous_traction absolute_error "
    "squared_error squared_reference material_density material_viscosity material_eddies";
static const char OPTIONAL_FILES[] = "mixing.form hybrid.form";

/* Release 0.1 left these names to its users. Only the stock forms of these files need them. */
static const char LATER_NAMES[] =
    "p_facet u_rate p_pull w_half w_limited mean_inertia in_fluid0 rho_mean plane_misfit turnover "
    "heavy_gain zone_level trapezoidal rho_light rho_heavy cut_cells flooding";
static const char LATER_FILES[] = "hybrid.form porous_media.form projection.form capillarity.form "
                                  "k_omega.form smagorinsky_lilly.form wall_function.form "
                                  "wave_boundary.form tank_motion.form bodies.form";

static bool is_from(const TfForm *form, const char *files) {
    const char *slash = strrchr(form->file, '/');
    return name_among(slash ? slash + 1 : form->file, files);
}

void fem_yield_name(Fem *fem, const char *name) {
    if (name_among(name, LATER_NAMES))
        APPEND(fem->yielded, fem->yielded_count, format_text(YIELDED "%s", name));
}

const char *bound_name(const Fem *fem, const TfForm *form, const char *name) {
    for (int i = 0; i < fem->yielded_count; i++)
        if (!strcmp(fem->yielded[i] + strlen(YIELDED), name) && !is_from(form, LATER_FILES))
            return fem->yielded[i];
    return name;
}

bool fem_form_uses(const Fem *fem, const char *form_name, const char *coefficient) {
    for (int i = 0; i < fem->form_count; i++) {
        const TfForm *form = fem->forms[i]->compiled;
        for (int c = 0; c < form->coefficient_count; c++)
            if ((!form_name || !strcmp(form->name, form_name)) &&
                !strcmp(form->coefficients[c].name, coefficient))
                return true;
    }
    return false;
}

const char *fem_label_holder(const Fem *fem, TfMeasure measure, const char *label) {
    for (int i = 0; i < fem->form_count; i++) {
        const TfForm *form = fem->forms[i]->compiled;
        if (!fem->forms[i]->claimed || form->rank != 2 || !strcmp(form->name, "momentum"))
            continue;
        for (int j = 0; j < form->integral_count; j++)
            if (form->integrals[j].measure == measure && !strcmp(form->integrals[j].label, label))
                return form->name;
    }
    return NULL;
}

static bool is_optional(const TfForm *form) {
    return form->role == TF_ADDITION || name_among(form->name, OPTIONAL_FORMS) ||
           is_from(form, OPTIONAL_FILES);
}

/* formc makes NAME_rhs of what a bilinear form NAME has without its trial function. */
static bool is_remainder(const Fem *fem, const TfForm *form) {
    for (int i = 0; i < fem->form_count; i++) {
        const TfForm *whole = fem->forms[i]->compiled;
        size_t length = strlen(whole->name);
        if (whole->rank == 2 && !strncmp(form->name, whole->name, length) &&
            !strcmp(form->name + length, "_rhs"))
            return true;
    }
    return false;
}

void fem_warn_unused_forms(const Fem *fem) {
    for (int i = 0; i < fem->form_count; i++) {
        const TfForm *form = fem->forms[i]->compiled;
        if (fem->forms[i]->claimed || form->rank == 0 || is_optional(form) ||
            is_remainder(fem, form))
            continue;
        log_warning((Where){form->file, form->line},
                    "the solver uses no form named '%s', so it has no effect unless it is added to "
                    "one that the solver does use, such as 'momentum'",
                    form->name);
    }
}
