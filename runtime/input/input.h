/* The case file: YAML in, a validated tree of nodes out.
 *
 * Loading merges `bases` and overrides, evaluates `py$` values, and checks every key against the
 * table of keys.c. Whatever is wrong ends the run there (base/fail.h), so the accessors below need
 * no error handling. Every rank holds the same tree. Only the calls marked so are collective. The
 * Input owns every node, string and expression that it hands out, unless a comment says otherwise.
 */
#ifndef TIDEFORM_INPUT_H
#define TIDEFORM_INPUT_H

#include <stdbool.h>

#include "base/clock.h"
#include "base/fail.h"
#include "input/expression.h"
#include "input/names.h"

typedef struct Input Input;
typedef struct Node Node;

/* Collective: rank 0 reads, all parse. An override is "path/to/key=value", the value in YAML. */
Input *input_load(const char *path, const char *const *overrides, int count);

/* The same from what input_text gave. `path` names it in messages and is where files are sought. */
Input *input_from_text(const char *text, const char *path, const char *const *overrides, int count);

void input_free(Input *input);

/* Self-contained YAML for a checkpoint: bases and overrides merged, `py$` not evaluated. */
const char *input_text(const Input *input);

/* YAML for the log, with `py$` evaluated. The caller frees it. */
char *input_resolved_text(const Input *input);

/* The path that the input was loaded from. */
const char *input_path(const Input *input);

/* File i of those that the case has read so far, itself first; null past the last. */
const char *input_source_file(const Input *input, int i);

/* Call once the mesh is known. Checks what depends on the dimension: `ndim` and `x[i]` in
 * expressions, the lengths of vectors, keys such as `u2`. Loading does it for Rectangle and Box.
 * Collective. */
void input_set_ndim(Input *input, int ndim);

/* Call once the forms are known, with the names of their unknowns, which must last. Refuses the
 * keys that could only have been such a name. Collective. */
void input_set_unknowns(Input *input, const char *const *names, int count);

/* From now on, values under `solver`, `time` and `output` that depend on `it`, `t` or `dt` are
 * evaluated at *clock whenever they are read (before: at the start). Should one leave its range the
 * run ends, so read those on all ranks. */
void input_set_clock(Input *input, const Clock *clock);

const Node *input_root(const Input *input);

/* ---- Finding nodes. A path such as "solver/u/inner_iter_rtol" starts from `node`; "" is the node
 * itself, and a number picks an item of a list. Paths that the table lacks are bugs, and abort. */

/* Null unless the user wrote it. */
const Node *input_find(const Node *node, const char *path);
bool input_has(const Node *node, const char *path);

/* Never null: what the user wrote, else the default, else an empty node that has no items and
 * under which every key has its default. */
const Node *input_at(const Node *node, const char *path);

/* Where it was written, else where its nearest ancestor was. */
Where input_where(const Node *node, const char *path);

/* The items of a list, or the entries of a mapping in the file's order. A lone value counts as a
 * list of one, and a null or empty node as a list of none. */
int input_count(const Node *node);
const Node *input_item(const Node *node, int i);
const char *input_key(const Node *node, int i);

bool input_is_list(const Node *node);
bool input_is_mapping(const Node *node);
bool input_is_number(const Node *node);

/* ---- Values: the user's, else the table's default, else 0, false or "". Type names and other
 * choices come in the table's spelling, whatever their case in the file. */

double input_real(const Node *node, const char *path);
int input_int(const Node *node, const char *path);
bool input_bool(const Node *node, const char *path);
const char *input_string(const Node *node, const char *path);

/* Whether input_string is `text`. */
bool input_is(const Node *node, const char *path, const char *text);

/* Whether the user has written "path", and not as 0; or whether "path=text" is so. The condition is
 * a form's, and ends the run at `where` if the table has no such key or choice. A path through a
 * list holds if it does in any item. */
bool input_meets(const Node *node, const char *condition, Where where);

/* Whether the case has a WaveBoundary, and so the defaults of a wave tank. */
bool input_is_tank(const Node *node);

/* Gives a number that the user has left out a default that the table cannot know. */
void input_suggest(const Node *node, const char *path, double value);

/* Fills values[capacity] from a list of numbers, padded with zeros. Returns the list's length. */
int input_reals(const Node *node, const char *path, double *values, int capacity);

/* The compiled `cpp_code`, `code` or `inside_code` (or an item of one); null if absent. */
const Expression *input_expression(const Node *node, const char *path);

/* The file that the value names, sought in the current folder and then beside the case. Ends the
 * run if it is in neither. Collective. The caller frees it. */
char *input_file(const Node *node, const char *path);

/* For --check, once the field or the region of this name has been refused: see fail_hush. An
 * empty name stands for any. */
void input_hush_field(const char *name);
void input_hush_region(const char *name);

/* Warns of each key that the user wrote and nothing has read. Call after the first step. */
void input_warn_unread(const Input *input);

#endif
