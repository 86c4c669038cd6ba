# make                     build/formc and build/tideform
# make DEGREES="2 4"       the velocity degrees to compile
# make FORMS=dir           build from another folder of forms
# make ARCH=x86-64-v3      the CPU of the compute nodes, as -march spells it
# make setup | demo | test | lint | bench | validate | install PREFIX=dir | dist | clean
#
# docs/install.md lists every variable. Settings that should last go in a file local.mk.

VERSION := 0.2.0
ARCH = native
BUILD = build
-include local.mk
# An installation is of what was built last, without its settings being repeated.
ifeq ($(MAKECMDGOALS),install)
-include $(BUILD)/settings.mk
endif
DEGREES ?= 1 2 3
DIMS ?= 2 3
FORMS ?= forms
GENERATED ?= $(if $(filter build,$(BUILD)),generated,$(BUILD)/generated)
CFLAGS ?= -O2 -g
KERNEL_CFLAGS ?= -O2 -ffp-contract=fast -fno-math-errno

.DELETE_ON_ERROR:
.SUFFIXES:
.SECONDARY:
.PHONY: all clean FORCE
all: $(BUILD)/formc $(BUILD)/tideform $(BUILD)/settings.mk

include mk/machine.mk

COMMON_FLAGS := -std=c11 -D_XOPEN_SOURCE=700 -DTIDEFORM_VERSION='"$(VERSION)"' -Wall -Wextra
FORMC_FLAGS = $(COMMON_FLAGS) -Iformc -I$(BUILD)/objects/formc $(CFLAGS)
RUNTIME_FLAGS = $(COMMON_FLAGS) -Iruntime -Iformc $(PACKAGE_CFLAGS) -march=$(ARCH) \
    -ffp-contract=fast -fno-math-errno -fopenmp-simd $(CFLAGS)
KERNEL_FLAGS = -std=c11 -Wall -Wextra -march=$(ARCH) $(KERNEL_CFLAGS)

# Writes $(1) to the target unless it is there already, so that a changed setting rebuilds.
remember = @mkdir -p $(@D); printf '%s\n' $(call quote,$(1)) | cmp -s - $@ || \
    printf '%s\n' $(call quote,$(1)) > $@
say = @mkdir -p $(@D); printf '  %-6s %s\n' $(1) $@

# ---- formc

