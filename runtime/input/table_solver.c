/* The table of keys: the numerical method. */
#include "input/table.h"

#define KRYLOV_KEYS(rtol)                                                                          \
    KEY("inner_iter_control", INT,                                                                 \
        "How many inner iterations count as the first, and as the last, for the three below.",     \
        .shape = SOME, .length = 2, AT_LEAST(0), .fallback = "[3, 3]"),                            \
        KEY("inner_iter_rtol", REAL, "The relative tolerance: first, middle and last.",            \
            .shape = SOME, .length = 3, BETWEEN(0, 1),                                             \
            .fallback = "[" rtol ", " rtol ", " rtol "]"),                                         \
        KEY("inner_iter_atol", REAL, "The absolute tolerance.", .shape = SOME, .length = 3,        \
            AT_LEAST(0), .fallback = "[1e-14, 1e-14, 1e-14]"),                                     \
        KEY("inner_iter_max_it", INT, "The most Krylov iterations.", .shape = SOME, .length = 3,   \
            AT_LEAST(1), .fallback = "[1000, 1000, 1000]"),                                        \
        KEY("petsc_*", SCALAR, "A PETSc option, such as `petsc_ksp_type`."),                       \
        IGNORED("use_ksp solver preconditioner lu_method parameters"), END

static const Key velocity_keys[] = {KRYLOV_KEYS("1e-6")};
static const Key pressure_keys[] = {KRYLOV_KEYS("1e-8")};

static const Key unknown_keys[] = {KRYLOV_KEYS("1e-10")};

static const Key colour_keys[] = {
    IGNORED("inner_iter_control inner_iter_rtol inner_iter_atol inner_iter_max_it petsc_*"),
    IGNORED("use_ksp solver preconditioner lu_method parameters"),
    END,
};

const Key solver_keys[] = {
    KEY("type", CHOICE,
        "The pressure correction scheme; or the velocity of the initial conditions at all times, "
        "so that only the colour moves. `Coupled` and `IPCS-D` run as IPCS-A, with a warning.",
        .choices = "IPCS-A AnalyticalSolution", .fallback = "IPCS-A", .aliases = "Coupled IPCS-D",
        .refused = "IPCS CoupledCG CoupledLDG SIMPLE PISO PIMPLE FSI",
        .advice = "use IPCS-A, whose inner iterations converge to the coupled solution"),
    KEY("polynomial_degree_velocity", INT,
        "One that was not built is compiled when the run starts.", BETWEEN(1, 8), .fallback = "2"),
    KEY("polynomial_degree_pressure", INT, "One less, which is also the default.", AT_LEAST(0)),
    KEY("num_inner_iter", INT,
        "The most pressure corrections in a step. If it is left out, a step takes more when it "
        "finds them too few.",
        AT_LEAST(1), .fallback = "2"),
    KEY("allowable_error_inner", REAL, "They end when one changes the velocity by less than this.",
        AT_LEAST(0), .fallback = "1e-10"),
    KEY("use_stress_divergence_form", BOOL,
        "Include the transposed gradient in the stress. If absent: yes with turbulence or surface "
        "tension, else no."),
    KEY("steady_velocity_stopping_criterion", REAL,
        "The run ends when a step changes the velocity, the colour and your own unknowns by less "
        "than this, and "
        "[nothing that drives the flow](fields.md#steady-flows) is going to change."),
    KEY("pressure_reference", REAL,
        "[x, y, z] or [x, y], where p = 0 in a closed tank; if absent, its mean is 0.",
        .shape = LIST, .added = true),
    KEY("u", MAPPING, "The momentum solver.", .keys = velocity_keys),
    KEY("p", MAPPING, "The pressure solver.", .keys = pressure_keys),
    KEY("unknowns", MAPPING, "The solver for the unknowns that your forms declare.",
        .keys = unknown_keys, .added = true),
    KEY("c", MAPPING, "Accepted, but the colour's steps are explicit and need no solver.",
        .keys = colour_keys),
    KEY("function_space_velocity function_space_pressure", REFUSED,
        "the spaces are discontinuous; use DG", .choices = "DG Discontinuous_Lagrange"),
    KEY("timestepping_method", REFUSED, "use BDF", .choices = "BDF"),
    KEY("velocity_postprocessing", REFUSED,
        "the velocity is always made solenoidal by projection; use BDM", .choices = "BDM"),
    KEY("equation_subtype", REFUSED, "use Default, or edit forms/momentum.form",
        .choices = "Default"),
    KEY("force_steady", REFUSED, "step in time, and end with steady_velocity_stopping_criterion"),
    KEY("incompressibility_flux_type", REFUSED, "use central, or edit forms/continuity.form",
        .choices = "central"),
    KEY("use_lagrange_multiplicator fix_pressure_dof", REFUSED,
        "in a closed tank p has zero mean, or is 0 at solver/pressure_reference"),
    KEY("pressure_continuity_factor velocity_continuity_factor_D12", REFUSED,
        "add the term to the .form files", .choices = "0"),
    KEY("hydrostatic_pressure_calculation_every_timestep", BOOL,
        "Accepted with a warning: p is always the whole pressure.", .fallback = "no"),
    IGNORED("coupled form_compiler splitting_approximation project_initial_velocity "
            "relaxation_u relaxation_p relaxation_u_last_iter relaxation_p_last_iter "
            "num_elements_in_A_tilde_block num_pressure_corr lump_diagonal "
            "use_grad_p_form use_grad_q_form"),
    END,
};

