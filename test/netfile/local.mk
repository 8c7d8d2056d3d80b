check_PROGRAMS += test/netfile/mva.test
TESTS += test/netfile/mva.test
test_netfile_mva_test_SOURCES = test/netfile/mva.c
test_netfile_mva_test_LDADD = $(MODEL_TEST_LIBS)
