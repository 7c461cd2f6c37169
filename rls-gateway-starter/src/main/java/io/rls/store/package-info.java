/** What the engine asks of a place that keeps counters. Its sub-packages keep them in Redis and in memory. */
@NullMarked
package io.rls.store;

import org.jspecify.annotations.NullMarked;
