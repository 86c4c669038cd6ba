#include "mesh/files/read.h"

#include <string.h>

#include "mesh/files/contents.h"

static void read_any_format(Contents *contents) {
    Scanner *in = contents->scanner;
    Where where = {in->path, 0};
    const char *extension = strrchr(in->path, '.');
    if (!scan_space(in))
        problem_set(in->problem, where, "the mesh file is empty; write it again");
    else if (*in->at == '$' && strncmp(in->at, "$NOD", 4) != 0)
        contents_read_gmsh(contents);
    else if (*in->at == '<' && strstr(in->at, "<dolfin"))
        contents_read_dolfin(contents);
    else if (extension && strcmp(extension, ".geo") == 0)
        problem_set(in->problem, where,
                    "this is a geometry, not a mesh; run gmsh -2 or gmsh -3 on it, and name the "
                    ".msh file that it writes");
    else
        problem_set(in->problem, where,
                    "this is not a mesh in Gmsh's format 2.2, 4.0 or 4.1, nor in DOLFIN's XML; "
                    "convert it with Gmsh, or with `meshio convert -o gmsh22 OLD NEW.msh`");
}

bool mesh_read(const char *path, double max_bytes, MeshDescription *description, Problem *problem) {
    Scanner scanner;
    Contents contents = {.scanner = &scanner};
    *description = (MeshDescription){0};
    if (scanner_open(&scanner, path, max_bytes, problem))
        read_any_format(&contents);
    scanner_close(&scanner);
    bool read = !problem->found && contents_describe(&contents, description);
    contents_clear(&contents);
    return read;
}

bool mesh_read_regions(const char *path, double max_bytes, MeshDescription *description,
                       Problem *problem) {
    Scanner scanner;
    if (scanner_open(&scanner, path, max_bytes, problem))
        contents_read_dolfin_regions(&scanner, description);
    scanner_close(&scanner);
    return !problem->found;
}
