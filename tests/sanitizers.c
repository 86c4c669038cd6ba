/* Linked into every program of `make test-sanitize`. */

/* What Open MPI and its helpers allocate at start-up and never free. */
const char *__lsan_default_suppressions(void) {
    return "leak:libmpi.so\n"
           "leak:libopen-pal.so\n"
           "leak:libopen-rte.so\n"
           "leak:libpmix.so\n"
           "leak:libevent\n"
           "leak:libhwloc\n"
           "leak:/mca_\n"
           "leak:libmca_common\n"
           "leak:vasprintf\n";
}

const char *__lsan_default_options(void) {
    return "print_suppressions=0";
}

const char *__ubsan_default_options(void) {
    return "print_stacktrace=1";
}

/* Open MPI's plug-ins stay loaded, so that their leaks are known by their names. */
int dlclose(void *handle) {
    (void)handle;
    return 0;
}
