/* The driver of the back of the compiler. */
#include "emit/unit.h"

#include <string.h>

#include "backend.h"
#include "emit/print.h"

static const char *const measure_names[] = {
    [TF_CELL] = "dx", [TF_INTERIOR_FACET] = "dS", [TF_BOUNDARY_FACET] = "ds"};

bool integral_has(const Integral *integral, const Term *term) {
    return term->measure == integral->site->measure && strcmp(term->label, integral->label) == 0 &&
           term->on_surface == (integral->site->part == TF_SURFACE);
}

const char *integral_measure(const Integral *integral) {
    const Site *site = integral->site;
    return arena_format(site->arena, *integral->label ? "%s(%s)%s" : "%s%s%s",
                        site->part == TF_SURFACE ? "dI" : measure_names[site->measure],
                        integral->label, site->part == TF_PIECES ? " cut" : "");
}

double integral_flops(const Integral *integral) {
    Kernel *const *kernel = integral->kernels.kernel;
    if (kernel[KERNEL_EVALUATE])
        return kernel_flops(kernel[KERNEL_EVALUATE]);
    return kernel_flops(kernel[KERNEL_LOCAL]) + kernel_flops(kernel[KERNEL_ACTION]);
}

static Plan optimise(Unit *unit, const Integral *integral) {
    Site *site = integral->site;
    Plan plan = {0};
    int points[RULE_COUNT] = {0};
    const Scalar *integrands[RULE_COUNT] = {0};
    for (int t = 0; t < site->form->term_count; t++) {
        const Term *term = &site->form->terms[t];
        if (!integral_has(integral, term))
            continue;
        const Quadrature *rule = tables_rule(&unit->tables, site_rule_dim(site), term->degree);
        const Scalar *integrand = part_of_term(site, term);
        const Scalar **sum = &integrands[rule->degree];
        *sum = *sum ? graph_add(site->graph, *sum, integrand) : integrand;
        points[rule->degree] = rule->count;
    }
    for (int rule = 0; rule < RULE_COUNT; rule++)
        if (integrands[rule])
            factor_integrand(site, &plan, integrands[rule], rule);
    flatten_atoms(site, &plan);
    if (site->part != TF_WHOLE)
        take_moments(site, &plan);
    if (site->form->rank == 2)
        choose_cache(site, &plan, points);
    return plan;
}

static void compile_integral(Unit *unit, CompiledForm *compiled, Integral integral) {
    const Form *form = compiled->form;
    const Plan plan = optimise(unit, &integral);
    if (!plan.products.count)
        return;
    integral.kernels = build_kernels(integral.site, &unit->tables, &compiled->inputs, &plan);
    if (integral_flops(&integral) == 0) /* its products cancel */
        return;
    integral.cache_size = plan.cache_size;
    integral.name = arena_format(unit->arena, "form_%s_%s%d", c_identifier(unit->arena, form->name),
                                 measure_names[integral.site->measure], compiled->integrals.count);
    if (form->role == TF_ADDITION) /* several may have one name */
        integral.name =
            arena_format(unit->arena, "more%td_%s", form - unit->module->forms, integral.name);
    if (form->rank == 2) {
        integral.test_order = function_order(&unit->tables, integral.site, form->test);
        integral.trial_order = function_order(&unit->tables, integral.site, form->trial);
    }
    APPEND(unit->arena, compiled->integrals, integral);
}

static void compile_part(Unit *unit, CompiledForm *compiled, TfPart part) {
    const Form *form = compiled->form;
    for (int t = 0; t < form->term_count; t++) {
        Site *site = ARENA_NEW(unit->arena, Site, 1);
        *site = site_create(unit->arena, unit->module, form, form->terms[t].measure);
        site->part = part;
        const Integral integral = {.site = site, .label = form->terms[t].label};
        int first = 0;
        while (first <= t && !integral_has(&integral, &form->terms[first]))
            first++;
        if (first == t)
            compile_integral(unit, compiled, integral);
    }
}

static CompiledForm compile_form(Unit *unit, const Form *form) {
    CompiledForm compiled = {.form = form};
    compiled.inputs.measures = ARENA_NEW(unit->arena, unsigned, unit->module->coefficient_count);
    compile_part(unit, &compiled, TF_WHOLE);
    compiled.whole_count = compiled.integrals.count;
    compile_part(unit, &compiled, TF_PIECES);
    compile_part(unit, &compiled, TF_SURFACE);
    return compiled;
}

void emit_module(const Module *module, FILE *code, FILE *stats) {
    Arena arena = {0};
    Unit unit = {.arena = &arena,
                 .module = module,
                 .tables = {.arena = &arena},
                 .forms = ARENA_NEW(&arena, CompiledForm, module->form_count)};
    for (int f = 0; f < module->form_count; f++)
        unit.forms[f] = compile_form(&unit, &module->forms[f]);
    if (code)
        print_unit(code, &unit);
    if (stats)
        print_stats(stats, &unit);
    tables_free(&unit.tables);
    arena_free(&arena);
}
