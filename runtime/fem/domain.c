#include "fem/domain.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum { MOST_FACETS = 4 };

/* A cell, or a facet with its cells. */
typedef struct {
    Local cell[2], facet;
    int local[2];
} Entity;

static Entity entity_of(const Mesh *mesh, TfMeasure measure, Local i) {
    if (measure == TF_CELL)
        return (Entity){.cell = {i, i}};
    const Local *cell = &mesh->facet_cell[2 * (size_t)i];
    const int8_t *local = &mesh->facet_local[2 * (size_t)i];
    int other = measure == TF_INTERIOR_FACET;
    return (Entity){{cell[0], cell[other]}, i, {local[0], local[other]}};
}

static int stage_of(const Mesh *mesh, Entity e) {
    if (e.cell[0] >= mesh->owned_cells)
        return chunk_count(mesh) + 1;
    if (e.cell[1] >= mesh->owned_cells)
        return chunk_count(mesh);
    return PetscMax(e.cell[0], e.cell[1]) / CHUNK_CELLS;
}

/* The members of a domain, by a counting sort on the stage; stage s ends at end[s]. */
static Local *sort_by_stage(const Mesh *mesh, TfMeasure measure, const bool *inside, Local *end) {
    Local first = measure == TF_INTERIOR_FACET ? mesh->boundary_facets : 0;
    Local last = measure == TF_CELL             ? mesh->owned_cells
                 : measure == TF_INTERIOR_FACET ? mesh->facets
                                                : mesh->boundary_facets;
    for (Local i = first; inside && i < last; i++)
        if (inside[i])
            end[stage_of(mesh, entity_of(mesh, measure, i)) + 1]++;
    for (int s = 0; s < stage_count(mesh); s++)
        end[s + 1] += end[s];
    Local *members = NEW(Local, end[stage_count(mesh)]);
    for (Local i = first; inside && i < last; i++)
        if (inside[i])
            members[end[stage_of(mesh, entity_of(mesh, measure, i))]++] = i;
    return members;
}

/* Fills the remaining lanes too, so that a batch is valid whenever it is closed. */
static void append(TfBatch *batch, Entity e) {
    for (int lane = batch->count; lane < TF_LANES; lane++) {
        batch->cell[0][lane] = e.cell[0];
        batch->cell[1][lane] = e.cell[1];
        batch->facet[lane] = e.facet;
    }
    batch->local[0] = (int16_t)e.local[0];
    batch->local[1] = (int16_t)e.local[1];
    batch->count++;
}

static void close_batch(Domain *domain, TfBatch *batch) {
    if (batch->count)
        domain->batches[domain->count++] = *batch;
    batch->count = 0;
}

/* One batch is open for each pair of local facet numbers. It stays open from chunk to chunk, so
 * that hardly a lane is wasted. */
static void fill(Domain *domain, const Mesh *mesh, const bool *inside) {
    int stages = stage_count(mesh);
    Local *end = NEW(Local, stages + 1);
    Local *members = sort_by_stage(mesh, domain->measure, inside, end);
    TfBatch open[MOST_FACETS * MOST_FACETS] = {0};
    free(domain->batches);
    domain->batches = NEW(TfBatch, end[stages] / TF_LANES + 3 * COUNT(open));
    domain->count = 0;
    for (Local s = 0, i = 0; s < stages; s++) {
        for (; i < end[s]; i++) {
            Entity e = entity_of(mesh, domain->measure, members[i]);
            TfBatch *batch = &open[e.local[0] * MOST_FACETS + e.local[1]];
            append(batch, e);
            if (batch->count == TF_LANES)
                close_batch(domain, batch);
        }
        for (int pair = 0; s >= chunk_count(mesh) - 1 && pair < COUNT(open); pair++)
            close_batch(domain, &open[pair]);
        domain->stage_start[s + 1] = domain->count;
    }
    free(members);
    free(end);
}

Domain *domain_find(const Fem *fem, TfMeasure measure, const char *label) {
    for (int i = 0; i < fem->domain_count; i++)
        if (!fem->domains[i]->whole && fem->domains[i]->measure == measure &&
            !strcmp(fem->domains[i]->label, label))
            return fem->domains[i];
    return NULL;
}

static Domain *domain_create(Fem *fem, TfMeasure measure, const char *label) {
    Domain *domain = NEW(Domain, 1);
    domain->measure = measure;
    domain->label = format_text("%s", label);
    domain->stage_start = NEW(int, stage_count(fem->mesh) + 1);
    APPEND(fem->domains, fem->domain_count, domain);
    return domain;
}

/* Whether a piece of a cell reaches its facet f. */
static bool reaches(const Fem *fem, Local cell, int f) {
    const double *level = function_at(fem->cut, cell);
    for (int v = 0; v <= fem->dim; v++)
        if (v != f && fem->cut_sign * level[v] > 0)
            return true;
    return false;
}

static void follow_whole(const Fem *fem, Domain *domain) {
    const Domain *whole = domain->whole;
    if (!fem->cut || whole->count + domain->count == 0)
        return;
    bool *inside = NEW(bool, PetscMax(fem->mesh->facets, fem->mesh->owned_cells));
    for (const TfBatch *b = whole->batches; b < whole->batches + whole->count; b++)
        for (int lane = 0; lane < b->count; lane++)
            if (domain->measure == TF_CELL)
                inside[b->cell[0][lane]] = domain_cuts(fem, b->cell[0][lane]);
            else
                inside[b->facet[lane]] = reaches(fem, b->cell[0][lane], b->local[0]) ||
                                         reaches(fem, b->cell[1][lane], b->local[1]);
    fill(domain, fem->mesh, inside);
    free(inside);
    domain_fill_pieces(fem, domain);
}

const Domain *domain_part(Fem *fem, const Domain *whole, TfPart part) {
    if (part == TF_WHOLE)
        return whole;
    for (int i = 0; i < fem->domain_count; i++)
        if (fem->domains[i]->whole == whole && fem->domains[i]->part == part)
            return fem->domains[i];
    Domain *domain = domain_create(fem, whole->measure, whole->label);
    domain->whole = whole;
    domain->part = part;
    follow_whole(fem, domain);
    return domain;
}

void fem_set_domain(Fem *fem, TfMeasure measure, const char *label, const bool *inside) {
    Domain *domain = domain_find(fem, measure, label);
    if (!domain)
        domain = domain_create(fem, measure, label);
    fill(domain, fem->mesh, inside);
    for (int i = 0; i < fem->domain_count; i++)
        if (fem->domains[i]->whole == domain)
            follow_whole(fem, fem->domains[i]);
}

void fem_set_cut(Fem *fem, const Function *level, double sign) {
    fem->cut = level;
    fem->cut_sign = sign;
    for (int i = 0; i < fem->domain_count; i++)
        if (fem->domains[i]->whole)
            follow_whole(fem, fem->domains[i]);
}

void domain_destroy(Domain *domain) {
    free(domain->label);
    free(domain->batches);
    free(domain->stage_start);
    free(domain->pieces);
    free(domain->store);
    free(domain);
}
