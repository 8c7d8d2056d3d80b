PAGE_SHELL_TESTS = test/page/browser.sh test/page/page.sh test/page/table.sh
check_PROGRAMS += test/page/artist test/page/partial.test
TESTS += test/page/partial.test $(PAGE_SHELL_TESTS)
EXTRA_DIST += $(PAGE_SHELL_TESTS) test/page/common.sh test/page/names.yaml

test_page_artist_SOURCES = test/page/artist.c
test_page_artist_LDADD = $(APP_TEST_LIBS)
test_page_partial_test_SOURCES = test/page/partial.c
test_page_partial_test_LDADD = $(MODEL_TEST_LIBS)
