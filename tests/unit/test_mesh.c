/* What mesh.h promises. Ranks: 1 2 3 */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include "base/memory.h"
#include "base/world.h"
#include "mesh/build.h"
#include "mesh/curve.h"
#include "mesh/generate.h"
#include "mesh/geometry.h"

#include <cmocka.h> /* last, since its fail() hides ours */

#define assert_near(a, b) assert_true(fabs((a) - (b)) < 1e-12)
#define CALL(call) assert_int_equal(call, 0)

static const double LOW[3] = {-1, 0.5, 0}, HIGH[3] = {2, 1.5, 0.7};

static Mesh *build_on(MPI_Comm comm, MeshDescription description) {
    Mesh *mesh;
    CALL(mesh_build(comm, &description, &mesh));
    return mesh;
}

/* A grid with its inner nodes moved and its cells' nodes shuffled; bit d makes axis d periodic. */
static MeshDescription grid(int dim, const int *n, Diagonal diagonal, int periodic) {
    MeshDescription mesh =
        dim == 2 ? generate_rectangle(LOW, HIGH, n, diagonal) : generate_box(LOW, HIGH, n);
    for (int node = 0; node < mesh.nodes; node++) {
        double *x = mesh.x + (size_t)node * dim;
        bool inner = true;
        for (int d = 0; d < dim; d++)
            inner = inner && x[d] > LOW[d] && x[d] < HIGH[d];
        for (int d = 0; d < dim && inner; d++)
            x[d] += 0.1 * (HIGH[d] - LOW[d]) / n[d] * sin(17.0 * node + 5 * d);
    }
    for (int c = 0; c < mesh.cells; c++) {
        int32_t *nodes = mesh.cell_node + (size_t)c * (dim + 1), first = nodes[0];
        nodes[0] = nodes[c % (dim + 1)];
        nodes[c % (dim + 1)] = first;
    }
    for (int d = 0; d < dim; d++)
        mesh.periodic[d] = periodic >> d & 1;
    return mesh;
}

/* Periodic, and different at any two vertices of these meshes. */
static double signature(const Mesh *mesh, const double *x) {
    double sum = 0;
    for (int d = 0; d < mesh->dim && d < COUNT(LOW); d++) {
        double s = (x[d] - LOW[d]) / (HIGH[d] - LOW[d]);
        sum += pow(M_PI, d) * (mesh->period[d] > 0 && s == 1 ? 0 : s);
    }
    return sum;
}

static void exchange(PetscSF halo, double *values, Local owned) {
    CALL(PetscSFBcastBegin(halo, MPI_DOUBLE, values, values + owned, MPI_REPLACE));
    CALL(PetscSFBcastEnd(halo, MPI_DOUBLE, values, values + owned, MPI_REPLACE));
}

static void check_cell_halo(const Mesh *mesh, PetscSF halo, Local end) {
    double *id = NEW(double, mesh->cells);
    for (Local c = 0; c < mesh->cells; c++)
        id[c] = c < mesh->owned_cells ? (double)mesh->cell_id[c] : NONE;
    exchange(halo, id, mesh->owned_cells);
    for (Local c = 0; c < mesh->cells; c++)
        assert_int_equal((Global)id[c], c < end ? mesh->cell_id[c] : NONE);
    free(id);
}

