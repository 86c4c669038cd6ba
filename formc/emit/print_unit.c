/* The layout of a generated file: the ABI, tables, kernels, and the descriptors of abi/kernel.h. */
#include <inttypes.h>
#include <string.h>

#include "emit/print.h"
#include "emit/unit.h"

/* The build embeds formc/abi/ as arrays of lines. */
extern const char *const abi_kernel_h[], *const abi_simd_h[], *const abi_steps_h[];

static void print_header(FILE *out, const char *const *lines) {
    for (; *lines; lines++)
        fprintf(out, "%s\n", *lines);
    fputc('\n', out);
}

static void print_source(FILE *out, const Integral *integral) {
    const Form *form = integral->site->form;
    Arena *arena = integral->site->arena;
    fputs("/*\n", out);
    print_comment_lines(
        out, "", arena_format(arena, "form %s, over %s", form->name, integral_measure(integral)));
    for (int t = 0; t < form->term_count; t++) {
        const Term *term = &form->terms[t];
        if (!integral_has(integral, term))
            continue;
        fputs(" *\n", out);
        print_comment_lines(out, "",
                            arena_format(arena, "%s:%d, quadrature degree %d", term->file,
                                         term->line, term->degree));
        print_comment_lines(out, "    ", term->source ? term->source : "");
    }
    fputs(" */\n\n", out);
}

static void print_integral(FILE *out, const Integral *integral) {
    print_source(out, integral);
    for (int kind = 0; kind < KERNEL_KINDS; kind++)
        if (integral->kernels.kernel[kind] && integral->kernels.kernel[kind]->steps.count)
            print_kernel(out, integral->kernels.kernel[kind], integral->name, integral->cache_size);
    if (integral->site->form->rank == 2)
        print_matrix_kernel(out, integral->site, integral->name, integral->cache_size,
                            integral->test_order, integral->trial_order);
}

static void describe_integral(FILE *out, const Integral *integral) {
    static const char *const measures[] = {"TF_CELL", "TF_INTERIOR_FACET", "TF_BOUNDARY_FACET"};
    fprintf(out, "    {.measure = %s,\n     .label = %s,\n", measures[integral->site->measure],
            c_string(integral->site->arena, integral->label));
    for (int kind = 0; kind < KERNEL_KINDS; kind++) {
        const Kernel *kernel = integral->kernels.kernel[kind];
        const char *word = kernel_kind_names[kind];
        if (kernel && kind == KERNEL_LOCAL)
            fprintf(out, "     .cache_size = %d,\n     .matrix = %s_matrix,\n",
                    integral->cache_size, integral->name);
        else if (kernel && kernel->steps.count)
            fprintf(out, "     .%s = %s_%s,\n", word, integral->name, word);
        else if (kernel)
            fprintf(out, "     .%s = tf_nothing,\n", word);
    }
    if (integral->site->part != TF_WHOLE)
        fprintf(out, "     .part = %s,\n",
                integral->site->part == TF_PIECES ? "TF_PIECES" : "TF_SURFACE");
    fprintf(out, "     .flops = %.0f},\n", integral_flops(integral));
}

static const char *space_text(Arena *arena, TfSpace s) {
    return arena_format(arena, "{%d, %d, %d, %d}", s.on_facets, s.degree, s.components, s.nodes);
}

static void describe_parts(FILE *out, const Unit *unit, int f) {
    Arena *arena = unit->arena;
    const CompiledForm *form = &unit->forms[f];
    const Inputs *in = &form->inputs;
    for (int i = 0; i < in->coefficients.count; i++) {
        const TfCoefficient *c = &unit->module->coefficients[in->coefficients.items[i]];
        if (i == 0)
            fprintf(out, "static const TfCoefficient coefficients%d[] = {\n", f);
        fprintf(out, "    {%s, %s, %s, %d, %u},\n%s", c_string(arena, c->name),
                space_text(arena, c->space), c_string(arena, c->file), c->line,
                in->measures[in->coefficients.items[i]],
                i + 1 == in->coefficients.count ? "};\n\n" : "");
    }
    for (int i = 0; i < in->constants.count; i++) {
        const TfConstant *c = &unit->module->constants[in->constants.items[i]];
        if (i == 0)
            fprintf(out, "static const TfConstant constants%d[] = {\n", f);
        fprintf(out, "    {%s, %d, %s, %d},\n%s", c_string(arena, c->name), c->size,
                c_string(arena, c->file), c->line, i + 1 == in->constants.count ? "};\n\n" : "");
    }
    for (int i = 0; i < form->integrals.count; i++) {
        if (i == 0)
            fprintf(out, "static const TfIntegral integrals%d[] = {\n", f);
        describe_integral(out, &form->integrals.items[i]);
        fputs(i + 1 == form->integrals.count ? "};\n\n" : "", out);
    }
}

