/* The part of Python that case files use: its expressions, and for `code` and `inside_code` also
 * assignments, `if`, `for` and `return`. */
#include <string.h>

#include "input/code/parser.h"

/* `math.sin` and `numpy.sin` are `sin`. */
static const char modules[] = "math numpy np dolfin df";

static Rule test, disjunction, factor;

static const Ast *loop_target(Parser *p) {
    bool bracketed = parser_accept(p, "(");
    Ast *names = ast_new(p, AST_LIST, p->token, NULL, NULL);
    do
        ast_add(p, names, parser_define(p, parser_name(p)));
    while (parser_accept(p, ","));
    if (bracketed)
        parser_expect(p, ")");
    parser_expect(p, "in");
    return names->count == 1 ? names->items[0] : names;
}

/* `value`, or the comprehension that it starts. */
static const Ast *comprehension(Parser *p, const Ast *value) {
    const Token *token = p->token;
    if (!parser_accept(p, "for"))
        return value;
    const Ast *target = loop_target(p);
    Ast *loop = ast_add(p, ast_new(p, AST_COMPREHENSION, token, target, disjunction(p)), value);
    return parser_accept(p, "if") ? ast_add(p, loop, disjunction(p)) : loop;
}

static const Ast *argument(Parser *p) {
    /* The only keywords of the built-in functions, each of which comes last anyway. */
    if (parser_sees(p, "eps ndigits") && strcmp(p->token[1].text, "=") == 0)
        p->token += 2;
    return comprehension(p, test(p));
}

static const Ast *bracketed(Parser *p) {
    const Token *opener = p->token++;
    const char *closer = *opener->text == '(' ? ")" : "]";
    Ast *list = ast_new(p, AST_LIST, opener, NULL, NULL);
    if (parser_accept(p, closer))
        return list;
    const Ast *first = test(p), *whole = comprehension(p, first);
    if (whole == first && parser_accept(p, ","))
        return parser_items(p, ast_add(p, list, first), test, closer);
    parser_expect(p, closer);
    return whole != first || *closer == ')' ? whole : ast_add(p, list, first);
}

/* Passes the `simulation.` or `simulation.input.` of the few attributes that are built in. */
static void skip_simulation(Parser *p) {
    const Token *start = p->token;
    if (!parser_accept(p, "simulation") || !parser_accept(p, "."))
        p->token = start;
    else if (parser_accept(p, "input") ? !parser_accept(p, ".") || !parser_sees(p, "get_value")
                                       : !parser_sees(p, "time timestep dt ndim"))
        source_fail(&p->code->source, start->at,
                    "of `simulation` there is only time, timestep, dt, ndim and input.get_value");
}

static const Ast *atom(Parser *p) {
    const Token *token = p->token;
    const Ast *literal = parser_literal(p);
    if (literal)
        return literal;
    if (parser_sees(p, "( ["))
        return bracketed(p);
    if (parser_accept(p, "True False"))
        return ast_number(p, token, VALUE_BOOL, *token->text == 'T');
    if (parser_accept(p, "None"))
        return ast_number(p, token, VALUE_NONE, 0);
    if (parser_sees(p, "lambda def class while try with global del raise assert break continue"))
        parser_refuse(p, arena_format(p->arena, "Python's '%s' is not supported", token->text));
    if (token->kind != TOKEN_NAME || parser_sees(p, "and or not if else elif for in is import"))
        parser_expected(p, "a value");
    if (token[1].kind == TOKEN_STRING)
        parser_refuse(p, "strings with a prefix are not supported; use 'text %s' % value");
    if (parser_sees(p, modules) && strcmp(token[1].text, ".") == 0)
        p->token += 2;
    skip_simulation(p);
    return parser_use(p, parser_name(p));
}

static const Ast *primary(Parser *p) {
    const Ast *value = atom(p);
    for (;;) {
        const Token *token = p->token;
        if (parser_accept(p, "(")) {
            value = parser_items(p, ast_new(p, AST_CALL, token, value, NULL), argument, ")");
        } else if (parser_accept(p, "[")) {
            value = ast_new(p, AST_INDEX, token, value, test(p));
            parser_expect(p, "]");
        } else if (parser_accept(p, ".")) {
            const Token *name = p->token;
            parser_name(p);
            if (!parser_accept(p, "("))
                source_fail(&p->code->source, name->at,
                            "objects and their attributes are not supported; use constants");
            value = parser_items(p, ast_new(p, AST_METHOD, name, value, NULL), argument, ")");
        } else {
            return value;
        }
    }
}

/* ** binds more tightly than a sign on its left, and groups from the right. */
static const Ast *factor(Parser *p) {
    const Token *token = p->token;
    if (parser_accept(p, "+ -"))
        return ast_signed(p, token, parser_nest(p, factor));
    const Ast *base = primary(p);
    token = p->token;
    if (parser_accept(p, "**"))
        return ast_new(p, AST_OPERATOR, token, base, parser_nest(p, factor));
    return base;
}

static const Ast *term(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "* / // %", factor);
}

static const Ast *sum(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "+ -", term);
}

static const Ast *bitwise_and(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "&", sum);
}

static const Ast *bitwise_or(Parser *p) {
    return parser_chain(p, AST_OPERATOR, "|", bitwise_and);
}

