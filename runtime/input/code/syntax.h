/* One kind of syntax tree for Python and C++. What differs in meaning is left to evaluate.c. */
#ifndef TIDEFORM_INPUT_SYNTAX_H
#define TIDEFORM_INPUT_SYNTAX_H

#include "input/arena.h"
#include "input/code/source.h"

typedef enum {
    VALUE_NONE, /* as a declared type: auto */
    VALUE_BOOL,
    VALUE_INT,
    VALUE_REAL,
    VALUE_STRING,
    VALUE_LIST,
    VALUE_LAMBDA
} ValueKind;

typedef enum {
    AST_LITERAL,       /* `number` or `text`, of `type` */
    AST_NAME,          /* text */
    AST_LIST,          /* [items]; `text` is its opening bracket */
    AST_COMPREHENSION, /* [2 for 0 in 1 if 3] */
    AST_NOT,           /* not 0 */
    AST_OPERATOR,      /* 0 text 1, or -0 */
    AST_AND,           /* 0 and 1 */
    AST_OR,            /* 0 or 1 */
    AST_CHOICE,        /* 0 ? 1 : 2 */
    AST_INDEX,         /* 0[1] */
    AST_CALL,          /* 0(1, ...) */
    AST_METHOD,        /* 0.text(1, ...) */
    AST_CAST,          /* (type) 0 */
    AST_LAMBDA,        /* [text](1, ...) -> type 0 */
    AST_BLOCK,         /* { items }; with `text`, it opens no scope */
    AST_DECLARE,       /* type text = 0 */
    AST_ASSIGN,        /* 0 = 1 */
    AST_IF,            /* if (0) 1 else 2 */
    AST_FOR,           /* for 0 in 1: 2 */
    AST_WHILE,         /* while (0) 1 */
    AST_RETURN         /* return 0 */
} AstKind;

typedef struct Ast Ast;
struct Ast {
    AstKind kind;
    ValueKind type;
    int at; /* its offset in the source */
    const char *text;
    double number;
    int count;
    const Ast **items;
};

typedef struct {
    Source source;
    const Ast *root;
    /* The names that it reads or calls, and those that it defines. */
    const Ast **used, **defined;
    int used_count, defined_count;
} Code;

/* Python may be a series of statements if `statements` holds; C++ has them inside lambdas. */
const Code *code_parse(Arena *arena, Source source, bool statements);

#endif
