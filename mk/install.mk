# make install [PREFIX=/usr/local] [DESTDIR=folder]
# make dist    writes tideform-VERSION.tar.gz

PREFIX ?= /usr/local
installed = $(call quote,$(DESTDIR)$(patsubst ~/%,$(HOME)/%,$(PREFIX))/$(1))
# Copies what is in the folder $(1), but for what runs leave there, to $(2) under PREFIX.
install_folder = install -d $(call installed,$(2)) && \
    tar -cf - -C $(1) --mode=u=rwX,go=rX $(LEFT_BY_RUNS) . | \
    tar -xpf - --no-same-owner -C $(call installed,$(2))
LEFT_BY_RUNS := $(foreach p,__pycache__ results *.msh *.h5 *.log *~,--exclude='$(p)')

KEPT_SETTINGS := ARCH DEGREES DIMS FORMS CC CFLAGS KERNEL_CFLAGS LDFLAGS EXTRA_CFLAGS EXTRA_LIBS \
    PETSC_DIR PETSC_ARCH PKG_CONFIG_PATH
$(BUILD)/settings.mk: FORCE
	@mkdir -p $(@D); printf '%s\n' $(foreach v,$(KEPT_SETTINGS),$(call quote,$(v) = $($(v)))) | \
	    cmp -s - $@ || printf '%s\n' $(foreach v,$(KEPT_SETTINGS),$(call quote,$(v) = $($(v)))) > $@

.PHONY: dist
ARCHIVE := tideform-$(VERSION).tar.gz
SOURCE_TREE := Makefile LICENSE README.md .ci .clang-format .clang-tidy .flake8 .gitignore \
    .mypy.ini docs formc forms generated/README.md inputs mk runtime tests tools

# In a clone the archive has the files that git tracks; elsewhere, those of the source tree.
dist:
	@{ if [ -e .git ]; then git ls-files -z; else printf '%s\0' $(SOURCE_TREE); fi; } | \
	    tar -czf $(ARCHIVE) --owner=0 --group=0 --sort=name --transform='s,^,tideform-$(VERSION)/,S' \
	    $$([ -e .git ] || echo $(LEFT_BY_RUNS)) --null -T -
	@echo 'Wrote $(ARCHIVE)'
