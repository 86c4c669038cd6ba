/* The tokens of form files. A statement ends before the next line that is not indented, unless a
 * bracket is open. */

%option reentrant bison-bridge bison-locations extra-type="Parser *"
%option 8bit never-interactive nodefault noinput nounput noyywrap warn

%top{
#include "parser.h"
}

%{
#include <math.h>

#define YY_USER_ACTION advance(yyextra, yylloc, yyleng);
#define TOKEN(kind) return token(yyextra, yylval, *yylloc, kind)
#define REFUSE(error, hint) return refuse(yyextra, *yylloc, error, hint)

static void advance(Parser *parser, Span *span, int length);
static int refuse(Parser *parser, Span span, const char *error, const char *hint);
static int token(Parser *parser, Node **value, Span span, int kind);
static int end_statement(Parser *parser, Span *span);
%}

digits      [0-9]+
number      ({digits}\.?[0-9]*|\.{digits})([eE][-+]?{digits})?
string      \"[^"\x00-\x1f\x7f\\]*\"|'[^'\x00-\x1f\x7f\\]*'

%%

\n/[^ \t\r\n#]          { if (yyextra->begun && !yyextra->open)
                              return end_statement(yyextra, yylloc); }
[ \t\r]+|\n|\\\r?\n|#.* ;
<<EOF>>                 { return yyextra->begun ? end_statement(yyextra, yylloc) : TOKEN_YYEOF; }

form                    TOKEN(TOKEN_FORM);
include                 TOKEN(TOKEN_INCLUDE);
if                      TOKEN(TOKEN_IF);
else                    TOKEN(TOKEN_ELSE);
for                     TOKEN(TOKEN_FOR);
in                      TOKEN(TOKEN_IN);
and                     TOKEN(TOKEN_AND);
or                      TOKEN(TOKEN_OR);
not                     TOKEN(TOKEN_NOT);
[A-Za-z_][A-Za-z_0-9]*  TOKEN(TOKEN_NAME);
{number}                TOKEN(TOKEN_NUMBER);
{string}                TOKEN(TOKEN_STRING);
"**"                    TOKEN(TOKEN_POWER);
[*/%]|"//"              TOKEN(TOKEN_TIMES);
[<>]|[<>=!]=            TOKEN(TOKEN_COMPARE);
[-+*/]=                 TOKEN(TOKEN_UPDATE);
[-+=,.:()\[\]]          TOKEN(yytext[0]);

["']                    { REFUSE("this string is not closed",
                                 "a string stays on one line, and holds no backslash or tab"); }
^def" "+[A-Za-z_]       REFUSE("unexpected 'def'", "a function is defined as f(a, b) = value");
^(from|import)" "+[a-z] REFUSE("unexpected import", "UFL's names are built in; see also include");
"^"                     REFUSE("unexpected '^'", "a power is written a**b");
"{"                     REFUSE("unexpected '{'", "a quadrature degree is written dx(degree=2)");
[&|!]+                  REFUSE("unexpected character", "conditions are joined by And, Or and Not");
[\x80-\xff]+            { REFUSE("unexpected character",
                                 "outside comments and strings a form file is plain ASCII"); }
.                       REFUSE("unexpected character", "a comment starts with #");

%%

static void advance(Parser *parser, Span *span, int length) {
    *span = (Span){parser->source, parser->offset, parser->offset, parser->offset + length};
    parser->offset += length;
}

static int refuse(Parser *parser, Span span, const char *error, const char *hint) {
    parser_refuse(parser, span, error, hint);
    return TOKEN_YYerror;
}

static int too_many(Parser *parser, Span span, const char *what, int limit, const char *hint) {
    const char *error = arena_format(&parser->context->arena, "more than %d %s", limit, what);
    return refuse(parser, span, error, hint);
}

static int unclosed(Parser *parser) {
    return refuse(parser, parser->brackets[parser->open - 1], "this bracket is never closed",
                  "count the brackets of the statement");
}

static int end_statement(Parser *parser, Span *span) {
    if (parser->open)
        return unclosed(parser);
    parser->begun = false;
    *span = (Span){parser->source, parser->last.end, parser->last.end, parser->last.end};
    return TOKEN_END;
}

static int bracket(Parser *parser, Span span, int kind) {
    if (kind == '(' || kind == '[') {
        if (parser->open == MAX_BRACKETS)
            return too_many(parser, span, "brackets are nested", MAX_BRACKETS,
                            "give names to parts of the expression");
        parser->brackets[parser->open++] = span;
    } else if (!parser->open--) {
        return refuse(parser, span, "this bracket closes nothing",
                      "count the brackets of the statement");
    }
    return kind;
}

static int token(Parser *parser, Node **value, Span span, int kind) {
    if (span.end - span.begin > MAX_WORD_BYTES)
        return too_many(parser, span, "characters in one word", MAX_WORD_BYTES, "shorten it");
    if (parser->open && (kind == TOKEN_FORM || kind == TOKEN_INCLUDE))
        return unclosed(parser);
    parser->begun = true;
    parser->last = span;
    char *text = span_text(parser->context, span);
    Node *node = *value = parser_node(parser, NODE_NAME, span, text);
    if (kind == TOKEN_NUMBER) {
        node->kind = NODE_NUMBER;
        node->number = strtod(text, NULL);
        if (isinf(node->number))
            return refuse(parser, span, "this number is too large", "the largest is about 1e308");
    } else if (kind == TOKEN_STRING) {
        node->kind = NODE_STRING;
        node->text = text + 1;
        text[span.end - span.begin - 1] = '\0';
    } else if (kind == TOKEN_UPDATE) {
        text[1] = '\0';
    }
    return strchr("()[]", text[0]) ? bracket(parser, span, kind) : kind;
}

/* In a bracket that was left open the parser reads on, and trips over a later statement. */
static void blame_bracket(Parser *parser) {
    if (parser->open <= 0)
        return;
    const char *text = parser->source->text;
    for (int i = parser->brackets[parser->open - 1].begin; i < parser->error_span.begin; i++)
        if (text[i] == '\n' && !strchr(" \t\r\n#", text[i + 1])) {
            unclosed(parser);
            return;
        }
}

const Node *parse(Context *context, const Source *source) {
    Parser parser = {.context = context, .source = source, .last = {.source = source}};
    parser.statements = parser_node(&parser, NODE_LIST, parser.last, "");
    yyscan_t scanner;
    if (yylex_init_extra(&parser, &scanner))
        fail(context, parser.last, NULL, "out of memory");
    yy_scan_bytes(source->text, source->size, scanner);
    yyparse(scanner, &parser);
    yylex_destroy(scanner);
    if (parser.error) {
        blame_bracket(&parser);
        fail(context, parser.error_span, parser.hint, "%s", parser.error);
    }
    return parser.statements;
}
