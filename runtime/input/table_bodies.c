/* The table of keys: rigid bodies. */
#include "input/table.h"

#define MOTIONS "surge sway heave roll pitch yaw"

static const Key motion_keys[] = {
    KEY(MOTIONS, CPP, "In m or rad, as a function of t."),
    KEY("file", STRING, "[A record](waves.md#records) of others."),
    END,
};

static const Key amount_keys[] = {
    KEY(MOTIONS, REAL, "In m or rad, or those in a second."),
    END,
};

static const Key spring_keys[] = {
    KEY("name", NOTE, "For the reader."),
    KEY("stiffness", REAL, "In N/m, or N m/rad.", AT_LEAST(0), .fallback = "0"),
    KEY("damping", REAL, "In N s/m, or N m s/rad.", AT_LEAST(0), .fallback = "0"),
    KEY("motion", CHOICE, "The motion that it resists.", .choices = MOTIONS),
    KEY("anchor", REAL, "Or the fixed point that it pulls towards.", .shape = VECTOR),
    KEY("point", REAL, "Its end on the body; if absent, the centre of mass.", .shape = VECTOR),
    KEY("length", REAL, "At rest; if absent, as meshed.", AT_LEAST(0)),
    END,
};

const Key body_keys[] = {
    KEY("name", STRING, "It names the body's table.", .required = true),
    KEY("regions", SCALAR, "Its walls, whose conditions hold relative to it.", .required = true,
        .shape = LIST),
    KEY("mass", REAL, "In kg; for each metre in 2D.", POSITIVE),
    KEY("centre_of_mass", REAL, "As meshed.", .shape = VECTOR),
    KEY("inertia", REAL,
        "About that point: Ixx, Iyy, Izz, and the tensor's Ixy, Ixz, Iyz if any; one number in 2D.",
        .shape = LIST),
    KEY("pivot", REAL,
        "The point whose translations are free, held or prescribed, such as a hinge; if absent, "
        "the centre of mass.",
        .shape = VECTOR),
    KEY("free", CHOICE, "The rest are held or prescribed. If absent: all, or with a `motion` none.",
        .shape = LIST, .choices = MOTIONS),
    KEY("motion", MAPPING, "What is prescribed.", .keys = motion_keys),
    KEY("offset velocity", MAPPING, "How far from where it was meshed it starts, and how fast.",
        .keys = amount_keys),
    KEY("springs", MAPPING, "Linear springs and dampers.", .keys = spring_keys, .shape = LIST),
    KEY("moorings", STRING, "[A MoorDyn file](bodies.md#moorings)."),
    KEY("write_interval", INT, "Write a row of its table every so many steps; 0: never.",
        AT_LEAST(0), .fallback = "1"),
    KEY("file_name", STRING, "The table's file, in place of PREFIX_NAME.tsv."),
    END,
};
