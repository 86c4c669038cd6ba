/* The grammar of form files. Expressions are Python's, and have its precedence. */

%require "3.6"
%define api.pure full
%define api.value.type {Node *}
%define api.location.type {Span}
%define api.token.prefix {TOKEN_}
%define parse.error custom
%locations
%expect 0
%param {void *scanner}
%parse-param {Parser *parser}

%code requires {
#include <stdbool.h>

#include "bounds.h"
#include "syntax.h"

typedef struct {
    Context *context;
    const Source *source;
    int offset;  /* of the next byte */
    Span last;   /* the last token */
    bool begun;  /* whether the statement has a token */
    int open;    /* brackets */
    Span brackets[MAX_BRACKETS];
    Node *statements;
    /* An error waits here until the scanner and the parser have freed what they hold. */
    Span error_span;
    const char *error, *hint;
} Parser;
}

%code provides {
int yylex(Node **value, Span *span, void *scanner);
Node *parser_node(Parser *parser, NodeKind kind, Span span, const char *text);
void parser_refuse(Parser *parser, Span span, const char *error, const char *hint);
}

%code {
#define YYMAXDEPTH (4 * MAX_DEPTH)
#define YYLLOC_DEFAULT(span, parts, n)                                                            \
    ((span) = join(YYRHSLOC(parts, (n) ? 1 : 0), YYRHSLOC(parts, n)))
#define NODE(kind, span, a, b) add(parser, add(parser, parser_node(parser, kind, span, ""), a), b)

static Span join(Span first, Span last);
static Node *add(Parser *parser, Node *parent, Node *child);
static Node *operation(Parser *parser, Span span, const Node *symbol, Node *a, Node *b);
static Node *postfix(Parser *parser, NodeKind kind, Span span, Node *head, const Node *list);
static void refuse_value(Parser *parser, Span span);
static void yyerror(const Span *span, void *scanner, Parser *parser, const char *message);
}

%initial-action { @$ = parser->last; (void)yynerrs; }

%token NUMBER "number" STRING "string" NAME "name" END "end of the statement"
%token FORM "'form'" INCLUDE "'include'" IF "'if'" ELSE "'else'" FOR "'for'" IN "'in'"
%token OR "'or'" AND "'and'" NOT "'not'" COMPARE "comparison" TIMES "operator" POWER "'**'"
%token UPDATE "assignment"

%right IF ELSE
%left OR
%left AND
%precedence NOT
%nonassoc COMPARE
%left '+' '-'
%left TIMES
%precedence SIGN
%right POWER
%precedence '(' '[' '.'

%%

file
    : %empty                    { $$ = parser->statements; }
    | file statement END        { $$ = add(parser, $1, $2); }
    | file tuple END            { refuse_value(parser, @2); $$ = $1; YYABORT; }
    ;

statement
    : INCLUDE STRING            { $$ = NODE(NODE_INCLUDE, @$, $2, NULL); }
    | NAME STRING               { $$ = NODE(NODE_WHEN, @$, $1, $2); }
    | FORM NAME '=' expr        { $$ = NODE(NODE_FORM, @$, $2, $4); }
    | FORM NAME UPDATE expr     { $$ = operation(parser, @$, $3, $2, $4);
                                  $$->kind = NODE_FORM; }
    | tuple '=' tuple           { $$ = NODE(NODE_ASSIGN, @$, $1, $3); }
    | NAME UPDATE expr          { $$ = operation(parser, @$, $2, $1, $3);
                                  $$ = NODE(NODE_ASSIGN, @$, $1, $$); }
    ;

tuple
    : expr
    | commas
    | commas expr               { $$ = add(parser, $1, $2); $$->span = @$; }
    ;

commas
    : expr ','                  { $$ = NODE(NODE_LIST, @$, $1, NULL); }
    | commas expr ','           { $$ = add(parser, $1, $2); $$->span = @$; }
    ;

expr
    : NUMBER
    | STRING
    | NAME
    | '(' tuple ')'             { $$ = $2; }
    | '(' ')'                   { $$ = NODE(NODE_LIST, @$, NULL, NULL); }
    | '[' items ']'             { $$ = $2; $$->span = @$; }
    | '[' loop ']'              { $$ = $2; }
    | expr '(' arguments ')'    { $$ = postfix(parser, NODE_CALL, @$, $1, $3); }
    | expr '(' loop ')'         { $$ = NODE(NODE_CALL, @$, $1, $3); }
    | expr '[' subscripts ']'   { $$ = postfix(parser, NODE_OPERATOR, @$, $1, $3);
                                  $$->text = "[]"; }
    | expr '.' NAME             { $$ = operation(parser, @$, $3, $1, NULL);
                                  $$->kind = NODE_ATTRIBUTE; }
    | expr POWER expr           { $$ = operation(parser, @$, $2, $1, $3); }
    | '-' expr %prec SIGN       { $$ = operation(parser, @$, $1, $2, NULL); }
    | '+' expr %prec SIGN       { $$ = $2; }
    | expr TIMES expr           { $$ = operation(parser, @$, $2, $1, $3); }
    | expr '+' expr             { $$ = operation(parser, @$, $2, $1, $3); }
    | expr '-' expr             { $$ = operation(parser, @$, $2, $1, $3); }
    | expr COMPARE expr         { $$ = operation(parser, @$, $2, $1, $3); }
    | NOT expr                  { $$ = operation(parser, @$, $1, $2, NULL); }
    | expr AND expr             { $$ = operation(parser, @$, $2, $1, $3); }
    | expr OR expr              { $$ = operation(parser, @$, $2, $1, $3); }
    | expr IF expr ELSE expr    { $$ = add(parser, NODE(NODE_IF, @$, $3, $1), $5); }
    ;

