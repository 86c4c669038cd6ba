/* The parse stage: text to a tree of one node type. */
#ifndef FORMC_SYNTAX_H
#define FORMC_SYNTAX_H

#include "diagnostics.h"

/* After each kind, what its children are. */
typedef enum {
    NODE_NUMBER,
    NODE_STRING,
    NODE_NAME,
    NODE_SLICE,     /* the colon of A[0, :] */
    NODE_LIST,      /* items */
    NODE_FOR,       /* [item for name in list]: item, name, list */
    NODE_OPERATOR,  /* operands; the text is its spelling, "[]" for a subscript */
    NODE_IF,        /* a if c else b: c, a, b */
    NODE_CALL,      /* callee, arguments */
    NODE_KEYWORD,   /* text=value in a call: value */
    NODE_ATTRIBUTE, /* object.text: object */
    NODE_ASSIGN,    /* target, value */
    NODE_FORM,      /* name, value; the text is "+" for += */
    NODE_INCLUDE,   /* string */
    NODE_WHEN       /* name, string */
} NodeKind;

typedef struct Node {
    NodeKind kind;
    Span span;
    const char *text;
    double number;
    int count;
    struct Node **children;
} Node;

/* A list of the source's statements. */
const Node *parse(Context *context, const Source *source);

#endif
