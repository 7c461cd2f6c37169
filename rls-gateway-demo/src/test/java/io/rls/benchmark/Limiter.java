package io.rls.benchmark;

import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import reactor.core.publisher.Mono;

/**
 * A limiter under one policy, and how to read its own type of answer, so that none pays for an adapter.
 *
 * @param admitted true only when Redis itself allowed the request, never for a degraded answer
 * @param keysEach the Redis keys that it holds for a client
 */
record Limiter<A>(
        Function<String, Mono<A>> decide,
        Predicate<A> admitted,
        ToLongFunction<A> remaining,
        int capacity,
        double refillPerSecond,
        int keysEach) {}