const Key multiphase_keys[] = {
    KEY("type", CHOICE, "One fluid; two with the paper's algebraic method; or a sharp surface.",
        .choices = "SinglePhase BlendedAlgebraicVOF SharpVOF", .fallback = "SinglePhase",
        .in_tank = "SharpVOF",
        .refused = "VariableDensity HeightFunction HeightFunctionALE Lagrangian",
        .advice = "use BlendedAlgebraicVOF or SharpVOF"),
    KEY("num_subcycles", INT,
        "Colour steps in a step; more are taken if needed. SharpVOF takes only those needed, and "
        "allows for 5 by default.",
        .when = "BlendedAlgebraicVOF SharpVOF", BETWEEN(0, 10000), .fallback = "1"),
    KEY("force_static", BOOL, "Keep the colour where it starts.",
        .when = "BlendedAlgebraicVOF SharpVOF", .fallback = "no"),
    KEY("force_sharp", BOOL,
        "Round c to 0 or 1 for the density and viscosity; SharpVOF ignores it.",
        .when = "BlendedAlgebraicVOF SharpVOF", .fallback = "no"),
    KEY("calculate_mu_directly_from_colour_function", BOOL,
        "Make μ linear in c, in place of ν; with SharpVOF it always is.",
        .when = "BlendedAlgebraicVOF SharpVOF", .fallback = "no"),
    KEY("function_space_colour", REFUSED, "the colour is constant in each cell; use DG",
        .choices = "DG Discontinuous_Lagrange"),
    KEY("polynomial_degree_colour", REFUSED,
        "the colour is constant in each cell; use 0, and SharpVOF for a sharper surface",
        .choices = "0"),
    KEY("continuous_fields", REFUSED, "density and viscosity are constant in each cell; use no"),
    IGNORED("plot_fields plot_level_set_view project_uconv_dgt0 force_bounded sky_location"),
    END,
};

static const Key scheme_keys[] = {
    KEY("convection_scheme", CHOICE, "The value of c on a facet.", .choices = "Upwind HRIC CICSAM",
        .fallback = "Upwind", .refused = "MHRIC RHRIC", .advice = "use HRIC"),
    KEY("HRIC_version", REFUSED, "use HRIC, or SharpVOF for a sharper surface", .choices = "HRIC"),
    IGNORED("use_cpp use_cpp_gradient"),
    END,
};

static const Key upwind_keys[] = {
    KEY("convection_scheme", REFUSED, "use Upwind, or edit forms/convection.form",
        .choices = "Upwind"),
    IGNORED("use_cpp use_cpp_gradient"),
    END,
};

const Key convection_keys[] = {
    KEY("c", MAPPING, "The colour.", .keys = scheme_keys),
    KEY("u", MAPPING, NULL, .keys = upwind_keys),
    END,
};

#define LIMITER_TUNING "plot use_cpp enforce_bounds enforce_bcs use_weak_bcs trust_robin_dval"

static const Key velocity_limiter_keys[] = {
    KEY("method", CHOICE, "Whether each component is limited.",
        .choices = "None Componentwise HierarchicalTaylor", .fallback = "None",
        .in_tank = "Componentwise", .refused = "Solenoidal OnlyBound NaiveNodal",
        .advice = "use Componentwise, with comp_method: HierarchicalTaylor"),
    KEY("comp_method", CHOICE, "The limiter of a component.", .choices = "HierarchicalTaylor None",
        .fallback = "HierarchicalTaylor", .refused = "OnlyBound NaiveNodal",
        .advice = "use HierarchicalTaylor"),
    KEY("skip_boundaries", STRING, "Regions, or `all`, along which cells are not limited.",
        .shape = LIST),
    KEY("surface_probe", STRING, "If set, only cells near the surface are limited."),
    KEY("limit_conv", REFUSED, "the convecting velocity must stay solenoidal; use no"),
    KEY("skip_boundary", REFUSED, "use skip_boundaries: [all]"),
    IGNORED(LIMITER_TUNING),
    IGNORED("prelimiter max_cost* out_of_bounds_penalty_* limit_no_cells"),
    END,
};

static const Key component_limiter_keys[] = {
    KEY("method skip_boundaries", REFUSED,
        "all components share a limiter; set it under slope_limiter/u"),
    IGNORED(LIMITER_TUNING),
    END,
};

const Key limiter_keys[] = {
    KEY("u", MAPPING, "The velocity.", .keys = velocity_limiter_keys),
    KEY("u0 u1 u2", MAPPING, NULL, .keys = component_limiter_keys),
    IGNORED("c"),
    END,
};
