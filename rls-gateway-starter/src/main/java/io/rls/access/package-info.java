/** Addresses, and the lists that single clients out: IP lists, the redlist and temporary weights. All are read from memory. */
@NullMarked
package io.rls.access;

import org.jspecify.annotations.NullMarked;
