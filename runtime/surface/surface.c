#include "surface/surface.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/world.h"
#include "fem/halo.h"
#include "fields/initial.h"
#include "surface/algebraic/algebraic.h"
#include "surface/retired.h"
#include "surface/sharp/sharp.h"

enum { SHARP_SUBCYCLES = 5 };

typedef struct {
    double rho, nu;
} Fluid;

struct Surface {
    Fem *fem;
    Fluid fluid[2]; /* where c is 1, and where it is 0 */
    bool mu_is_linear, rounds_colour, is_static;
    int cycles;
    Function *c, *rho, *mu;
    Function *in_fluid0, *rho_mean;
    Transport *transport; /* null with one fluid */
    Algebraic *algebraic; /* with two, one of these moves the colour */
    Sharp *sharp;
    Form *forcing, *stiffness; /* the latter is null unless a sharp surface makes waves */
    double *share;             /* [near cell], of the way to the zones' colour */
};

static void read_fluids(Surface *surface, const Node *root, bool two) {
    const Node *properties = input_at(root, "physical_properties");
    surface->fluid[0] = (Fluid){input_real(properties, two ? "rho0" : "rho"),
                                input_real(properties, two ? "nu0" : "nu")};
    surface->fluid[1] = surface->fluid[0];
    if (!two)
        return;
    surface->fluid[1] = (Fluid){input_real(properties, "rho1"), input_real(properties, "nu1")};
    const Node *section = input_at(root, "multiphase_solver");
    surface->mu_is_linear = input_bool(section, "calculate_mu_directly_from_colour_function");
    surface->rounds_colour = input_bool(section, "force_sharp");
    surface->is_static = input_bool(section, "force_static");
    surface->cycles = PetscMax(1, input_int(section, "num_subcycles"));
}

static PetscErrorCode set_initial_colour(Surface *surface, const Node *root, Fields *fields,
                                         const Clock *start) {
    const Mesh *mesh = surface->fem->mesh;
    bool given;
    PetscCall(initial_value(fields, "cp", start, surface->c, &given));
    double worst = 0.5, *c = surface->c->values;
    for (Local cell = 0; cell < mesh->owned_cells; cell++) {
        worst = fabs(c[cell] - 0.5) > fabs(worst - 0.5) ? c[cell] : worst;
        c[cell] = fmin(fmax(c[cell], 0), 1); /* for the rounding errors of quadrature */
    }
    fail_if_any(fabs(worst - 0.5) > 0.5 + 1e-6, EXIT_BAD_INPUT,
                input_where(root, "initial_conditions/cp"),
                "the initial colour must lie between 0 and 1, but is %g in a cell", worst);
    return halo_update(mesh->full_halo, 1, c);
}

static Scheme scheme_of(const Node *root) {
    static const char key[] = "convection/c/convection_scheme";
    return input_is(root, key, "HRIC") ? HRIC : input_is(root, key, "CICSAM") ? CICSAM : UPWIND;
}

static void register_names(Surface *surface, bool sharp) {
    Fem *fem = surface->fem;
    surface->c = fem_function(fem, "c", fem->P0);
    surface->rho = fem_function(fem, "rho", fem->P0);
    surface->mu = fem_function(fem, "mu", fem->P0);
    surface->in_fluid0 = fem_function(fem, "in_fluid0", fem->P0);
    surface->rho_mean = fem_function(fem, "rho_mean", fem->P0);
    double rho0 = surface->fluid[0].rho, rho1 = surface->fluid[1].rho;
    fem_constant(fem, "rho_light", 1)->values[0] = fmin(rho0, rho1);
    fem_constant(fem, "rho_heavy", 1)->values[0] = fmax(rho0, rho1);
    fem_constant(fem, "sharp_surface", 1)->values[0] = sharp;
    fem_set_domain(fem, TF_CELL, "cut_cells", NULL);
    retired_register(fem, fmax(rho0, rho1), sharp);
    fem_constant(fem, "subcycles", 1)->values[0] = surface->cycles;
}

PetscErrorCode surface_create(Fem *fem, const Node *root, Fields *fields, Surface **created) {
    Surface *surface = *created = NEW(Surface, 1);
    *surface = (Surface){.fem = fem, .cycles = 1};
    bool two = !input_is(root, "multiphase_solver/type", "SinglePhase");
    read_fluids(surface, root, two);
    bool sharp = input_is(root, "multiphase_solver/type", "SharpVOF");
    register_names(surface, sharp);
    if (!two) {
        for (Local cell = 0; cell < fem->mesh->cells; cell++)
            surface->c->values[cell] = 1;
        return 0;
    }
    surface->c->persistent = true;
    Clock start = {.t = input_real(root, "time/tstart"), .dt = input_real(root, "time/dt")};
    PetscCall(set_initial_colour(surface, root, fields, &start));
    surface->transport = transport_create(fem, surface->c);
    surface->forcing = fem_linear_form(fem, "colour_forcing", fem->P0);
    surface->share = NEW(double, fem->mesh->near_cells);
    if (!sharp) {
        surface->algebraic = algebraic_create(fem, surface->transport, scheme_of(root));
        return 0;
    }
    /* Planes gain nothing by short sub-cycles, so they take those that the step's control allows
     * for only when the Courant number calls for them. */
    if (!input_has(root, "multiphase_solver/num_subcycles"))
        fem_constant(fem, "subcycles", 1)->values[0] = SHARP_SUBCYCLES;
    surface->cycles = 1;
    surface->rounds_colour = false; /* each point has one fluid's density as it is */
    surface->mu_is_linear = true;   /* the product of mean rho and mean nu may far exceed both */
    surface->rho->outside = NEW(double, fem->mesh->cells);
    surface->in_fluid0->outside = NEW(double, fem->mesh->cells);
    if (!surface->is_static && !input_is(root, "solver/type", "AnalyticalSolution"))
        surface->stiffness = fem_linear_form(fem, "surface_stiffness", fem_facet_space(fem, 0, 1));
    surface->sharp = sharp_create(fem, surface->transport, fields, &start,
                                  surface->fluid[0].rho < surface->fluid[1].rho ? -1 : 1);
    return 0;
}

