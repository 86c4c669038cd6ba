#include "input/keys.h"

#include <stdio.h>
#include <string.h>

#include "input/names.h"

static bool goes_by(const Key *key, const char *name) {
    for (const char *word = key->names; *word;) {
        size_t length = strcspn(word, " ");
        if (word[length - 1] == '*' && strncmp(word, name, length - 1) == 0)
            return true;
        word += length + (word[length] == ' ');
    }
    return name_among(name, key->names);
}

bool key_applies(const Key *key, const char *type) {
    return !key->when || (type && name_among(type, key->when));
}

const Key *key_find(const Key *keys, const char *name, const char *type) {
    const Key *first = NULL;
    for (const Key *key = keys; key->names; key++) {
        if (!goes_by(key, name))
            continue;
        if (key_applies(key, type))
            return key;
        first = first ? first : key;
    }
    return first;
}

const Key *key_at(const Key *section, const char *path) {
    char name[256];
    size_t length = strcspn(path, "/");
    snprintf(name, sizeof name, "%.*s", (int)length, path);
    const Key *key = section->keys ? key_find(section->keys, name, NULL) : NULL;
    if (!key || !path[length])
        return key;
    return key->shape == SINGLE ? key_at(key, path + length + 1) : NULL;
}
