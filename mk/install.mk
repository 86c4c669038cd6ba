# make install [PREFIX=/usr/local] [DESTDIR=folder]
# make dist    writes tideform-VERSION.tar.gz

PREFIX ?= /usr/local
FULL_PREFIX = $(patsubst ~/%,$(HOME)/%,$(PREFIX))
installed = $(call quote,$(DESTDIR)$(FULL_PREFIX)/$(1))
LEFT_BY_RUNS := $(foreach p,__pycache__ results *.msh *.h5 *.log *~,--exclude='$(p)')

# Copies the entries $(2) of the folder $(1) into $(3) under PREFIX, readable by all.
install_from = install -d $(call installed,$(3)) && \
    tar -chf - -C $(1) --mode=u=rwX,go=rX $(LEFT_BY_RUNS) $(2) | \
    tar -xpf - --no-same-owner -C $(call installed,$(3))
sed_text = $(subst |,\|,$(subst &,\&,$(subst \,\\,$(1))))
fill_in = sed -e 's|@VERSION@|$(VERSION)|' -e $(call quote,s|@PREFIX@|$(call sed_text,$(FULL_PREFIX))|)

# The Makefile reads these back for `make install`.
KEPT_SETTINGS := $(foreach v,ARCH DEGREES DIMS FORMS CC CFLAGS KERNEL_CFLAGS LDFLAGS EXTRA_CFLAGS \
    EXTRA_LIBS PETSC_DIR PETSC_ARCH PKG_CONFIG_PATH,$(call quote,$(v) = $($(v))))
$(BUILD)/settings.mk: FORCE
	@mkdir -p $(@D); printf '%s\n' $(KEPT_SETTINGS) | cmp -s - $@ || \
	    printf '%s\n' $(KEPT_SETTINGS) > $@

.PHONY: install dist
install: all
	@install -d $(call installed,bin) $(call installed,share/man/man1)
	@install $(BUILD)/tideform $(BUILD)/formc tools/tideform-plot $(call installed,bin)
	@$(call install_from,tools,tideform_plot,share/tideform/python)
	@$(call install_from,.,forms inputs,share/tideform)
ifneq ($(abspath $(FORMS)),$(abspath forms))
	@$(call install_from,$(FORMS),--exclude=base .,share/tideform/forms/built)
	@$(if $(wildcard $(FORMS)/base),echo .. > $(call installed,share/tideform/forms/built/base))
endif
	@$(call install_from,.,--exclude=man $(wildcard README.md CHANGELOG.md) LICENSE \
	    docs,share/doc/tideform)
	@for page in $(notdir $(wildcard docs/man/*.1)); do \
	    $(fill_in) docs/man/$$page > $(call installed,share/man/man1)/$$page && \
	    chmod 644 $(call installed,share/man/man1)/$$page || exit; done
	@echo Installed tideform, formc and tideform-plot in $(call installed,bin).

ARCHIVE = tideform-$(VERSION).tar.gz
SOURCE_TREE := Makefile LICENSE README.md CHANGELOG.md .ci .clang-format .clang-tidy .flake8 \
    .gitignore .mypy.ini docs formc forms generated/README.md inputs mk runtime tests tools

# Of a clone the archive takes the files that git tracks; of an unpacked archive, the source tree.
ARCHIVED = $(or $(if $(wildcard .git),$(shell git ls-files)),$(LEFT_BY_RUNS) $(wildcard $(SOURCE_TREE)))
dist:
	@tar -czf $(call quote,$(ARCHIVE)) --owner=0 --group=0 --sort=name \
	    --transform='s,^,tideform-$(VERSION)/,S' $(ARCHIVED)
	@echo Wrote $(call quote,$(ARCHIVE))
