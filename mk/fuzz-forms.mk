# make fuzz-forms [FUZZ_SECONDS=600]    libFuzzer, with ASan and UBSan, on the front of formc

FUZZ_SECONDS ?= 600
FUZZ_FORMS := $(BUILD)/fuzz/forms
FRONT_SOURCES := $(addprefix formc/,arena.c diagnostics.c front.c graph.c) \
    $(wildcard formc/check/*.c formc/lower/*.c) \
    $(addprefix $(BUILD)/objects/formc/,parser.c lexer.c)

$(FUZZ_FORMS)/fuzzer: tests/fuzz/fuzz_forms.c $(FRONT_SOURCES) $(BUILD)/libformc.a
	$(call say,CC); clang $(FORMC_FLAGS) -O1 -DFUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION \
	    -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all $^ -lm -o $@

# The names of the builtins, from their tables.
$(FUZZ_FORMS)/words: $(wildcard formc/check/*.c)
	$(call say,LIST); sed -nE 's/.*(\{|ARY\()"([A-Za-z_0-9]+)", .*/"\2("/p' $^ > $@

.PHONY: fuzz-forms
fuzz-forms: $(FUZZ_FORMS)/fuzzer $(FUZZ_FORMS)/words
	mkdir -p $(FUZZ_FORMS)/corpus
	cp tests/fuzz/*.form forms/*.form $(FUZZ_FORMS)/corpus
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=4096 -dict=$(FUZZ_FORMS)/words \
	    -artifact_prefix=$(FUZZ_FORMS)/ -print_final_stats=1 $(FUZZ_FORMS)/corpus