/* a < b < c is a < b and b < c. */
static const Ast *comparison(Parser *p) {
    const Ast *left = bitwise_or(p), *all = NULL;
    while (parser_sees(p, "< <= > >= == != in not is")) {
        bool negated = parser_accept(p, "not");
        if (negated && !parser_sees(p, "in"))
            parser_expected(p, "'in'");
        const Token *token = p->token++;
        negated |= strcmp(token->text, "is") == 0 && parser_accept(p, "not");
        const Ast *right = bitwise_or(p), *one = ast_new(p, AST_OPERATOR, token, left, right);
        if (negated)
            one = ast_new(p, AST_NOT, token, one, NULL);
        all = all ? ast_new(p, AST_AND, token, all, one) : one;
        left = right;
    }
    return all ? all : left;
}

static const Ast *negation(Parser *p) {
    const Token *token = p->token;
    if (parser_accept(p, "not"))
        return ast_new(p, AST_NOT, token, parser_nest(p, negation), NULL);
    return comparison(p);
}

static const Ast *conjunction(Parser *p) {
    return parser_chain(p, AST_AND, "and", negation);
}

static const Ast *alternatives(Parser *p) {
    return parser_chain(p, AST_OR, "or", conjunction);
}

static const Ast *disjunction(Parser *p) {
    return parser_nest(p, alternatives);
}

static const Ast *test(Parser *p) {
    const Ast *value = disjunction(p);
    const Token *token = p->token;
    if (!parser_accept(p, "if"))
        return value;
    Ast *choice = ast_new(p, AST_CHOICE, token, disjunction(p), value);
    parser_expect(p, "else");
    return ast_add(p, choice, parser_nest(p, test));
}

const Ast *python_expression(Parser *p) {
    const Ast *first = test(p);
    if (!parser_sees(p, ","))
        return first;
    Ast *tuple = ast_new(p, AST_LIST, p->token, first, NULL);
    tuple->text = "(";
    while (parser_accept(p, ",")) {
        if (p->token[-2].kind == TOKEN_INTEGER && p->token->at == p->token[-1].at + 1 &&
            (p->token->kind == TOKEN_INTEGER || p->token->kind == TOKEN_REAL))
            parser_refuse(p, "a decimal comma must be a point; a list needs its brackets");
        ast_add(p, tuple, test(p));
    }
    return tuple;
}

/* ---- Statements */

static void define_target(Parser *p, const Ast *target) {
    if (target->kind == AST_NAME)
        parser_define(p, target);
    for (int i = 0; target->kind == AST_LIST && i < target->count; i++)
        define_target(p, target->items[i]);
}

static bool ends_line(const Parser *p) {
    return p->token->kind == TOKEN_NEWLINE || p->token->kind == TOKEN_END;
}

/* Null for one that does nothing. */
static const Ast *simple_statement(Parser *p) {
    const Token *token = p->token;
    if (parser_accept(p, "pass"))
        return NULL;
    if (parser_accept(p, "import from")) {
        if (!parser_sees(p, modules))
            parser_refuse(p, "Python modules are not supported; the maths functions are built in");
        while (!ends_line(p) && !parser_sees(p, ";"))
            p->token++;
        return NULL;
    }
    if (parser_accept(p, "return"))
        return ast_new(p, AST_RETURN, token, python_expression(p), NULL);
    const Ast *left = python_expression(p);
    token = p->token;
    if (!parser_accept(p, "= += -= *= /= %="))
        return left;
    define_target(p, left);
    return ast_assignment(p, token, left, python_expression(p));
}

static Ast *new_block(Parser *p) {
    return ast_new(p, AST_BLOCK, p->token, NULL, NULL);
}

static void simple_line(Parser *p, Ast *block) {
    do
        ast_add(p, block, simple_statement(p));
    while (parser_accept(p, ";") && !ends_line(p));
    if (!ends_line(p))
        parser_expected(p, "an operator or the end");
    p->token += p->token->kind == TOKEN_NEWLINE;
}

/* What follows the colon of a statement that starts in `column`. */
static const Ast *suite(Parser *p, int column) {
    parser_expect(p, ":");
    if (p->token->kind != TOKEN_NEWLINE) {
        Ast *block = new_block(p);
        simple_line(p, block);
        return block;
    }
    if ((++p->token)->column <= column)
        parser_expected(p, "an indented block");
    return parser_nest(p, python_statements);
}

static const Ast *if_statement(Parser *p) {
    const Token *token = p->token++;
    const Ast *condition = test(p);
    Ast *branch = ast_new(p, AST_IF, token, condition, suite(p, token->column));
    if (p->token->column == token->column && parser_sees(p, "elif"))
        return ast_add(p, branch, parser_nest(p, if_statement));
    if (p->token->column == token->column && parser_accept(p, "else"))
        return ast_add(p, branch, suite(p, token->column));
    return branch;
}

static const Ast *for_statement(Parser *p) {
    const Token *token = p->token++;
    const Ast *target = loop_target(p);
    Ast *loop = ast_new(p, AST_FOR, token, target, python_expression(p));
    return ast_add(p, loop, suite(p, token->column));
}

const Ast *python_statements(Parser *p) {
    Ast *block = new_block(p);
    int column = p->token->column;
    do {
        if (p->token->column > column)
            parser_refuse(p, "this line's indentation matches no block");
        if (parser_sees(p, "if"))
            ast_add(p, block, if_statement(p));
        else if (parser_sees(p, "for"))
            ast_add(p, block, for_statement(p));
        else
            simple_line(p, block);
    } while (p->token->kind != TOKEN_END && p->token->column >= column);
    return block;
}
