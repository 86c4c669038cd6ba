# make bench [ROWS="step action"] [SMALL=1] [RESULTS=folder]
# tools/bench/README.md explains them.

PYTHON ?= /usr/bin/python3

$(BUILD)/tools/machine: tools/bench/machine.c $(BUILD)/runtime.flags
	$(call say,CC); $(CC) $(RUNTIME_FLAGS) -O2 -MMD -MP $(LDFLAGS) $< -lm -o $@
$(BUILD)/tools/kernels: tools/bench/kernels.c $(BUILD)/libruntime.a $(BUILD)/libkernels.a
	$(call say,CC); $(CC) $(RUNTIME_FLAGS) -MMD -MP $(LDFLAGS) $(filter %.c %.a,$^) \
	    $(PACKAGE_LIBS) -lm -o $@
-include $(wildcard $(BUILD)/tools/*.d)

.PHONY: bench
bench: all $(BUILD)/tools/machine $(BUILD)/tools/kernels
	@PYTHONPATH=tools $(PYTHON) -m bench $(ROWS) --build '$(BUILD)' \
	    $(if $(RESULTS),--results '$(RESULTS)') $(if $(SMALL),--small)
