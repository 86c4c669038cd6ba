/* The statements of a file, in order. */
#include <string.h>

#include "checker.h"

static void run_file(Checker *checker, File *file);
static void define_form(Checker *checker, const Node *name, Value value, TfRole role);

static void define_moments(Checker *checker, const Node *name, const Symbol *symbol) {
    const Node start = {.span = name->span, .text = FORMAT(checker, "%s.start", name->text)};
    if (symbol->role == TF_DERIVED)
        define_form(checker, name, *symbol->definition, TF_DERIVED);
    else
        define_form(checker, &start, *symbol->definition, TF_NAMED);
}

static void assign(Checker *checker, const Node *target, Value value) {
    if (target->kind == NODE_NAME) {
        Symbol *symbol = value.kind == VALUE_TENSOR ? value.expr->symbol : NULL;
        if (symbol && !symbol->name) {
            symbol_name(checker, symbol, target);
            if (symbol->definition)
                define_moments(checker, target, symbol);
        }
        names_set(checker, &checker->variables, target->text, value);
        return;
    }
    if (target->kind != NODE_LIST)
        FAIL(checker, target->span, "write name = value, or f(a, b) = value",
             "only a name can be assigned to");
    const Value list = as_list(checker, value);
    if (list.count != target->count)
        FAIL(checker, target->span, "give as many names as there are values",
             "%d values cannot be assigned to %d names", list.count, target->count);
    for (int i = 0; i < list.count; i++)
        assign(checker, target->children[i], list.items[i]);
}

static void define_function(Checker *checker, const Node *statement) {
    const Node *head = statement->children[0];
    for (int i = 0; i < head->count; i++) {
        const Node *name = head->children[i];
        spend(checker, name->span, i);
        if (name->kind != NODE_NAME)
            FAIL(checker, name->span, "a function is defined as f(a, b) = value",
                 "expected a name");
        for (int j = 1; j < i; j++)
            if (strcmp(name->text, head->children[j]->text) == 0)
                FAIL(checker, name->span, "rename one of them", "two parameters are called '%s'",
                     name->text);
    }
    names_set(checker, &checker->variables, head->children[0]->text,
              (Value){.kind = VALUE_FUNCTION, .definition = statement});
}

static _Noreturn void clash(Checker *checker, const CheckedForm *first, const CheckedForm *second) {
    const CheckedForm *equation = first->implied ? first : second->implied ? second : NULL;
    const CheckedForm *other = equation == first ? second : first;
    note_push(checker->context, other->span, "the other is here");
    if (equation && !other->implied)
        FAIL(checker, equation->span,
             "add them to that form, or split the equation with lhs and rhs",
             "this form has integrals without the trial function, but '%s' is also defined",
             equation->name);
    FAIL(checker, (equation ? equation : second)->span,
         "rename one of them, or add them up in one form", "there are two forms called '%s'",
         first->name);
}

/* A file may replace a form of the file that it extends, but not one of its own. */
static void add_form(Checker *checker, const CheckedForm *form) {
    Program *program = checker->program;
    spend(checker, form->span, program->form_count / 8);
    int i = 0;
    while (i < program->form_count &&
           (form->role == TF_ADDITION || program->forms[i].role == TF_ADDITION ||
            strcmp(program->forms[i].name, form->name) != 0))
        i++;
    if (i == program->form_count)
        program->forms =
            arena_grow(checker->arena, program->forms, program->form_count++, sizeof *form);
    else if (program->forms[i].span.source == form->span.source ||
             (form->implied && !program->forms[i].implied))
        clash(checker, &program->forms[i], form);
    program->forms[i] = *form;
}

/* A form with the name of an Unknown is its equation. */
static void define_form(Checker *checker, const Node *name, Value value, TfRole role) {
    const Value *variable = names_get(&checker->variables, name->text);
    const Symbol *unknown = variable && role == TF_NAMED ? unknown_of(*variable) : NULL;
    unknown = unknown && strcmp(unknown->name, name->text) == 0 ? unknown : NULL;
    CheckedForm forms[2];
    const int count = form_finish(checker, name, value, unknown ? TF_UNKNOWN : role, forms);
    if (unknown) {
        unknown_check_equation(checker, unknown, &forms[0]);
        forms[0].lower = unknown->lower;
        forms[0].upper = unknown->upper;
    }
    if (role == TF_NAMED)
        names_set(checker, &checker->forms, name->text, value);
    for (int i = 0; i < count && checker->file->emits; i++)
        add_form(checker, &forms[i]);
}

static void run_form(Checker *checker, const Node *statement) {
    if (*statement->text && strcmp(statement->text, "+") != 0)
        FAIL(checker, statement->span, "write form name += integrals",
             "terms can only be added to a form");
    define_form(checker, statement->children[0], evaluate(checker, statement->children[1]),
                *statement->text ? TF_ADDITION : TF_NAMED);
}

static void include(Checker *checker, const Node *name) {
    File *file = file_open_included(checker, name);
    if (!file)
        return;
    note_push(checker->context, name->span, "included from here");
    run_file(checker, file);
    note_pop(checker->context);
}

/* `when` is no keyword, so that it stays free as a name. */
static void run_when(Checker *checker, const Node *statement) {
    const Node *word = statement->children[0];
    Program *program = checker->program;
    if (strcmp(word->text, "when") != 0)
        FAIL(checker, word->span, "only 'include' and 'when' are followed by a string",
             "unknown statement '%s'", word->text);
    if (!checker->file->emits)
        return;
    if (program->when && program->when_span.source == statement->span.source)
        FAIL(checker, statement->span, "split the file", "a file can have only one 'when'");
    program->when = statement->children[1]->text;
    program->when_span = statement->span;
}

static void require_names(Checker *checker) {
    for (int i = 0; i < checker->unnamed_count; i++)
        if (!checker->unnamed[i]->name)
            FAIL(checker, checker->unnamed[i]->span,
                 FORMAT(checker, "declare it on a line of its own: name = %s",
                        span_text(checker->context, checker->unnamed[i]->span)),
                 "this needs a name, by which the solver can give it a value");
    checker->unnamed_count = 0;
}

static void run_statement(Checker *checker, const Node *statement) {
    const Node *first = statement->children[0];
    if (statement->kind == NODE_INCLUDE)
        include(checker, first);
    else if (statement->kind == NODE_WHEN)
        run_when(checker, statement);
    else if (statement->kind == NODE_FORM)
        run_form(checker, statement);
    else if (first->kind == NODE_CALL)
        define_function(checker, statement);
    else
        assign(checker, first, evaluate(checker, statement->children[1]));
    require_names(checker);
}

static void run_file(Checker *checker, File *file) {
    file->includer = checker->file;
    checker->file = file;
    const Node *statements = parse(checker->context, file->source);
    for (int i = 0; i < statements->count; i++)
        run_statement(checker, statements->children[i]);
    checker->file = file->includer;
}

void check(Context *context, const FrontOptions *options, Program *program) {
    Checker *checker = ARENA_NEW(&context->arena, Checker, 1);
    checker->context = context;
    checker->arena = &context->arena;
    checker->options = options;
    checker->program = program;
    *program = (Program){.dim = options->dim, .degree = options->degree};
    names_define_builtins(checker);
    run_file(checker, file_open_main(checker));
}
