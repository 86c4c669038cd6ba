/* An elastic line at rest in a vertical plane, part of which may lie on a smooth, flat bed. */
#ifndef TIDEFORM_CATENARY_H
#define TIDEFORM_CATENARY_H

typedef struct {
    double length, EA; /* unstretched, and the axial stiffness */
    double weight;     /* in water, for each unit of length; negative if it floats */
    double clearance;  /* of the anchor above the bed */
} Catenary;

/* The tension's horizontal and vertical parts at the fairlead, and the latter at the anchor. */
typedef struct {
    double H, V, V_anchor;
} Tension;

/* With the fairlead `span` away from the anchor, and `rise` above it. */
Tension catenary_tension(Catenary line, double span, double rise);

#endif