void surface_destroy(Surface *surface) {
    if (!surface)
        return;
    sharp_destroy(surface->sharp);
    algebraic_destroy(surface->algebraic);
    transport_destroy(surface->transport);
    free(surface->share);
    free(surface);
}

static double blend(double c, double at_one, double at_zero) {
    return c * at_one + (1 - c) * at_zero;
}

static void set_properties(Surface *surface) {
    const Fluid *fluid = surface->fluid;
    for (Local cell = 0; cell < surface->fem->mesh->cells; cell++) {
        double c = surface->c->values[cell];
        c = surface->rounds_colour ? c >= 0.5 : c;
        double rho = surface->rho->values[cell] = blend(c, fluid[0].rho, fluid[1].rho);
        surface->rho_mean->values[cell] = rho;
        surface->in_fluid0->values[cell] = c;
        surface->mu->values[cell] =
            surface->mu_is_linear ? blend(c, fluid[0].rho * fluid[0].nu, fluid[1].rho * fluid[1].nu)
                                  : rho * blend(c, fluid[0].nu, fluid[1].nu);
    }
}

/* The pieces are the heavy fluid's, and the forms add its excess there to the light fluid in the
 * whole cell. The other way round, the air's inertia would be the difference of two large
 * integrals. */
static void cut_cells(Surface *surface) {
    const Fluid *fluid = surface->fluid;
    double light_colour = fluid[0].rho < fluid[1].rho, sign = 1 - 2 * light_colour;
    for (Local cell = 0; cell < surface->fem->mesh->cells; cell++) {
        double c = is_cut(surface->c->values[cell]) ? light_colour : surface->c->values[cell];
        surface->in_fluid0->outside[cell] = c;
        surface->rho->outside[cell] = blend(c, fluid[0].rho, fluid[1].rho);
    }
    surface->in_fluid0->jump = sign;
    surface->rho->jump = fabs(fluid[0].rho - fluid[1].rho);
}

PetscErrorCode surface_refresh(Surface *surface) {
    PetscCall(halo_update(surface->fem->mesh->full_halo, 1, surface->c->values));
    if (surface->sharp) {
        PetscCall(sharp_publish(surface->sharp));
        cut_cells(surface);
    }
    set_properties(surface);
    return 0;
}

static PetscErrorCode force_in_zones(Surface *surface) {
    const Mesh *mesh = surface->fem->mesh;
    double *c = surface->c->values, *share = surface->share;
    bool any = false;
    form_vector(surface->forcing, share);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        any |= share[cell] > 0;
    if (!world_any(any))
        return 0;
    const double *target = fem_function(surface->fem, "c_zone", surface->fem->P0)->values;
    if (surface->sharp) {
        sharp_relax(surface->sharp, share, target);
        return 0;
    }
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        c[cell] += share[cell] * (target[cell] - c[cell]);
    return 0;
}

PetscErrorCode surface_advance(Surface *surface, const Clock *clock) {
    if (!surface->transport || surface->is_static)
        return 0;
    transport_begin(surface->transport, clock->dt, surface->cycles);
    if (surface->sharp)
        PetscCall(sharp_begin(surface->sharp));
    while (transport_next_cycle(surface->transport))
        PetscCall(surface->sharp ? sharp_cycle(surface->sharp)
                                 : algebraic_cycle(surface->algebraic));
    if (surface->fem->path)
        mesh_move(surface->fem->path, 1);
    PetscCall(force_in_zones(surface));
    PetscCall(surface_refresh(surface));
    if (surface->sharp)
        sharp_end(surface->sharp);
    return 0;
}

double surface_longest_step(const Surface *surface) {
    if (!surface->stiffness)
        return INFINITY;
    const Mesh *mesh = surface->fem->mesh;
    double *rate2 = NEW(double, mesh->facets), most = 0;
    form_vector(surface->stiffness, rate2);
    for (Local facet = 0; facet < mesh->facets; facet++)
        most = fmax(most, rate2[facet]);
    free(rate2);
    most = world_max(most);
    return most > 0 ? 1 / sqrt(most) : INFINITY;
}

bool surface_is_sharp(const Surface *surface) {
    return surface->sharp != NULL;
}
