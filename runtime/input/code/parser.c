#include "input/code/parser.h"

#include <string.h>

#include "input/limits.h"
#include "input/names.h"

bool parser_sees(const Parser *p, const char *words) {
    return (p->token->kind == TOKEN_NAME || p->token->kind == TOKEN_SYMBOL) &&
           name_among(p->token->text, words);
}

bool parser_accept(Parser *p, const char *words) {
    bool seen = parser_sees(p, words);
    p->token += seen;
    return seen;
}

void parser_expect(Parser *p, const char *word) {
    if (!parser_accept(p, word))
        parser_expected(p, arena_format(p->arena, "'%s'", word));
}

void parser_refuse(const Parser *p, const char *why) {
    source_fail(&p->code->source, p->token->at, "%s", why);
}

/* What a token that is out of place most likely meant: mostly the other language's spelling. */
static const char *hint(const Parser *p) {
    static const struct {
        const char *words, *in_python, *in_cpp;
    } hints[] = {{"^ **", "; a power is a**b", "; in C++ a power is pow(a, b)"},
                 {"&& || !", "; this is Python, which has and, or and not", ""},
                 {"?", "; this is Python, which has `a if condition else b`", ""},
                 {"if", "", "; this is C++, which has `condition ? a : b`"},
                 {"=", "; a comparison is ==", "; a comparison is =="},
                 {",", "", "; a decimal comma must be a point"}};
    for (size_t i = 0; i < sizeof hints / sizeof *hints; i++)
        if (parser_sees(p, hints[i].words))
            return p->code->source.language == PYTHON ? hints[i].in_python : hints[i].in_cpp;
    return "";
}

void parser_expected(const Parser *p, const char *what) {
    const Token *token = p->token;
    if (token->kind == TOKEN_END || token->kind == TOKEN_NEWLINE)
        source_fail(&p->code->source, token->at, "expected %s, but the %s ends", what,
                    token->kind == TOKEN_END ? "expression" : "line");
    source_fail(&p->code->source, token->at, "expected %s, found '%.40s'%s", what, token->text,
                hint(p));
}

const Ast *parser_nest(Parser *p, Rule *rule) {
    if (++p->depth > MAX_CODE_NESTING)
        source_fail(&p->code->source, p->token->at, "nested more than %d deep", MAX_CODE_NESTING);
    const Ast *ast = rule(p);
    p->depth--;
    return ast;
}

const Ast *parser_chain(Parser *p, AstKind kind, const char *operators, Rule *operand) {
    const Ast *left = operand(p);
    while (parser_sees(p, operators)) {
        const Token *token = p->token++;
        left = ast_new(p, kind, token, left, operand(p));
    }
    return left;
}

Ast *parser_items(Parser *p, Ast *list, Rule *item, const char *closer) {
    while (!parser_sees(p, closer)) {
        ast_add(p, list, item(p));
        if (!parser_accept(p, ","))
            break;
    }
    parser_expect(p, closer);
    return list;
}

const Ast *parser_literal(Parser *p) {
    const Token *token = p->token;
    if (token->kind != TOKEN_INTEGER && token->kind != TOKEN_REAL && token->kind != TOKEN_STRING)
        return NULL;
    p->token++;
    ValueKind type = token->kind == TOKEN_INTEGER ? VALUE_INT
                     : token->kind == TOKEN_REAL  ? VALUE_REAL
                                                  : VALUE_STRING;
    return ast_number(p, token, type, token->number);
}

Ast *parser_name(Parser *p) {
    if (p->token->kind != TOKEN_NAME)
        parser_expected(p, "a name");
    return ast_new(p, AST_NAME, p->token++, NULL, NULL);
}

const Ast *parser_use(Parser *p, const Ast *name) {
    ARENA_APPEND(p->arena, const Ast *, p->code->used, p->code->used_count, name);
    return name;
}

const Ast *parser_define(Parser *p, const Ast *name) {
    if (p->code->defined_count == MAX_KEYS)
        source_fail(&p->code->source, name->at, "more than %d definitions", MAX_KEYS);
    ARENA_APPEND(p->arena, const Ast *, p->code->defined, p->code->defined_count, name);
    return name;
}

Ast *ast_new(Parser *p, AstKind kind, const Token *token, const Ast *a, const Ast *b) {
    Ast *ast = ARENA_NEW(p->arena, Ast, 1);
    *ast = (Ast){.kind = kind, .at = token->at, .text = token->text};
    return ast_add(p, ast_add(p, ast, a), b);
}

Ast *ast_add(Parser *p, Ast *parent, const Ast *item) {
    if (item)
        ARENA_APPEND(p->arena, const Ast *, parent->items, parent->count, item);
    return parent;
}

Ast *ast_number(Parser *p, const Token *token, ValueKind type, double number) {
    Ast *ast = ast_new(p, AST_LITERAL, token, NULL, NULL);
    ast->type = type;
    ast->number = number;
    return ast;
}

const Ast *ast_signed(Parser *p, const Token *token, const Ast *operand) {
    if (strcmp(token->text, "-") != 0)
        return operand;
    return ast_new(p, AST_OPERATOR, token, operand, NULL);
}

const Ast *ast_assignment(Parser *p, const Token *token, const Ast *target, const Ast *value) {
    if (strcmp(token->text, "=") != 0) {
        Ast *combined = ast_new(p, AST_OPERATOR, token, target, value);
        combined->text = arena_text(p->arena, token->text, 1);
        value = combined;
    }
    return ast_new(p, AST_ASSIGN, token, target, value);
}

const Code *code_parse(Arena *arena, Source source, bool statements) {
    Code *code = ARENA_NEW(arena, Code, 1);
    code->source = source;
    if (strlen(source.text) > MAX_CODE_BYTES)
        source_fail(&source, 0, "longer than %d characters", MAX_CODE_BYTES);
    Parser p = {arena, code, tokenize(arena, &code->source), 0};
    Rule *rule = source.language == CPP ? cpp_expression
                 : statements           ? python_statements
                                        : python_expression;
    code->root = rule(&p);
    while (parser_sees(&p, ";") || p.token->kind == TOKEN_NEWLINE)
        p.token++;
    if (p.token->kind != TOKEN_END)
        parser_expected(&p, "an operator or the end");
    return code;
}
