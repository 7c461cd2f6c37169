/** The admin service: a stateless HTTP front on the starter's engine. This package starts it and holds its settings. */
@NullMarked
package io.rls.admin;

import org.jspecify.annotations.NullMarked;
