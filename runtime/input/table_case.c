/* The table of keys: the sections, and those that describe the tank and the time. */
#include "input/table.h"

static const Key header_keys[] = {
    KEY("type", CHOICE, "The kind of file.", .choices = "input"),
    KEY("version", REAL, "The version of the format.", BETWEEN(1, 1)),
    KEY("bases", STRING, "Files to inherit from, in order.", .shape = LIST),
    END,
};

static const Key constant_keys[] = {
    KEY("*", ANY, "A number, string or list. A `py$` value sees the constants above it."),
    END,
};

static const Key user_code_keys[] = {
    KEY("constants", MAPPING, "Names that every expression can use.", .keys = constant_keys),
    KEY("code modules", REFUSED,
        "Tideform runs no Python; work values out with user_code/constants and py$, and add "
        "terms in the .form files"),
    IGNORED("python_path"),
    END,
};

static const Key property_keys[] = {
    KEY("g", REAL, "The acceleration of gravity, in m/s²; none if absent.", .shape = VECTOR,
        .in_tank = "py$ [0, -9.81] if ndim == 2 else [0, 0, -9.81]"),
    KEY("rho", REAL, "One fluid: its density, in kg/m³.", POSITIVE, .fallback = "1"),
    KEY("nu", REAL, "One fluid: its kinematic viscosity, in m²/s. IPCS-A requires it.",
        AT_LEAST(0)),
    KEY("rho0", REAL,
        "Two fluids: the density where c = 1. IPCS-A requires it, and the next three.", POSITIVE,
        .fallback = "1", .in_tank = "1000"),
    KEY("rho1", REAL, "The density where c = 0.", POSITIVE, .fallback = "1", .in_tank = "1.2"),
    KEY("nu0", REAL, "The kinematic viscosity where c = 1.", AT_LEAST(0), .in_tank = "1.0e-6"),
    KEY("nu1", REAL, "That where c = 0.", AT_LEAST(0), .in_tank = "1.5e-5"),
    KEY("surface_tension", REAL,
        "Between two fluids, in N/m; [it needs SharpVOF](surface.md#surface-tension).", AT_LEAST(0),
        .fallback = "0", .added = true),
    KEY("rho_min rho_max", REFUSED,
        "there is no VariableDensity model; give rho0 and rho1, and use BlendedAlgebraicVOF or "
        "SharpVOF"),
    END,
};

static const Key turbulence_keys[] = {
    KEY("type", CHOICE, "The model.", .required = true, .choices = "KOmega Smagorinsky"),
    KEY("ambient_omega", REAL, "The ω of quiet fluid, in 1/s.", .when = "KOmega", POSITIVE,
        .fallback = "0.1"),
    KEY("ambient_viscosity_ratio", REAL, "Its eddy viscosity over ν.", .when = "KOmega", POSITIVE,
        .fallback = "0.1"),
    KEY("inflow_intensity", REAL, "The turbulent speed of what flows in, over its own.",
        .when = "KOmega", BETWEEN(0, 1), .fallback = "0.05"),
    KEY("inflow_viscosity_ratio", REAL, "Its eddy viscosity over ν.", .when = "KOmega", POSITIVE,
        .fallback = "10"),
    KEY("Cs", REAL, "The mixing length over the distance between the velocity's nodes.",
        .when = "Smagorinsky", AT_LEAST(0), .fallback = "0.17"),
    END,
};

static const Key mesh_keys[] = {
    KEY("type", CHOICE, "Where the mesh comes from.", .required = true,
        .choices = "Rectangle Box UnitDisc meshio XML", .refused = "XDMF HDF5",
        .advice = "convert the mesh with `meshio convert -o gmsh22 OLD NEW.msh`, and use type: "
                  "meshio"),
    KEY("Nx Ny", INT, "Cells along x and y, before they are cut into simplices.",
        .when = "Rectangle Box", .required = true, AT_LEAST(1)),
    KEY("Nz", INT, "Cells along z.", .when = "Box", .required = true, AT_LEAST(1)),
    KEY("startx starty", REAL, "The low corner.", .when = "Rectangle Box", .fallback = "0"),
    KEY("endx endy", REAL, "The high corner.", .when = "Rectangle Box", .fallback = "1"),
    KEY("startz", REAL, "The floor.", .when = "Box", .fallback = "0"),
    KEY("endz", REAL, "The roof.", .when = "Box", .fallback = "1"),
    KEY("diagonal", CHOICE, "How each square is cut.", .when = "Rectangle", .fallback = "right",
        .choices = "right left right/left left/right crossed"),
    KEY("N", INT, "Rings of cells.", .when = "UnitDisc", .required = true, AT_LEAST(1)),
    KEY("degree", REFUSED, "cells have straight sides; use degree: 1 and a greater N",
        .choices = "1"),
    KEY("gdim", REFUSED, "a disc is a 2D mesh; use gdim: 2", .choices = "2"),
    KEY("mesh_file", STRING, "A Gmsh file (2.2, 4.0 or 4.1), or for XML a DOLFIN one.",
        .when = "meshio XML", .required = true),

    KEY("facet_region_file", STRING, "The facets' region numbers.", .when = "XML"),
    KEY("move", CPP, "The displacement of each vertex.", .shape = VECTOR),
    KEY("refine", INT, "Halve every edge so many times, in parallel.", BETWEEN(0, 10),
        .fallback = "0", .added = true),
    KEY("periodic", CHOICE, "The axes along which opposite sides are joined.", .shape = LIST,
        .choices = "x y z", .added = true),
    KEY("prescribed_velocity", REFUSED,
        "the mesh moves only with `bodies`; use `move` to shape it"),
    IGNORED("meshio_type mpi_comm sort_order"),
    END,
};

