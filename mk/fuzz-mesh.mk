# make fuzz-mesh [FUZZ_SECONDS=600]    libFuzzer, with ASan and UBSan, on the mesh readers

FUZZ_SECONDS ?= 600
FUZZ_MESH := $(BUILD)/fuzz/mesh

$(FUZZ_MESH)/fuzzer: tests/fuzz/fuzz_mesh.c \
    $(filter-out %/create.c %/stored.c,$(wildcard runtime/mesh/*.c runtime/mesh/*/*.c)) \
    $(addprefix runtime/base/,fail.c log.c memory.c world.c) $(wildcard runtime/mesh/*.h runtime/mesh/*/*.h)
	$(call say,CC); clang $(RUNTIME_FLAGS) -O1 -fsanitize=fuzzer,address,undefined \
	    -fno-sanitize-recover=all $(filter %.c,$^) $(PACKAGE_LIBS) -lm -o $@

.PHONY: fuzz-mesh
fuzz-mesh: $(FUZZ_MESH)/fuzzer
	mkdir -p $(FUZZ_MESH)/corpus
	for format in msh22 'msh22 -bin' msh40 msh41 'msh41 -bin'; do for dim in 2 3; do \
	    gmsh -v 0 -$$dim tests/meshes/block.geo -setnumber dim $$dim -setnumber h 9 \
	    -format $$format -o "$(FUZZ_MESH)/corpus/$$format $$dim"; done; done
	cp tests/meshes/*.xml $(FUZZ_MESH)/corpus
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -max_len=8192 -close_fd_mask=2 \
	    -artifact_prefix=$(FUZZ_MESH)/ -print_final_stats=1 $(FUZZ_MESH)/corpus
