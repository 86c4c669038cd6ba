/* Small mesh files, sound and unsound, and what rank 0 says of them. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <unistd.h>
#include <zlib.h>

#include "base/memory.h"
#include "mesh/capacity.h"
#include "mesh/files/read.h"
#include "mesh/whole.h"

#include <cmocka.h> /* last, since its fail() hides ours */

#define FORMAT "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES(count, list) "$Nodes\n" #count "\n" list "$EndNodes\n"
#define ELEMENTS(count, list) "$Elements\n" #count "\n" list "$EndElements\n"
#define CORNERS "1 0 0 0\n2 1 0 0\n3 0 1 0\n"
#define SQUARE FORMAT NODES(4, CORNERS "4 1 1 0\n") /* the first element is on line 13 */
#define HALVES ELEMENTS(2, "1 2 0 1 2 3\n2 2 0 2 3 4\n")

static char path[] = "/tmp/tideform-mesh-XXXXXX";

static void write_file(const void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
}

static Problem judge_file(Outline *outline) {
    MeshDescription description;
    Problem problem = {0};
    Whole whole = {0};
    if (mesh_read(path, 1e6, &description, &problem))
        whole_create(&description, &whole, &problem);
    *outline = whole.outline;
    whole_clear(&whole);
    description_clear(&description);
    return problem;
}

static Problem judge(const void *bytes, size_t size, Outline *outline) {
    write_file(bytes, size);
    return judge_file(outline);
}

static void assert_mentions(const Problem *problem, const char *words) {
    if (!strstr(problem->text, words))
        fail_msg("no '%s' in '%s'", words, problem->text);
}

static void bad_files_name_line_cause_and_remedy(void **state) {
    (void)state;
    static const struct {
        const char *text;
        int line;
        const char *cause, *remedy;
    } FILES[] = {
        {" \n", 0, "empty", "again"},
        {"solid hull\n", 0, "not a mesh", "convert"},
        {"$MeshFormat\n3 0 8\n$EndMeshFormat\n", 2, "version 3", "msh41"},
        {NODES(3, CORNERS), 1, "before $MeshFormat", "again"},
        {SQUARE, 11, "before $Elements", "gmsh -2"},
        {SQUARE "$Elements\n2\n1 2 0 1 2 3\n2 2 0 2", 14, "truncated", "copy it"},
        {FORMAT NODES(4, CORNERS) HALVES, 9, "found '$EndNodes'", "again"},
        {FORMAT NODES(2, CORNERS) HALVES, 8, "expected $EndNodes", "again"},
        {FORMAT NODES(-3, CORNERS), 5, "out of range", "again"},
        {FORMAT NODES(4, CORNERS "4 1,5 1 0\n") HALVES, 9, "'1,5'", "decimal point"},
        {FORMAT NODES(4, CORNERS "4 nan 1 0\n") HALVES, 9, "node 4", "again"},
        {FORMAT NODES(4, CORNERS "3 1 1 0\n") HALVES, 0, "the number 3", "again"},
        {SQUARE ELEMENTS(1, "1 2 0 1 2 7\n"), 13, "node 7", "again"},
        {SQUARE ELEMENTS(1, "1 3 0 1 2 4 3\n"), 13, "quadrangles", "Recombine"},
        {SQUARE ELEMENTS(1, "1 999 0 1 2 3\n"), 13, "type 999", "ElementOrder"},
        {SQUARE ELEMENTS(1, "1 1 1 5 1 2\n"), 0, "only lines", "Physical Surface"},
        {SQUARE ELEMENTS(2, "1 2 0 1 2 3\n2 2 0 2 4 4\n"), 14, "flat", "mesh it again"},
        {SQUARE ELEMENTS(1, "1 4 0 1 2 3 4\n"), 13, "(0.5, 0.5, 0) is flat", "mesh it again"},
        {FORMAT NODES(4, CORNERS "4 0.1 0.1 0\n") HALVES, NONE, "folded", "again"},
        {FORMAT NODES(4, CORNERS "4 0 0 1\n") HALVES, 0, "only surfaces", "Physical Volume"},
        {FORMAT NODES(3, "1 0 0 0\n2 1 0 0\n3 0 0 1\n") ELEMENTS(1, "1 2 0 1 2 3\n"), 0,
         "y = constant", "x and y"},
        {FORMAT NODES(5, CORNERS "4 1 1 0\n5 2 2 0\n")
             ELEMENTS(3, "1 2 0 1 2 3\n2 2 0 2 3 4\n3 2 0 2 3 5\n"),
         NONE, "3 cells share", "BooleanFragments"},
        {"<dolfin>\n<vertex index=\"0\" x=\"0\"/>\n</dolfin>\n", 2, "attribute y", "again"},
    };
    for (int i = 0; i < COUNT(FILES); i++) {
        Outline outline;
        Problem problem = judge(FILES[i].text, strlen(FILES[i].text), &outline);
        assert_mentions(&problem, FILES[i].cause);
        assert_mentions(&problem, FILES[i].remedy);
        assert_string_equal(problem.file, path);
        if (FILES[i].line == NONE) /* any of the cells */
            assert_in_range(problem.line, 13, 16);
        else
            assert_int_equal(problem.line, FILES[i].line);
    }
}