static void describe_list(FILE *out, const char *noun, int count, int f) {
    if (count)
        fprintf(out, "     .%s_count = %d, .%ss = %ss%d,\n", noun, count, noun, noun, f);
}

static void describe_form(FILE *out, const Unit *unit, int f) {
    Arena *arena = unit->arena;
    const CompiledForm *compiled = &unit->forms[f];
    const Form *form = compiled->form;
    fprintf(out, "    {.name = %s, .file = %s, .line = %d,\n", c_string(arena, form->name),
            c_string(arena, form->file), form->line);
    if (form->rank >= 1)
        fprintf(out, "     .test = %s,\n", space_text(arena, form->test));
    if (form->rank == 2)
        fprintf(out, "     .trial = %s,\n", space_text(arena, form->trial));
    describe_list(out, "coefficient", compiled->inputs.coefficients.count, f);
    describe_list(out, "constant", compiled->inputs.constants.count, f);
    if (compiled->integrals.count)
        fprintf(out,
                "     .integral_count = %d, .cut_integral_count = %d, .integrals = integrals%d,\n",
                compiled->whole_count, compiled->integrals.count - compiled->whole_count, f);
    if (form->role != TF_NAMED)
        fprintf(out, "     .role = %d, .lower = %s, .upper = %s,\n", form->role,
                c_number(arena, form->lower), c_number(arena, form->upper));
    fprintf(out, "     .rank = %d},\n", form->rank);
}

static const char *stem_of(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    const char *dot = strrchr(name, '.');
    return c_identifier(arena, dot ? arena_string(arena, name, (size_t)(dot - name)) : name);
}

static void describe_module(FILE *out, const Unit *unit) {
    const Module *m = unit->module;
    for (int f = 0; f < m->form_count; f++)
        describe_parts(out, unit, f);
    if (m->form_count) {
        fputs("static const TfForm forms[] = {\n", out);
        for (int f = 0; f < m->form_count; f++)
            describe_form(out, unit, f);
        fputs("};\n\n", out);
    }
    const char *when =
        m->when.text ? arena_format(unit->arena, "%s, %s, %d", c_string(unit->arena, m->when.text),
                                    c_string(unit->arena, m->when.file), m->when.line)
                     : "0";
    fprintf(out,
            "const TfFormFile tf_forms_%s_%dd_p%d = {%d, %d, UINT64_C(0x%016" PRIx64
            "), %d, %s, TF_LANES, {%s}};\n",
            stem_of(unit->arena, m->file), m->dim, m->degree, m->dim, m->degree, m->fingerprint,
            m->form_count, m->form_count ? "forms" : "NULL", when);
}

static void print_shared(FILE *out, const Unit *unit) {
    for (int t = 0; t < unit->tables.list.count; t++)
        print_table(out, unit->arena, unit->tables.list.items[t]);
    Multipliers printed = {0};
    for (int f = 0; f < unit->module->form_count; f++)
        for (int i = 0; i < unit->forms[f].integrals.count; i++)
            for (int kind = 0; kind < KERNEL_KINDS; kind++)
                if (unit->forms[f].integrals.items[i].kernels.kernel[kind])
                    print_multipliers(out, unit->forms[f].integrals.items[i].kernels.kernel[kind],
                                      &printed);
}

void print_unit(FILE *out, const Unit *unit) {
    const Module *m = unit->module;
    fputs("/*\n", out);
    print_comment_lines(
        out, "",
        arena_format(unit->arena,
                     "Written by formc from %s, for %dD and degree %d. Edit the form instead.",
                     m->file, m->dim, m->degree));
    fputs(" */\n\n", out);
    print_header(out, abi_kernel_h);
    if (m->form_count) {
        print_header(out, abi_simd_h);
        print_header(out, abi_steps_h);
    }
    print_shared(out, unit);
    for (int f = 0; f < m->form_count; f++)
        for (int i = 0; i < unit->forms[f].integrals.count; i++)
            print_integral(out, &unit->forms[f].integrals.items[i]);
    describe_module(out, unit);
}
