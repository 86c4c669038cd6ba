#include <math.h>
#include <string.h>

#include "emit/print.h"

enum { LINE_WIDTH = 100 };

/* Prints words, and breaks the line before one that would not fit. */
typedef struct {
    FILE *out;
    int column, indent;
} Wrapper;

static void put(Wrapper *w, const char *word) {
    const int length = (int)strlen(word);
    if (w->column + 1 + length > LINE_WIDTH)
        w->column = fprintf(w->out, "\n%*s", w->indent - 1, "") - 1;
    fprintf(w->out, " %s", word);
    w->column += 1 + length;
}

static void print_entries(FILE *out, Arena *arena, const Table *table, Matrix a) {
    const bool whole = table->kind == TABLE_ORDER;
    fprintf(out, "static const %s %s[%d * %d] TF_UNUSED = {", whole ? "int32_t" : "double",
            table->name, a.rows, a.columns);
    for (int i = 0; i < a.rows; i++) {
        Wrapper line = {out, LINE_WIDTH, 4};
        for (int j = 0; j < a.columns; j++) {
            const double entry = *matrix_entry(a, i, j);
            put(&line, whole ? arena_format(arena, "%d,", (int)entry)
                             : arena_format(arena, "%s,", c_number(arena, entry)));
        }
    }
    fputs("\n};\n\n", out);
}

static void print_sparse_row(FILE *out, Arena *arena, Matrix a, int i) {
    Wrapper line = {out, fprintf(out, "        out[%d] = (add ? out[%d] : nothing)", i, i), 12};
    bool empty = true;
    for (int j = 0; j < a.columns; j++) {
        const double entry = *matrix_entry(a, i, j);
        const char sign = entry < 0 ? '-' : '+';
        if (fabs(entry) == 1)
            put(&line, arena_format(arena, "%c in[%d]", sign, j));
        else if (entry != 0)
            put(&line,
                arena_format(arena, "%c %s * in[%d]", sign, c_number(arena, fabs(entry)), j));
        empty &= entry == 0;
    }
    fputs(empty ? " + 0.0;\n" : ";\n", out);
}

/* The sums start from -0.0, which is the zero that a compiler may leave out. */
static void print_sparse(FILE *out, Arena *arena, const Table *table) {
    fprintf(out,
            "TF_INLINE void %s(\n"
            "    TfVector *restrict out, const TfVector *restrict in, int count, int out_stride,\n"
            "    int in_stride, int add) {\n"
            "    const TfVector nothing = tf_splat(-0.0);\n"
            "    TF_ROLLED for (; count > 0; count--, out += out_stride, in += in_stride) {\n",
            table->name);
    for (int i = 0; i < table->matrix.rows; i++)
        print_sparse_row(out, arena, table->matrix, i);
    fputs("    }\n}\n\n", out);
}

void print_table(FILE *out, Arena *arena, const Table *table) {
    if (table->kind == TABLE_SPARSE)
        print_sparse(out, arena, table);
    else if (table->kind == TABLE_DENSE)
        print_entries(out, arena, table, matrix_transpose(arena, table->matrix));
    else
        print_entries(out, arena, table, table->matrix);
}

/* How many of a contraction's vectors go together. */
static int width_of(const Contraction *c) {
    return c->count % 3 == 0 ? 3 : c->count % 2 == 0 ? 2 : 1;
}

const char *multiplier_name(Arena *arena, const Contraction *c) {
    const char *verb = c->add ? "add" : "set";
    if (c->table->kind == TABLE_SPARSE)
        return arena_format(arena, "%s_%s", verb, c->table->name);
    return arena_format(arena, "%s_%d_rows_by_%d", verb, c->table->matrix.rows, width_of(c));
}

static void print_multiplier(FILE *out, const char *name, const Contraction *c) {
    fprintf(out,
            "TF_SHARED void %s(\n    TfVector *out, const TfVector *in, int count, "
            "int out_stride, int in_stride",
            name);
    if (c->table->kind == TABLE_SPARSE) {
        fprintf(out, ") {\n    %s(out, in, count, out_stride, in_stride, %d);\n}\n\n",
                c->table->name, c->add);
        return;
    }
    fprintf(out,
            ",\n    const double *table, int columns) {\n"
            "    tf_multiply(out, table, in, count,\n"
            "                (TfShape){%d, %d, %d, columns, out_stride, in_stride});\n}\n\n",
            c->table->matrix.rows, width_of(c), c->add);
}

const char *tabulator_name(Arena *arena, const Step *step) {
    return arena_format(arena, "%s_%s", step->kind == STEP_VALUES ? "values" : "moments",
                        step->tabulation.basis->name);
}

static void print_tabulator(FILE *out, const char *name, const Step *step) {
    const Table *basis = step->tabulation.basis;
    fprintf(out,
            "TF_SHARED void %s(\n    const TfPoints *at, TfVector *out, const TfVector *in, "
            "int count) {\n    tf_%s_at((TfBasis){%d, %d, %d, %s}, at, out, in, count);\n}\n\n",
            name, step->kind == STEP_VALUES ? "values" : "moments", basis->matrix.columns - 1,
            (int)basis->matrix.entries[0], basis->matrix.rows, basis->name);
}

void print_multipliers(FILE *out, const Kernel *kernel, Multipliers *printed) {
    Arena *arena = kernel->site->arena;
    for (int s = 0; s < kernel->steps.count; s++) {
        const Step *step = &kernel->steps.items[s];
        if (step->kind != STEP_CONTRACT && !step->tabulation.basis)
            continue;
        const char *name = step->tabulation.basis ? tabulator_name(arena, step)
                                                  : multiplier_name(arena, &step->contraction);
        int i = 0;
        while (i < printed->count && strcmp(printed->items[i], name) != 0)
            i++;
        if (i < printed->count)
            continue;
        APPEND(arena, *printed, name);
        if (step->tabulation.basis)
            print_tabulator(out, name, step);
        else
            print_multiplier(out, name, &step->contraction);
    }
}
