/* libFuzzer's entry to the mesh readers and to the checks that rank 0 makes of a mesh. */
#include <stdio.h>

#include "mesh/files/read.h"
#include "mesh/whole.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char path[64];
    FILE *file = tmpfile();
    fwrite(data, 1, size, file);
    fflush(file);
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));

    MeshDescription description;
    Problem problem = {0}, region_problem = {0};
    Whole whole = {0};
    if (mesh_read(path, 1e6, &description, &problem)) {
        mesh_read_regions(path, 1e6, &description, &region_problem);
        for (int d = 0; d < description.dim; d++)
            description.periodic[d] = size % 2 && size >> (d + 1) & 1;
        whole_create(&description, &whole, &problem);
    }
    whole_clear(&whole);
    description_clear(&description);
    fclose(file);
    return 0;
}
