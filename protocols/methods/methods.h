/* The methods that a test can name. */
#ifndef PERCEPT_PROTOCOLS_METHODS_METHODS_H
#define PERCEPT_PROTOCOLS_METHODS_METHODS_H

#include "protocols/methods/method.h"

/* Ends with NULL. */
extern const pc_test_method *const pc_test_methods[];

#endif
