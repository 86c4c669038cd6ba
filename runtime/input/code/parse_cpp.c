/* The part of C++ that `cpp_code` uses: its expressions, and lambdas with declarations,
 * assignments, `if`, loops and `return`. */
#include <string.h>

#include "input/code/parser.h"
#include "input/names.h"

static const char type_words[] = "const constexpr static auto bool int long short unsigned signed "
                                 "size_t double float";

static Rule unary, statement, block;

static void skip_namespace(Parser *p) {
    if (parser_sees(p, "std dolfin") && strcmp(p->token[1].text, "::") == 0)
        p->token += 2;
}

static bool sees_type(Parser *p) {
    skip_namespace(p);
    return parser_sees(p, type_words);
}

static ValueKind type_name(Parser *p) {
    if (!sees_type(p))
        parser_expected(p, "a type");
    ValueKind type = VALUE_NONE;
    for (; sees_type(p); p->token++)
        if (parser_sees(p, "double float"))
            type = VALUE_REAL;
        else if (parser_sees(p, "bool"))
            type = VALUE_BOOL;
        else if (!parser_sees(p, "const constexpr static auto") && type != VALUE_REAL)
            type = VALUE_INT;
    return type;
}

static Ast *typed(Ast *ast, ValueKind type) {
    ast->type = type;
    return ast;
}

static const Ast *in_parentheses(Parser *p) {
    parser_expect(p, "(");
    const Ast *value = cpp_expression(p);
    parser_expect(p, ")");
    return value;
}

static const Ast *parameter(Parser *p) {
    bool constant = parser_sees(p, "const");
    ValueKind type = type_name(p);
    if (constant)
        parser_accept(p, "&");
    return parser_define(p, typed(parser_name(p), type));
}

static const Ast *lambda(Parser *p) {
    Ast *function = ast_new(p, AST_LAMBDA, ++p->token, NULL, NULL);
    while (parser_sees(p, "& = ,") || p->token->kind == TOKEN_NAME)
        p->token++;
    parser_expect(p, "]");
    ast_add(p, function, function); /* keeps the place of the body */
    if (parser_accept(p, "("))
        parser_items(p, function, parameter, ")");
    if (parser_accept(p, "->"))
        function->type = type_name(p);
    const Ast *body = block(p);
    function->items[0] = body;
    return function;
}

static const Ast *atom(Parser *p) {
    const Token *token = p->token;
    if (token->kind == TOKEN_STRING)
        parser_refuse(p, "C++ code cannot hold strings");
    const Ast *literal = parser_literal(p);
    if (literal)
        return literal;
    if (parser_sees(p, "("))
        return in_parentheses(p);
    if (parser_sees(p, "["))
        return lambda(p);
    if (parser_accept(p, "{"))
        return parser_items(p, ast_new(p, AST_LIST, token, NULL, NULL), cpp_expression, "}");
    if (parser_accept(p, "true false"))
        return ast_number(p, token, VALUE_BOOL, *token->text == 't');
    if (parser_accept(p, "static_cast")) {
        parser_expect(p, "<");
        ValueKind type = type_name(p);
        parser_expect(p, ">");
        return typed(ast_new(p, AST_CAST, token, in_parentheses(p), NULL), type);
    }
    if (sees_type(p)) {
        ValueKind type = type_name(p);
        if (!parser_sees(p, "("))
            source_fail(&p->code->source, token->at, "declarations belong inside [&]() { ... }()");
        return typed(ast_new(p, AST_CAST, token, in_parentheses(p), NULL), type);
    }
    if (parser_sees(p, "if for while return"))
        parser_refuse(p, "statements belong inside [&]() { ... }()");
    if (parser_sees(p, "switch do goto break continue struct class new throw"))
        parser_refuse(p, arena_format(p->arena, "C++'s '%s' is not supported", p->token->text));
    if (p->token->kind != TOKEN_NAME)
        parser_expected(p, "a value");
    const Ast *name = parser_use(p, parser_name(p));
    if (name_among(name->text, "min max") && parser_sees(p, "<") &&
        strcmp(p->token[1].text, "double") == 0) {
        p->token += 2;
        parser_expect(p, ">");
    }
    return name;
}

static const Ast *postfix(Parser *p) {
    const Ast *value = atom(p);
    for (;;) {
        const Token *token = p->token;
        if (parser_accept(p, "(")) {
            value = parser_items(p, ast_new(p, AST_CALL, token, value, NULL), cpp_expression, ")");
        } else if (parser_accept(p, "[")) {
            value = ast_new(p, AST_INDEX, token, value, cpp_expression(p));
            parser_expect(p, "]");
        } else {
            return value;
        }
    }
}

/* (type) operand, or null if the parenthesis opens something else. */
static const Ast *cast(Parser *p) {
    const Token *token = p->token;
    if (parser_accept(p, "(") && sees_type(p)) {
        ValueKind type = type_name(p);
        if (parser_accept(p, ")"))
            return typed(ast_new(p, AST_CAST, token, parser_nest(p, unary), NULL), type);
    }
    p->token = token;
    return NULL;
}

