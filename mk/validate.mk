# make validate [CASES="a b"] [DATA=folder] [RUNS="pattern ..."] [REUSE=1] [RANKS=n] [RESULTS=folder]
# docs/validation.md explains them.

.PHONY: validate
# The orders of convergence are measured up to degree 4, which a plain make leaves out.
validate:
	@$(MAKE) --no-print-directory all $(if $(filter file,$(origin DEGREES)),DEGREES='1 2 3 4')
	@PYTHONPATH=tools CC='$(CC)' $(PYTHON) -m validate $(CASES) --build '$(BUILD)' \
	    --runs '$(RUNS)' $(if $(DATA),--data '$(DATA)') $(if $(RESULTS),--results '$(RESULTS)') \
	    $(if $(RANKS),--ranks '$(RANKS)') $(if $(REUSE),--reuse)
