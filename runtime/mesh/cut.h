/* A simplex cut by a plane, in barycentric coordinates, where all simplices are alike.
 *
 * The plane is the zero of a linear function with the values level[0 .. dim] at the vertices, and
 * the part where that is positive is wet. Volumes are shares of the simplex. The moments of the wet
 * part are the integrals over it of the barycentric coordinates, so their sum is its volume. */
#ifndef TIDEFORM_CUT_H
#define TIDEFORM_CUT_H

enum { MOST_VERTICES = 4 };

/* Returns the wet volume. `dim` is 1, 2 or 3. */
double cut_moments(int dim, const double *level, double *moments);

/* Adds to the level the constant that makes the wet volume c, with 0 < c < 1. The level must not be
 * constant. */
void cut_to_volume(int dim, double *level, double c);

/* The plane's own piece inside the simplex. */
typedef struct {
    double rate; /* how fast the wet volume grows as a constant is added to the level */
    double centroid[MOST_VERTICES];
    double covariance[MOST_VERTICES][MOST_VERTICES];
} Section;

/* `dim` is 2 or 3. The rate is 0 if the plane misses the simplex. */
Section cut_section(int dim, const double *level);

#endif
