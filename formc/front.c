#include "front.h"

bool front_compile(Front *front, const FrontOptions *options) {
    *front = (Front){0};
    if (setjmp(front->context.escape))
        return false;
    check(&front->context, options, &front->program);
    lower(&front->context, &front->program, &front->module);
    return true;
}

void front_free(Front *front) {
    graph_destroy(front->module.graph);
    arena_free(&front->context.arena);
}
