package io.rls.benchmark;

import io.rls.testing.RedisServer;
import java.util.List;
import java.util.function.Function;

/** Redis's memory for one client, keys and expiry included. */
record BytesRow(Run run) {
    private static final int CLIENTS = 50_000;

    void measure() {
        run.report.table(
                "Redis memory",
                List.of("", "clients", "requests each", "bytes a client"),
                List.of(
                        line("token_bucket", limiters -> limiters.ours(Policy.CLIENT), CLIENTS, 1),
                        line("leaky_bucket", limiters -> limiters.ours(Policy.LEAKY), CLIENTS, 1),
                        line("fixed_window", limiters -> limiters.ours(Policy.FIXED), CLIENTS, 1),
                        line(
                                "sliding_window, full at 10",
                                limiters -> limiters.ours(Policy.SLIDING_SMALL),
                                Load.CLIENTS,
                                10),
                        line(
                                "sliding_window, full at 10,000",
                                limiters -> limiters.ours(Policy.SLIDING_LARGE),
                                20,
                                10_000),
                        line(
                                Contestant.REDIS_RATE_LIMITER,
                                limiters -> limiters.redisRateLimiter(Policy.CLIENT),
                                CLIENTS,
                                1),
                        line(Contestant.BUCKET4J, limiters -> limiters.bucket4j(Policy.CLIENT), CLIENTS, 1)));
    }

    /** On a Redis of its own, so that no line pays for the growth of a table that another filled. */
    private List<String> line(String name, Function<Limiters, Limiter<?>> choose, int clients, int requestsEach) {
        try (RedisServer redis = RedisServer.start();
                Limiters limiters = new Limiters(redis, run.options)) {
            Limiter<?> limiter = choose.apply(limiters);
            // The first decision connects and loads the script.
            new Load<>(redis, limiter, 1, 1).decide(1);
            long before = dataBytes(redis);
            new Load<>(redis, limiter, clients, Math.min(clients, Load.IN_FLIGHT))
                    .decide((long) clients * requestsEach);
            double bytes = (double) (dataBytes(redis) - before) / clients;
            return List.of(name, Series.format(clients), Series.format(requestsEach), Series.format(bytes));
        }
    }

    private static long dataBytes(RedisServer redis) {
        return Long.parseLong(redis.info("used_memory")) - Long.parseLong(redis.info("mem_clients_normal"));
    }
}
