/* A probe's plane and limits, and the pieces that they cut from the cells. */
#ifndef TIDEFORM_SECTION_H
#define TIDEFORM_SECTION_H

#include "output/polygon.h"
#include "output/probes/probe.h"

typedef struct {
    double range[3][2];
} Limits;

typedef struct {
    double point[3], normal[3];
    Limits limits;
} Plane;

/* From xlim, ylim and zlim; and from those, plane_point and plane_normal. Collective. */
Limits section_read_limits(const Probe *probe);
Plane section_read_plane(const Probe *probe);

void section_clip(const Mesh *mesh, Local cell, const Limits *limits, Polygon *polygon);

/* The part of the plane that is in an owned cell, and within the limits. */
Polygon section_of_cell(const Mesh *mesh, Local cell, const Plane *plane);

#endif
