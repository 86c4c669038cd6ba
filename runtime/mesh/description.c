#include "mesh/description.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/array.h"
#include "mesh/capacity.h"

GroupDescription *description_group(MeshDescription *description, int tag) {
    for (int g = description->group_count - 1; g >= 0; g--)
        if (description->groups[g].tag == tag)
            return &description->groups[g];
    description->groups = reallocate(description->groups, (size_t)description->group_count + 1,
                                     sizeof(GroupDescription));
    GroupDescription *group = &description->groups[description->group_count++];
    *group = (GroupDescription){.tag = tag};
    return group;
}

void description_tag_facet(MeshDescription *description, int tag, const int32_t *nodes) {
    GroupDescription *group = description_group(description, tag);
    size_t dim = (size_t)description->dim;
    group->nodes = array_grow(group->nodes, group->count, dim * sizeof *nodes);
    memcpy(group->nodes + dim * (size_t)group->count++, nodes, dim * sizeof *nodes);
}

static char *share_text(Team team, char *text) {
    size_t size = text ? strlen(text) + 1 : 0;
    team_share(team, 0, &size, sizeof size);
    if (size && team.rank > 0)
        text = NEW(char, size);
    team_share(team, 0, text, size);
    return text;
}

static void deal_group(Team team, int dim, GroupDescription *group) {
    int header[] = {group->tag, (int)group->inner};
    team_share(team, 0, header, sizeof header);
    group->tag = header[0];
    group->inner = (InnerFacets)header[1];
    group->name = share_text(team, group->name);
    group->nodes = team_deal(team, group->nodes, dim * sizeof(int32_t), group->count);
    group->count = team_count(team, (int32_t)team_sum(team, group->count));
}

static void deal(Team team, MeshDescription *mesh) {
    MeshDescription root = *mesh; /* its pointers only tell the other ranks what there is */
    team_share(team, 0, &root, sizeof root);
    if (team.rank > 0) {
        MeshDescription ignored = *mesh;
        *mesh = (MeshDescription){.dim = root.dim,
                                  .group_count = root.group_count,
                                  .groups = NEW(GroupDescription, root.group_count),
                                  .origin = ignored.origin,
                                  .periodic_origin = ignored.periodic_origin};
        description_clear(&ignored);
        memcpy(mesh->periodic, root.periodic, sizeof root.periodic);
    }
    size_t dim = (size_t)root.dim;
    mesh->file = share_text(team, mesh->file);
    mesh->x = team_deal(team, mesh->x, dim * sizeof(double), mesh->nodes);
    mesh->cell_node = team_deal(team, mesh->cell_node, (dim + 1) * sizeof(int32_t), mesh->cells);
    if (root.cell_line)
        mesh->cell_line = team_deal(team, mesh->cell_line, sizeof(int), mesh->cells);
    for (int g = 0; g < mesh->group_count; g++)
        deal_group(team, root.dim, &mesh->groups[g]);
    description_take_ranges(team, root.nodes, root.cells, mesh);
}

void description_take_ranges(Team team, int32_t all_nodes, int32_t all_cells,
                             MeshDescription *description) {
    description->dealt = true;
    description->all_nodes = all_nodes;
    description->all_cells = all_cells;
    description->nodes = team_count(team, all_nodes);
    description->cells = team_count(team, all_cells);
}

static bool all_below(const int32_t *numbers, size_t count, int32_t limit) {
    for (size_t i = 0; i < count; i++)
        if (numbers[i] < 0 || numbers[i] >= limit)
            return false;
    return true;
}

static bool check_numbers(const MeshDescription *mesh, Problem *problem) {
    Where where = description_where(mesh, NONE);
    if ((mesh->dim != 2 && mesh->dim != 3) || mesh->all_cells < 1)
        return problem_set(problem, where, "the mesh has no triangles or tetrahedra");
    if (mesh->all_cells > MAX_CELLS || mesh->all_nodes > MAX_CELLS)
        return problem_set(problem, where, "the mesh has more than %d cells or nodes", MAX_CELLS);
    bool valid = all_below(mesh->cell_node, (size_t)mesh->cells * (mesh->dim + 1), mesh->all_nodes);
    for (int g = 0; g < mesh->group_count; g++)
        valid = valid && all_below(mesh->groups[g].nodes, (size_t)mesh->groups[g].count * mesh->dim,
                                   mesh->all_nodes);
    return valid || problem_set(problem, where, "the mesh is damaged: it uses nodes that it lacks");
}

bool description_deal(Team team, MeshDescription *description, Problem *problem) {
    if (!description->dealt)
        deal(team, description);
    check_numbers(description, problem);
    return team_agree(team, problem);
}

Where description_where(const MeshDescription *description, int32_t cell) {
    if (!description->file)
        return description->origin;
    bool has_line = cell >= 0 && description->cell_line;
    return (Where){description->file, has_line ? description->cell_line[cell] : 0};
}

void description_clear(MeshDescription *description) {
    for (int g = 0; g < description->group_count; g++) {
        free(description->groups[g].name);
        free(description->groups[g].nodes);
    }
    free(description->groups);
    free(description->x);
    free(description->cell_node);
    free(description->file);
    free(description->cell_line);
    free(description->work);
    *description = (MeshDescription){0};
}
