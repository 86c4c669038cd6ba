# make fuzz-readers [FUZZ_SECONDS=300]   libFuzzer, that long on records and on mooring files each
#
# mk/input.mk builds the targets. It is read after this file, so its folder is spelled out here.

fuzz-readers-%: $(BUILD)/fuzz-input/fuzz_%
	mkdir -p $(FUZZ_INPUT)/corpus_$*
	$(if $(filter moordyn,$*),cp inputs/bodies/buoy_lines.txt $(FUZZ_INPUT)/corpus_$*)
	$< $(FUZZ_INPUT)/corpus_$* tests/fuzz/input_seeds/$* -max_total_time=$(FUZZ_SECONDS) \
	    -max_len=2048 -timeout=60 -close_fd_mask=3 -artifact_prefix=$(FUZZ_INPUT)/

$(BUILD)/fuzz-input/tests/fuzz/input_record.o $(BUILD)/fuzz-input/tests/fuzz/input_moordyn.o: \
    tests/fuzz/named_file.h

.PHONY: fuzz-readers
fuzz-readers: fuzz-readers-record fuzz-readers-moordyn
