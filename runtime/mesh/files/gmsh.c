/* Gmsh's MSH format, versions 2.x, 4.0 and 4.1, in text and binary.
 *
 * PETSc reads it too, but keeps one group for each facet, refuses parametric nodes, and answers a
 * bad file with a stack trace. $Periodic is passed over: only the input makes a mesh periodic. */
#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "mesh/array.h"
#include "mesh/files/contents.h"
#include "mesh/files/gmsh_elements.h"

typedef enum { MSH_2, MSH_4_0, MSH_4_1 } Version;

/* A point, curve, surface or volume of the geometry, and a physical group that it is in. */
typedef struct {
    int dim, entity, tag;
} Belonging;

typedef struct {
    Contents *contents;
    Scanner *in;
    Version version;
    bool binary;
    int count_size, number_size; /* in binary: bytes of a count, and of a node's number */
    int32_t belonging_count;
    Belonging *belongings;
    bool curved;
    GmshElement other; /* the element of most dimensions that is no simplex */
    Where other_where;
} Reader;

/* Binary data starts on a new line, and its first byte may look like white space. */
static void begin_data(Reader *reader) {
    if (reader->binary)
        scan_past(reader->in, "\n");
    reader->in->binary = reader->binary;
}

static int64_t read_count(Reader *reader) {
    return scan_count(reader->in, reader->count_size);
}

static int read_dimension(Reader *reader) {
    int dim = scan_int(reader->in);
    return (dim >= 0 && dim <= 3) || scanner_expected(reader->in, "a dimension") ? dim : 0;
}

static void skip_ints(Reader *reader, int64_t count) {
    for (; count > 0 && scanner_ok(reader->in); count--)
        scan_int(reader->in);
}

static void skip_reals(Reader *reader, int count) {
    while (count-- > 0)
        scan_real(reader->in);
}

static void read_format(Reader *reader) {
    Scanner *in = reader->in;
    double version = scan_real(in);
    reader->binary = scan_int(in) != 0;
    int size = scan_int(in);
    if (!(version >= 2 && version < 3) && version != 4 && version != 4.1)
        problem_set(
            in->problem, scanner_where(in),
            "this is version %g of Gmsh's format; save the mesh with -format msh41 or msh22",
            version);
    if (reader->binary && size != 4 && size != 8)
        problem_set(in->problem, scanner_where(in),
                    "the data size is %d, not 4 or 8; write the file again", size);
    reader->version = version < 3 ? MSH_2 : version == 4 ? MSH_4_0 : MSH_4_1;
    reader->count_size = reader->version == MSH_4_1 ? size : 8;
    reader->number_size = reader->version == MSH_4_1 ? size : 4;
    if (reader->binary) {
        begin_data(reader);
        in->swapped = false;
        in->swapped = scan_int(in) != 1;
    }
}

static void read_names(Reader *reader) {
    Scanner *in = reader->in;
    for (int64_t left = read_count(reader); left > 0 && scanner_ok(in); left--) {
        int dim = read_dimension(reader), tag = abs(scan_int(in));
        bool opens = scan_text(in, "\"");
        size_t length = strcspn(in->at, "\"\n");
        if (!opens || in->at[length] != '"') {
            scanner_expected(in, "a name in quotes");
            return;
        }
        contents_add_name(reader->contents, dim, tag, in->at, (int)length);
        in->at += length + 1;
    }
}

static void read_entity(Reader *reader, int dim, bool partitioned) {
    Scanner *in = reader->in;
    int entity = scan_int(in);
    bool is_cut = false; /* between partitions; it lists the groups of what it cuts */
    if (partitioned) {
        is_cut = scan_int(in) != dim;
        scan_int(in);
        skip_ints(reader, read_count(reader));
    }
    skip_reals(reader, dim == 0 && reader->version == MSH_4_1 ? 3 : 6);
    for (int64_t left = read_count(reader); left > 0 && scanner_ok(in); left--) {
        Belonging belonging = {dim, entity, abs(scan_int(in))}; /* the sign is an orientation */
        if (is_cut)
            continue;
        reader->belongings =
            array_grow(reader->belongings, reader->belonging_count, sizeof belonging);
        reader->belongings[reader->belonging_count++] = belonging;
    }
    if (dim > 0)
        skip_ints(reader, read_count(reader));
}

static void read_entity_lists(Reader *reader, bool partitioned) {
    int64_t counts[4];
    for (int dim = 0; dim <= 3; dim++)
        counts[dim] = read_count(reader);
    reader->contents->has_volumes |= counts[3] > 0;
    for (int dim = 0; dim <= 3; dim++)
        for (int64_t left = counts[dim]; left > 0 && scanner_ok(reader->in); left--)
            read_entity(reader, dim, partitioned);
}

