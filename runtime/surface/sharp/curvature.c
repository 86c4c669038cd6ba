#include "surface/sharp/curvature.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "fem/array.h"
#include "fem/form.h"
#include "fem/halo.h"
#include "fem/usage.h"
#include "surface/sharp/outline.h"
#include "surface/sharp/quadric.h"

/* A fit smooths the surface, and so does the mean at the vertices. Part of what each takes away is
 * given back: of the outline's height over the fit, and of the fit's excess over that mean. All of
 * it would make the shortest waves so fast as to halve the step. */
static const double RIPPLE = 2, SHARPEN = 1.5;

/* The slopes of planes are less sure than their heights, which hold the volume. At full weight they
 * make a drop of tetrahedra 6% too quick at any resolution. */
static const double SLOPES = 0.2;

/* A vertex that the surface hardly comes near takes its value from all its cells, not from a scrap.
 */
static const double LEAST_SHARE = 0.02;

enum { MOST_WALLS = 3 };

typedef struct {
    double is_wall, cosine; /* of the contact angle */
} Wetting;

/* What a cell tells those round it. */
typedef struct {
    Outline outline;
    Wetting wetting[MOST_VERTICES]; /* of each facet */
} Record;

/* An outline as another cell sees it. */
typedef struct {
    const Outline *outline;
    Vec3 centre;
    double weight;
} Neighbour;

/* Where the surface meets one flat wall. */
typedef struct {
    Vec3 normal, point; /* of the wall */
    Vec3 line; /* the integral of the weight along the line, times its normal in the wall */
    double cosine, wet; /* a sum over the wet facets, and its weight */
} Contact;

/* The surface round a cell. Its weight is the sum of the hat functions of the cell's vertices. */
typedef struct {
    int count, wall_count;
    Neighbour *neighbours;
    Contact contacts[MOST_WALLS];
    double span, area; /* the sum of the weights, with and without the far side */
    double variance;   /* along each direction of the surface */
    Vec3 centre, normal;
    Vec3 facing; /* as the cell's own outline does, unless that is a mere scrap */
} Stencil;

typedef struct {
    double kappa, weight;
} Estimate;

struct Curvature {
    Fem *fem;
    const Function *c;
    Function *kappa;
    Form *wetting;
    Record *records;       /* [cell] */
    Neighbour *neighbours; /* room for any stencil */
};

Curvature *curvature_create(Fem *fem) {
    static const char name[] = "surface/curvature";
    if (!fem_form_uses(fem, NULL, name))
        return NULL;
    const Mesh *mesh = fem->mesh;
    Local most = 0;
    for (Local v = 0; v < mesh->near_vertices; v++)
        most = PetscMax(most, mesh->star_start[v + 1] - mesh->star_start[v]);
    Curvature *curvature = NEW(Curvature, 1);
    *curvature = (Curvature){fem,
                             fem_find_function(fem, "c"),
                             fem_function(fem, name, fem_cell_space(fem, 1, 1)),
                             fem_linear_form(fem, "wetting", fem_facet_space(fem, 0, 2)),
                             NEW(Record, mesh->cells),
                             NEW(Neighbour, most * MOST_VERTICES * MOST_VERTICES)};
    fem_set_domain(fem, TF_INTERIOR_FACET, "surface/gaps", NULL);
    return curvature;
}

void curvature_destroy(Curvature *curvature) {
    if (!curvature)
        return;
    free(curvature->records);
    free(curvature->neighbours);
    free(curvature);
}

static PetscErrorCode share_records(Curvature *curvature) {
    const Mesh *mesh = curvature->fem->mesh;
    bool *has_gap = NEW(bool, mesh->facets);
    Wetting *wetting = NEW(Wetting, mesh->facets);
    form_vector(curvature->wetting, &wetting->is_wall);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        curvature->records[cell].outline =
            outline_of(curvature->fem, curvature->c->values, cell, has_gap);
    for (size_t f = 0; f < (size_t)mesh->boundary_facets; f++)
        curvature->records[mesh->facet_cell[2 * f]].wetting[mesh->facet_local[2 * f]] = wetting[f];
    fem_set_domain(curvature->fem, TF_INTERIOR_FACET, "surface/gaps", has_gap);
    free(has_gap);
    free(wetting);
    return halo_update(mesh->full_halo, sizeof(Record) / sizeof(double),
                       &curvature->records->outline.weight);
}

static Contact *contact_with(Stencil *stencil, Vec3 normal, Vec3 point) {
    for (int i = 0; i < stencil->wall_count; i++)
        if (vec_dot(vec_unit(stencil->contacts[i].normal), normal) > 0.75)
            return &stencil->contacts[i];
    if (stencil->wall_count == MOST_WALLS)
        return NULL;
    stencil->contacts[stencil->wall_count] = (Contact){.point = point};
    return &stencil->contacts[stencil->wall_count++];
}

