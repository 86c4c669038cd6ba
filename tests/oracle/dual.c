#include "dual.h"

#include <math.h>
#include <stdlib.h>

/* f(a), from f and its first two derivatives at a's value. Those may be infinite where a is
 * constant, as in sqrt(0). */
static Dual compose(Dual a, double f, double f1, double f2) {
    if (a.d1 == 0 && a.d2 == 0 && a.d12 == 0)
        return dual(f);
    return (Dual){f, f1 * a.d1, f1 * a.d2, f1 * a.d12 + f2 * a.d1 * a.d2};
}

static Dual raise(Dual a, double p) {
    const double x = a.value;
    return compose(a, pow(x, p), p * pow(x, p - 1), p * (p - 1) * pow(x, p - 2));
}

Dual dual_div(Dual a, Dual b) {
    return dual_mul(a, raise(b, -1));
}

static Dual unary(Op op, Dual a) {
    const double x = a.value, sign = (x > 0) - (x < 0), square = x * x;
    // clang-format off
    switch (op) {
    case OP_NOT:  return dual(x == 0);
    case OP_SIGN: return dual(sign);
    case OP_ABS:  return compose(a, fabs(x), sign, 0);
    case OP_SQRT: return raise(a, 0.5);
    case OP_EXP:  return compose(a, exp(x), exp(x), exp(x));
    case OP_LN:   return compose(a, log(x), 1 / x, -1 / square);
    case OP_SIN:  return compose(a, sin(x), cos(x), -sin(x));
    case OP_COS:  return compose(a, cos(x), -sin(x), -cos(x));
    case OP_TAN:  return dual_div(unary(OP_SIN, a), unary(OP_COS, a));
    case OP_ASIN: return compose(a, asin(x), pow(1 - square, -0.5), x * pow(1 - square, -1.5));
    case OP_ACOS: return dual_add(dual(M_PI_2), -1, unary(OP_ASIN, a));
    case OP_ATAN: return compose(a, atan(x), 1 / (1 + square), -2 * x / pow(1 + square, 2));
    case OP_SINH: return compose(a, sinh(x), cosh(x), sinh(x));
    case OP_COSH: return compose(a, cosh(x), sinh(x), cosh(x));
    case OP_TANH: return compose(a, tanh(x), pow(cosh(x), -2), -2 * tanh(x) * pow(cosh(x), -2));
    case OP_ERF:  return compose(a, erf(x), M_2_SQRTPI * exp(-square),
                                 -2 * x * M_2_SQRTPI * exp(-square));
    default:      abort();
    }
    // clang-format on
}

static Dual power(Dual a, Dual b) {
    if (b.d1 == 0 && b.d2 == 0 && b.d12 == 0)
        return raise(a, b.value);
    return unary(OP_EXP, dual_mul(b, unary(OP_LN, a)));
}

static Dual angle(Dual y, Dual x) {
    Dual result = unary(OP_ATAN, dual_div(y, x));
    result.value = atan2(y.value, x.value);
    return result;
}

Dual dual_function(Op op, Dual a, Dual b) {
    // clang-format off
    switch (op) {
    case OP_POW:   return power(a, b);
    case OP_ATAN2: return angle(a, b);
    case OP_MIN:   return a.value < b.value ? a : b;
    case OP_MAX:   return a.value > b.value ? a : b;
    case OP_LT:    return dual(a.value < b.value);
    case OP_LE:    return dual(a.value <= b.value);
    case OP_EQ:    return dual(a.value == b.value);
    case OP_NE:    return dual(a.value != b.value);
    case OP_AND:   return dual(a.value != 0 && b.value != 0);
    case OP_OR:    return dual(a.value != 0 || b.value != 0);
    default:       return unary(op, a);
    }
    // clang-format on
}
