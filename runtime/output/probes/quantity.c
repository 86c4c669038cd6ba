#include "output/probes/quantity.h"

#include <ctype.h>
#include <string.h>

#include "base/memory.h"
#include "output/kink.h"

/* Ocellaris' names for what is the same between two steps, and the materials as the forms have
 * them. */
static const char *const aliases[][2] = {{"up", "u"},           {"u_conv", "w"},
                                         {"cp", "c"},           {"rho", "rho_mean"},
                                         {"mu", "material/mu"}, {"pore_share", "material/pores"}};

static const Function *find_in_cells(const Fem *fem, const char *name) {
    for (int i = 0; i < COUNT(aliases); i++)
        if (!strcmp(name, aliases[i][0]))
            name = aliases[i][1];
    const Function *f = fem_find_function(fem, name);
    return f && !f->space.on_facets ? f : NULL;
}

Quantity quantity_find(const Fem *fem, const char *name, Where where) {
    const Function *f = find_in_cells(fem, name);
    if (f && (f->space.components == 1 || f->space.components == fem->dim))
        return (Quantity){fem, f, 0, f->space.components};
    int last = (int)strlen(name) - 1;
    if (last > 0 && isdigit((unsigned char)name[last])) {
        char *stem = format_text("%.*s", last, name);
        f = find_in_cells(fem, stem);
        free(stem);
        if (f && f->space.components > 1 && name[last] - '0' < f->space.components)
            return (Quantity){fem, f, name[last] - '0', 1};
    }
    fail(EXIT_BAD_INPUT, where,
         "there is no field '%s' to probe; the usual ones are u0, u1, %s%s%s", name,
         fem->dim == 3 ? "u2, " : "", fem_find_function(fem, "p") ? "p, " : "", "c, rho and mu");
}

Quantity quantity_find_scalar(const Fem *fem, const char *name, Where where) {
    Quantity q = quantity_find(fem, name, where);
    if (q.components > 1)
        fail(EXIT_BAD_INPUT, where, "'%s' is a vector; name one component, such as %s0", name,
             name);
    return q;
}

void quantity_evaluate(Quantity q, Local cell, const double *lambda, double *values) {
    Kink kink;
    if (kink_find(q.fem, q.function, cell, &kink)) {
        *values = kink_pressure(&kink, lambda);
        return;
    }
    double all[q.function->space.components];
    fem_evaluate(q.fem, q.function, cell, lambda, all);
    memcpy(values, all + q.first, (size_t)q.components * sizeof *values);
}
