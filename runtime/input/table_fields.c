/* The table of keys: known fields, and the initial values, boundaries and zones that use them. */
#include "input/table.h"

#define WAVES "RaschiiWaves AiryWaves JONSWAP"

const Key field_keys[] = {
    KEY("name", STRING, "What other sections call it.", .required = true),
    KEY("type", CHOICE, "What it is.", .required = true,
        .choices = "ScalarField VectorField WaterBlock RaschiiWaves AiryWaves JONSWAP "
                   "BlendedField MinField MaxField WaveOutflow",
        .refused = "FreeSurfaceZone SharpField", .advice = "describe it with a ScalarField"),
    KEY("stationary", BOOL, "Keep the values of the start time.", .fallback = "no"),
    KEY("variable_name", STRING, "The name of its function.", .when = "ScalarField",
        .fallback = "phi"),
    KEY("variable_name", STRING, "The name of its function.", .when = "VectorField",
        .fallback = "u"),
    KEY("variable_name", STRING, "The name of its function.", .when = "WaterBlock",
        .fallback = "c"),
    KEY("cpp_code", CPP, "Its value.", .when = "ScalarField", .required = true),
    KEY("cpp_code", CPP, "Its components.", .when = "VectorField", .required = true,
        .shape = VECTOR),
    KEY("xmin xmax ymin ymax zmin zmax", REAL, "The block; x and y in 2D.", .when = "WaterBlock",
        .fallback = "0"),
    KEY("field0 field1", STRING, "The names of two fields.", .when = "BlendedField",
        .required = true),
    KEY("blending_function", STRING, "b in (1 − b) field0 + b field1, as `field/function`.",
        .when = "BlendedField", .required = true),
    KEY("field0 field1", STRING, "The two to compare.", .when = "MinField MaxField",
        .required = true),
    KEY("inflow_region outflow_region", STRING,
        "The boundary regions whose fluxes of water and air are balanced.", .when = "WaveOutflow",
        .required = true),
    KEY("depth", REAL, "The depth of still water, in m.", .when = WAVES, .required = true,
        POSITIVE),
    KEY("still_water_position", REAL, "The level of still water.", .when = WAVES),
    KEY("depth_above", REAL, "The height of the air above it.", .when = WAVES, AT_LEAST(0)),
    KEY("ramp_time", REAL, "The waves grow from nothing in this time.", .when = WAVES, AT_LEAST(0),
        .fallback = "0"),
    KEY("current_speed wind_speed", REAL, "Uniform flows along x, in the water and in the air.",
        .when = WAVES, .fallback = "0"),
    KEY("wave_model", CHOICE, "The wave theory.", .when = "RaschiiWaves",
        .choices = "Fenton Stokes Airy", .fallback = "Fenton"),
    KEY("air_model", CHOICE, "The flow above the wave.", .when = "RaschiiWaves",
        .choices = "FentonAir ConstantAir", .fallback = "FentonAir"),
    KEY("model_order", INT, "The number of harmonics; Stokes has at most 5.",
        .when = "RaschiiWaves", BETWEEN(1, 100), .fallback = "5"),
    KEY("wave_height", REAL, "From trough to crest, in m.", .when = "RaschiiWaves",
        .required = true, AT_LEAST(0)),
    KEY("wave_length", REAL, "In m.", .when = "RaschiiWaves", POSITIVE),
    KEY("wave_period", REAL, "In s, in place of the length.", .when = "RaschiiWaves", POSITIVE,
        .added = true),
    KEY("blending_height", REAL, "The height over which the water's flow gives way to the air's.",
        .when = "RaschiiWaves", AT_LEAST(0)),
    KEY("amplitudes", REAL, "Of each component, in m.", .when = "AiryWaves", .shape = LIST),
    KEY("omegas periods wave_lengths wave_numbers", REAL, "Of each component: give one of these.",
        .when = "AiryWaves", .shape = LIST, POSITIVE),
    KEY("wave_phases", REAL, "Of each component, in radians; 0 if absent.", .when = "AiryWaves",
        .shape = LIST),
    KEY("Hs", REAL, "The significant height, in m.", .when = "JONSWAP", .required = true, POSITIVE,
        .added = true),
    KEY("Tp", REAL, "The peak period, in s.", .when = "JONSWAP", .required = true, POSITIVE,
        .added = true),
    KEY("gamma", REAL, "The peak enhancement.", .when = "JONSWAP", .fallback = "3.3",
        BETWEEN(1, 20), .added = true),
    KEY("seed", INT, "Chooses the random frequencies and phases.", .when = "JONSWAP",
        .fallback = "1", .added = true),
    KEY("components", INT, "How many linear waves make up the sea.", .when = "JONSWAP",
        .fallback = "100", BETWEEN(1, 10000), .added = true),
    IGNORED("plot polynomial_degree colour_projection_degree"),
    END};

static const Key initial_value_keys[] = {
    KEY("cpp_code", CPP, "The value."),
    KEY("function", STRING, "Or a known one, as `field/function`."), END};