/* The outward normals of a cell, weighted by area, sum to zero and give its volume. */
static void check_cell(const Mesh *mesh, Local c) {
    int dim = mesh->dim;
    double closure[3] = {0}, volume = 0;
    for (int f = 0; f <= dim; f++) {
        Local facet = mesh->cell_facet[c * (dim + 1) + f];
        int side = mesh->facet_cell[2 * (size_t)facet] != c;
        assert_int_equal(mesh->facet_cell[2 * facet + side], c);
        assert_int_equal(mesh->facet_local[2 * facet + side], f);
        assert_int_equal(mesh->facet_cell[2 * facet + 1 - side],
                         mesh->cell_neighbour[c * (dim + 1) + f]);
        double midpoint[3];
        mesh_facet_midpoint(mesh, facet, side, midpoint);
        for (int d = 0; d < dim; d++) {
            double outward = (side ? -1 : 1) * mesh->area[facet] * mesh->normal[facet * dim + d];
            closure[d] += outward;
            volume += outward * (midpoint[d] - mesh->centroid[c * dim + d]) / dim;
        }
    }
    assert_near(fabs(closure[0]) + fabs(closure[1]) + fabs(closure[2]), 0);
    assert_near(volume, mesh->volume[c]);
}

static void check_interior_facet(const Mesh *mesh, Local facet) {
    const Local *cell = mesh->facet_cell + 2 * (size_t)facet;
    const int8_t *local = mesh->facet_local + 2 * (size_t)facet;
    assert_in_range(cell[0], 0, mesh->near_cells - 1);
    assert_in_range(cell[1], 0, mesh->near_cells - 1);
    assert_true(local[0] < local[1] ||
                (local[0] == local[1] && mesh->cell_id[cell[0]] < mesh->cell_id[cell[1]]));
    double x[2][9], shift[3];
    mesh_facet_vertices(mesh, facet, 0, x[0]);
    mesh_facet_vertices(mesh, facet, 1, x[1]);
    for (int i = 0; i < mesh->dim * mesh->dim; i++)
        assert_near(x[1][i] - x[0][i], x[1][i % mesh->dim] - x[0][i % mesh->dim]);
    mesh_separation(mesh, x[0], x[1], shift);
    for (int d = 0; d < mesh->dim; d++)
        assert_near(shift[d], 0);
}

static void check_vertices(const Mesh *mesh) {
    int dim = mesh->dim;
    double *sent = NEW(double, mesh->vertices), *seen = NEW(double, mesh->vertices);
    double *number = NEW(double, mesh->vertices), corners = 0;
    for (Local slot = 0; slot < mesh->cells * (dim + 1); slot++)
        seen[mesh->cell_vertex[slot]] = signature(mesh, mesh->x + (size_t)slot * dim);
    for (Local slot = 0; slot < mesh->cells * (dim + 1); slot++) {
        Local v = mesh->cell_vertex[slot], c = slot / (dim + 1), listed = 0;
        assert_near(seen[v], signature(mesh, mesh->x + (size_t)slot * dim));
        assert_true(c >= mesh->owned_cells || v < mesh->near_vertices);
        if (v >= mesh->near_vertices)
            continue;
        for (Local s = mesh->star_start[v]; s < mesh->star_start[v + 1]; s++)
            listed += mesh->star[s] == c;
        assert_int_equal(listed, 1);
    }
    for (Local v = 0; v < mesh->owned_vertices; v++) {
        sent[v] = seen[v] + mesh->star_start[v + 1] - mesh->star_start[v];
        number[v] = (double)mesh->vertex_number[0] + v;
        corners += mesh->star_start[v + 1] - mesh->star_start[v];
    }
    exchange(mesh->vertex_halo, sent, mesh->owned_vertices);
    exchange(mesh->vertex_halo, number, mesh->owned_vertices);
    double sum = 0;
    for (Local v = 0; v < mesh->near_vertices; v++) {
        assert_near(sent[v], seen[v] + mesh->star_start[v + 1] - mesh->star_start[v]);
        assert_int_equal((Global)number[v], mesh->vertex_number[v]);
        sum += v < mesh->owned_vertices ? number[v] : 0;
    }
    assert_int_equal(world_sum(corners), mesh->global_cells * (dim + 1));
    assert_int_equal(world_sum(sum), mesh->global_vertices * (mesh->global_vertices - 1) / 2);
    free(number);
    free(seen);
    free(sent);
}