static void read_entities(Reader *reader) {
    begin_data(reader);
    read_entity_lists(reader, false);
}

static void read_partitioned_entities(Reader *reader) {
    begin_data(reader);
    read_count(reader);
    skip_ints(reader, 2 * read_count(reader));
    read_entity_lists(reader, true);
}

static int64_t read_number(Reader *reader) {
    return scan_count(reader->in, reader->number_size);
}

static void read_node(Reader *reader, int64_t number) {
    FileNode node = {.number = number};
    for (int d = 0; d < 3; d++)
        node.x[d] = scan_real(reader->in);
    contents_add_node(reader->contents, node);
}

static void read_node_list(Reader *reader, bool parametric) {
    int64_t left = read_count(reader);
    for (begin_data(reader); left > 0 && scanner_ok(reader->in); left--) {
        read_node(reader, read_number(reader));
        if (parametric) {
            int dim = read_dimension(reader);
            scan_int(reader->in);
            skip_reals(reader, dim % 3);
        }
    }
}

static void read_parametric_nodes(Reader *reader) {
    read_node_list(reader, true);
}

/* In version 4, nodes and elements come in a block for each entity. */
typedef struct {
    int dim, entity;
    int kind; /* the element type, or whether nodes are parametric */
    int64_t count;
} Block;

static int64_t read_block_count(Reader *reader) {
    begin_data(reader);
    int64_t blocks = read_count(reader);
    for (int totals = reader->version == MSH_4_0 ? 1 : 3; totals > 0; totals--)
        scan_integer(reader->in, reader->count_size);
    return blocks;
}

static Block read_block(Reader *reader) {
    Block block = {0};
    if (reader->version == MSH_4_0)
        block.entity = scan_int(reader->in);
    block.dim = read_dimension(reader);
    if (reader->version == MSH_4_1)
        block.entity = scan_int(reader->in);
    block.kind = scan_int(reader->in);
    block.count = read_count(reader);
    return block;
}

static void read_node_block(Reader *reader) {
    Block block = read_block(reader);
    int64_t *numbers = NULL; /* version 4.1 lists them ahead of the coordinates */
    for (int64_t i = 0; reader->version == MSH_4_1 && i < block.count && scanner_ok(reader->in);
         i++) {
        numbers = array_grow(numbers, i, sizeof *numbers);
        numbers[i] = read_number(reader);
    }
    for (int64_t i = 0; i < block.count && scanner_ok(reader->in); i++) {
        read_node(reader, numbers ? numbers[i] : read_number(reader));
        skip_reals(reader, block.kind ? block.dim : 0);
    }
    free(numbers);
}

static void read_nodes(Reader *reader) {
    if (reader->version == MSH_2)
        read_node_list(reader, false);
    else
        for (int64_t left = read_block_count(reader); left > 0 && scanner_ok(reader->in); left--)
            read_node_block(reader);
}

static GmshElement element_of_type(Reader *reader, int type) {
    GmshElement element = gmsh_element(type);
    if (!element.nodes)
        problem_set(reader->in->problem, scanner_where(reader->in),
                    "the mesh has elements of Gmsh's type %d; use only triangles or tetrahedra, "
                    "with Mesh.ElementOrder = 1",
                    type);
    else if (!element.simplex && element.dim > reader->other.dim) {
        reader->other = element;
        reader->other_where = scanner_where(reader->in);
    }
    reader->curved |= element.simplex && element.nodes > element.dim + 1;
    return element;
}

/* Reads an element's nodes, whose corners come first, and lists it for each of its groups. */
static void read_element(Reader *reader, GmshElement element, const int *tags, int tag_count) {
    int64_t corners[4] = {0};
    for (int i = 0; i < element.nodes; i++) {
        int64_t number = read_number(reader);
        if (i <= element.dim)
            corners[i] = number;
    }
    for (int t = 0; element.simplex && element.dim > 0 && (t == 0 || t < tag_count); t++)
        contents_add_simplex(reader->contents, element.dim, corners, tag_count ? tags[t] : 0);
}

/* Version 2. In binary, elements come in runs with one type and one number of tags. */
static void read_element_list(Reader *reader) {
    Scanner *in = reader->in;
    int64_t left = read_count(reader), run = 0;
    int type = 0, tags = 0;
    for (begin_data(reader); left > 0 && scanner_ok(in); left--, run--) {
        while (reader->binary && run == 0 && scanner_ok(in)) {
            type = scan_int(in);
            run = scan_count(in, 4);
            tags = scan_int(in);
        }
        read_number(reader);
        if (!reader->binary) {
            type = scan_int(in);
            tags = scan_int(in);
        }
        int group = tags > 0 ? abs(scan_int(in)) : 0;
        skip_ints(reader, (int64_t)tags - 1);
        read_element(reader, element_of_type(reader, type), &group, 1);
    }
}

