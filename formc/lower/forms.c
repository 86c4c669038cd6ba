/* From the checked program to the module that the back of the compiler takes. */
#include "lowering.h"

/* More of an integral's text than this would not help as a comment. */
enum { LONGEST_QUOTE = 2000 };

void limit_graph(const Lowering *lowering, Span span) {
    if (graph_size(lowering->graph) > MAX_SCALARS)
        fail(lowering->context, span, "look for derivatives of high order, or split the file",
             "the file is too large: it has more than %d scalar operations", MAX_SCALARS);
}

static Term lower_integral(Lowering *lowering, const Integral *integral) {
    const bool in_cell = integral->measure == TF_CELL;
    const View view = in_cell ? VIEW_CELL : VIEW_PLUS;
    const Scalar *size =
        geometry_component(lowering, in_cell ? GEOMETRY_VOLUME : GEOMETRY_AREA, view, 0);
    const Scalar *integrand = lower_expr(lowering, integral->integrand, view)[0];
    const Span span = integral->span;
    return (Term){.measure = integral->measure,
                  .label = integral->label,
                  .on_surface = integral->on_surface,
                  .degree = integral->degree,
                  .integrand = graph_mul(lowering->graph, size, integrand),
                  .file = span.source->path,
                  .line = span_line(span),
                  .source = span.end - span.begin <= LONGEST_QUOTE
                                ? span_text(lowering->context, span)
                                : NULL};
}

static Form lower_form(Lowering *lowering, const CheckedForm *checked) {
    Form form = {.name = checked->name,
                 .file = checked->span.source->path,
                 .line = span_line(checked->span),
                 .rank = checked->rank,
                 .role = checked->role,
                 .lower = checked->lower,
                 .upper = checked->upper,
                 .term_count = checked->count,
                 .terms = ARENA_NEW(&lowering->context->arena, Term, checked->count)};
    if (form.rank > TEST)
        form.test = checked->arguments[TEST]->space;
    if (form.rank > TRIAL)
        form.trial = checked->arguments[TRIAL]->space;
    for (int i = 0; i < checked->count; i++)
        form.terms[i] = lower_integral(lowering, &checked->integrals[i]);
    return form;
}

static void describe_symbols(Arena *arena, const Program *program, Module *module) {
    TfCoefficient *coefficients = ARENA_NEW(arena, TfCoefficient, program->coefficient_count);
    for (int i = 0; i < program->coefficient_count; i++) {
        const Symbol *s = program->coefficients[i];
        coefficients[i] =
            (TfCoefficient){s->name, s->space, s->span.source->path, .line = span_line(s->span)};
    }
    TfConstant *constants = ARENA_NEW(arena, TfConstant, program->constant_count);
    for (int i = 0; i < program->constant_count; i++) {
        const Symbol *s = program->constants[i];
        constants[i] =
            (TfConstant){s->name, shape_size(s->shape), s->span.source->path, span_line(s->span)};
    }
    module->coefficient_count = program->coefficient_count;
    module->coefficients = coefficients;
    module->constant_count = program->constant_count;
    module->constants = constants;
}

/* FNV-1a over the texts, each with its closing null. */
static uint64_t fingerprint(const Program *program) {
    uint64_t hash = 0xcbf29ce484222325U;
    for (int s = 0; s < program->source_count; s++)
        for (int i = 0; i <= program->sources[s]->size; i++)
            hash = (hash ^ (unsigned char)program->sources[s]->text[i]) * 0x100000001b3U;
    return hash;
}

void lower(Context *context, const Program *program, Module *module) {
    Arena *arena = &context->arena;
    *module = (Module){.file = program->sources[0]->path,
                       .dim = program->dim,
                       .degree = program->degree,
                       .fingerprint = fingerprint(program),
                       .graph = graph_create(),
                       .form_count = program->form_count,
                       .forms = ARENA_NEW(arena, Form, program->form_count)};
    describe_symbols(arena, program, module);
    if (program->when)
        module->when = (TfCondition){program->when, program->when_span.source->path,
                                     span_line(program->when_span)};
    Lowering lowering = {context, program, module->graph, .dim = program->dim};
    lowering.lowered = ARENA_NEW(arena, const Scalar **, VIEW_COUNT * program->expr_count);
    geometry_prepare(&lowering);
    for (int i = 0; i < program->form_count; i++)
        module->forms[i] = lower_form(&lowering, &program->forms[i]);
}
