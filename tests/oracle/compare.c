/* A vector y is compared through v . y, and a matrix A through v . A u, for random v and u: a wrong
 * entry anywhere changes that number, and the evaluator needs to compute nothing but numbers. */
#include "compare.h"

#include <dlfcn.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "backend.h"
#include "driver.h"

extern char **environ;

static const double TOLERANCE = 1e-11;
static const double DISTORTION = 0.15;

/* Up to this degree the compiler's estimate must make the rule exact for a polynomial. */
enum { EXACT_UP_TO = 6 };

/* One integral of one form, on one set of data. */
typedef struct {
    Arena *arena;
    const Program *program;
    const CheckedForm *checked;
    const Form *lowered;
    const TfForm *form;
    const TfIntegral *integral;
    PlainData data;
    Comparison *comparison;
} Case;

double *random_array(Arena *arena, int count, Random *random) {
    double *array = ARENA_NEW(arena, double, count);
    for (int i = 0; i < count; i++)
        array[i] = random_real(random);
    return array;
}

PlainData random_data(Arena *arena, const Program *program, const Patch *patch, Random *random) {
    PlainData data = {patch, ARENA_NEW(arena, double *, program->coefficient_count),
                      .constants = ARENA_NEW(arena, double *, program->constant_count)};
    for (int i = 0; i < program->coefficient_count; i++)
        data.coefficients[i] =
            random_array(arena, patch_size(program->coefficients[i]->space), random);
    for (int i = 0; i < program->constant_count; i++)
        data.constants[i] = random_array(arena, shape_size(program->constants[i]->shape), random);
    return data;
}

/* ---- What the evaluator says */

/* The patch has no surface; test_changed_forms.py integrates over one. */
static bool belongs(const Integral *term, const TfIntegral *integral) {
    return !term->on_surface && term->measure == integral->measure &&
           strcmp(term->label, integral->label) == 0;
}

static void add_expected(const Case *c, const PlainData *data, Entity entity, PlainSum *sum) {
    for (int i = 0; i < c->checked->count; i++) {
        const Integral *term = &c->checked->integrals[i];
        if (!belongs(term, c->integral))
            continue;
        const int exact = plain_degree(term->integrand);
        const int degree = term->degree != DEGREE_UNSET ? term->degree
                           : exact <= EXACT_UP_TO       ? exact
                                                        : c->lowered->terms[i].degree;
        plain_integrate(data, term, degree, entity, sum);
    }
}

static PlainSum expected(const Case *c) {
    const Patch *patch = c->data.patch;
    PlainSum sum = {0};
    for (int i = 0; i < patch->count[c->integral->measure]; i++)
        add_expected(c, &c->data, patch->entities[c->integral->measure][i], &sum);
    return sum;
}

/* The arguments' first components in one cell, moved to the given component; zero elsewhere. */
static PlainData isolated(const Case *c, int cell, int component) {
    const TfSpace space = c->form->test;
    const int first = cell * space.components * space.nodes,
              moved = first + component * space.nodes;
    PlainData data = c->data;
    for (int a = 0; a < 2; a++) {
        double *values = ARENA_NEW(c->arena, double, patch_size(space));
        memcpy(values + moved, c->data.arguments[a] + first, (size_t)space.nodes * sizeof *values);
        data.arguments[a] = values;
    }
    return data;
}

static PlainSum expected_blocks(const Case *c) {
    const TfMeasure measure = c->integral->measure;
    const int components = c->form->test.components;
    PlainSum sum = {0};
    for (int i = 0; i < c->data.patch->count[measure]; i++) {
        const Entity entity = c->data.patch->entities[measure][i];
        for (int j = 0; j < (measure == TF_INTERIOR_FACET ? 2 : 1) * components; j++) {
            const PlainData data = isolated(c, entity.cell[j / components], j % components);
            add_expected(c, &data, entity, &sum);
        }
    }
    return (PlainSum){sum.value / components, sum.magnitude / components};
}