static void check_same_as_serial(const Mesh *mesh, const Mesh *serial) {
    assert_int_equal(mesh->fingerprint, serial->fingerprint);
    for (Local c = 0, before = 0; c < mesh->cells; c++) {
        Local s = 0;
        while (serial->cell_id[s] != mesh->cell_id[c])
            s++;
        assert_memory_equal(mesh_cell_x(mesh, c), mesh_cell_x(serial, s),
                            sizeof(double) * (mesh->dim + 1) * mesh->dim);
        assert_memory_equal(mesh->cell_node + (size_t)c * (mesh->dim + 1),
                            serial->cell_node + (size_t)s * (mesh->dim + 1),
                            sizeof(Global) * (mesh->dim + 1));
        if (c > 0 && c < mesh->owned_cells) /* along one curve */
            assert_true(s > before);
        before = s;
    }
}

static void check_grid(int dim, const int *n, Diagonal diagonal, int periodic) {
    Mesh *mesh = build_on(PETSC_COMM_WORLD, grid(dim, n, diagonal, periodic));
    double volume = 0, surface = 0, box = 1, walls = 0;
    for (Local c = 0; c < mesh->owned_cells; c++) {
        check_cell(mesh, c);
        volume += mesh->volume[c];
    }
    for (Local f = 0; f < mesh->boundary_facets; f++) {
        assert_int_equal(mesh->facet_cell[2 * f + 1], NONE);
        surface += mesh->area[f];
    }
    for (Local f = mesh->boundary_facets; f < mesh->facets; f++)
        check_interior_facet(mesh, f);
    for (int d = 0; d < dim; d++) {
        box *= HIGH[d] - LOW[d];
        walls += periodic >> d & 1 ? 0 : 2 / (HIGH[d] - LOW[d]);
    }
    assert_near(world_sum(volume), box);
    assert_near(world_sum(surface), walls * box);
    assert_true(mesh->owned_cells <= 1.05 * (double)mesh->global_cells / world_size() + 1);
    check_cell_halo(mesh, mesh->near_halo, mesh->near_cells);
    check_cell_halo(mesh, mesh->full_halo, mesh->cells);
    check_vertices(mesh);
    Mesh *serial = build_on(PETSC_COMM_SELF, grid(dim, n, diagonal, periodic));
    check_same_as_serial(mesh, serial);
    mesh_destroy(serial);
    mesh_destroy(mesh);
}

static void rectangles(void **state) {
    (void)state;
    for (Diagonal diagonal = DIAGONAL_RIGHT; diagonal <= DIAGONAL_CROSSED; diagonal++)
        check_grid(2, (int[]){7, 4}, diagonal, (int)diagonal % 4);
}

static void boxes(void **state) {
    (void)state;
    for (int periodic = 0; periodic < 8; periodic += periodic < 3 ? 1 : 4)
        check_grid(3, (int[]){5, 3, 4}, DIAGONAL_RIGHT, periodic);
}

static void periods_of_two_cells(void **state) {
    (void)state;
    check_grid(2, (int[]){2, 2}, DIAGONAL_LEFT_RIGHT, 3);
    check_grid(3, (int[]){2, 2, 2}, DIAGONAL_RIGHT, 7);
}

static void one_cell_for_each_rank(void **state) {
    (void)state;
    check_grid(2, (int[]){(world_size() + 1) / 2, 1}, DIAGONAL_RIGHT, 0);
}

