/** Decides requests: {@link io.rls.limit.RateLimiter} is the entry. Remembered denials and the fail policies live here. */
@NullMarked
package io.rls.limit;

import org.jspecify.annotations.NullMarked;
