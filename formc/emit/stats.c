/* formc --stats */
#include "emit/print.h"
#include "emit/unit.h"

static void print_row(FILE *out, const Integral *integral, const char *kernel, int points,
                      double flops, size_t bytes) {
    fprintf(out, "%-20s %-16s %-9s %7d %10.0f %12zu %12zu\n", integral->site->form->name,
            integral_measure(integral), kernel, points, flops, bytes,
            (size_t)integral->cache_size * sizeof(double));
}

static void print_integral(FILE *out, const Integral *integral) {
    const Site *site = integral->site;
    const Kernel *local = integral->kernels.kernel[KERNEL_LOCAL];
    for (int kind = 0; kind < KERNEL_KINDS; kind++) {
        const Kernel *kernel = integral->kernels.kernel[kind];
        if (!kernel || kind == KERNEL_LOCAL)
            continue;
        if (kind != KERNEL_ACTION || !local) {
            print_row(out, integral, kernel_kind_names[kind], kernel->points, kernel_flops(kernel),
                      kernel_table_bytes(kernel));
            continue;
        }
        const size_t bytes = kernel_table_bytes(local) + kernel_table_bytes(kernel);
        const int columns =
            site_sides(site, FIELD_TRIAL) * site->form->trial.components * site->form->trial.nodes;
        print_row(out, integral, "action", local->points, integral_flops(integral), bytes);
        print_row(out, integral, "matrix", local->points, columns * kernel_flops(local), bytes);
    }
}

void print_stats(FILE *out, const Unit *unit) {
    fprintf(out, "%-20s %-16s %-9s %7s %10s %12s %12s\n", "form", "measure", "kernel", "points",
            "flops", "table bytes", "cache bytes");
    for (int f = 0; f < unit->module->form_count; f++)
        for (int i = 0; i < unit->forms[f].integrals.count; i++)
            print_integral(out, &unit->forms[f].integrals.items[i]);
    fputs("Points, flops and cache are for one cell or facet. Terms with constant factors are\n"
          "integrated by formc, and need no points.\n",
          out);
}
