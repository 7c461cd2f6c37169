/** Rate limiting for Spring Cloud Gateway. Public types are supported unless they are marked {@link io.rls.Internal}. */
@NullMarked
package io.rls;

import org.jspecify.annotations.NullMarked;