static void read_element_block(Reader *reader) {
    Block block = read_block(reader);
    if (!block.count)
        return;
    GmshElement element = element_of_type(reader, block.kind);
    int *tags = NULL, tag_count = 0;
    for (int32_t b = 0; b < reader->belonging_count; b++)
        if (reader->belongings[b].dim == block.dim &&
            reader->belongings[b].entity == block.entity) {
            tags = array_grow(tags, tag_count, sizeof *tags);
            tags[tag_count++] = reader->belongings[b].tag;
        }
    for (int64_t left = block.count; left > 0 && scanner_ok(reader->in); left--) {
        read_number(reader);
        read_element(reader, element, tags, tag_count);
    }
    free(tags);
}

static void read_elements(Reader *reader) {
    if (reader->version == MSH_2)
        read_element_list(reader);
    else
        for (int64_t left = read_block_count(reader); left > 0 && scanner_ok(reader->in); left--)
            read_element_block(reader);
}

static const struct {
    const char *name;
    void (*read)(Reader *);
} SECTIONS[] = {{"$MeshFormat", read_format}, {"$PhysicalNames", read_names},
                {"$Entities", read_entities}, {"$PartitionedEntities", read_partitioned_entities},
                {"$Nodes", read_nodes},       {"$ParametricNodes", read_parametric_nodes},
                {"$Elements", read_elements}};

/* Returns whether it was $Elements. */
static bool read_section(Reader *reader) {
    Scanner *in = reader->in;
    char name[64] = "", end[sizeof name + 3];
    for (size_t i = 0; i + 1 < sizeof name && isgraph((unsigned char)in->at[i]); i++)
        name[i] = in->at[i];
    if (name[0] != '$')
        return scanner_expected(in, "the start of a section");
    in->at += strlen(name);
    snprintf(end, sizeof end, "$End%s", name + 1);

    int s = 0;
    while (s < COUNT(SECTIONS) && strcmp(name, SECTIONS[s].name) != 0)
        s++;
    /* Version 2 lists entities in another way, and its elements name their groups themselves. */
    if (s == COUNT(SECTIONS) ||
        (SECTIONS[s].read == read_entities && reader->count_size && reader->version == MSH_2))
        return !scan_past(in, end) && scanner_expected(in, end);
    if (s > 0 && !reader->count_size)
        return problem_set(in->problem, scanner_where(in),
                           "%s comes before $MeshFormat; write the file again", name);
    in->section = SECTIONS[s].name;
    SECTIONS[s].read(reader);
    in->binary = false;
    if (!scan_text(in, end))
        scanner_expected(in, end);
    in->section = "the mesh";
    return SECTIONS[s].read == read_elements;
}

/* Version 2 has room for one tag on an element, which some of Gmsh's options take for other ends.
 */
static void warn_of_lost_groups(const Contents *contents) {
    int dim = contents->counts[3] ? 2 : 1;
    for (int32_t n = 0; n < contents->name_count; n++) {
        const FileName *name = &contents->names[n];
        bool lost = name->dim == dim && contents->counts[dim] > 0;
        for (int32_t f = 0; lost && f < contents->counts[dim]; f++)
            lost = contents->simplices[dim][f].tag != name->tag;
        if (lost) {
            log_warning((Where){contents->scanner->path, 0},
                        "no facet is in the group '%s': format 2.2 loses the groups with -save_all "
                        "or Mesh.PartitionOldStyleMsh2 = 0; save the mesh with -format msh41",
                        name->text);
            return;
        }
    }
}

void contents_read_gmsh(Contents *contents) {
    Scanner *in = contents->scanner;
    Reader reader = {.contents = contents, .in = in};
    bool has_elements = false;
    while (scanner_ok(in) && scan_space(in))
        has_elements |= read_section(&reader);
    free(reader.belongings);
    if (!has_elements)
        problem_set(in->problem, scanner_where(in),
                    "the file ends before $Elements, so it is truncated or was saved before "
                    "meshing; write it again with gmsh -2 or -3");
    if (reader.other.nodes)
        problem_set(in->problem, reader.other_where,
                    "the mesh has %s, but cells must be triangles or tetrahedra; remove Recombine "
                    "from the geometry, and set Mesh.RecombineAll = 0",
                    reader.other.name);
    if (reader.version == MSH_2 && scanner_ok(in))
        warn_of_lost_groups(contents);
    if (reader.curved && scanner_ok(in))
        log_warning((Where){in->path, 0},
                    "the mesh has cells of second or higher order; only their corners are used");
}
