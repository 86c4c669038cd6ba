# make demo [RANKS=n] [DEMO=folder]    a coarse 3D dam break through the impact, and its plots

DEMO = results/demo
DEMO_CELL_SIZE = 0.2
DEMO_END = 1.0

# One rank for each core, not for each thread; beyond 8 this mesh has too few cells to share out.
CORES = $(shell lscpu -p=core,socket 2>/dev/null | grep '^[0-9]' | sort -u | wc -l)
DEMO_RANKS = $(or $(RANKS),$(shell printf '%s\n' 8 $(CPUS) $(CORES) | grep -vx 0 | sort -n | head -1))
# Open MPI will not run as root, nor start more ranks than it counts cores, unless it is told to.
MPIEXEC = OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe mpiexec
demo_file = $(call quote,$(DEMO)/dam_break$(1))

.PHONY: demo
demo: all
	@mkdir -p $(call quote,$(DEMO))
	gmsh -3 -v 2 inputs/dam_break_3d.geo -setnumber h $(DEMO_CELL_SIZE) -o $(call demo_file,.msh)
	@echo 'Running inputs/dam_break_3d.inp to t = $(DEMO_END) s on $(DEMO_RANKS) rank(s).'
	@$(MPIEXEC) -n $(DEMO_RANKS) $(BUILD)/tideform inputs/dam_break_3d.inp \
	    --set-input mesh/mesh_file=$(call demo_file,.msh) --set-input time/tmax=$(DEMO_END) \
	    --set-input output/prefix=$(call demo_file,) </dev/null
	$(PYTHON) tools/tideform-plot $(call demo_file,)
	@printf '\nOpen %s in a browser, or\n%s in ParaView.\n' \
	    "$$(realpath $(call demo_file,.html))" "$$(realpath $(call demo_file,.xdmf))"