static void diagonals_are_dolfins(void **state) {
    (void)state;
    static const int32_t EXPECTED[][12] = {
        [DIAGONAL_RIGHT] = {0, 1, 4, 0, 3, 4, 1, 2, 5, 1, 4, 5},
        [DIAGONAL_LEFT] = {0, 1, 3, 1, 3, 4, 1, 2, 4, 2, 4, 5},
        [DIAGONAL_RIGHT_LEFT] = {0, 1, 3, 1, 3, 4, 1, 2, 5, 1, 4, 5},
        [DIAGONAL_LEFT_RIGHT] = {0, 1, 4, 0, 3, 4, 1, 2, 4, 2, 4, 5},
        [DIAGONAL_CROSSED] = {0, 1, 6, 0, 3, 6, 1, 4, 6, 3, 4, 6}};
    for (Diagonal diagonal = DIAGONAL_RIGHT; diagonal <= DIAGONAL_CROSSED; diagonal++) {
        MeshDescription mesh = generate_rectangle(LOW, HIGH, (int[]){2, 1}, diagonal);
        assert_memory_equal(mesh.cell_node, EXPECTED[diagonal], sizeof EXPECTED[0]);
        description_clear(&mesh);
    }
}

static void disc_is_a_regular_polygon(void **state) {
    (void)state;
    Mesh *mesh = build_on(PETSC_COMM_WORLD, generate_disc(5));
    double area = 0;
    for (Local c = 0; c < mesh->owned_cells; c++)
        area += mesh->volume[c];
    assert_int_equal(mesh->global_cells, 150);
    assert_int_equal(world_sum(mesh->boundary_facets), 30);
    assert_near(world_sum(area), 15 * sin(2 * M_PI / 30));
    mesh_destroy(mesh);
}

static void groups_hold_their_boundary_facets(void **state) {
    (void)state;
    MeshDescription description = generate_rectangle(LOW, HIGH, (int[]){4, 2}, DIAGONAL_RIGHT);
    for (int32_t i = 0; i < 4; i++) {
        description_tag_facet(&description, 7, (int32_t[]){i + 1, i});         /* the floor */
        description_tag_facet(&description, 5, (int32_t[]){i + 5, i + 6});     /* inside */
        description_tag_facet(&description, 2, (int32_t[]){i / 2, i / 2 + 1}); /* half, twice */
    }
    description_group(&description, 7)->name = format_text("floor");
    Mesh *mesh = build_on(PETSC_COMM_WORLD, description);
    const int tags[] = {2, 5, 7}, counts[] = {2, 0, 4};
    assert_int_equal(mesh->group_count, 3);
    assert_string_equal(mesh->groups[2].name, "floor");
    for (int g = 0; g < 3; g++) {
        assert_int_equal(mesh->groups[g].tag, tags[g]);
        assert_int_equal(world_sum(mesh->groups[g].count), counts[g]);
        for (Local f = 0; f < mesh->groups[g].count; f++)
            assert_near(mesh->normal[2 * mesh->groups[g].facets[f] + 1], -1);
    }
    mesh_destroy(mesh);
}

static Mesh *refined_on(MPI_Comm comm, MeshDescription description, int levels) {
    Problem problem = {0};
    assert_true(description_deal(team_of(comm), &description, &problem));
    while (levels--)
        description_refine(team_of(comm), &description);
    return build_on(comm, description);
}

/* Sums something of each cell that no other set of cells is likely to give. */
static double shape_of(const Mesh *mesh) {
    double sum = 0;
    for (Local c = 0; c < mesh->owned_cells; c++)
        sum += mesh->volume[c] * sin(50 * signature(mesh, mesh->centroid + (size_t)c * mesh->dim));
    return world_sum(sum);
}

static void a_refined_grid_is_the_finer_grid(void **state) {
    (void)state;
    const int n[] = {3, 1, 2}, fine[] = {12, 4, 8};
    for (int dim = 2; dim <= 3; dim++) {
        Grid shares = {dim, {12, 4, 8}, {LOW[0], LOW[1], LOW[2]}, {HIGH[0], HIGH[1], HIGH[2]}, 0};
        Mesh *direct =
            build_on(PETSC_COMM_WORLD, generate_grid(team_of(PETSC_COMM_WORLD), &shares));
        Mesh *serial = build_on(PETSC_COMM_SELF, dim == 2 ? generate_rectangle(LOW, HIGH, fine, 0)
                                                          : generate_box(LOW, HIGH, fine));
        check_same_as_serial(direct, serial);
        Mesh *mesh = refined_on(
            PETSC_COMM_WORLD,
            dim == 2 ? generate_rectangle(LOW, HIGH, n, 0) : generate_box(LOW, HIGH, n), 2);
        assert_int_equal(mesh->global_cells, direct->global_cells);
        assert_int_equal(mesh->global_nodes, direct->global_nodes);
        assert_near(shape_of(mesh), shape_of(direct));
        mesh_destroy(mesh);
        mesh_destroy(serial);
        mesh_destroy(direct);
    }
}

