/* What the recursive-descent parsers of the two languages share. */
#ifndef TIDEFORM_INPUT_PARSER_H
#define TIDEFORM_INPUT_PARSER_H

#include "input/code/syntax.h"
#include "input/code/tokens.h"

typedef struct {
    Arena *arena;
    Code *code;
    const Token *token; /* the next one */
    int depth;
} Parser;

typedef const Ast *Rule(Parser *);

/* Whether the next token is one of these names or symbols, separated by spaces. */
bool parser_sees(const Parser *p, const char *words);
bool parser_accept(Parser *p, const char *words);
void parser_expect(Parser *p, const char *word);
_Noreturn void parser_expected(const Parser *p, const char *what);
_Noreturn void parser_refuse(const Parser *p, const char *why);

/* Follows a rule that can recur, within the limit on nesting. */
const Ast *parser_nest(Parser *p, Rule *rule);

/* operand (operator operand)*, grouped from the left into nodes of `kind`. */
const Ast *parser_chain(Parser *p, AstKind kind, const char *operators, Rule *operand);

/* Appends to `list` the items, separated by commas, up to and including the `closer`. */
Ast *parser_items(Parser *p, Ast *list, Rule *item, const char *closer);

/* The next token as a literal, or null if it is none. */
const Ast *parser_literal(Parser *p);

/* The next token, which must be a name. */
Ast *parser_name(Parser *p);
const Ast *parser_use(Parser *p, const Ast *name);
const Ast *parser_define(Parser *p, const Ast *name);

/* A node with the token's place and text, and those of a and b that are not null. */
Ast *ast_new(Parser *p, AstKind kind, const Token *token, const Ast *a, const Ast *b);
Ast *ast_add(Parser *p, Ast *parent, const Ast *item);
Ast *ast_number(Parser *p, const Token *token, ValueKind type, double number);

/* The operand with the sign that `token` is. */
const Ast *ast_signed(Parser *p, const Token *token, const Ast *operand);

/* target = value, or for a token such as += or ++, target = target + value. */
const Ast *ast_assignment(Parser *p, const Token *token, const Ast *target, const Ast *value);

Rule python_expression, python_statements, cpp_expression;

#endif