const Key initial_keys[] = {
    KEY("up0 up1 up2", MAPPING, "The velocity's components.", .keys = initial_value_keys),
    KEY("upp0 upp1 upp2", MAPPING,
        "The same one step earlier, which makes the first step second order. Write `t - dt` for "
        "its time.",
        .keys = initial_value_keys),
    KEY("p", MAPPING, "The pressure.", .keys = initial_value_keys),
    KEY("cp", MAPPING, "The colour.", .keys = initial_value_keys),
    KEY("cpp", MAPPING, "The colour one step earlier: checked, but its transport needs no history.",
        .keys = initial_value_keys),
    KEY("file", REFUSED, "to go on from a checkpoint, run with --restart FILE"),
    END};

static const Key condition_keys[] = {
    KEY("type", CHOICE, "The kind of condition.", .required = true,
        .choices = "ConstantValue ConstantGradient CppCodedValue CppCodedGradient CodedValue "
                   "CodedGradient FieldFunction FreeSlip OpenOutletBoundary ConstantRobin "
                   "SlipLength",
        .refused = "InterfaceSlipLength FieldVelocityValve",
        .advice = "use SlipLength for a wall, and a WaveOutflow field or OpenOutletBoundary to "
                  "let the inflow out"),
    KEY("value", REAL, "The value, or its outward derivative.",
        .when = "ConstantValue ConstantGradient", .required = true, .shape = COMPONENTS),
    KEY("cpp_code", CPP, "The same, in C++.", .when = "CppCodedValue CppCodedGradient",
        .required = true, .shape = COMPONENTS),
    KEY("code", PYTHON, "The same, in Python: an expression, or code that sets `value[0]`.",
        .when = "CodedValue CodedGradient", .required = true, .shape = COMPONENTS),
    KEY("function", STRING, "The value, as `field/function`.", .when = "FieldFunction",
        .required = true),
    KEY("hydrostatic", REFUSED,
        "an open boundary has zero traction; let water out with a WaveOutflow field"),
    KEY("blend", REAL, "In ∂u/∂n = (dval − u)/blend + nval.", .when = "ConstantRobin",
        .required = true, .shape = SOME, AT_LEAST(0)),
    KEY("dval nval", REAL, "In the same.", .when = "ConstantRobin", .shape = SOME, .fallback = "0"),
    KEY("slip_length", REAL, "How far inside the wall the velocity would reach `value`.",
        .when = "SlipLength", .required = true, .shape = SOME, AT_LEAST(0)),
    KEY("value", REAL, "The wall's velocity.", .when = "SlipLength", .shape = SOME,
        .fallback = "0"),
    KEY("enforce_zero_flux", BOOL, "Let nothing through where the value is not prescribed.",
        .fallback = "no"),
    END};

const Key region_keys[] = {
    KEY("name", STRING, "What messages, probes and forms call it.", .required = true),
    KEY("selector", CHOICE, "How its facets are chosen.", .required = true,
        .choices = "code mesh_facet_region"),
    KEY("inside_code", PYTHON,
        "With `code`: an expression in `x` and `on_boundary`, or code that sets `inside`."),
    KEY("mesh_facet_regions", SCALAR,
        "With `mesh_facet_region`: the numbers or names of Gmsh's physical groups.", .shape = LIST),
    KEY("u", MAPPING, "The condition on the velocity.", .keys = condition_keys),
    KEY("u0 u1 u2", MAPPING, "Or one on each component.", .keys = condition_keys),
    KEY("c", MAPPING, "The colour that flows in.", .keys = condition_keys),
    KEY("map_code", REFUSED, "join opposite sides with mesh/periodic"),
    IGNORED("p"),
    END};

const Key zone_keys[] = {
    KEY("name", STRING, "What messages call it.", .fallback = "unnamed"),
    KEY("type", CHOICE, "What is forced.", .required = true,
        .choices = "MomentumForcing ScalarForcing"),
    KEY("zone", STRING, "The weight, from 0 to 1, as `field/function`.", .required = true),
    KEY("target", STRING, "What the flow is pulled towards, as `field/function`.",
        .required = true),
    KEY("penalty", REAL, "The strength: in kg/(m³ s) for momentum, and in 1/s for the colour.",
        .required = true, AT_LEAST(0)),
    KEY("variable", CHOICE, "The scalar.", .when = "ScalarForcing", .choices = "c",
        .fallback = "c"),
    KEY("variable", CHOICE, "The vector.", .when = "MomentumForcing", .choices = "u",
        .fallback = "u"),
    KEY("scale_with_density", BOOL, "Make `penalty` a rate, in 1/s, in both fluids.",
        .when = "MomentumForcing", .fallback = "no", .added = true),
    IGNORED("plot"),
    END};

const Key source_keys[] = {
    KEY("name", NOTE, "For the reader."),
    KEY("cpp_code", CPP, "The force, in N/m³.", .required = true, .shape = VECTOR),
    IGNORED("type degree"), END};
