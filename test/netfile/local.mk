NETFILE_TESTS = test/netfile/mva.test \
	test/netfile/yaml.test \
	test/netfile/mistakes.test \
	test/netfile/operations.test \
	test/netfile/replay.test \
	test/netfile/jmt.test \
	test/netfile/theory.test
check_PROGRAMS += $(NETFILE_TESTS)
TESTS += $(NETFILE_TESTS) test/netfile/files.sh test/netfile/jmt.sh
NETFILE_FIXTURE = test/netfile/fixture.c test/netfile/fixture.h

test_netfile_mva_test_SOURCES = test/netfile/mva.c
test_netfile_mva_test_LDADD = $(MODEL_TEST_LIBS)
test_netfile_yaml_test_SOURCES = test/netfile/yaml.c $(NETFILE_FIXTURE)
test_netfile_yaml_test_LDADD = $(MODEL_TEST_LIBS)
test_netfile_mistakes_test_SOURCES = test/netfile/mistakes.c $(NETFILE_FIXTURE)
test_netfile_mistakes_test_LDADD = $(MODEL_TEST_LIBS)
test_netfile_operations_test_SOURCES = test/netfile/operations.c $(NETFILE_FIXTURE)
test_netfile_operations_test_LDADD = $(MODEL_TEST_LIBS)
test_netfile_replay_test_SOURCES = test/netfile/replay.c $(NETFILE_FIXTURE)
test_netfile_replay_test_LDADD = $(MODEL_TEST_LIBS)
test_netfile_jmt_test_SOURCES = test/netfile/jmt.c $(NETFILE_FIXTURE)
test_netfile_jmt_test_LDADD = $(MODEL_TEST_LIBS)
test_netfile_theory_test_SOURCES = test/netfile/theory.c $(NETFILE_FIXTURE) \
	test/network/harness.c test/network/harness.h
test_netfile_theory_test_LDADD = $(MODEL_TEST_LIBS)

EXTRA_DIST += \
	examples/breakdowns.yaml \
	examples/call-centre.yaml \
	examples/clinic.yaml \
	examples/connection-pool.yaml \
	examples/help-line.yaml \
	examples/mm1.yaml \
	examples/print-shop.yaml \
	examples/production-line.yaml \
	examples/replay.csv \
	examples/replay.yaml \
	examples/replicas.yaml \
	examples/shared-link.yaml \
	examples/shifts.csv \
	examples/shifts.yaml \
	examples/striped-disks.yaml \
	examples/tandems.yaml \
	examples/time-sharing.yaml \
	examples/web-shop.yaml \
	test/netfile/files.sh \
	test/netfile/jmt.sh \
	test/netfile/jsim.sh \
	test/netfile/repair-shop.jsimg