static void assert_is_the_square(void) {
    Outline outline, plain;
    assert_string_equal(judge_file(&outline).text, "");
    judge(SQUARE HALVES, strlen(SQUARE HALVES), &plain);
    assert_int_equal(outline.cells, 2);
    assert_int_equal(outline.nodes, 4);
    assert_int_equal(outline.fingerprint, plain.fingerprint);
}

static void other_spellings_give_the_same_mesh(void **state) {
    (void)state;
    static const char *const FILES[] = {
        "\xef\xbb\xbf" SQUARE HALVES,
        "$Comments\n$Nodes\n$EndComments\n" SQUARE HALVES "$NodeData\n1\n$EndNodeData",
        SQUARE ELEMENTS(2, "1 2 0 3 2 1 \r\n\r\n2\t2 0 4 2 3\r\n"),
        SQUARE ELEMENTS(4, "1 15 1 1 1\n1 2 1 5 1 2 3\n2 2 1 6 1 2 3\n3 2 4 5 1 1 -2 2 3 4\n"),
        FORMAT NODES(5, "90 1 1 0\n7 5 5 5\n1 0 0 0\n30 0 1 0\n20 1 0 0\n")
            ELEMENTS(3, "1 1 1 4 7 1\n1 2 0 1 20 30\n2 2 0 20 30 90\n"),
    };
    for (int i = 0; i < COUNT(FILES); i++) {
        write_file(FILES[i], strlen(FILES[i]));
        assert_is_the_square();
    }
}

static void utf_16_and_gzip_are_undone(void **state) {
    (void)state;
    static const char TEXT[] = SQUARE HALVES;
    for (int big = 0; big < 2; big++) {
        unsigned char wide[2 * sizeof TEXT] = {big ? 0xfe : 0xff, big ? 0xff : 0xfe};
        for (size_t i = 0; TEXT[i]; i++)
            wide[2 + 2 * i + big] = (unsigned char)TEXT[i];
        write_file(wide, sizeof wide);
        assert_is_the_square();
    }
    gzFile file = gzopen(path, "wb");
    gzputs(file, TEXT);
    gzclose(file);
    assert_is_the_square();
}

static void nodes_in_a_volume_have_three_parameters(void **state) {
    (void)state;
    static const char TEXT[] =
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4 1 4\n3 1 1 4\n1\n2\n3\n4\n"
        "0 0 0 7 7 7\n1 0 0 7 7 7\n0 1 0 7 7 7\n0 0 2 7 7 7\n$EndNodes\n"
        "$Elements\n1 1 1 1\n3 1 4 1\n1 1 2 3 4\n$EndElements\n";
    Outline outline;
    assert_string_equal(judge(TEXT, strlen(TEXT), &outline).text, "");
    assert_true(outline.high[0] == 1 && outline.high[2] == 2);
}

/* A triangle from a machine of the other byte order, and every part of that file. */
static void binary_is_read_in_either_order_and_refused_when_cut(void **state) {
    (void)state;
#define INT(last) "\0\0\0" last
#define ZERO "\0\0\0\0\0\0\0\0"
#define TWO "\x40\0\0\0\0\0\0\0"
    static const char BYTES[] = "$MeshFormat\n2.2 1 8\n" INT("\1") "\n$EndMeshFormat\n" NODES(
        3, INT("\1") ZERO ZERO ZERO INT("\2") TWO ZERO ZERO INT("\3") ZERO TWO ZERO "\n")
        ELEMENTS(1, INT("\2") INT("\1") INT("\0") INT("\1") INT("\1") INT("\2") INT("\3") "\n");
    Outline outline;
    assert_string_equal(judge(BYTES, sizeof BYTES - 1, &outline).text, "");
    assert_true(outline.high[0] == 2 && outline.high[1] == 2);
    for (size_t size = 1; size < sizeof BYTES - 2; size++) {
        Problem problem = judge(BYTES, size, &outline);
        assert_mentions(&problem, "truncated");
    }
}

static void sizes_are_weighed_against_indices_and_memory(void **state) {
    (void)state;
    const Capacity laptop = {4, 16e9, 16e9, false}, cluster = {4000, 2e9, 1e14, false};
    const Capacity login = {1, 16e9, 16e9, true};
    Problem fits = {0}, memory = {0}, indices = {0};
    assert_true(capacity_check(&laptop, (Size){5e5, 3, 2}, NOWHERE, &fits));
    assert_true(capacity_check(&cluster, (Size){5e7, 3, 2}, NOWHERE, &fits));
    assert_true(capacity_check(&login, (Size){5e7, 3, 2}, NOWHERE, &fits));
    assert_false(capacity_check(&laptop, (Size){1e7, 3, 2}, NOWHERE, &memory));
    assert_false(capacity_check(&login, (Size){3e9, 3, 2}, NOWHERE, &indices));
    assert_mentions(&memory, "memory");
    assert_mentions(&indices, "index type");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_files_name_line_cause_and_remedy),
        cmocka_unit_test(other_spellings_give_the_same_mesh),
        cmocka_unit_test(nodes_in_a_volume_have_three_parameters),
        cmocka_unit_test(utf_16_and_gzip_are_undone),
        cmocka_unit_test(binary_is_read_in_either_order_and_refused_when_cut),
        cmocka_unit_test(sizes_are_weighed_against_indices_and_memory)};
    close(mkstemp(path));
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    unlink(path);
    return failed;
}