static const Key adaptive_keys[] = {
    KEY("Co_max", REAL, "The step shrinks above this Courant number.", POSITIVE, .fallback = "0.3"),
    KEY("Co_min", REAL, "The step grows below this one.", AT_LEAST(0), .fallback = "0.05"),
    KEY("dt_min", REAL, "The shortest step, in s; 0 sets no bound.", AT_LEAST(0), .fallback = "0"),
    KEY("dt_max", REAL, "The longest step, in s; 0 sets no bound.", AT_LEAST(0), .fallback = "0"),
    END,
};

static const Key time_keys[] = {
    KEY("dt", REAL,
        "The time step, in s; with `adaptive`, the first. Only [a wave tank](waves.md#defaults) "
        "may leave it out.",
        POSITIVE),
    KEY("tstart", REAL, "The time of the initial conditions.", .fallback = "0"),
    KEY("tmax", REAL, "The time at which the run ends.", .required = true),
    KEY("adaptive", MAPPING, "If present, the step follows the Courant number.",
        .keys = adaptive_keys, .added = true),
    KEY("max_wall_time", REAL,
        "Write a checkpoint and exit with 4 after so many seconds; 0 sets no limit.", AT_LEAST(0),
        .fallback = "0", .added = true),
    END,
};

static const Key tank_motion_keys[] = {
    KEY("translation", CPP, "The displacement of the centre, in m, as a function of t.",
        .shape = VECTOR),
    KEY("rotation", CPP, "In rad: one angle in 2D, counter-clockwise; in 3D roll, pitch and yaw.",
        .shape = LIST),
    KEY("file", STRING, "[A record](waves.md#records) of the motions that have no formula."),
    KEY("centre", REAL, "The point that it turns about; if absent, the origin.", .shape = VECTOR),
    END,
};

static const Key form_input_keys[] = {
    KEY("*", ANY, "A number, a list of numbers, or a `field/function`."),
    END,
};

static const Key sections[] = {
    KEY("ocellaris tideform", MAPPING, "The header, under either name.", .keys = header_keys),
    KEY("metadata", NOTE, "Anything: author, date, description."),
    KEY("user_code", MAPPING, "Constants.", .keys = user_code_keys),
    KEY("physical_properties", MAPPING, "Gravity and the fluids.", .keys = property_keys),
    KEY("turbulence", MAPPING, "[A model of turbulence](turbulence.md); laminar if absent.",
        .keys = turbulence_keys, .added = true),
    KEY("time", MAPPING, "The step and the end of the run.", .keys = time_keys, .required = true,
        .live = true),
    KEY("mesh", MAPPING, "Triangles or tetrahedra.", .keys = mesh_keys, .required = true),
    KEY("fields", MAPPING, "Known fields, which other sections use as `name/function`.",
        .keys = field_keys, .shape = LIST),
    KEY("initial_conditions", MAPPING, "The state at `tstart`; zero where none is given.",
        .keys = initial_keys),
    KEY("boundary_conditions", MAPPING,
        "Regions of the boundary. A facet is in one when its vertices and its midpoint all are, "
        "and a later region overrides an earlier one.",
        .keys = region_keys, .shape = LIST),
    KEY("forcing_zones", MAPPING, "Zones that pull the flow towards a known field.",
        .keys = zone_keys, .shape = LIST),
    KEY("porous_zones", MAPPING, "Rock, gravel and other [porous media](models.md#porous-media).",
        .keys = porous_keys, .shape = LIST, .added = true),
    KEY("bodies", MAPPING, "[Rigid bodies](bodies.md) that float, or are moved.", .keys = body_keys,
        .shape = LIST, .added = true),
    KEY("tank_motion", MAPPING,
        "[Shakes the tank](waves.md#a-shaken-tank), in whose frame the results are.",
        .keys = tank_motion_keys, .added = true),
    KEY("momentum_sources", MAPPING, "Forces on each unit of volume.", .keys = source_keys,
        .shape = LIST),
    KEY("solver", MAPPING, "Velocity and pressure.", .keys = solver_keys, .live = true),
    KEY("multiphase_solver", MAPPING, "One fluid, or two and the surface between them.",
        .keys = multiphase_keys),
    KEY("convection", MAPPING, "The colour's flux in BlendedAlgebraicVOF.",
        .keys = convection_keys),
    KEY("slope_limiter", MAPPING, "The velocity's limiter.", .keys = limiter_keys),
    KEY("probes", MAPPING, "Values to record as the run goes.", .keys = probe_keys, .shape = LIST),
    KEY("output", MAPPING, "Files, and when they are written.", .keys = output_keys, .live = true),
    KEY("forms", STRING,
        "A folder of [your own forms](models.md#a-folder-of-forms), which overlay the stock ones.",
        .added = true),
    KEY("form_inputs", MAPPING, "The constants and coefficients that your own forms add.",
        .keys = form_input_keys, .added = true),
    KEY("hooks", REFUSED,
        "Tideform runs no Python; use time/adaptive or a py$ value for the time step, probes for "
        "measurements, and the .form files for new terms and reports"),
    IGNORED("reporting console_at_end console_on_error clear_timings_at_end plot_at_end"),
    END,
};

const Key case_key = {.names = "", .type = KEY_MAPPING, .keys = sections};
