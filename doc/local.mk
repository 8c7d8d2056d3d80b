EXTRA_DIST += doc

if COMMANDS
man1_MANS = $(wildcard $(srcdir)/doc/*.1)
endif
man3_MANS = $(wildcard $(srcdir)/doc/*.3)

doc_DATA = $(wildcard $(srcdir)/doc/*.md)
plotsdir = $(docdir)/plots
plots_DATA = $(wildcard $(srcdir)/doc/plots/*.svg)