static void refinement_is_the_same_on_any_ranks(void **state) {
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        const int n[] = {3, 2, 2};
        Mesh *mesh = refined_on(PETSC_COMM_WORLD, grid(dim, n, DIAGONAL_CROSSED, 3), 4 - dim);
        Mesh *serial = refined_on(PETSC_COMM_SELF, grid(dim, n, DIAGONAL_CROSSED, 3), 4 - dim);
        check_same_as_serial(mesh, serial);
        check_vertices(mesh);
        assert_int_equal(world_sum(mesh->boundary_facets), dim == 2 ? 0 : 4 * 24);
        mesh_destroy(serial);
        mesh_destroy(mesh);
    }
}

/* On a 4 x 2 grid, group 1 has a piece of the floor, and `height` facets up from its middle. */
static Mesh *with_plate(int height, InnerFacets inner) {
    MeshDescription description = generate_rectangle(LOW, HIGH, (int[]){4, 2}, DIAGONAL_RIGHT);
    description_tag_facet(&description, 1, (int32_t[]){0, 1});
    description_tag_facet(&description, 1, (int32_t[]){0, 14}); /* no facet of the mesh */
    for (int32_t j = 0; j < height; j++)
        description_tag_facet(&description, 1, (int32_t[]){2 + 5 * j, 7 + 5 * j});
    description.groups[0].inner = inner;
    return refined_on(PETSC_COMM_WORLD, description, 2);
}

static void plates_and_seams_are_refined(void **state) {
    (void)state;
    static const struct {
        int height;
        InnerFacets inner;
        int walls, seams, doubled, basins;
    } CASES[] = {{1, INNER_WANTED, 4 + 8, 0, 4, 1},
                 {2, INNER_WANTED, 4, 8, 0, 1},
                 {2, INNER_PLATES, 4 + 16, 0, 9, 2}};
    for (int i = 0; i < COUNT(CASES); i++) {
        Mesh *mesh = with_plate(CASES[i].height, CASES[i].inner);
        assert_int_equal(world_sum(mesh->groups[0].count), CASES[i].walls);
        assert_int_equal(mesh->groups[0].inner, CASES[i].seams);
        assert_int_equal(mesh->global_vertices, 17 * 9 + CASES[i].doubled);
        assert_int_equal(mesh->basins, CASES[i].basins);
        check_vertices(mesh);
        mesh_destroy(mesh);
    }
}

static void ranks_share_the_work(void **state) {
    (void)state;
    enum { DEAR = 200, WORK = 9 };
    const Grid square = {2, {20, 20}, {0, 0}, {1, 1}, DIAGONAL_RIGHT};
    Team team = team_of(PETSC_COMM_WORLD);
    for (int curve = 1; curve >= 0; curve--) {
        CALL(curve ? PetscOptionsSetValue(NULL, "-mat_partitioning_type", "current")
                   : PetscOptionsClearValue(NULL, "-mat_partitioning_type"));
        MeshDescription description = generate_grid(team, &square);
        description.work = NEW(int8_t, description.cells);
        for (Local c = 0; c < description.cells; c++)
            description.work[c] = team_first(team, description.all_cells) + c < DEAR ? WORK : 1;
        Mesh *mesh = build_on(PETSC_COMM_WORLD, description);
        double work = 0;
        for (Local c = 0; c < mesh->owned_cells; c++)
            work += mesh->cell_id[c] < DEAR ? WORK : 1;
        assert_true(world_max(work) < 1.06 * world_sum(work) / world_size());
        mesh_destroy(mesh);
    }
}

