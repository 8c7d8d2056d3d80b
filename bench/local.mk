bin_PROGRAMS += pdes-bench
AM_CPPFLAGS += -DBENCH_MPIRUN='"$(MPIRUN)"' -DBENCH_HELPERS='"$(pkglibexecdir)"' \
	-DBENCH_MODELS='"$(networksdir)"'
# A later configure may change those.
BENCH_CONFIGURED = bench/main.$(OBJEXT) bench/speed.$(OBJEXT)
$(BENCH_CONFIGURED): Makefile
pdes_bench_LDADD = app/libapp.la
pdes_bench_SOURCES = \
	bench/bench.c \
	bench/bench.h \
	bench/contender.c \
	bench/contender.h \
	bench/cores.c \
	bench/cores.h \
	bench/experiment.c \
	bench/experiment.h \
	bench/experiment_plan.c \
	bench/experiment_plots.c \
	bench/experiment_results.c \
	bench/experiment_tables.c \
	bench/experiment_verdict.c \
	bench/launch.c \
	bench/launch.h \
	bench/main.c \
	bench/page.c \
	bench/page.h \
	bench/plot.c \
	bench/plot.h \
	bench/policies.c \
	bench/process.c \
	bench/process.h \
	bench/program.c \
	bench/program.h \
	bench/sheet.c \
	bench/sheet.h \
	bench/speed.c \
	bench/speed.h \
	bench/speed_balance.c \
	bench/speed_cases.c \
	bench/speed_cases.h \
	bench/speed_report.c \
	bench/speed_speculation.c \
	bench/spread.c \
	bench/spread.h \
	bench/sweep.c \
	bench/words.c \
	bench/words.h

pkglibexec_PROGRAMS = bench/part bench/phases bench/pingpong
bench_part_SOURCES = bench/part.c
bench_part_LDADD = kernel/libkernel.la
bench_phases_SOURCES = bench/phases.c
bench_phases_LDADD = app/libapp.la kernel/libkernel.la
bench_pingpong_SOURCES = bench/pingpong.c
bench_pingpong_LDADD = $(MPI_LIBS)

EXTRA_DIST += bench/ns3_phold.cc
CLEANFILES += bench/ns3-phold
if HAVE_NS3
all-local: bench/ns3-phold
bench/ns3-phold: bench/ns3_phold.cc
	@$(MKDIR_P) bench
	$(AM_V_GEN)$(NS3_CXX) -O3 -Wall -Wextra $(WERROR) -o $@ $< $(NS3_LIBS)
endif
