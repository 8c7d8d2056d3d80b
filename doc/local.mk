EXTRA_DIST += doc

if COMMANDS
man1_MANS = $(wildcard $(srcdir)/doc/*.1)
endif
man3_MANS = $(wildcard $(srcdir)/doc/*.3)

# Laid out as in the source, so that the manual's links and paths hold.
doc_DATA = README.md LICENSE
networksdir = $(docdir)/examples
networks_DATA = $(wildcard $(srcdir)/examples/*)
manualdir = $(docdir)/doc
manual_DATA = $(wildcard $(srcdir)/doc/*.md)
programsdir = $(manualdir)/examples
programs_DATA = $(wildcard $(srcdir)/doc/examples/*)
plotsdir = $(manualdir)/plots
plots_DATA = $(wildcard $(srcdir)/doc/plots/*.svg)