static PlainSum expected_couplings(const Case *c) {
    const int components = c->form->test.components;
    PlainSum sum = {0};
    for (int i = 0; i < c->data.patch->count[TF_INTERIOR_FACET]; i++) {
        const Entity entity = c->data.patch->entities[TF_INTERIOR_FACET][i];
        for (int j = 0; j < 2 * components; j++) {
            PlainData data = isolated(c, entity.cell[j / components], j % components);
            data.arguments[TRIAL] =
                isolated(c, entity.cell[1 - j / components], j % components).arguments[TRIAL];
            add_expected(c, &data, entity, &sum);
        }
    }
    return (PlainSum){sum.value / components, sum.magnitude / components};
}

/* ---- What the kernels say */

static int dof_count(const Case *c, TfSpace space) {
    const int sides = c->integral->measure == TF_INTERIOR_FACET && !space.on_facets ? 2 : 1;
    return sides * space.components * space.nodes;
}

static double dof_value(const double *function, TfSpace space, Entity entity, int dof) {
    const int size = space.components * space.nodes;
    return function[(space.on_facets ? entity.facet : entity.cell[dof / size]) * size + dof % size];
}

static double contract_matrices(const Case *c, const double *entry) {
    const Patch *patch = c->data.patch;
    const TfSpace test = c->form->test, trial = c->form->trial;
    double sum = 0;
    for (int e = 0; e < patch->count[c->integral->measure]; e++) {
        const Entity entity = patch->entities[c->integral->measure][e];
        for (int i = 0; i < dof_count(c, test); i++)
            for (int j = 0; j < dof_count(c, trial); j++)
                sum += dof_value(c->data.arguments[TEST], test, entity, i) * *entry++ *
                       dof_value(c->data.arguments[TRIAL], trial, entity, j);
    }
    return sum;
}

/* Results that are added to start as ones, so that overwriting shows. */
static double *ones(Arena *arena, int count) {
    double *array = ARENA_NEW(arena, double, count);
    for (int i = 0; i < count; i++)
        array[i] = 1;
    return array;
}

static double contract_blocks(const Case *c, const double *entry) {
    const int n = c->form->test.nodes, size = n * c->form->test.components;
    double sum = 0;
    for (int cell = 0; cell < PATCH_CELLS; cell++)
        for (int k = 0; k < n * n; k++)
            sum += c->data.arguments[TEST][cell * size + k / n] * (*entry++ - 1) *
                   c->data.arguments[TRIAL][cell * size + k % n];
    return sum;
}

static double contract_couplings(const Case *c, const double *entry) {
    const int n = c->form->test.nodes, size = n * c->form->test.components;
    double sum = 0;
    for (int i = 0; i < 2 * c->data.patch->count[TF_INTERIOR_FACET]; i++) {
        const Entity entity = c->data.patch->entities[TF_INTERIOR_FACET][i / 2];
        for (int k = 0; k < n * n; k++)
            sum += c->data.arguments[TEST][entity.cell[i % 2] * size + k % n] * *entry++ *
                   c->data.arguments[TRIAL][entity.cell[1 - i % 2] * size + k / n];
    }
    return sum;
}

static double contract_vector(const Case *c, const double *y) {
    double sum = 0;
    for (int i = 0; i < patch_size(c->form->test); i++)
        sum += c->data.arguments[TEST][i] * (y[i] - 1);
    return sum;
}

static const double *bound(const Symbol **symbols, double **values, const char *name) {
    while (strcmp((*symbols)->name, name) != 0)
        symbols++;
    return values[(*symbols)->index];
}

