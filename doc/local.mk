EXTRA_DIST += doc

if COMMANDS
man1_MANS = $(wildcard $(srcdir)/doc/*.1)
endif
man3_MANS = $(wildcard $(srcdir)/doc/*.3)

doc_DATA = $(wildcard $(srcdir)/doc/*.md)
examplesdir = $(docdir)/examples
examples_DATA = $(wildcard $(srcdir)/doc/examples/*)
plotsdir = $(docdir)/plots
plots_DATA = $(wildcard $(srcdir)/doc/plots/*.svg)
