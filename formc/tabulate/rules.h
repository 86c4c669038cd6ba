/* The fully symmetric quadrature rules, as orbits of the permutations of the vertices. */
#ifndef FORMC_TABULATE_RULES_H
#define FORMC_TABULATE_RULES_H

typedef struct {
    int dim, degree;  /* of the rule that the orbit belongs to */
    double weight;    /* of each point */
    double lambda[4]; /* one point; the others are its distinct permutations */
} QuadratureOrbit;

/* Sorted by dimension and degree. The last has dim = 0. */
extern const QuadratureOrbit quadrature_orbits[];

#endif
