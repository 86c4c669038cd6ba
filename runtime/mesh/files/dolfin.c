/* DOLFIN's legacy XML files: a mesh, and the regions of its facets. They are flat lists of tags
 * whose attributes are numbers, which is all of XML that is read here. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "mesh/array.h"
#include "mesh/files/contents.h"

/* Moves to the name of the next tag. */
static bool next_tag(Scanner *in) {
    while (scanner_ok(in) && scan_past(in, "<")) {
        if (!scan_text(in, "!--"))
            return true;
        scan_past(in, "-->");
    }
    return false;
}

static bool is_tag(const Scanner *in, const char *name) {
    size_t length = strlen(name);
    return strncmp(in->at, name, length) == 0 && in->at[length] != '_' &&
           !isalnum((unsigned char)in->at[length]);
}

/* Sets `value` to scan the attribute of the tag that `in` is at. */
static bool find_attribute(const Scanner *in, const char *name, Scanner *value) {
    *value = *in;
    while (true) {
        value->at += strcspn(value->at, " \t\r\n<>");
        if (!isspace((unsigned char)*value->at))
            return false;
        if (scan_text(value, name) && scan_text(value, "=") &&
            (scan_text(value, "\"") || scan_text(value, "'")))
            return true;
    }
}

static Scanner attribute(const Scanner *in, const char *name) {
    Scanner value;
    if (!find_attribute(in, name, &value)) {
        char *what = format_text("the attribute %s", name);
        scanner_expected(&value, what);
        free(what);
    }
    return value;
}

static int64_t count_attribute(const Scanner *in, const char *name) {
    Scanner value = attribute(in, name);
    return scan_count(&value, 8);
}

static void read_vertex(Contents *contents) {
    static const char *const AXES[] = {"x", "y", "z"};
    const Scanner *in = contents->scanner;
    FileNode node = {.number = count_attribute(in, "index")};
    for (int d = 0; d < 3; d++) {
        Scanner value;
        if (d < 2)
            value = attribute(in, AXES[d]);
        if (d < 2 || find_attribute(in, AXES[d], &value))
            node.x[d] = scan_real(&value);
    }
    contents_add_node(contents, node);
}

static void read_cell(Contents *contents, int dim) {
    static const char *const CORNERS[] = {"v0", "v1", "v2", "v3"};
    Scanner *in = contents->scanner;
    int64_t numbers[4];
    for (int i = 0; i <= dim; i++)
        numbers[i] = count_attribute(in, CORNERS[i]);
    if (count_attribute(in, "index") != contents->counts[dim])
        problem_set(in->problem, scanner_where(in),
                    "the cells are not numbered in order; write the file again with DOLFIN");
    contents_add_simplex(contents, dim, numbers, 0);
}

void contents_read_dolfin(Contents *contents) {
    Scanner *in = contents->scanner;
    while (next_tag(in) && !is_tag(in, "/cells")) {
        if (is_tag(in, "vertex"))
            read_vertex(contents);
        else if (is_tag(in, "triangle") || is_tag(in, "tetrahedron"))
            read_cell(contents, is_tag(in, "triangle") ? 2 : 3);
        else if (is_tag(in, "quadrilateral") || is_tag(in, "hexahedron"))
            problem_set(in->problem, scanner_where(in),
                        "cells must be triangles or tetrahedra; mesh the geometry with those");
    }
    if (!is_tag(in, "/cells"))
        scanner_expected(in, "</cells>");
}

typedef struct {
    int32_t node[3];
} Facet;

/* The cell's nodes are in ascending order, as DOLFIN has them. */
static Facet facet_opposite(const MeshDescription *mesh, int64_t cell, int64_t corner) {
    Facet facet = {0};
    for (int i = 0; i < mesh->dim; i++)
        facet.node[i] = mesh->cell_node[cell * (mesh->dim + 1) + i + (i >= corner)];
    return facet;
}

/* DOLFIN 2018 numbers the facets of a mesh in the order of their nodes. */
static Facet *number_facets(const MeshDescription *mesh, int64_t *count) {
    int64_t corners = mesh->dim + 1, sides = mesh->cells * corners;
    Facet *facets = NEW(Facet, sides);
    for (int64_t side = 0; side < sides; side++)
        facets[side] = facet_opposite(mesh, side / corners, side % corners);
    qsort(facets, (size_t)sides, sizeof *facets, array_compare_triples);
    *count = 1;
    for (int64_t side = 1; side < sides; side++)
        if (array_compare_triples(&facets[side], &facets[*count - 1]))
            facets[(*count)++] = facets[side];
    return facets;
}

static bool belongs(Scanner *in, bool it_does) {
    return it_does || problem_set(in->problem, scanner_where(in),
                                  "these are not the facets of the mesh; write both files again");
}

/* 0 and the largest size_t are DOLFIN's usual marks for no region. */
static void tag_facet(const Scanner *in, Facet facet, MeshDescription *mesh) {
    Scanner value = attribute(in, "value");
    int64_t tag = scan_integer(&value, 8);
    if (tag > 0 && tag <= INT32_MAX)
        description_tag_facet(mesh, (int)tag, facet.node);
}

void contents_read_dolfin_regions(Scanner *in, MeshDescription *mesh) {
    int64_t count = 0;
    Facet *facets = number_facets(mesh, &count);
    in->section = "the facet regions";
    while (next_tag(in) && !is_tag(in, "/dolfin")) {
        Scanner dim;
        if (find_attribute(in, "dim", &dim))
            belongs(in, scan_int(&dim) == mesh->dim - 1);
        if (is_tag(in, "value")) {
            int64_t cell = count_attribute(in, "cell_index");
            int64_t corner = count_attribute(in, "local_entity");
            if (belongs(in, cell < mesh->cells && corner <= mesh->dim))
                tag_facet(in, facet_opposite(mesh, cell, corner), mesh);
        } else if (is_tag(in, "entity")) {
            int64_t index = count_attribute(in, "index");
            if (belongs(in, index < count))
                tag_facet(in, facets[index], mesh);
        }
    }
    if (!is_tag(in, "/dolfin"))
        scanner_expected(in, "</dolfin>");
    free(facets);
}
