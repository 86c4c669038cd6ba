#include "mesh/files/contents.h"

#include <math.h>

#include "mesh/array.h"
#include "mesh/capacity.h"

/* How far from a plane z = constant a 2D mesh may be, over its size. */
static const double PLANE = 1e-9;

static bool has_room(const Contents *contents, int32_t count) {
    return count < MAX_CELLS ||
           problem_set(contents->scanner->problem, scanner_where(contents->scanner),
                       "the mesh is too large for the index type, which allows %d cells; use a "
                       "coarser mesh",
                       MAX_CELLS);
}

void contents_add_node(Contents *contents, FileNode node) {
    Scanner *scanner = contents->scanner;
    if (!isfinite(node.x[0] + node.x[1] + node.x[2]))
        problem_set(scanner->problem, scanner_where(scanner),
                    "node %lld is at %s, which is no point; mesh the geometry again",
                    (long long)node.number, point_text(3, node.x).text);
    if (contents->sorted)
        problem_set(scanner->problem, scanner_where(scanner),
                    "there are more nodes after the cells; a file may hold only one mesh");
    if (!scanner_ok(scanner) || !has_room(contents, contents->node_count))
        return;
    contents->nodes = array_grow(contents->nodes, contents->node_count, sizeof node);
    contents->nodes[contents->node_count++] = node;
}

static int compare_nodes(const void *left, const void *right) {
    const FileNode *a = left, *b = right;
    return ORDER(a->number, b->number);
}

static void sort_nodes(Contents *contents) {
    contents->sorted = true;
    if (contents->node_count)
        qsort(contents->nodes, (size_t)contents->node_count, sizeof(FileNode), compare_nodes);
    for (int32_t i = 1; i < contents->node_count; i++)
        if (contents->nodes[i].number == contents->nodes[i - 1].number)
            problem_set(contents->scanner->problem, (Where){contents->scanner->path, 0},
                        "two nodes have the number %lld; write the file again",
                        (long long)contents->nodes[i].number);
}

static int32_t find_node(const Contents *contents, int64_t number) {
    const FileNode *nodes = contents->nodes, wanted = {.number = number}, *found = NULL;
    if (contents->node_count) {
        int64_t guess = number - nodes[0].number; /* right unless the numbers have gaps */
        if (guess >= 0 && guess < contents->node_count && nodes[guess].number == number)
            return (int32_t)guess;
        found = bsearch(&wanted, nodes, (size_t)contents->node_count, sizeof wanted, compare_nodes);
    }
    if (found)
        return (int32_t)(found - nodes);
    problem_set(contents->scanner->problem, scanner_where(contents->scanner),
                "an element uses node %lld, which the file does not list; write the file again",
                (long long)number);
    return 0;
}

void contents_add_simplex(Contents *contents, int dim, const int64_t *numbers, int tag) {
    if (!contents->sorted)
        sort_nodes(contents);
    FileSimplex simplex = {.tag = tag, .line = contents->scanner->line};
    for (int i = 0; i <= dim; i++)
        simplex.node[i] = find_node(contents, numbers[i]);
    array_sort_few(simplex.node, dim + 1);
    if (!scanner_ok(contents->scanner) || !has_room(contents, contents->counts[dim]))
        return;
    contents->simplices[dim] =
        array_grow(contents->simplices[dim], contents->counts[dim], sizeof simplex);
    contents->simplices[dim][contents->counts[dim]++] = simplex;
}

void contents_add_name(Contents *contents, int dim, int tag, const char *text, int length) {
    contents->names = array_grow(contents->names, contents->name_count, sizeof(FileName));
    contents->names[contents->name_count++] =
        (FileName){dim, tag, format_text("%.*s", length, text)};
}

/* The extent of the triangles along an axis. */
static double extent(const Contents *contents, int axis) {
    double low = INFINITY, high = -INFINITY;
    for (int32_t t = 0; t < contents->counts[2]; t++)
        for (int i = 0; i < 3; i++) {
            double x = contents->nodes[contents->simplices[2][t].node[i]].x[axis];
            low = fmin(low, x);
            high = fmax(high, x);
        }
    return high - low;
}

/* Once any physical group is defined, Gmsh saves only the elements that are in one. */
static bool check_has_cells(const Contents *contents) {
    Problem *problem = contents->scanner->problem;
    Where where = {contents->scanner->path, 0};
    if (contents->counts[3])
        return true;
    if (!contents->counts[2])
        return problem_set(problem, where,
                           "the mesh has no triangles or tetrahedra%s; add a Physical Surface (2D) "
                           "or Physical Volume (3D) for the fluid, and mesh with gmsh -2 or -3",
                           contents->counts[1] ? ", only lines" : "");
    double x = extent(contents, 0), y = extent(contents, 1), z = extent(contents, 2);
    double tolerance = PLANE * fmax(fmax(x, y), z);
    if (contents->has_volumes || fmin(fmin(x, y), z) > tolerance)
        return problem_set(problem, where,
                           "the mesh holds only surfaces, and no tetrahedra; add a Physical Volume "
                           "for the fluid, and mesh with gmsh -3");
    if (z > tolerance)
        return problem_set(problem, where,
                           "the triangles lie in a plane %c = constant; draw a 2D mesh in x and y, "
                           "or for 3D add a Physical Volume and mesh with gmsh -3",
                           x < y ? 'x' : 'y');
    return true;
}

static void describe_cells(const Contents *contents, MeshDescription *mesh) {
    size_t dim = (size_t)mesh->dim;
    mesh->nodes = contents->node_count;
    mesh->x = NEW(double, mesh->nodes *dim);
    for (int32_t node = 0; node < mesh->nodes; node++)
        memcpy(mesh->x + node * dim, contents->nodes[node].x, dim * sizeof(double));
    mesh->cell_node = NEW(int32_t, contents->counts[dim] * (dim + 1));
    mesh->cell_line = NEW(int, contents->counts[dim]);
    for (int32_t c = 0; c < contents->counts[dim]; c++) {
        const FileSimplex *cell = &contents->simplices[dim][c];
        if (c > 0 && cell->tag != cell[-1].tag &&
            !memcmp(cell->node, cell[-1].node, sizeof cell->node))
            continue;
        memcpy(mesh->cell_node + mesh->cells * (dim + 1), cell->node, (dim + 1) * sizeof(int32_t));
        mesh->cell_line[mesh->cells++] = cell->line;
    }
}

bool contents_describe(const Contents *contents, MeshDescription *description) {
    if (!check_has_cells(contents))
        return false;
    int dim = contents->counts[3] ? 3 : 2;
    *description =
        (MeshDescription){.dim = dim, .file = format_text("%s", contents->scanner->path)};
    describe_cells(contents, description);
    for (int32_t f = 0; f < contents->counts[dim - 1]; f++) {
        const FileSimplex *facet = &contents->simplices[dim - 1][f];
        if (facet->tag)
            description_tag_facet(description, facet->tag, facet->node);
    }
    for (int32_t n = 0; n < contents->name_count; n++)
        if (contents->names[n].dim == dim - 1) {
            GroupDescription *group = description_group(description, contents->names[n].tag);
            free(group->name);
            group->name = format_text("%s", contents->names[n].text);
        }
    return true;
}

void contents_clear(Contents *contents) {
    for (int32_t n = 0; n < contents->name_count; n++)
        free(contents->names[n].text);
    for (int dim = 0; dim < COUNT(contents->simplices); dim++)
        free(contents->simplices[dim]);
    free(contents->names);
    free(contents->nodes);
    *contents = (Contents){0};
}
