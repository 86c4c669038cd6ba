/* The table of all keys. It drives validation, the defaults and the reference in docs/input.md. */
#ifndef TIDEFORM_INPUT_KEYS_H
#define TIDEFORM_INPUT_KEYS_H

#include <stdbool.h>

typedef enum {
    KEY_BOOL,
    KEY_INT,
    KEY_REAL,
    KEY_STRING,
    KEY_CHOICE,
    KEY_SCALAR, /* a number, a truth value or a string */
    KEY_CPP,
    KEY_PYTHON,
    KEY_MAPPING,
    KEY_ANY,     /* its reader checks it */
    KEY_NOTE,    /* for people: left as it is written */
    KEY_IGNORED, /* Ocellaris' way to tune FEniCS or to plot */
    KEY_REFUSED  /* unless it is absent, off or as `choices` has it; `doc` says what to use */
} KeyType;

/* In place of a list of one, the item may be written alone. */
typedef enum {
    SINGLE,
    LIST,       /* of `length` items, if that is set */
    VECTOR,     /* an item for each dimension */
    COMPONENTS, /* a vector in a condition on u, and else single */
    SOME        /* single, or a list of `length` or, if that is not set, as for COMPONENTS */
} Shape;

typedef struct {
    double low, high; /* both 0: any finite number */
    bool above;       /* `low` itself is out */
} Range;

typedef struct Key Key;
struct Key {
    const char *names; /* separated by spaces; a final * stands for any ending */
    const char *doc;
    const char *when;     /* the values of the sibling `type` that it goes with; null: all */
    const char *fallback; /* its default, in YAML */
    const char *in_tank;  /* its default in a case with a WaveBoundary, if that differs */
    Range range;
    const char *choices;          /* separated by spaces */
    const char *refused, *advice; /* choices that only Ocellaris has, and what to use instead */
    const char *aliases;          /* choices of Ocellaris for which the first one stands in */
    const char *strict; /* if set, a mapping of another type that is wrong gets only a warning */
    const Key *keys;    /* of a mapping, up to one without names */
    KeyType type;
    Shape shape;
    int length;
    bool required;
    bool live;     /* what it holds may depend on it, t and dt */
    bool declared; /* it stands for the names of the unknowns, which only the forms know */
    bool added;    /* Ocellaris does not have it */
};

/* The whole file. */
extern const Key case_key;

/* The entry of keys[] that goes by this name, preferring one that goes with `type` (which may be
 * null); null if there is none. */
const Key *key_find(const Key *keys, const char *name, const char *type);
bool key_applies(const Key *key, const char *type);

/* The key at a path that leads through no list; null if there is none. */
const Key *key_at(const Key *section, const char *path);

#endif
