/* The main() of every Check program is in suite.c. A program defines add_tests(). */
#ifndef TEST_SUITE_H
#define TEST_SUITE_H

#include <check.h>

void add_tests(TCase *tests);

#endif