/* The contact line bounds the wet part of the wall. By the divergence theorem, the hat function of
 * the cell's vertex i has that part's area times its slope as its integral along the line. */
static void add_wall(const Curvature *curvature, Local cell, int i, int f, Vec3 vertex,
                     Stencil *stencil) {
    const Mesh *mesh = curvature->fem->mesh;
    double gradients[MOST_VERTICES * 3];
    mesh_barycentric_gradients(mesh, cell, gradients);
    Vec3 inward = vec_load(mesh->dim, gradients + f * mesh->dim),
         n = vec_unit(vec_scale(-1, inward));
    Vec3 slope = vec_load(mesh->dim, gradients + i * mesh->dim);
    double area = mesh->dim * mesh->volume[cell] * vec_norm(inward);
    double wet = area * outline_wet_share(curvature->fem, curvature->c->values, cell, f);
    Contact *contact = contact_with(stencil, n, vertex);
    if (!contact)
        return;
    contact->normal = vec_add(contact->normal, area, n);
    contact->line = vec_add(contact->line, wet, vec_add(slope, -vec_dot(slope, n), n));
    contact->cosine += area * curvature->records[cell].wetting[f].cosine;
    contact->wet += area;
}

/* `vertex` is the place of the cell's vertex i, from the centroid of the stencil's own cell, and
 * `near` says how near that cell's outline is to it. */
static void add_cell(const Curvature *curvature, Local cell, int i, Vec3 vertex, double near,
                     Stencil *stencil) {
    const Mesh *mesh = curvature->fem->mesh;
    const Record *record = &curvature->records[cell];
    const Outline *outline = &record->outline;
    for (int f = 0; f <= mesh->dim; f++)
        if (f != i && record->wetting[f].is_wall > 0)
            add_wall(curvature, cell, i, f, vertex, stencil);
    double weight = outline->weight * fmax(outline->lambda[i], 0);
    stencil->span += weight;
    stencil->facing = vec_add(stencil->facing, near * weight, outline->normal);
    if (weight > 0)
        stencil->neighbours[stencil->count++] = (Neighbour){
            outline, vec_add(vec_add(vertex, 1, outline->centre), -1, vec_to_vertex(mesh, cell, i)),
            weight};
}

/* The far side of a sheet or of a small drop faces away, and is no part of this surface. */
static void drop_far_side(Stencil *stencil) {
    Vec3 facing = vec_unit(stencil->facing);
    int kept = 0;
    for (int i = 0; i < stencil->count; i++) {
        Neighbour n = stencil->neighbours[i];
        double agreement = vec_dot(n.outline->normal, facing);
        n.weight *= fmin(1, 2 * agreement);
        if (agreement > 0)
            stencil->neighbours[kept++] = n;
    }
    stencil->count = kept;
}

static void measure(int dim, Stencil *stencil) {
    const Neighbour *end = stencil->neighbours + stencil->count;
    for (const Neighbour *n = stencil->neighbours; n < end; n++) {
        stencil->area += n->weight;
        stencil->centre = vec_add(stencil->centre, n->weight, n->centre);
        stencil->normal = vec_add(stencil->normal, n->weight, n->outline->normal);
    }
    stencil->centre = vec_scale(1 / stencil->area, stencil->centre);
    stencil->normal = vec_unit(stencil->normal);
    for (const Neighbour *n = stencil->neighbours; n < end; n++) {
        Vec3 way = vec_add(n->centre, -1, stencil->centre);
        stencil->variance += n->weight / (stencil->area * (dim - 1)) *
                             (vec_dot(way, way) + fabs(sym_trace(&n->outline->covariance)));
    }
}

/* Positions go by way of the shared vertex, and so are right across a periodic boundary. */
static Stencil gather(const Curvature *curvature, Local cell) {
    const Mesh *mesh = curvature->fem->mesh;
    const Outline *outline = &curvature->records[cell].outline;
    Stencil stencil = {.neighbours = curvature->neighbours,
                       .facing = vec_scale(outline->weight, outline->normal)};
    for (int own = 0; own <= mesh->dim; own++) {
        Local v = mesh_cell_vertex(mesh, cell, own);
        for (Local k = mesh->star_start[v]; k < mesh->star_start[v + 1]; k++)
            for (int i = 0; i <= mesh->dim; i++)
                if (mesh_cell_vertex(mesh, mesh->star[k], i) == v)
                    add_cell(curvature, mesh->star[k], i, vec_to_vertex(mesh, cell, own),
                             fmax(outline->lambda[own], 0), &stencil);
    }
    drop_far_side(&stencil);
    if (stencil.count > 0)
        measure(mesh->dim, &stencil);
    return stencil;
}

/* As if the surface went on for the stencil's width at the contact angle, from where its mean plane
 * meets the wall. */
