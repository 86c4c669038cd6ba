/* The front of the compiler: parse, check and lower. */
#ifndef FORMC_FRONT_H
#define FORMC_FRONT_H

#include "module.h"
#include "program.h"

typedef struct {
    const char *path;
    const char *text; /* if not null, it stands for the contents of the file */
    size_t text_size;
    int dim, degree;
    int folder_count;
    const char *const *folders; /* searched for includes, before the including file's own */
    bool confined;              /* an include may not lead out of those folders */
} FrontOptions;

/* Owns everything that the stages made. */
typedef struct {
    Context context;
    Program program;
    Module module;
} Front;

/* False if the file is wrong, and context.error then says how. Free the result in either case. */
bool front_compile(Front *front, const FrontOptions *options);
void front_free(Front *front);

/* The stages. The checker calls the parser, for it is the one that meets the includes. */
void check(Context *context, const FrontOptions *options, Program *program);
void lower(Context *context, const Program *program, Module *module);

#endif