loop
    : expr FOR NAME IN expr     { $$ = add(parser, NODE(NODE_FOR, @$, $1, $3), $5); }
    ;

items
    : %empty                    { $$ = NODE(NODE_LIST, @$, NULL, NULL); }
    | expr                      { $$ = NODE(NODE_LIST, @$, $1, NULL); }
    | commas
    | commas expr               { $$ = add(parser, $1, $2); }
    ;

arguments
    : %empty                    { $$ = NODE(NODE_LIST, @$, NULL, NULL); }
    | some_arguments
    | some_arguments ','
    ;

some_arguments
    : argument                    { $$ = NODE(NODE_LIST, @$, $1, NULL); }
    | some_arguments ',' argument { $$ = add(parser, $1, $3); }
    ;

argument
    : expr
    | NAME '=' expr             { $$ = operation(parser, @$, $1, $3, NULL);
                                  $$->kind = NODE_KEYWORD; }
    ;

subscripts
    : subscript                 { $$ = NODE(NODE_LIST, @$, $1, NULL); }
    | subscripts ',' subscript  { $$ = add(parser, $1, $3); }
    ;

subscript
    : expr
    | ':'                       { $$ = NODE(NODE_SLICE, @$, NULL, NULL); }
    ;

%%

static Span join(Span first, Span last) {
    return (Span){first.source, first.begin, first.begin, last.end};
}

Node *parser_node(Parser *parser, NodeKind kind, Span span, const char *text) {
    Node *node = ARENA_NEW(&parser->context->arena, Node, 1);
    *node = (Node){.kind = kind, .span = span, .text = text};
    return node;
}

static Node *add(Parser *parser, Node *parent, Node *child) {
    if (child) {
        parent->children =
            arena_grow(&parser->context->arena, parent->children, parent->count, sizeof(Node *));
        parent->children[parent->count++] = child;
    }
    return parent;
}

static Node *operation(Parser *parser, Span span, const Node *symbol, Node *a, Node *b) {
    Node *node = NODE(NODE_OPERATOR, span, a, b);
    node->text = symbol->text;
    node->span.caret = symbol->span.begin;
    return node;
}

static Node *postfix(Parser *parser, NodeKind kind, Span span, Node *head, const Node *list) {
    Node *node = NODE(kind, span, head, NULL);
    for (int i = 0; i < list->count; i++)
        add(parser, node, list->children[i]);
    return node;
}

void parser_refuse(Parser *parser, Span span, const char *error, const char *hint) {
    parser->error_span = span;
    parser->error = error;
    parser->hint = hint;
}

static void refuse_value(Parser *parser, Span span) {
    parser_refuse(parser, span, "nothing is done with this value",
                  "assign it to a name; a line that continues the one above must be indented");
}

/* Bison calls this only when its stack is full. */
static void yyerror(const Span *span, void *scanner, Parser *parser, const char *message) {
    (void)scanner, (void)message;
    parser_refuse(parser, *span,
                  arena_format(&parser->context->arena,
                               "operations are nested more than %d deep", MAX_DEPTH),
                  "simplify the expression");
}

static bool expects(const yypcontext_t *state, yysymbol_kind_t token) {
    yysymbol_kind_t expected[YYNTOKENS];
    const int count = yypcontext_expected_tokens(state, expected, YYNTOKENS);
    for (int i = 0; i < count; i++)
        if (expected[i] == token)
            return true;
    return false;
}

static const char *syntax_hint(const yypcontext_t *state) {
    const yysymbol_kind_t found = yypcontext_token(state);
    if (expects(state, YYSYMBOL_FORM))
        return "a line that continues the one above must be indented";
    if (found == YYSYMBOL_COMPARE && !expects(state, YYSYMBOL_NUMBER))
        return "write a < b < c as And(a < b, b < c)";
    if (found == YYSYMBOL_END && expects(state, YYSYMBOL_NUMBER))
        return "a value is missing; a statement continues only on lines that are indented";
    if (expects(state, YYSYMBOL_NUMBER))
        return "a value is missing here";
    if (expects(state, YYSYMBOL_STRING))
        return "write include \"file.form\"";
    if (found == YYSYMBOL_NAME || found == YYSYMBOL_NUMBER || found == YYSYMBOL_FORM)
        return "an operator or a comma may be missing; an indented line continues the statement "
               "above it";
    return "a statement is name = value, f(a, b) = value, form name = integrals, "
           "or include \"file\"";
}

static int yyreport_syntax_error(const yypcontext_t *state, void *scanner, Parser *parser) {
    (void)scanner;
    const Span span = *yypcontext_location(state);
    const char *error = yypcontext_token(state) == YYSYMBOL_END
                            ? "the statement ends too soon"
                            : arena_format(&parser->context->arena, "unexpected '%s'",
                                           span_text(parser->context, span));
    parser_refuse(parser, span, error, syntax_hint(state));
    return 0;
}
