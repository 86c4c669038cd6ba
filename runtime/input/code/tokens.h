/* The words of both expression languages. */
#ifndef TIDEFORM_INPUT_TOKENS_H
#define TIDEFORM_INPUT_TOKENS_H

#include "input/arena.h"
#include "input/code/source.h"

typedef enum {
    TOKEN_END,
    TOKEN_NEWLINE, /* in Python, outside brackets */
    TOKEN_INTEGER,
    TOKEN_REAL,
    TOKEN_STRING,
    TOKEN_NAME,
    TOKEN_SYMBOL
} TokenKind;

typedef struct {
    TokenKind kind;
    const char *text; /* of a string: without its quotes and escapes */
    double number;
    int at;     /* its offset in the source */
    int column; /* and in its line */
} Token;

/* The last is a TOKEN_END. */
const Token *tokenize(Arena *arena, const Source *source);

#endif