static Job job_for(const Case *c) {
    const TfForm *form = c->form;
    const double **coefficients = ARENA_NEW(c->arena, const double *, form->coefficient_count);
    for (int i = 0; i < form->coefficient_count; i++)
        if (form->coefficients[i].measures >> c->integral->measure & 1)
            coefficients[i] =
                bound(c->program->coefficients, c->data.coefficients, form->coefficients[i].name);
    const double **constants = ARENA_NEW(c->arena, const double *, form->constant_count);
    for (int i = 0; i < form->constant_count; i++)
        constants[i] = bound(c->program->constants, c->data.constants, form->constants[i].name);
    Job job = {c->integral, c->data.patch,
               .arguments = {c->data.patch->vertices, coefficients, constants,
                             .x = c->data.arguments[TRIAL],
                             .y = ones(c->arena, form->rank ? patch_size(form->test) : 1)}};
    if (form->rank < 2)
        return job;
    job.matrix_size = dof_count(c, form->test) * dof_count(c, form->trial);
    job.matrices = ARENA_NEW(c->arena, double, PATCH_FACETS *job.matrix_size);
    if (memcmp(&form->test, &form->trial, sizeof form->test) == 0)
        job.blocks = ones(c->arena, PATCH_CELLS * form->test.nodes * form->test.nodes);
    job.block_size = form->test.nodes * form->test.nodes;
    if (job.blocks && c->integral->measure == TF_INTERIOR_FACET)
        job.couplings = ARENA_NEW(c->arena, double, PATCH_FACETS * 2 * job.block_size);
    return job;
}

/* ---- The comparison */

static void judge(const Case *c, KernelKind kind, double value, PlainSum plain) {
    static const char *const kinds[] = {"number", "vector", "action", "matrix", "block"};
    static const char *const measures[] = {"dx", "dS", "ds"};
    const double error = fabs(value - plain.value) / (1 + plain.magnitude);
    c->comparison->compared[c->integral->measure][kind]++;
    c->comparison->worst = fmax(c->comparison->worst, error);
    if (error <= TOLERANCE)
        return;
    c->comparison->failures++;
    fprintf(stderr, "%s:%d, dim %d, degree %d: the %s of %s on %s(%s) gives %.15g, not %.15g\n",
            c->form->file, c->form->line, c->program->dim, c->program->degree, kinds[kind],
            c->form->name, measures[c->integral->measure], c->integral->label, value, plain.value);
    for (int i = 0; i < c->checked->count; i++)
        if (belongs(&c->checked->integrals[i], c->integral) && c->lowered->terms[i].source)
            fprintf(stderr, "    %s\n", c->lowered->terms[i].source);
}

static void compare_integral(const Case *c, Driver *driver) {
    const Job job = job_for(c);
    const PlainSum plain = expected(c);
    driver(&job);
    if (c->form->rank == 0)
        judge(c, KERNEL_NUMBER, job.arguments.y[0] - 1, plain);
    else
        judge(c, c->form->rank == 1 ? KERNEL_VECTOR : KERNEL_ACTION,
              contract_vector(c, job.arguments.y), plain);
    if (job.matrices)
        judge(c, KERNEL_MATRIX, contract_matrices(c, job.matrices), plain);
    if (job.blocks)
        judge(c, KERNEL_BLOCK, contract_blocks(c, job.blocks), expected_blocks(c));
    if (job.couplings)
        judge(c, KERNEL_BLOCK, contract_couplings(c, job.couplings), expected_couplings(c));
}

/* A term may have no kernel only if it is zero. */
static void compare_dropped(Case c, const Integral *term) {
    for (int i = 0; i < c.form->integral_count; i++)
        if (belongs(term, &c.form->integrals[i]))
            return;
    c.integral = &(TfIntegral){term->measure, .label = term->label};
    const KernelKind kind = (KernelKind)c.form->rank;
    judge(&c, kind, 0, expected(&c));
    c.comparison->compared[term->measure][kind]--;
}

static void fill_around(double sign, double *array, int count, Random *random) {
    const double level = sign * (1.5 + random_real(random));
    for (int i = 0; i < count; i++)
        array[i] = level + 0.1 * random_real(random);
}

/* The roots and logarithms of a physical model need densities, viscosities and the like to be
 * positive, some to exceed others, and gravity to point down. */
