# make test [TESTS="tests/unit -k mesh"]    TESTS are pytest's arguments
# make test-sanitize [TESTS=...]            the same, built in build/sanitize with ASan and UBSan
# make test-slurm                           the job script under a real Slurm; as root, for minutes

TESTS = tests
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/tests/%,$(wildcard tests/unit/test_*.c))

.PHONY: test test-sanitize test-slurm
test: all $(UNIT_TESTS)
	@TIDEFORM_BUILD=$(BUILD) $(PYTHON) -m pytest -c tests/pytest.ini \
	    $(if $(filter 1,$(JOBS)),,-n $(JOBS)) $(TESTS)

# The namespaces leave Slurm only a loopback of its own, and end its daemons with the test.
test-slurm: all
	@TIDEFORM_BUILD=$(BUILD) unshare --net --uts --pid --mount-proc --kill-child \
	    sh -c '"$$@"; exit' sh $(PYTHON) -m pytest -c tests/pytest.ini -s tests/slurm/one_node.py

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

$(BUILD)/sanitize/sanitizers.o: tests/sanitizers.c
	$(call say,CC); $(CC) -c $< -o $@

test-sanitize: $(BUILD)/sanitize/sanitizers.o
	@TIDEFORM_SANITIZED=1 $(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitize \
	    CFLAGS='-O1 -g $(SANITIZE)' KERNEL_CFLAGS='-O1 -fsanitize=address' \
	    LDFLAGS='$< -rdynamic $(SANITIZE)'
