# make test [TESTS="tests/unit -k mesh"]    TESTS are pytest's arguments
# make test-sanitize [TESTS=...]            the same, built in build/sanitize with ASan and UBSan

TESTS = tests
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/test_*.c))

.PHONY: test test-sanitize
test: all $(UNIT_TESTS)
	@TIDEFORM_BUILD=$(BUILD) $(PYTHON) -m pytest -c tests/pytest.ini \
	    $(if $(filter 1,$(JOBS)),,-n $(JOBS)) $(TESTS)

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

# Open MPI leaks. Its plug-ins must stay loaded for tests/leaks.supp to know them by name.
test-sanitize:
	@TIDEFORM_SANITIZED=1 UBSAN_OPTIONS=print_stacktrace=1 \
	    LSAN_OPTIONS=suppressions='"$(CURDIR)/tests/leaks.supp"':print_suppressions=0 \
	    $(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitize CFLAGS='-O1 -g $(SANITIZE)' \
	    KERNEL_CFLAGS='-O1 -fsanitize=address' LDFLAGS='-Wl,--defsym=dlclose=getpid -rdynamic'
