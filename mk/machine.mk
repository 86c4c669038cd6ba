# What this machine has: packages, libraries, Python, cores and instructions. The Makefile reads
# this file first, since set-up must come before the libraries are looked for.

quote = '$(subst ','\'',$(1))'
GOALS := $(or $(MAKECMDGOALS),all)
goal_is = $(filter $(1),$(GOALS))

# ---- set-up. These goals install what they lack; the others only say what is missing.

NEEDS := $(sort \
    $(if $(filter-out clean dist $(BUILD)/formc,$(GOALS)),build) \
    $(if $(call goal_is,setup demo test test-% lint bench validate),run) \
    $(if $(call goal_is,test test-% lint),test) \
    $(if $(call goal_is,test-slurm),slurm) \
    $(if $(call goal_is,fuzz fuzz-%),fuzz) \
    $(call goal_is,lint bench validate))
MACHINE := $(foreach v,CC PYTHON PETSC_DIR PETSC_ARCH PKG_CONFIG_PATH EXTRA_CFLAGS EXTRA_LIBS, \
    $(v)=$(call quote,$($(v))))
ONLY_LOOKING := $(foreach f,n q t,$(findstring $(f),$(firstword -$(MAKEFLAGS))))
MAY_INSTALL := $(if $(strip $(ONLY_LOOKING))$(filter build,$(subst $() ,-,$(NEEDS))),no,yes)

ifneq ($(NEEDS),)
$(shell $(MACHINE) sh mk/setup.sh $(MAY_INSTALL) $(NEEDS) >&2)
ifneq ($(.SHELLSTATUS),0)
$(error set-up is not complete)
endif
LIBRARIES := $(shell $(MACHINE) sh mk/libraries.sh)
endif

.PHONY: setup
setup:
	@echo 'All that is needed to build and run Tideform is installed.'

# ---- libraries and tools

MPI_CC := $(or $(patsubst cc=%,%,$(filter cc=%,$(LIBRARIES))),$(CC))
PACKAGE_CFLAGS := $(patsubst -I%,-isystem %,$(filter -I% -pthread,$(LIBRARIES))) $(EXTRA_CFLAGS)
# EXTRA_LIBS come first to take precedence, and last for the archives that need them.
PACKAGE_LIBS := $(EXTRA_LIBS) $(filter-out cc=% -I% -D% -Wdate-time,$(LIBRARIES)) $(EXTRA_LIBS)
PYTHON := $(shell $(MACHINE) sh mk/python.sh)

# A PETSc that built its own MPI has the matching mpiexec.
ifneq ($(wildcard $(PETSC_DIR:%=%/$(PETSC_ARCH)/bin/mpiexec)),)
export PATH := $(PETSC_DIR)/$(PETSC_ARCH)/bin:$(PATH)
endif

# ---- cores

CPUS := $(shell unset OMP_NUM_THREADS; nproc 2>/dev/null || echo 1)
JOBS ?= $(firstword $(word $(CPUS),1 2 3 4 5 6 7 8) 8)
ifneq ($(call goal_is,clean),)
.NOTPARALLEL:
else ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(JOBS)
endif

# ---- instructions

# The compiler's names for the extensions that ARCH allows, such as __AVX2__.
TARGET_MACROS := $(sort $(shell $(CC) -march=$(ARCH) -dM -E - </dev/null 2>/dev/null | \
    grep -oE '__(S?SSE|AVX|FMA|BMI|F16C|LZCNT|MOVBE|POPCNT|XOP|TBM|ADX|GFNI)[A-Z0-9_]*__'))
CPU_FLAGS := -DTARGET_ARCH='"$(ARCH)"' -DTARGET_MACROS='"$(TARGET_MACROS)"'
# `native` spelt out where the compiler tells, since a case's forms may be compiled on another machine.
TARGET_FLAGS = $(or $(if $(filter native,$(ARCH)),$(filter -m%,$(shell \
    $(CC) -march=native -E -v - </dev/null 2>&1 | grep '/cc1 '))),-march=$(ARCH))
