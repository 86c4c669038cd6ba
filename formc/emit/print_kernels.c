#include "emit/print.h"

/* In vectors. Only very large rules or degrees go beyond it. */
enum { LARGEST_ON_STACK = 2048 };

const char *const kernel_kind_names[KERNEL_KINDS] = {"evaluate", "prepare", "local",
                                                     "action",   "block",   "coupling"};

static const char *address(const Printer *p, const Scalar *slot) {
    const char *name = p->kernel->arrays.items[slot->index].name;
    return slot->component ? arena_format(p->nodes.arena, "%s + %d", name, slot->component) : name;
}

static void print_transfer(const Printer *p, const Transfer *t, bool gather) {
    Arena *arena = p->nodes.arena;
    const char *index =
        t->on_facets ? "batches[b].facet" : arena_format(arena, "batches[b].cell[%d]", t->side);
    print_line(p, "tf_%s%s(%s, %d, %s, %s%s%s", gather ? "load" : "add", t->order ? "_ordered" : "",
               address(p, t->place), t->size, t->memory, index, gather ? "" : ", batches[b].count",
               t->order ? "," : ");");
    if (t->order && t->order->matrix.rows == 1)
        print_line(p, "    %s);", t->order->name);
    else if (t->order)
        print_line(p, "    %s + %d * batches[b].local[%d]);", t->order->name, t->size, t->side);
}

static void print_coupling(const Printer *p, const Transfer *t) {
    print_line(p, "tf_store_coupling(%s, %d, %s, 2 * b + %d,", address(p, t->place), t->size,
               t->memory, t->side);
    for (int trial = 0; trial < 2; trial++)
        if (t->order)
            print_line(p, "    %s + %d * batches[b].local[%d]%s", t->order->name, t->size,
                       t->side ^ trial, trial ? ");" : ",");
        else
            print_line(p, "    NULL%s", trial ? ");" : ",");
}

static void print_contraction(const Printer *p, const Contraction *c) {
    const bool dense = c->table->kind == TABLE_DENSE;
    print_line(p, "%s(%s, %s, %d, %d, %d%s", multiplier_name(p->nodes.arena, c), address(p, c->out),
               address(p, c->in), c->count, c->out_stride, c->in_stride, dense ? "," : ");");
    if (dense)
        print_line(p, "    %s, %d);", c->table->name, c->table->matrix.columns);
}

static void print_placing(const Printer *p, const Transfer *t) {
    print_line(p, "at = (TfPoints){%s, %d, 0};", address(p, t->place), t->size);
    print_line(p, "tf_place_points(&at, &arguments->pieces[b], %d, %d, %s, %d);",
               p->kernel->site->dim, t->order->matrix.columns - 1, t->order->name,
               t->order->matrix.rows);
}

static void print_step(Printer *p, const Step *step, const char *name) {
    const Array *arrays = p->kernel->arrays.items;
    const Transfer *t = &step->transfer;
    if (step->comment)
        print_line(p, "/* %s */", step->comment);
    switch (step->kind) {
    case STEP_GATHER:
    case STEP_SCATTER:
        print_transfer(p, t, step->kind == STEP_GATHER);
        break;
    case STEP_COUPLING:
        print_coupling(p, t);
        break;
    case STEP_SUM:
        print_line(p, "%s[0] += tf_sum(*%s, batches[b].count);", t->memory, address(p, t->place));
        break;
    case STEP_ZERO:
        print_line(p, "tf_zero(%s, %d);", address(p, t->place), t->size);
        break;
    case STEP_PREFETCH:
        print_line(p, "tf_prefetch(cache, %d, %d);", t->place->component,
                   t->place->component + t->size);
        break;
    case STEP_CONTRACT:
        print_contraction(p, &step->contraction);
        break;
    case STEP_LOOP:
        print_loop(p, &step->loop);
        break;
    case STEP_PLACE:
        print_placing(p, t);
        break;
    case STEP_VALUES:
    case STEP_MOMENTS:
        print_line(p, "%s(&at, %s, %s, %d);", tabulator_name(p->nodes.arena, step),
                   address(p, step->tabulation.out), address(p, step->tabulation.in),
                   step->tabulation.count);
        break;
    case STEP_CALL:
        print_line(p, "%s_local(cache, %s, %s);", name, arrays[1].name, arrays[2].name);
        break;
    }
}

static void print_array(FILE *out, const char *name, int size) {
    fprintf(out, "    %sTfVector %s[%d];\n", size > LARGEST_ON_STACK ? "static _Thread_local " : "",
            name, size);
}

void print_kernel(FILE *out, const Kernel *kernel, const char *name, int cache_size) {
    if (kernel->kind == KERNEL_LOCAL)
        fprintf(out,
                "TF_SHARED void %s_local(\n    const TfVector *restrict cache TF_UNUSED, "
                "const TfVector *restrict x, TfVector *restrict y) {\n",
                name);
    else
        fprintf(out, "TF_KERNEL(%s_%s) {\n", name, kernel_kind_names[kernel->kind]);
    for (const Array *a = kernel->arrays.items; a < kernel->arrays.items + kernel->arrays.count;
         a++)
        if (a->kind == ARRAY_LOCAL && a->size)
            print_array(out, a->name, a->size);
    if (kernel->site->part != TF_WHOLE && kernel->kind <= KERNEL_PREPARE)
        fputs("    TfPoints at;\n", out);

    Printer p = printer_create(out, kernel);
    p.depth = 1;
    if (kernel->kind != KERNEL_LOCAL) {
        print_line(&p, "for (int b = 0; b < count; b++) {");
        p.depth++;
    }
    if (kernel->kind != KERNEL_LOCAL && kernel->kind != KERNEL_EVALUATE)
        print_line(&p, "%sTfVector *restrict cache TF_UNUSED = tf_cache(arguments, b, %d);",
                   kernel->kind == KERNEL_PREPARE ? "" : "const ", cache_size);
    for (int s = 0; s < kernel->steps.count; s++)
        print_step(&p, &kernel->steps.items[s], name);
    fputs(kernel->kind == KERNEL_LOCAL ? "}\n\n" : "    }\n}\n\n", out);
}

static const char *layout(FILE *out, const Site *site, int function, const Table *order) {
    const TfSpace space = site_space(site, function);
    const int sides = site_sides(site, function), size = space.components * space.nodes;
    const char *array = function == FIELD_TEST ? "y" : "x";
    print_array(out, array, sides * size);
    return arena_format(site->arena, "(TfLayout){%d, %d, %s, %s}", sides, size,
                        order ? order->name : "NULL", array);
}

void print_matrix_kernel(FILE *out, const Site *site, const char *name, int cache_size,
                         const Table *test_order, const Table *trial_order) {
    fprintf(out, "TF_KERNEL(%s_matrix) {\n", name);
    const char *trial = layout(out, site, FIELD_TRIAL, trial_order);
    const char *test = layout(out, site, FIELD_TEST, test_order);
    fprintf(out,
            "    tf_matrices(arguments, batches, count, %s_local, %d,\n        %s, %s);\n}\n\n",
            name, cache_size, test, trial);
}
