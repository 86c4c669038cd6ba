# make validate [CASES="a b"] [DATA=folder] [RUNS="pattern ..."] [REUSE=1] [RANKS=n] [RESULTS=folder]
# docs/validation.md explains them.

.PHONY: validate
validate: all
	@PYTHONPATH=tools CC='$(CC)' $(PYTHON) -m validate $(CASES) --build '$(BUILD)' \
	    --runs '$(RUNS)' $(if $(DATA),--data '$(DATA)') $(if $(RESULTS),--results '$(RESULTS)') \
	    $(if $(RANKS),--ranks '$(RANKS)') $(if $(REUSE),--reuse)
