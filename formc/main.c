/* formc: the command line, and the stages in their order. */
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "backend.h"
#include "front.h"
#include "tabulate/tabulate.h"

enum { EXIT_BAD_INPUT = 2, DEFAULT_DEGREE = 2 };

static const char HELP[] =
    "Usage: formc FILE.form --dim D --degree K -o OUT.c\n"
    "       formc FILE.form --check\n"
    "       formc FILE.form --dim D --degree K --stats\n"
    "       formc --elements --dim D --degree K -o OUT.c\n"
    "\n"
    "Compiles weak forms to C kernels that work on a batch of cells or facets.\n"
    "\n"
    "  --dim D         the dimension, 2 or 3\n"
    "  --degree K      the value of `degree` in the forms, 1 to 8\n"
    "  -o OUT.c        the file to write, or - for standard output\n"
    "  -I DIR          look for includes here, before the including file's folder\n"
    "  --depfile FILE  write the files that OUT.c depends on, as rules for make\n"
    "  --check         only look for errors\n"
    "  --stats         print each kernel's points, flops and table bytes\n"
    "  --fingerprint   print a number that changes with the file and with what it includes\n"
    "  --confined      refuse an include that has an absolute path, or one with ../\n"
    "  --elements      write the tables of the reference elements\n"
    "  --help, --version\n"
    "\n"
    "Without -o the default is both dimensions, and degree 2.\n"
    "Exit status: 0 on success; 2 on bad input or usage, and then no output is left.\n";

typedef struct {
    FrontOptions front;
    const char *output, *depfile;
    bool check, stats, elements, fingerprint;
} Options;

static _Noreturn __attribute__((format(printf, 1, 2))) void usage_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("formc: error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\nhint: see formc --help\n", stderr);
    va_end(arguments);
    exit(EXIT_BAD_INPUT);
}

/* ---- The command line */

/* The value of the option at **word, as in `--dim 3`, `--dim=3` or `-Idir`; null for another. */
static const char *option_value(char ***word, const char *name) {
    const size_t length = strlen(name);
    if (strncmp(**word, name, length) != 0)
        return NULL;
    const char *rest = **word + length;
    if (*rest)
        return length == 2 ? rest : *rest == '=' ? rest + 1 : NULL;
    if (!*++*word)
        usage_error("%s needs a value", name);
    return **word;
}

static int integer(const char *name, const char *text, int least, int greatest) {
    char *end;
    const long value = strtol(text, &end, 10);
    if (end == text || *end || value < least || value > greatest)
        usage_error("%s must be from %d to %d, not '%s'", name, least, greatest, text);
    return (int)value;
}

static bool read_valued_option(char ***word, Options *options, const char **folders) {
    const char *value = option_value(word, "--dim");
    if (value) {
        options->front.dim = integer("--dim", value, 2, 3);
        return true;
    }
    value = option_value(word, "--degree");
    if (value) {
        options->front.degree = integer("--degree", value, 1, ELEMENTS_MAX_DEGREE);
        return true;
    }
    const char *const names[] = {"-o", "--depfile", "-I"};
    const char **places[] = {&options->output, &options->depfile,
                             &folders[options->front.folder_count]};
    for (int i = 0; i < 3; i++) {
        value = option_value(word, names[i]);
        if (value) {
            *places[i] = value;
            options->front.folder_count += i == 2;
            return true;
        }
    }
    return false;
}

static void read_word(const char *word, Options *options) {
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0) {
        fputs(HELP, stdout);
        exit(EXIT_SUCCESS);
    } else if (strcmp(word, "--version") == 0) {
        puts("formc " TIDEFORM_VERSION);
        exit(EXIT_SUCCESS);
    } else if (strcmp(word, "--check") == 0) {
        options->check = true;
    } else if (strcmp(word, "--stats") == 0) {
        options->stats = true;
    } else if (strcmp(word, "--fingerprint") == 0) {
        options->check = options->fingerprint = true;
    } else if (strcmp(word, "--confined") == 0) {
        options->front.confined = true;
    } else if (strcmp(word, "--elements") == 0) {
        options->elements = true;
    } else if (word[0] == '-') {
        usage_error("unknown option '%s'", word);
    } else if (options->front.path) {
        usage_error("one form file at a time, not both '%s' and '%s'", options->front.path, word);
    } else {
        options->front.path = word;
    }
}

static bool is_form_file(const char *path, const char *input) {
    const char *suffix = strrchr(path, '.');
    struct stat a, b;
    return (suffix && strcmp(suffix, ".form") == 0) ||
           (input && stat(path, &a) == 0 && stat(input, &b) == 0 && a.st_dev == b.st_dev &&
            a.st_ino == b.st_ino);
}