static void move_into_domain(const Case *c, Random *random) {
    const Program *program = c->program;
    for (int attempt = 0; attempt < 50 && !isfinite(expected(c).value); attempt++) {
        for (int i = 0; i < program->coefficient_count; i++)
            fill_around(1, c->data.coefficients[i], patch_size(program->coefficients[i]->space),
                        random);
        for (int i = 0; i < program->constant_count; i++)
            fill_around(strcmp(program->constants[i]->name, "g") ? 1 : -1, c->data.constants[i],
                        shape_size(program->constants[i]->shape), random);
    }
}

static void compare_form(Case c, Driver *driver, Random *random) {
    const Patch patch = patch_create(c.program->dim, DISTORTION, random);
    c.data = random_data(c.arena, c.program, &patch, random);
    c.data.arguments[TEST] = random_array(c.arena, patch_size(c.lowered->test), random);
    c.data.arguments[TRIAL] = random_array(c.arena, patch_size(c.lowered->trial), random);
    for (int i = 0; i < c.checked->count; i++)
        compare_dropped(c, &c.checked->integrals[i]);
    for (int i = 0; i < c.form->integral_count; i++) {
        c.integral = &c.form->integrals[i];
        move_into_domain(&c, random);
        compare_integral(&c, driver);
    }
}

/* ---- Building the kernels */

static bool run_compiler(Arena *arena, const char *compiler, char *source, char *library) {
    char *command = arena_format(arena,
                                 "%s -std=c11 -Wall -Wextra -Werror -shared -fPIC -Iformc "
                                 "tests/oracle/driver.c \"$0\" -lm -o \"$1\"",
                                 compiler);
    char *words[] = {"sh", "-c", command, source, library, NULL};
    pid_t child;
    int status;
    return posix_spawnp(&child, "sh", NULL, NULL, words, environ) == 0 &&
           waitpid(child, &status, 0) == child && status == 0;
}

static void *build_library(Arena *arena, const Module *module, const char *compiler) {
    const char *temporary = getenv("TMPDIR");
    char *folder = mkdtemp(arena_format(arena, "%s/formc-XXXXXX", temporary ? temporary : "/tmp"));
    if (!folder)
        return NULL;
    char *source = arena_format(arena, "%s/kernels.c", folder);
    char *library = arena_format(arena, "%s/kernels.so", folder);
    FILE *code = fopen(source, "w");
    if (code)
        emit_module(module, code, NULL);
    const bool built = code && fclose(code) == 0 && run_compiler(arena, compiler, source, library);
    void *handle = built ? dlopen(library, RTLD_NOW) : NULL;
    remove(source);
    remove(library);
    rmdir(folder);
    return handle;
}

static const TfFormFile *form_file_in(void *library, Arena *arena, const Module *module) {
    const char *slash = strrchr(module->file, '/'), *name = slash ? slash + 1 : module->file;
    return dlsym(library, arena_format(arena, "tf_forms_%.*s_%dd_p%d", (int)strcspn(name, "."),
                                       name, module->dim, module->degree));
}

static const char *compare_module(Front *front, const char *compiler, Random *random,
                                  Comparison *comparison) {
    Arena *arena = &front->context.arena;
    if (front->module.form_count == 0)
        return NULL;
    choose_degrees(&front->module, NULL);
    void *library = build_library(arena, &front->module, compiler);
    if (!library)
        return "the kernels cannot be built\n";
    Driver *driver = (Driver *)dlsym(library, "drive");
    const TfFormFile *file = form_file_in(library, arena, &front->module);
    const bool complete = driver && file && file->form_count == front->program.form_count;
    for (int i = 0; complete && i < file->form_count; i++)
        compare_form((Case){arena, &front->program, &front->program.forms[i],
                            &front->module.forms[i], &file->forms[i], .comparison = comparison},
                     driver, random);
    dlclose(library);
    return complete ? NULL : "the library lacks forms\n";
}

void compare_kernels(const FrontOptions *options, const char *compiler, Random *random,
                     Comparison *comparison) {
    Front front;
    const char *error = front_compile(&front, options)
                            ? compare_module(&front, compiler, random, comparison)
                            : front.context.error;
    if (error) {
        fprintf(stderr, "%s, with %s: %s", options->path, compiler, error);
        comparison->failures++;
    }
    front_free(&front);
}
