# make fuzz-input [FUZZ_SECONDS=300]   libFuzzer, that long on expressions and on case files each
# make input-docs                      write the reference in docs/input.md from the table of keys

FUZZ_SECONDS ?= 300
FUZZ_INPUT := $(BUILD)/fuzz-input
FUZZ_INPUT_FLAGS = $(COMMON_FLAGS) -DTIDEFORM_FUZZING -Iruntime $(PACKAGE_CFLAGS) -O1 -g \
    -fsanitize=address,undefined -fno-sanitize-recover=all
FUZZ_INPUT_OBJECTS := $(patsubst %.c,$(FUZZ_INPUT)/%.o,$(filter-out %/files.c,$(filter \
    runtime/input/%,$(RUNTIME_SOURCES))) $(addprefix runtime/base/,fail.c log.c memory.c world.c))

$(FUZZ_INPUT)/%.o: %.c $(wildcard runtime/input/*.h runtime/input/code/*.h)
	$(call say,CC); clang $(FUZZ_INPUT_FLAGS) -fsanitize=fuzzer-no-link -c $< -o $@
$(FUZZ_INPUT)/objects.a: $(FUZZ_INPUT_OBJECTS)
	$(call say,AR); rm -f $@; $(AR) rcs $@ $^
$(FUZZ_INPUT)/fuzz_%: $(FUZZ_INPUT)/tests/fuzz/input_%.o $(FUZZ_INPUT)/objects.a
	$(call say,LINK); clang $(FUZZ_INPUT_FLAGS) -fsanitize=fuzzer $^ $(PACKAGE_LIBS) -lm -o $@

# The manual quotes every key, choice and function.
$(FUZZ_INPUT)/words: docs/input.md docs/ocellaris.md
	$(call say,LIST); grep -ohE '`[A-Za-z0-9_./&*+=-]{1,60}`' $^ | tr '`' '"' | sort -u > $@

fuzz-input-%: $(FUZZ_INPUT)/fuzz_% $(FUZZ_INPUT)/words
	mkdir -p $(FUZZ_INPUT)/corpus_$*
	$(if $(filter case,$*),cp inputs/*.inp $(FUZZ_INPUT)/corpus_$*)
	$< $(FUZZ_INPUT)/corpus_$* tests/fuzz/input_seeds/$* -max_total_time=$(FUZZ_SECONDS) \
	    -dict=$(FUZZ_INPUT)/words -max_len=4096 -timeout=60 -close_fd_mask=3 \
	    -artifact_prefix=$(FUZZ_INPUT)/

.PHONY: fuzz-input input-docs
fuzz-input: fuzz-input-expression fuzz-input-case

input-docs: $(BUILD)/tests/test_input_reference
	$< --write
