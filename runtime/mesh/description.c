#include "mesh/description.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "mesh/array.h"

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
    *description = (MeshDescription){0};
}
