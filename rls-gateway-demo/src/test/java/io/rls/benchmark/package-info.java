/**
 * Measures this project beside Gateway's RedisRateLimiter and Bucket4j, on servers that it starts on loopback. Run it
 * with the script {@code rls-gateway-demo/benchmark}; {@link io.rls.benchmark.Row} lists what it measures.
 */
@NullMarked
package io.rls.benchmark;

import org.jspecify.annotations.NullMarked;