static const Ast *unary(Parser *p) {
    const Token *token = p->token;
    if (parser_accept(p, "+ -"))
        return ast_signed(p, token, parser_nest(p, unary));
    if (parser_accept(p, "! not"))
        return ast_new(p, AST_NOT, token, parser_nest(p, unary), NULL);
    const Ast *converted = cast(p);
    return converted ? converted : postfix(p);
}

static const Ast *term(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "* / %", unary);
}

static const Ast *sum(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "+ -", term);
}

static const Ast *relation(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "< <= > >=", sum);
}

static const Ast *equality(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "== !=", relation);
}

static const Ast *bitwise_and(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "&", equality);
}

static const Ast *bitwise_or(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "|", bitwise_and);
}

static const Ast *conjunction(Parser *p) {
    return parser_chain(p, AST_AND, "&& and", bitwise_or);
}

static const Ast *conditional(Parser *p) {
    const Ast *condition = parser_chain(p, AST_OR, "|| or", conjunction);
    const Token *token = p->token;
    if (!parser_accept(p, "?"))
        return condition;
    Ast *choice = ast_new(p, AST_CHOICE, token, condition, cpp_expression(p));
    parser_expect(p, ":");
    return ast_add(p, choice, cpp_expression(p));
}

const Ast *cpp_expression(Parser *p) {
    return parser_nest(p, conditional);
}

/* ---- Statements */

/* name [size] = value. The size, if any, is the second item. */
static const Ast *declarator(Parser *p, ValueKind type) {
    const Token *token = p->token;
    parser_define(p, parser_name(p));
    const Ast *size = NULL, *value = NULL;
    if (parser_accept(p, "[")) {
        size = parser_sees(p, "]") ? NULL : cpp_expression(p);
        parser_expect(p, "]");
    }
    if (parser_accept(p, "=") || parser_sees(p, "("))
        value = cpp_expression(p);
    else
        value = ast_number(p, token, VALUE_NONE, 0);
    return typed(ast_new(p, AST_DECLARE, token, value, size), type);
}

static const Ast *simple_statement(Parser *p) {
    Ast *series = ast_new(p, AST_BLOCK, p->token, NULL, NULL);
    if (parser_sees(p, "; )"))
        return series;
    if (sees_type(p)) {
        ValueKind type = type_name(p);
        do
            ast_add(p, series, declarator(p, type));
        while (parser_accept(p, ","));
        return series;
    }
    const Token *token = p->token;
    if (parser_accept(p, "++ --"))
        return ast_assignment(p, token, postfix(p), ast_number(p, token, VALUE_INT, 1));
    const Ast *target = cpp_expression(p);
    token = p->token;
    if (parser_accept(p, "++ --"))
        return ast_assignment(p, token, target, ast_number(p, token, VALUE_INT, 1));
    if (parser_accept(p, "= += -= *= /= %="))
        return ast_assignment(p, token, target, cpp_expression(p));
    return target;
}

static Ast *scope(Parser *p, const Ast *a, const Ast *b) {
    Ast *series = ast_new(p, AST_BLOCK, p->token, a, b);
    series->text = NULL;
    return series;
}

static const Ast *body(Parser *p) {
    return scope(p, parser_nest(p, statement), NULL);
}

/* for (start; condition; step) body  is  { start; while (condition) { body step; } } */
static const Ast *for_statement(Parser *p, const Token *token) {
    parser_expect(p, "(");
    const Ast *start = simple_statement(p);
    parser_expect(p, ";");
    const Ast *condition = cpp_expression(p);
    parser_expect(p, ";");
    const Ast *step = simple_statement(p);
    parser_expect(p, ")");
    return scope(p, start, ast_new(p, AST_WHILE, token, condition, scope(p, body(p), step)));
}

static const Ast *statement(Parser *p) {
    const Token *token = p->token;
    if (parser_sees(p, "{"))
        return block(p);
    if (parser_accept(p, "for"))
        return for_statement(p, token);
    if (parser_accept(p, "if while")) {
        AstKind kind = *token->text == 'i' ? AST_IF : AST_WHILE;
        const Ast *condition = in_parentheses(p);
        Ast *branch = ast_new(p, kind, token, condition, body(p));
        return kind == AST_IF && parser_accept(p, "else") ? ast_add(p, branch, body(p)) : branch;
    }
    if (parser_accept(p, "using"))
        while (p->token->kind == TOKEN_NAME || parser_sees(p, "::"))
            p->token++;
    const Ast *result = parser_accept(p, "return")
                            ? ast_new(p, AST_RETURN, token, cpp_expression(p), NULL)
                            : simple_statement(p);
    parser_expect(p, ";");
    return result;
}

static const Ast *block(Parser *p) {
    Ast *series = scope(p, NULL, NULL);
    parser_expect(p, "{");
    while (!parser_sees(p, "}") && p->token->kind != TOKEN_END)
        ast_add(p, series, parser_nest(p, statement));
    parser_expect(p, "}");
    return series;
}
