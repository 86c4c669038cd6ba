/* The shapes of tensors. */
#include "checker.h"

bool shape_equal(Shape a, Shape b) {
    for (int i = 0; i < a.rank && i < b.rank; i++)
        if (a.extent[i] != b.extent[i])
            return false;
    return a.rank == b.rank;
}

Shape shape_vector(int extent) {
    return (Shape){1, {extent}};
}

Shape shape_axes(Shape shape, int begin, int end) {
    Shape part = {0};
    for (int i = begin; i < end; i++)
        part.extent[part.rank++] = shape.extent[i];
    return part;
}

Shape shape_join(Checker *checker, Span span, Shape a, Shape b) {
    if (a.rank + b.rank > MAX_RANK || shape_size(a) * shape_size(b) > MAX_TENSOR_SIZE)
        FAIL(checker, span, "contract or index the operands first",
             "this tensor is too large: the limits are %d axes and %d components", MAX_RANK,
             MAX_TENSOR_SIZE);
    for (int i = 0; i < b.rank; i++)
        a.extent[a.rank++] = b.extent[i];
    return a;
}

const char *shape_description(Checker *checker, Shape shape) {
    static const char *const kinds[] = {"a scalar", "a vector", "a matrix", "a tensor"};
    const char *text = kinds[shape.rank < 3 ? shape.rank : 3];
    for (int i = 0; i < shape.rank; i++)
        text = FORMAT(checker, "%s%s%d%s", text, i ? ", " : " of shape (", shape.extent[i],
                      i == shape.rank - 1 ? ")" : "");
    return text;
}

void shapes_differ(Checker *checker, Span span, const char *operation, Shape a, Shape b,
                   const char *hint) {
    FAIL(checker, span, hint, "shapes differ in %s: %s and %s", operation,
         shape_description(checker, a), shape_description(checker, b));
}
