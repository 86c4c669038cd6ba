/* Stops with a message on a CPU that lacks instructions which the program was compiled to use.
 * This file is compiled for any CPU, and runs before main. The Makefile defines TARGET_ARCH, and
 * TARGET_MACROS as the compiler's names for the extensions of that target. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/fail.h"

#if defined(__x86_64__)
#include <cpuid.h>

enum { EAX, EBX, ECX, EDX };
enum { BASIC = 1, STRUCTURED = 7, OSXSAVE_BIT = 27 };
#define EXTENDED 0x80000001U

/* The registers that the operating system must save, as bits of XCR0. */
enum { YMM = 0x06, ZMM = 0xe6 };

typedef struct {
    const char *name;
    unsigned leaf;
    int word, bit;
    unsigned registers;
} Extension;

/* Those that a compiler uses unasked. */
static const Extension EXTENSIONS[] = {
    {"SSE3", BASIC, ECX, 0, 0},
    {"SSSE3", BASIC, ECX, 9, 0},
    {"SSE4_1", BASIC, ECX, 19, 0},
    {"SSE4_2", BASIC, ECX, 20, 0},
    {"MOVBE", BASIC, ECX, 22, 0},
    {"POPCNT", BASIC, ECX, 23, 0},
    {"AVX", BASIC, ECX, 28, YMM},
    {"FMA", BASIC, ECX, 12, YMM},
    {"F16C", BASIC, ECX, 29, YMM},
    {"AVX2", STRUCTURED, EBX, 5, YMM},
    {"BMI", STRUCTURED, EBX, 3, 0},
    {"BMI2", STRUCTURED, EBX, 8, 0},
    {"GFNI", STRUCTURED, ECX, 8, 0},
    {"AVX512F", STRUCTURED, EBX, 16, ZMM},
    {"AVX512DQ", STRUCTURED, EBX, 17, ZMM},
    {"AVX512ER", STRUCTURED, EBX, 27, ZMM},
    {"AVX512CD", STRUCTURED, EBX, 28, ZMM},
    {"AVX512BW", STRUCTURED, EBX, 30, ZMM},
    {"AVX512VL", STRUCTURED, EBX, 31, ZMM},
    {"AVX512VBMI", STRUCTURED, ECX, 1, ZMM},
    {"AVX512VBMI2", STRUCTURED, ECX, 6, ZMM},
    {"AVX512VNNI", STRUCTURED, ECX, 11, ZMM},
    {"AVX512VPOPCNTDQ", STRUCTURED, ECX, 14, ZMM},
    {"AVX512FP16", STRUCTURED, EDX, 23, ZMM},
    {"LZCNT", EXTENDED, ECX, 5, 0},
    {"SSE4A", EXTENDED, ECX, 6, 0},
    {"XOP", EXTENDED, ECX, 11, YMM},
    {"FMA4", EXTENDED, ECX, 16, YMM},
    {"TBM", EXTENDED, ECX, 21, 0},
};

static bool cpuid_bit(unsigned leaf, int word, int bit) {
    unsigned words[4] = {0};
    __get_cpuid_count(leaf, 0, &words[EAX], &words[EBX], &words[ECX], &words[EDX]);
    return words[word] >> bit & 1;
}

static unsigned saved_registers(void) {
    unsigned low = 0, high = 0;
    if (cpuid_bit(BASIC, ECX, OSXSAVE_BIT))
        __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}

static bool is_lacking(const Extension *extension) {
    char macro[32];
    snprintf(macro, sizeof macro, "__%s__", extension->name);
    return strstr(TARGET_MACROS, macro) &&
           !(cpuid_bit(extension->leaf, extension->word, extension->bit) &&
             (saved_registers() & extension->registers) == extension->registers);
}

/* Every rank speaks for itself: MPI has not started, and nodes may differ. */
__attribute__((constructor(101))) static void check_cpu(void) {
    char lacking[512] = "";
    size_t used = 0;
    for (size_t i = 0; i < sizeof EXTENSIONS / sizeof EXTENSIONS[0]; i++)
        if (is_lacking(&EXTENSIONS[i]))
            used +=
                (size_t)snprintf(lacking + used, sizeof lacking - used, " %s", EXTENSIONS[i].name);
    if (!used)
        return;
    fprintf(stderr,
            "error: tideform was built with ARCH=%s, for instructions that this CPU lacks:%s. "
            "Build it on this machine, or name its CPU, as in `make ARCH=x86-64-v3` (AVX2) or "
            "`make ARCH=x86-64` (any)\n",
            TARGET_ARCH, lacking);
    _Exit(EXIT_BAD_INPUT);
}
#endif