static void validate(Options *options) {
    const FrontOptions *front = &options->front;
    if (options->elements && (front->path || options->check || options->stats || options->depfile))
        usage_error("--elements goes only with --dim, --degree and -o");
    if (!options->elements && !front->path)
        usage_error("no form file is given");
    if (options->check)
        options->output = options->depfile = NULL;
    if (!options->output && !options->check && !options->stats)
        usage_error("nothing to do: give -o OUT.c, --check or --stats");
    if (options->output && (!front->dim || !front->degree))
        usage_error("-o needs both --dim and --degree");
    if (options->depfile && !options->output)
        usage_error("--depfile needs -o");
    const char *const written[] = {options->output, options->depfile};
    for (int i = 0; i < 2; i++)
        if (written[i] && is_form_file(written[i], front->path))
            usage_error("the output '%s' would overwrite a form file", written[i]);
}

/* ---- Output */

static FILE *open_output(const char *path) {
    FILE *stream = strcmp(path, "-") == 0 ? stdout : fopen(path, "w");
    if (!stream)
        fprintf(stderr, "formc: error: cannot write %s: %s\n", path, strerror(errno));
    return stream;
}

static bool close_output(FILE *stream, const char *path) {
    bool written = fflush(stream) == 0 && !ferror(stream);
    if (stream != stdout)
        written = fclose(stream) == 0 && written;
    if (!written)
        fprintf(stderr, "formc: error: cannot write %s: %s\n", path, strerror(errno));
    return written;
}

/* That of an earlier run goes too, or a build could carry on with it. */
static void remove_output(const char *path) {
    struct stat status;
    if (path && strcmp(path, "-") != 0 && lstat(path, &status) == 0 && S_ISREG(status.st_mode))
        remove(path);
}

static void write_make_word(FILE *stream, const char *path, const char *after) {
    for (; *path; path++) {
        if (strchr(" #:$", *path))
            fputc(*path == '$' ? '$' : '\\', stream);
        fputc(*path, stream);
    }
    fputs(after, stream);
}

/* Each source is also a target, so make carries on when one is deleted. */
static bool write_dependencies(const Options *options, const Program *program) {
    FILE *stream = open_output(options->depfile);
    if (!stream)
        return false;
    write_make_word(stream, options->output, ": ");
    for (int i = 0; i < program->source_count; i++)
        write_make_word(stream, program->sources[i]->path,
                        i + 1 < program->source_count ? " " : "\n");
    for (int i = 0; i < program->source_count; i++)
        write_make_word(stream, program->sources[i]->path, ":\n");
    return close_output(stream, options->depfile);
}

static bool write_kernels(const Options *options, const Module *module) {
    FILE *code = options->output ? open_output(options->output) : NULL;
    if (options->output && !code)
        return false;
    if (code || options->stats)
        emit_module(module, code, options->stats ? stdout : NULL);
    return !code || close_output(code, options->output);
}

static bool write_elements(const Options *options) {
    FILE *stream = open_output(options->output);
    if (!stream)
        return false;
    elements_write(stream, options->front.dim, options->front.degree);
    return close_output(stream, options->output);
}

/* ---- The driver */

static bool compile(const Options *options) {
    Front front;
    bool done = front_compile(&front, &options->front);
    if (done && options->fingerprint) {
        printf("%016" PRIx64 "\n", front.module.fingerprint);
    } else if (done) {
        choose_degrees(&front.module, stderr);
        done = write_kernels(options, &front.module) &&
               (!options->depfile || write_dependencies(options, &front.program));
    } else {
        fputs(front.context.error, stderr);
        if (front.program.source_count)
            fprintf(stderr, "formc: stopped in %s, with dim = %d and degree = %d\n",
                    options->front.path, options->front.dim, options->front.degree);
    }
    front_free(&front);
    return done;
}

static bool compile_each_dimension(Options options) {
    const int first = options.front.dim ? options.front.dim : 2;
    const int last = options.front.dim ? options.front.dim : 3;
    if (!options.front.degree)
        options.front.degree = DEFAULT_DEGREE;
    for (options.front.dim = first; options.front.dim <= last; options.front.dim++)
        if (!compile(&options))
            return false;
    return true;
}

int main(int argc, char **argv) {
    const char *folders[argc + 1];
    Options options = {.front.folders = folders};
    for (char **word = argv + (argc > 0); *word; word++)
        if (!read_valued_option(&word, &options, folders))
            read_word(*word, &options);
    validate(&options);
    if (options.elements ? write_elements(&options) : compile_each_dimension(options))
        return EXIT_SUCCESS;
    remove_output(options.output);
    remove_output(options.depfile);
    return EXIT_BAD_INPUT;
}