static void add_contact(const Stencil *stencil, const Contact *contact, Quadric *q) {
    Vec3 n = vec_unit(contact->normal), N = stencil->normal;
    double length = vec_norm(contact->line), cosine = contact->cosine / contact->wet;
    Vec3 towards = vec_add(n, -vec_dot(n, N), N);
    double approach = vec_dot(towards, n);
    if (!(length > 0) || !(approach > 0))
        return;
    double distance = vec_dot(vec_add(contact->point, -1, stencil->centre), n);
    Vec3 point =
        vec_add(stencil->centre, fmin(distance / approach, 4 * q->scale / sqrt(approach)), towards);
    Vec3 tangent =
        vec_add(vec_scale(cosine / length, contact->line), sqrt(fmax(1 - cosine * cosine, 0)), n);
    Sym3 covariance = {0};
    sym_add(&covariance, stencil->variance, tangent, tangent);
    quadric_add_slopes(q, length * q->scale / stencil->area, point, &covariance);
}

static Quadric fit(int dim, const Stencil *stencil) {
    Quadric q = quadric_begin(dim, stencil->centre, stencil->normal, sqrt(stencil->variance));
    for (const Neighbour *n = stencil->neighbours; n < stencil->neighbours + stencil->count; n++) {
        quadric_add_height(&q, n->weight / stencil->area, n->centre, &n->outline->covariance);
        quadric_add_slopes(&q, SLOPES * n->weight / stencil->area, n->centre,
                           &n->outline->covariance);
    }
    for (int i = 0; i < stencil->wall_count; i++)
        add_contact(stencil, &stencil->contacts[i], &q);
    quadric_solve(&q);
    return q;
}

/* A cell at the tip of the surface has only one vertex's star to go by, and takes any mismatch
 * between planes for a curvature. So an estimate counts by the square of its stencil's size. */
static Estimate estimate(const Curvature *curvature, Local cell) {
    const Mesh *mesh = curvature->fem->mesh;
    const Outline *own = &curvature->records[cell].outline;
    Stencil stencil = gather(curvature, cell);
    if (!(stencil.variance > 0))
        return (Estimate){0};
    Quadric q = fit(mesh->dim, &stencil);
    double kappa = quadric_curvature(&q, own->centre) +
                   RIPPLE * quadric_height(&q, own->centre, &own->covariance) / stencil.variance;
    double h = pow(mesh->volume[cell] * (mesh->dim == 2 ? 2 : 6), 1.0 / mesh->dim);
    double most = 2 * (mesh->dim - 1) / h; /* of a ball that fills the cell */
    return (Estimate){fmax(-most, fmin(most, kappa)), own->weight * stencil.span * stencil.span};
}

/* Where the curvature jumped between cells, it would push on a tip of water by the tip's area, and
 * not by its volume; and the tip has only the inertia of the air round it. */
static PetscErrorCode make_continuous(const Curvature *curvature, Estimate *in_cells) {
    const Mesh *mesh = curvature->fem->mesh;
    PetscCall(halo_update(mesh->full_halo, 2, &in_cells->kappa));
    Estimate *sums = NEW(Estimate, mesh->vertices);
    for (Local cell = 0; cell < mesh->cells; cell++)
        for (int i = 0; in_cells[cell].weight > 0 && i <= mesh->dim; i++) {
            double share = fmax(curvature->records[cell].outline.lambda[i], 0) + LEAST_SHARE;
            Estimate *sum = &sums[mesh_cell_vertex(mesh, cell, i)];
            sum->weight += share * in_cells[cell].weight;
            sum->kappa += share * in_cells[cell].weight * in_cells[cell].kappa;
        }
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        for (int i = 0; i <= mesh->dim; i++) {
            Estimate sum = sums[mesh_cell_vertex(mesh, cell, i)];
            function_at(curvature->kappa, cell)[i] = sum.weight > 0 ? sum.kappa / sum.weight : 0;
        }
    free(sums);
    return 0;
}

static void sharpen(const Curvature *curvature, Estimate *in_cells) {
    const Function *kappa = curvature->kappa;
    for (Local cell = 0; cell < curvature->fem->mesh->owned_cells; cell++) {
        double smooth = array_dot((size_t)kappa->size, curvature->records[cell].outline.lambda,
                                  function_at(kappa, cell));
        in_cells[cell].kappa += SHARPEN * (in_cells[cell].kappa - smooth);
    }
}

PetscErrorCode curvature_update(Curvature *curvature) {
    if (!curvature)
        return 0;
    const Mesh *mesh = curvature->fem->mesh;
    PetscCall(share_records(curvature));
    Estimate *in_cells = NEW(Estimate, mesh->cells);
    for (Local cell = 0; cell < mesh->owned_cells; cell++)
        if (curvature->records[cell].outline.weight > 0)
            in_cells[cell] = estimate(curvature, cell);
    PetscCall(make_continuous(curvature, in_cells));
    sharpen(curvature, in_cells);
    PetscCall(make_continuous(curvature, in_cells));
    free(in_cells);
    return halo_update(mesh->near_halo, curvature->kappa->size, curvature->kappa->values);
}