/* The points are the nodes, where most cells compete, and then some just in and out of a wall. */
static void one_cell_wins_each_point(void **state) {
    (void)state;
    const int n[] = {4, 3, 3};
    MeshDescription nodes = grid(3, n, DIAGONAL_RIGHT, 0);
    const double extra[][3] = {{0.3, 0.9, 0.2}, {2 + 1e-8, 1, 0.3}, {2.001, 1, 0.3}, {NAN, 1, 0.3}};
    int count = nodes.nodes + COUNT(extra);
    double *points = NEW(double, 3 * count);
    memcpy(points, nodes.x, sizeof extra[0] * nodes.nodes);
    memcpy(points + 3 * (size_t)nodes.nodes, extra, sizeof extra);
    Mesh *mesh = build_on(PETSC_COMM_WORLD, nodes);
    Mesh *serial = build_on(PETSC_COMM_SELF, grid(3, n, DIAGONAL_RIGHT, 0));
    Local *cells = NEW(Local, count), *serial_cells = NEW(Local, count);
    bool *found = NEW(bool, count);
    CALL(mesh_locate(mesh, count, points, cells, found));
    CALL(mesh_locate(serial, count, points, serial_cells, NULL));
    for (int p = 0; p < count; p++) {
        assert_int_equal(found[p], p < count - 2);
        assert_int_equal(world_sum(cells[p] != NONE), found[p]);
        if (cells[p] == NONE)
            continue;
        assert_int_equal(mesh->cell_id[cells[p]], serial->cell_id[serial_cells[p]]);
        double lambda[4], x = 0;
        mesh_barycentric(mesh, cells[p], points + 3 * (size_t)p, lambda);
        for (int i = 0; i < 4; i++) {
            assert_true(lambda[i] > -1e-6);
            x += lambda[i] * mesh_cell_x(mesh, cells[p])[3 * (size_t)i];
        }
        assert_near(x, points[3 * (size_t)p]);
    }
    free(found);
    free(serial_cells);
    free(cells);
    free(points);
    mesh_destroy(serial);
    mesh_destroy(mesh);
}

static void curve_steps_between_neighbours(void **state) {
    (void)state;
    for (int dim = 2; dim <= 3; dim++) {
        int count = 1 << 3 * dim, visited[512] = {0};
        for (int i = 0; i < count; i++) {
            double x[3] = {(i & 7) + 0.5, (i >> 3 & 7) + 0.5, (i >> 6) + 0.5};
            uint64_t position = curve_position(dim, (double[3]){0}, (double[]){8, 8, 8}, x);
            visited[position >> 18 * dim] = i;
        }
        for (int i = 1; i < count; i++) {
            int step = abs(visited[i] - visited[i - 1]);
            assert_true(step == 1 || step == 8 || step == 64);
        }
    }
}

int main(int argc, char **argv) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(rectangles),
                                       cmocka_unit_test(boxes),
                                       cmocka_unit_test(periods_of_two_cells),
                                       cmocka_unit_test(one_cell_for_each_rank),
                                       cmocka_unit_test(diagonals_are_dolfins),
                                       cmocka_unit_test(disc_is_a_regular_polygon),
                                       cmocka_unit_test(groups_hold_their_boundary_facets),
                                       cmocka_unit_test(a_refined_grid_is_the_finer_grid),
                                       cmocka_unit_test(refinement_is_the_same_on_any_ranks),
                                       cmocka_unit_test(plates_and_seams_are_refined),
                                       cmocka_unit_test(ranks_share_the_work),
                                       cmocka_unit_test(one_cell_wins_each_point),
                                       cmocka_unit_test(curve_steps_between_neighbours)};
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    PetscCall(PetscFinalize());
    return failed;
}