FORMC_SOURCES := $(shell find formc -name '*.c' | sort)
FORMC_OBJECTS := $(FORMC_SOURCES:%.c=$(BUILD)/objects/%.o) $(BUILD)/objects/formc/formc_abi.o \
    $(patsubst %,$(BUILD)/objects/%.o,$(basename $(wildcard formc/*.l formc/*.y)))
PARSER_HEADERS := $(patsubst %.y,$(BUILD)/objects/%.h,$(wildcard formc/*.y))

$(BUILD)/formc.flags: FORCE
	$(call remember,$(CC) $(FORMC_FLAGS))
$(BUILD)/objects/formc/%.c $(BUILD)/objects/formc/%.h: formc/%.y
	$(call say,BISON); bison --defines=$(basename $@).h -o $(basename $@).c $<
$(BUILD)/objects/formc/%.c: formc/%.l
	$(call say,FLEX); flex -o $@ $<
# The headers that formc copies into its output, as arrays of lines.
$(BUILD)/objects/formc/formc_abi.c: $(wildcard formc/abi/*.h)
	$(call say,EMBED); for header in $^; do \
	    echo "const char *const abi_$$(basename $$header .h)_h[] = {"; \
	    sed -e 's/[\\"?]/\\&/g' -e 's/.*/    "&",/' $$header; echo '    0};'; done > $@
$(BUILD)/objects/formc/%.o: formc/%.c $(BUILD)/formc.flags | $(PARSER_HEADERS)
	$(call say,CC); $(CC) $(FORMC_FLAGS) -MMD -MP -c $< -o $@
$(BUILD)/objects/formc/%.o: $(BUILD)/objects/formc/%.c $(BUILD)/formc.flags | $(PARSER_HEADERS)
	$(call say,CC); $(CC) $(FORMC_FLAGS) -MMD -MP -c $< -o $@
$(BUILD)/libformc.a: $(filter-out %/main.o,$(FORMC_OBJECTS))
	$(call say,AR); rm -f $@; $(AR) rcs $@ $^
$(BUILD)/formc: $(BUILD)/objects/formc/main.o $(BUILD)/libformc.a
	$(call say,LINK); $(CC) $(CFLAGS) $(LDFLAGS) $^ -lm -o $@

# ---- kernels

# A folder of forms may name, in a file `base`, another that holds the files it lacks.
base_of = $(foreach b,$(shell tr -d '\r' < $(1)/base),$(if $(filter /%,$(b)),,$(1)/)$(b))
FORM_PATH := $(foreach d,$(FORMS),$(d) $(if $(wildcard $(d)/base),$(call base_of,$(d))))
# A whole copy of an earlier release's forms takes the files that it cannot have from the stock.
LATER_FORMS := $(if $(wildcard $(FORM_PATH:%=%/*.form)),$(patsubst %,forms/%.form,hybrid \
    material_means porous_media capillarity k_omega smagorinsky_lilly wall_function wave_boundary \
    tank_motion bodies))
FORM_NAMES := $(sort $(basename $(notdir $(wildcard $(FORM_PATH:%=%/*.form)) $(LATER_FORMS))))
form_file = $(firstword $(wildcard $(FORM_PATH:%=%/$(1).form) forms/$(1).form))
VARIANTS := $(foreach d,$(DIMS),$(foreach k,$(DEGREES),$(d)d_p$(k)))
variant_flags = --dim $(subst d_p, --degree ,$(1))
KERNELS := $(foreach v,$(VARIANTS),$(FORM_NAMES:%=%_$(v)) elements/$(v)) catalogue
KERNEL_OBJECTS := $(KERNELS:%=$(BUILD)/objects/generated/%.o)

$(BUILD)/kernels.flags: FORCE
	$(call remember,$(CC) $(KERNEL_FLAGS) $(TARGET_MACROS))
$(BUILD)/forms.list: FORCE
	$(if $(FORM_NAMES),,$(error no .form files in $(FORMS)))
	$(foreach d,$(FORM_PATH),$(if $(wildcard $(d)/.),,$(error FORMS or its file base names $(d), \
	    which is no folder)))
	$(call remember,$(foreach f,$(FORM_NAMES),$(call form_file,$(f))))
$(BUILD)/variants.list: FORCE
	$(call remember,$(VARIANTS))

define kernel_rule
$(GENERATED)/$(1)_$(2).c: $(call form_file,$(1)) $(BUILD)/formc $(BUILD)/forms.list
	$$(call say,FORMC); mkdir -p $(BUILD)/objects/generated; $(BUILD)/formc $$< \
	    $(call variant_flags,$(2)) $(FORM_PATH:%=-I %) -I forms/retired -o $$@ \
	    --depfile $(BUILD)/objects/generated/$(1)_$(2).d
endef
$(foreach v,$(VARIANTS),$(foreach f,$(FORM_NAMES),$(eval $(call kernel_rule,$(f),$(v)))))
$(GENERATED)/elements/%.c: $(BUILD)/formc
	$(call say,FORMC); $(BUILD)/formc --elements $(call variant_flags,$*) -o $@
# The solver holds the text of the forms, and compiles a case's own with the flags of the build.
FORM_LAYERS := $(FORM_PATH) forms/retired $(if $(filter $(abspath forms),$(abspath $(FORM_PATH))),,forms)
$(GENERATED)/catalogue.c: mk/catalogue.sh $(BUILD)/forms.list $(BUILD)/variants.list $(BUILD)/formc \
    $(BUILD)/kernels.flags $(wildcard $(FORM_LAYERS:%=%/*.form) $(FORM_LAYERS:%=%/*/*.form))
	$(call say,LIST); sh $< '$(VARIANTS)' '$(FORM_NAMES)' '$(FORM_LAYERS)' $(BUILD)/formc \
	    $(call quote,$(CC)) $(call quote,-std=c11 $(TARGET_FLAGS) $(KERNEL_CFLAGS)) > $@
$(BUILD)/objects/generated/catalogue.o: runtime/kernels/catalogue.h
$(BUILD)/objects/generated/catalogue.o: KERNEL_INCLUDES := -Iruntime -Iformc
$(BUILD)/objects/generated/%.o: $(GENERATED)/%.c $(BUILD)/kernels.flags
	$(call say,CC); $(CC) $(KERNEL_FLAGS) $(KERNEL_INCLUDES) -c $< -o $@

# ---- runtime

RUNTIME_SOURCES := $(shell find runtime -name '*.c' | sort)
RUNTIME_OBJECTS := $(RUNTIME_SOURCES:%.c=$(BUILD)/objects/%.o)

$(BUILD)/runtime.flags: FORCE
	$(call remember,$(MPI_CC) $(RUNTIME_FLAGS) $(TARGET_MACROS))
$(BUILD)/objects/runtime/%.o: runtime/%.c $(BUILD)/runtime.flags
	$(call say,CC); $(MPI_CC) $(RUNTIME_FLAGS) -MMD -MP -c $< -o $@
# The check of the CPU must run on any, so it is compiled without -march.
$(BUILD)/objects/runtime/app/cpu.o: runtime/app/cpu.c $(BUILD)/runtime.flags
	$(call say,CC); $(CC) $(COMMON_FLAGS) -Iruntime $(CPU_FLAGS) -O1 -c $< -o $@
$(BUILD)/libruntime.a: $(filter-out %/main.o %/cpu.o,$(RUNTIME_OBJECTS))
	$(call say,AR); rm -f $@; $(AR) rcs $@ $^
$(BUILD)/libkernels.a: $(KERNEL_OBJECTS)
	$(call say,AR); rm -f $@; $(AR) rcs $@ $^
$(BUILD)/tideform: $(addprefix $(BUILD)/,objects/runtime/app/main.o objects/runtime/app/cpu.o \
    libruntime.a libkernels.a)
	$(call say,LINK); $(MPI_CC) $(CFLAGS) $(LDFLAGS) $^ $(PACKAGE_LIBS) -ldl -lm -o $@

# ---- unit tests: one that includes a header of fem/ gets the kernels too

.SECONDEXPANSION:
test_libraries = $(if $(shell grep -lE 'include "(base|input|mesh|kernels|fem|fields|surface|flow|output)/' \
    $(1)),$(BUILD)/libruntime.a,$(BUILD)/libformc.a) \
    $(if $(shell grep -lE 'include "(fem|kernels)/' $(1)),$(BUILD)/libkernels.a)
$(BUILD)/tests/%: tests/unit/%.c $$(call test_libraries,tests/unit/%.c)
	$(call say,CC); $(MPI_CC) $(RUNTIME_FLAGS) -Itests -MMD -MP $(LDFLAGS) $(filter %.c %.o,$^) \
	    $(filter %.a,$^) $(PACKAGE_LIBS) -lcmocka -ldl -lm -o $@

clean:
	rm -rf $(BUILD) $(filter-out %/README.md,$(wildcard $(GENERATED)/*))

include $(filter-out mk/machine.mk,$(sort $(wildcard mk/*.mk)))
-include $(shell find $(BUILD)/objects $(BUILD)/tests -name '*.d' 2>/dev/null)
