/** Keeps counters in Redis, many decisions to a script call. It also owns the connections and knows which servers are up. */
@NullMarked
package io.rls.store.redis;

import org.jspecify.annotations.NullMarked;
