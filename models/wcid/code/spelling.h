/* Whether a user's name for a function means one in the executable. */
#ifndef WCID_CODE_SPELLING_H
#define WCID_CODE_SPELLING_H

#include <stdbool.h>

/* The symbol itself, or one that the compiler has made of it, such as NAME.constprop.0. */
bool spells_symbol(const char *name, const char *symbol);

/* A demangled C++ name, such as "int ns::Box<int>::get(long) const". Spaces do not count, and the
 * user may leave out the result, leading scopes, template arguments and the parameters. */
bool spells_signature(const char *name, const char *signature);

#endif
