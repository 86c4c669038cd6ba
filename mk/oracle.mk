# The plain evaluator and its helpers, for the unit tests of formc. Those tests compile driver.c
# themselves, together with the kernels.

ORACLE_OBJECTS := $(patsubst %.c,$(BUILD)/objects/%.o,\
    $(filter-out %/driver.c,$(wildcard tests/oracle/*.c)))

$(BUILD)/objects/tests/oracle/%.o: tests/oracle/%.c $(BUILD)/formc.flags
	$(call say,CC); $(CC) $(FORMC_FLAGS) -MMD -MP -c $< -o $@
$(BUILD)/tests/test_kernels $(BUILD)/tests/test_language: $(ORACLE_OBJECTS)
