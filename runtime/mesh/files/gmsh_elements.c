#include "mesh/files/gmsh_elements.h"

#include "base/memory.h"

/* Each shape's types, as {type, nodes}: simplices up to order 6, the others up to order 3. */
static const struct {
    const char *name;
    int dim;
    bool simplex;
    int types[10][2];
} SHAPES[] = {
    {"points", 0, true, {{15, 1}}},
    {"lines", 1, true, {{1, 2}, {8, 3}, {26, 4}, {27, 5}, {28, 6}, {62, 7}}},
    {"triangles",
     2,
     true,
     {{2, 3}, {9, 6}, {20, 9}, {21, 10}, {22, 12}, {23, 15}, {24, 15}, {25, 21}, {42, 28}}},
    {"tetrahedra", 3, true, {{4, 4}, {11, 10}, {137, 16}, {29, 20}, {30, 35}, {31, 56}, {71, 84}}},
    {"quadrangles", 2, false, {{3, 4}, {16, 8}, {10, 9}, {36, 16}}},
    {"hexahedra", 3, false, {{5, 8}, {17, 20}, {12, 27}, {92, 64}}},
    {"prisms", 3, false, {{6, 6}, {18, 15}, {13, 18}, {90, 40}}},
    {"pyramids", 3, false, {{7, 5}, {19, 13}, {14, 14}, {118, 30}}},
};

GmshElement gmsh_element(int type) {
    for (int s = 0; s < COUNT(SHAPES); s++)
        for (int t = 0; SHAPES[s].types[t][0]; t++)
            if (SHAPES[s].types[t][0] == type)
                return (GmshElement){SHAPES[s].name, SHAPES[s].dim, SHAPES[s].simplex,
                                     SHAPES[s].types[t][1]};
    return (GmshElement){0};
}
