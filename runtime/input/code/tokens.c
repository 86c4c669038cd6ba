#include "input/code/tokens.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

typedef struct {
    Arena *arena;
    const Source *source;
    const char *next, *line;
    int brackets;
} Lexer;

static int offset(const Lexer *lexer) {
    return (int)(lexer->next - lexer->source->text);
}

static bool starts(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool in_name(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

/* Passes spaces and comments, and line ends unless they count. */
static void skip_blanks(Lexer *lexer, bool lines_count) {
    bool python = lexer->source->language == PYTHON;
    for (;;) {
        const char *p = lexer->next;
        if (*p == ' ' || *p == '\t' || *p == '\r') {
            lexer->next++;
        } else if (*p == '\n' && !lines_count) {
            lexer->line = ++lexer->next;
        } else if (starts(p, "\\\n") || starts(p, "\\ ")) { /* YAML folds a line end to a space */
            lexer->next += 2;
        } else if (starts(p, python ? "#" : "//")) {
            lexer->next += strcspn(p, "\n");
        } else if (!python && starts(p, "/*")) {
            const char *end = strstr(p + 2, "*/");
            if (!end)
                source_fail(lexer->source, offset(lexer), "this comment is never closed");
            lexer->next = end + 2;
        } else {
            return;
        }
    }
}

static void read_number(Lexer *lexer, Token *token) {
    const char *start = lexer->next;
    char *end;
    token->number = strtod(start, &end);
    size_t digits = strspn(start, "0123456789");
    bool whole = start + digits == end;
    token->kind = whole || starts(start, "0x") ? TOKEN_INTEGER : TOKEN_REAL;
    if (whole && *start == '0' && token->number > 7)
        source_fail(lexer->source, token->at, "a whole number cannot start with 0");
    if (lexer->source->language == CPP)
        end += strspn(end, whole ? "uUlL" : "fFlL");
    if (in_name(*end) || *end == '.')
        source_fail(lexer->source, token->at, "this is not a number; a product needs its *");
    lexer->next = end;
}

static void read_string(Lexer *lexer, Token *token) {
    static const char escapes[] = "nt\\'\"", meanings[] = "\n\t\\'\"";
    const char *p = lexer->next;
    size_t quotes = p[1] == p[0] && p[2] == p[0] ? 3 : 1;
    Buffer text = {.arena = lexer->arena};
    for (p += quotes; strncmp(p, lexer->next, quotes) != 0; p++) {
        if (!*p)
            source_fail(lexer->source, token->at, "this string is never closed");
        const char *escape = *p == '\\' && p[1] ? strchr(escapes, p[1]) : NULL;
        buffer_add(&text, escape ? &meanings[escape - escapes] : p, 1);
        p += escape != NULL;
    }
    token->kind = TOKEN_STRING;
    token->text = buffer_text(&text);
    lexer->next = p + quotes;
}

static void read_symbol(Lexer *lexer, Token *token) {
    static const char *const pairs[] = {"**", "//", "<=", ">=", "==", "!=", "&&", "||",
                                        "+=", "-=", "*=", "/=", "%=", "<<", ">>"};
    static const char *const cpp_pairs[] = {"::", "++", "--", "->"};
    const char *p = lexer->next;
    if (!*p || !strchr("+-*/%<>=!&|^~?:;,.()[]{}", *p))
        source_fail(lexer->source, token->at, "this character has no meaning here");
    int length = 1;
    for (int i = 0; i < COUNT(pairs); i++)
        length += starts(p, pairs[i]);
    for (int i = 0; i < COUNT(cpp_pairs); i++)
        length += lexer->source->language == CPP && starts(p, cpp_pairs[i]);
    lexer->brackets += (strchr("([{", *p) != NULL) - (strchr(")]}", *p) != NULL);
    lexer->next += length;
    token->kind = TOKEN_SYMBOL;
}

static Token read_token(Lexer *lexer) {
    const char *p = lexer->next;
    Token token = {.at = offset(lexer), .column = (int)(p - lexer->line)};
    if (*p == '\n') {
        token.kind = TOKEN_NEWLINE;
        lexer->line = ++lexer->next;
    } else if (isdigit((unsigned char)p[*p == '.'])) {
        read_number(lexer, &token);
    } else if (in_name(*p)) {
        token.kind = TOKEN_NAME;
        while (in_name(*lexer->next))
            lexer->next++;
    } else if (*p == '\'' || *p == '"') {
        read_string(lexer, &token);
    } else {
        read_symbol(lexer, &token);
    }
    if (!token.text)
        token.text = arena_text(lexer->arena, p, (size_t)(lexer->next - p));
    return token;
}

const Token *tokenize(Arena *arena, const Source *source) {
    Lexer lexer = {arena, source, source->text, source->text, 0};
    Token *tokens = NULL;
    int count = 0, end = 0;
    for (;;) {
        bool mid_line = count > 0 && tokens[count - 1].kind != TOKEN_NEWLINE;
        skip_blanks(&lexer, source->language == PYTHON && lexer.brackets <= 0 && mid_line);
        if (!*lexer.next)
            break;
        ARENA_APPEND(arena, Token, tokens, count, read_token(&lexer));
        if (tokens[count - 1].kind != TOKEN_NEWLINE)
            end = offset(&lexer);
    }
    ARENA_APPEND(arena, Token, tokens, count, ((Token){.text = "", .at = end, .column = -1}));
    return tokens;
}
