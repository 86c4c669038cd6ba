# make bench [ROWS="step action"] [SMALL=1] [IMPACT=1] [RESULTS=folder] [BASELINE=build folder]
# docs/benchmark.md explains them.

BENCH_TOOLS := $(addprefix $(BUILD)/tools/,machine kernels traffic.so)

$(BUILD)/tools/machine: tools/bench/machine.c $(BUILD)/runtime.flags
	$(call say,CC); $(CC) $(RUNTIME_FLAGS) -O2 -MMD -MP $(LDFLAGS) $< -lm -o $@
$(BUILD)/tools/kernels: tools/bench/kernels.c $(BUILD)/libruntime.a $(BUILD)/libkernels.a
	$(call say,CC); $(CC) $(RUNTIME_FLAGS) -MMD -MP $(LDFLAGS) $(filter %.c %.a,$^) \
	    $(PACKAGE_LIBS) -lm -o $@
$(BUILD)/tools/traffic.so: tools/bench/traffic.c $(BUILD)/runtime.flags
	$(call say,CC); $(CC) $(RUNTIME_FLAGS) -shared -fPIC $(LDFLAGS) $< $(PACKAGE_LIBS) -o $@
-include $(wildcard $(BUILD)/tools/*.d)

.PHONY: bench
bench: all $(BENCH_TOOLS)
	@PYTHONPATH=tools $(PYTHON) -m bench $(ROWS) --build '$(BUILD)' \
	    $(if $(RESULTS),--results '$(RESULTS)') $(if $(SMALL),--small) $(if $(IMPACT),--impact) \
	    $(if $(BASELINE),--baseline '$(BASELINE)')
