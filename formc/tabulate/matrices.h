/* The reference matrices of abi/elements.h, which gives their layouts. Each function returns a new
 * array, for free(). */
#ifndef FORMC_TABULATE_MATRICES_H
#define FORMC_TABULATE_MATRICES_H

double *reference_mass(int dim, int degree);
double *reference_inverse_mass(int dim, int degree);

int *reference_taylor_powers(int dim, int degree);
double *reference_taylor_means(int dim, int degree);
double *reference_taylor_from_nodes(int dim, int degree);
double *reference_taylor_to_nodes(int dim, int degree);

double *reference_bdm_trace(int dim, int degree);
double *reference_bdm_lift(int dim, int degree);
double *reference_bdm_top(int dim, int degree);
double *reference_divergence(int dim, int degree);

#endif
