package io.rls.benchmark;

import java.time.Duration;
import java.util.Map;
import java.util.function.Function;

/** One line of a table: something that runs for a round, checks its own answers and says what it measured. */
record Contestant(String name, Function<Duration, Map<Measure, Double>> round) {
    static final String OURS = "RLS Gateway";
    static final String REDIS_RATE_LIMITER = "RedisRateLimiter";
    static final String BUCKET4J = "Bucket4j";
}
