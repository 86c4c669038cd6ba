/* The inside of the input: its tree, and the stages that a case goes through.
 *
 *   files.c, encoding.c   bytes to text
 *   yaml.c                text to a tree, as written
 *   merge.c               bases and overrides
 *   validate.c            a second tree: evaluated, compiled and checked against the table
 *   scalars.c, formulas.c its single values
 *   rules.c               what involves several keys
 *   flaws.c               how --check goes on after a refusal
 *   sheet.c, record.c     the tables of measurements that a case names
 *   access.c, emit.c      values out, and text out
 */
#ifndef TIDEFORM_INPUT_NODE_H
#define TIDEFORM_INPUT_NODE_H

#include "input/arena.h"
#include "input/code/code.h"
#include "input/input.h"
#include "input/keys.h"

typedef enum {
    NODE_NULL,
    NODE_BOOL,
    NODE_INT,
    NODE_REAL,
    NODE_STRING,
    NODE_LIST,
    NODE_MAPPING
} NodeKind;

/* A `py$` value that depends on the clock. */
typedef struct {
    const Code *code;
    Clock clock;   /* when it was last evaluated */
    Arena arena;   /* which holds */
    Node *current; /* its value then; null if only that at the start is known */
} Formula;

struct Node {
    NodeKind kind;
    Where where;
    const char *name; /* its key, in a mapping */
    const char *text; /* a scalar as written; "" for the others */
    double number;
    int count;
    Node **items;

    int text_line;    /* where the text starts, which may be below the key */
    bool keeps_lines; /* it is a literal block */
    bool computed;    /* by `py$`, and so not to be evaluated again */
    bool has_comma;   /* a list that may hold a decimal comma */

    /* Set by validation. */
    Input *input;
    Node *parent;
    const Key *key; /* null below a value that the table does not describe */
    bool written;   /* by the user, and not a default */
    bool read;      /* by some part of the solver */
    bool flawed;    /* something under it was refused and left out, under --check */
    Node **defaults;
    int default_count;
    const Expression *expression;
    Formula *formula;
};

struct Input {
    Arena arena;
    const char *path, *text;
    Node *source, *root; /* as written, and as validated */
    int ndim;            /* 0 until it is known */
    Context context;
    const Clock *clock;
    bool forgiving;   /* while a refusal is to become a warning */
    int files, nodes; /* counted against the limits */
    size_t bytes;
    const char **warnings, **ignored; /* said already, so that each is said once */
    int warning_count, ignored_count;
    const char **named_files; /* bases, meshes and the like */
    int named_file_count;
    const char **unknowns; /* that the forms declare */
    int unknown_count;
    bool knows_unknowns;
};

/* ---- input.c: input_load in two steps, for a caller that jumps out of `fail` and must free. */

Input *input_new(const char *path);
void input_parse(Input *input, const char *bytes, size_t size, const char *const *overrides,
                 int count);

/* ---- node.c */

Node *node_new(Arena *arena, NodeKind kind, Where where);
void node_append(Arena *arena, Node *parent, Node *item);
int node_index(const Node *mapping, const char *name);   /* -1 if it is absent */
Node *node_entry(const Node *mapping, const char *name); /* null if it is, or if `mapping` is */
void node_remove(Node *mapping, int index);
bool node_is_scalar(const Node *node);

/* The `type` of a validated mapping, or its default; null if it has none. */
const char *node_type(const Node *mapping);

/* "solver/u", for messages; the root is "the case". */
const char *node_path(const Node *node);

/* "a list", "'abc'" and so on, for messages. */
const char *node_description(Arena *arena, const Node *node);

_Noreturn void node_fail(const Node *node, const char *format, ...) PRINTF_LIKE(2);
void input_warn(Input *input, Where where, const char *message);

/* ---- files.c: collective */

/* The path of the file, in the current folder or else beside `neighbour`; null if in neither. */
const char *file_find(Arena *arena, const char *name, const char *neighbour);
const char *file_read(Arena *arena, const char *path, Where named_at, int limit, size_t *size);

/* ---- encoding.c */

/* UTF-8 with plain line ends, from whatever an editor saved. */
const char *text_decode(Arena *arena, const char *bytes, size_t size, const char *path);

/* ---- yaml.c */

/* With `numbered` off, every node is at line 0 of `path`. */
Node *yaml_read(Input *input, const char *text, const char *path, bool numbered);

/* Gives a scalar the kind and number that its text has in YAML when it is not quoted. */
void yaml_resolve(Node *scalar);

/* ---- merge.c */

/* The tree of the case, laid over those of its bases. */
Node *merge_case(Input *input, const char *bytes, size_t size, const char *path);
void merge_override(Input *input, const char *override);

/* ---- validate.c, scalars.c, rules.c */

/* Fills input->root, whose address stays the same, from input->source. */
void validate_case(Input *input);

/* The default of a key that `mapping` lacks, as a node under it. */
Node *validate_default(Node *mapping, const Key *key, const char *name);

/* The validated form of `source`. A null key accepts anything. */
Node *validate_node(Arena *arena, const Node *source, const Key *key, Node *parent);

/* Checks a single value against its key's type and range, and converts or compiles it. */
void validate_scalar(Arena *arena, Node *node);

/* The tree of a value that `py$` gave. */
Node *node_from_value(Arena *arena, Value value, const Node *origin);
Value node_value(const Node *node); /* of a list: without its items */
Value node_to_constant(Arena *arena, const Node *node);
Source node_source(const Node *node, Language language, const char *text);

/* Splits `words` at spaces onto the end of names[*count]. */
void split_words(Arena *arena, const char *words, const char ***names, int *count);

void check_rules(Input *input);

/* ---- flaws.c */

/* fail_attempt, which marks `node` and all above it as flawed if the work is refused. */
bool flaw_attempt(Node *node, Work work, void *context, int item);

/* Hushes the refusals that would follow from leaving `entry` out of `mapping`. */
void flaw_hush(const Node *mapping, const Node *entry);

/* Takes flawed items out of the sections, so that the rest can be checked against the mesh. Ends
 * the run if the flaw is in the mesh. */
void flaws_remove(Input *input);

/* ---- formulas.c */

const char *formula_text(const Node *node); /* what follows `py$`; null if it is no formula */
Node *formula_validate(Arena *arena, const Node *node);

/* A validated node as it is at the input's clock. */
Node *formula_current(Node *node);

/* For Ocellaris' simulation.input.get_value(path): the value, and whether some formula under
 * `node` asks for the section `name`. */
bool formula_look_up(Context *context, const char *path, Value *value);
bool formula_refers_to(const Node *node, const char *name);

/* ---- emit.c */

/* The caller frees it. */
char *yaml_write(const Node *root);

#endif
