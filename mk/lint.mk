# make lint [FILES="runtime/mesh tests/unit/test_mesh.c"]
#
# All code gets clang-format and clang-tidy, flake8 or shellcheck. The source, which is all but
# tests/, is also compiled with -Werror or checked by mypy. What has passed is not checked again.

FILES = formc runtime tests tools mk .ci
LINT := $(BUILD)/lint
lint_find = $(sort $(shell find $(FILES) -type f $(1)))
scripts_of = $(call lint_find,! -name '*.*' -exec grep -l '^$(HASH)!.*$(1)' {} +)
HASH := \#

ifneq ($(call goal_is,lint),)
$(foreach f,$(FILES),$(if $(wildcard $(f)),,$(error there is no $(f) to lint)))
LINT_C := $(call lint_find,-name '*.c')
LINT_H := $(call lint_find,-name '*.h')
LINT_PYTHON := $(call lint_find,-name '*.py') $(call scripts_of,python)
LINT_SHELL := $(call lint_find,-name '*.sh') $(call scripts_of,sh$$)
-include $(wildcard $(LINT_C:%=$(LINT)/%.d))
endif

lint_flags = $(if $(filter formc/%,$(1)),$(FORMC_FLAGS),$(RUNTIME_FLAGS) $(CPU_FLAGS) -Itests)
# The analyser's default of 225,000 steps a function goes mostly to the branches of PetscCall.
ANALYSER_FLAGS := -Xclang -analyzer-config -Xclang max-nodes=20000
checking = @mkdir -p $(@D); printf '  %-6s %s\n' $(1) $<

$(LINT)/%.format: % .clang-format
	$(call checking,FORMAT); clang-format --dry-run --Werror $< && touch $@
$(LINT)/%.tidy: % .clang-tidy $(wildcard tests/.clang-tidy) | $(PARSER_HEADERS)
	$(call checking,TIDY); $(MPI_CC) $(call lint_flags,$<) -MM -MP -MT '$@ $(LINT)/$<.strict' \
	    -MF $(LINT)/$<.d $< && \
	    { clang-tidy --quiet $< -- $(call lint_flags,$<) $(ANALYSER_FLAGS) > $@.log 2>&1 || \
	    { grep -v 'warnings* generated' $@.log; false; }; } && touch $@
$(LINT)/%.strict: % | $(PARSER_HEADERS)
	$(call checking,WERROR); $(MPI_CC) $(call lint_flags,$<) -g0 -Werror -S $< -o /dev/null && \
	    touch $@
$(LINT)/%.shell: %
	$(call checking,SHELL); shellcheck $< && touch $@

.PHONY: lint lint-flake8 lint-mypy
lint-flake8:
	$(if $(strip $(LINT_PYTHON)),@echo '  FLAKE8'; $(PYTHON) -m flake8 $(LINT_PYTHON))
lint-mypy:
	$(if $(filter-out tests/%,$(LINT_PYTHON)),@echo '  MYPY'; $(PYTHON) -m mypy \
	    --cache-dir $(LINT)/mypy $(filter-out tests/%,$(LINT_PYTHON)))

lint: lint-mypy lint-flake8 $(addprefix $(LINT)/,$(LINT_SHELL:=.shell) $(LINT_H:=.format) \
    $(LINT_C:=.format) $(addsuffix .strict,$(filter-out tests/%,$(LINT_C))) $(LINT_C:=.tidy))
	@echo 'Lint found nothing.'
