#include "emit/code.h"

enum { LEAST_PREFETCHED = 4 };

Kernel *kernel_create(Site *site, KernelKind kind) {
    Kernel *kernel = ARENA_NEW(site->arena, Kernel, 1);
    *kernel = (Kernel){.site = site, .kind = kind};
    kernel_array(kernel, (Array){.name = "cache", .kind = ARRAY_GIVEN});
    return kernel;
}

void kernel_add(Kernel *kernel, Step step) {
    step.comment = kernel->comment;
    kernel->comment = NULL;
    APPEND(kernel->site->arena, kernel->steps, step);
}

int kernel_array(Kernel *kernel, Array array) {
    Arena *arena = kernel->site->arena;
    if (array.kind == ARRAY_LOCAL)
        array.name = arena_format(arena, "%s_%d", array.name, kernel->arrays.count);
    return APPEND(arena, kernel->arrays, array);
}

const Scalar *kernel_slot(const Kernel *kernel, int array, int offset, unsigned depends) {
    return graph_slot(kernel->site->graph, array, offset,
                      array == CACHE_ARRAY ? depends : depends | ON_DATA);
}

const Scalar *kernel_extend(Kernel *kernel, int array, int size, unsigned depends) {
    const int offset = kernel->arrays.items[array].size;
    kernel->arrays.items[array].size += size;
    return kernel_slot(kernel, array, offset, depends);
}

const Scalar *kernel_lookup(Kernel *kernel, const Table *table, unsigned depends) {
    const Array array = {.name = table->name, .kind = ARRAY_NUMBERS, .table = table};
    return kernel_slot(kernel, kernel_array(kernel, array), 0, depends);
}

const Scalar *slot_after(const Kernel *kernel, const Scalar *slot, int offset, unsigned depends) {
    return kernel_slot(kernel, slot->index, slot->component + offset, depends);
}

static bool join(Contraction *c, const Contraction *next) {
    if (c->table != next->table || c->add != next->add || c->out->index != next->out->index ||
        c->in->index != next->in->index)
        return false;
    const int out = next->out->component - c->out->component;
    const int in = next->in->component - c->in->component;
    if (c->count == 1 && out > 0 && in >= 0) {
        c->out_stride = out;
        c->in_stride = in;
    }
    if (out <= 0 || out != c->count * c->out_stride || in != c->count * c->in_stride)
        return false;
    c->count++;
    return true;
}

void kernel_contract(Kernel *kernel, const Table *table, const Scalar *out, const Scalar *in,
                     bool add) {
    const Contraction next = {.table = table, .out = out, .in = in, .count = 1, .add = add};
    Step *last = kernel->steps.count ? &kernel->steps.items[kernel->steps.count - 1] : NULL;
    if (last && last->kind == STEP_CONTRACT && join(&last->contraction, &next))
        kernel->comment = NULL;
    else
        kernel_add(kernel, (Step){.kind = STEP_CONTRACT, .contraction = next});
}

void kernel_loop(Kernel *kernel, Loop loop) {
    if (loop.assignments.count)
        kernel_add(kernel, (Step){.kind = STEP_LOOP, .loop = loop});
    kernel->comment = NULL;
}

void kernel_prefetch(Kernel *kernel, int cache_size) {
    const Step *steps = kernel->steps.items;
    const int count = kernel->steps.count;
    kernel->steps.items = NULL;
    kernel->steps.count = 0;
    for (int i = 0, done = 0; i < count; i++) {
        const int size = cache_size * (i + 1) / count - done;
        if (size >= LEAST_PREFETCHED || (size > 0 && i + 1 == count)) {
            const Transfer part = {.place = kernel_slot(kernel, CACHE_ARRAY, cache_size + done, 0),
                                   .size = size};
            kernel_add(kernel, (Step){.kind = STEP_PREFETCH, .transfer = part});
            done += size;
        }
        APPEND(kernel->site->arena, kernel->steps, steps[i]);
    }
}

static double contraction_flops(const Contraction *c) {
    const Matrix a = c->table->matrix;
    int flops = 0;
    for (int i = 0; i < a.rows; i++) {
        bool started = c->add;
        for (int j = 0; j < a.columns; j++) {
            const double entry = *matrix_entry(a, i, j);
            if (entry != 0)
                flops += started + (entry != 1 && entry != -1);
            started |= entry != 0;
        }
    }
    return (double)flops * c->count;
}

/* `counted` holds the nodes that are computed once for the whole kernel. */
static double loop_flops(const Loop *loop, Nodes *counted) {
    const int rows = loop->rows ? loop->rows : 1;
    Nodes nodes = {.arena = counted->arena};
    for (int i = 0; i < loop->assignments.count; i++)
        collect(&nodes, loop->assignments.items[i].value, NULL, NULL);
    double flops = loop->add ? (double)loop->assignments.count * loop->points * rows : 0;
    for (int i = 0; i < nodes.count; i++) {
        const Scalar *node = nodes.items[i].key;
        if (!op_arity(node->op) || node->op == OP_NEG || !(node->depends & ON_DATA))
            continue;
        if (node->depends & ON_POINT)
            flops += (double)loop->points * (node->depends & ON_ROW ? rows : 1);
        else
            flops += nodes_find(counted, node) < 0;
        nodes_put(counted, node, NULL);
    }
    return flops;
}

double kernel_flops(const Kernel *kernel) {
    Nodes counted = {.arena = kernel->site->arena};
    double flops = 0;
    for (int i = 0; i < kernel->steps.count; i++) {
        const Step *step = &kernel->steps.items[i];
        if (step->kind == STEP_CONTRACT)
            flops += contraction_flops(&step->contraction);
        else if (step->kind == STEP_LOOP)
            flops += loop_flops(&step->loop, &counted);
        else if (step->tabulation.basis)
            flops += (double)step->tabulation.basis->matrix.rows * step->tabulation.points *
                     (2 * step->tabulation.count + kernel->site->dim);
        else if (step->kind == STEP_SCATTER || step->kind == STEP_SUM)
            flops += step->transfer.size;
    }
    return flops;
}

/* Counts through the tables of the steps and then those of the arrays. May be null. */
static const Table *table_in(const Kernel *kernel, int i) {
    if (i >= kernel->steps.count)
        return kernel->arrays.items[i - kernel->steps.count].table;
    const Step *step = &kernel->steps.items[i];
    if (step->tabulation.basis)
        return step->tabulation.basis;
    return step->kind == STEP_CONTRACT ? step->contraction.table : step->transfer.order;
}

size_t kernel_table_bytes(const Kernel *kernel) {
    size_t bytes = 0;
    for (int i = 0; i < kernel->steps.count + kernel->arrays.count; i++) {
        int first = 0;
        while (table_in(kernel, first) != table_in(kernel, i))
            first++;
        if (first == i && table_in(kernel, i))
            bytes += table_bytes(table_in(kernel, i));
    }
    return bytes;
}
