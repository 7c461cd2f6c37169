package io.rls.benchmark;

import static io.rls.benchmark.Load.CLIENTS;
import static io.rls.benchmark.Load.IN_FLIGHT;

import io.rls.testing.RedisCluster;
import io.rls.testing.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The engine beside itself, with one thing varied. */
record EngineRows(Run run) {

    void keys() {
        try (RedisServer redis = RedisServer.start();
                Limiters limiters = new Limiters(redis, run.options)) {
            Limiter<?> ours = limiters.ours(Policy.CLIENT);
            Contestant few = Load.contestant("10,000 keys", redis, ours, CLIENTS, IN_FLIGHT);
            Contestant many = Load.contestant("100,000 keys", redis, ours, 10 * CLIENTS, IN_FLIGHT);
            Results results = run.rounds.runShort(Rounds.Jvm.ENGINE, List.of(few, many));
            run.report.table("Engine by the count of keys", results, Measure.RATE, Measure.REDIS_CPU);
            run.report.ratio("100,000 keys over 10,000", results.rateOver(many.name(), few.name()), "0.9", "1");
        }
    }

    void algorithms() {
        try (RedisServer redis = RedisServer.start();
                Limiters limiters = new Limiters(redis, run.options)) {
            List<Contestant> contestants = new ArrayList<>();
            for (Policy policy :
                    List.of(Policy.CLIENT, Policy.LEAKY, Policy.FIXED, Policy.SLIDING_SMALL, Policy.SLIDING_LARGE)) {
                // Few clients, so that their large windows fill within the run.
                int clients = policy.equals(Policy.SLIDING_LARGE) ? 100 : CLIENTS;
                String name = "%s, limit %s, %s clients"
                        .formatted(policy.algorithm(), Series.format(policy.capacity()), Series.format(clients));
                contestants.add(Load.contestant(name, redis, limiters.ours(policy), clients, IN_FLIGHT));
            }
            run.report.table(
                    "Engine by algorithm, admissions only",
                    run.rounds.runShort(Rounds.Jvm.ENGINE, contestants),
                    Measure.values());
        }
    }

    void batchSizes() {
        try (RedisServer redis = RedisServer.start();
                Limiters limiters = new Limiters(redis, run.options)) {
            Limiter<?> ours = limiters.ours(Policy.CLIENT);
            List<Contestant> contestants = Stream.of(1, 4, 16, 64)
                    .map(inFlight -> Load.contestant(inFlight + " in flight", redis, ours, CLIENTS, inFlight))
                    .toList();
            Results results = run.rounds.runShort(Rounds.Jvm.ENGINE, contestants);
            run.report.table(
                    "Engine by batch size", results, Measure.BATCH, Measure.REDIS_CPU, Measure.RATE, Measure.P99);
        }
    }

    void partitions() {
        List<Limiters> contexts = new ArrayList<>();
        try (RedisCluster redis = PeerRows.startCluster()) {
            try {
                List<Contestant> contestants = new ArrayList<>();
                for (int count : run.options.partitions()) {
                    Limiters limiters = new Limiters(
                            redis,
                            run.options,
                            Map.of(
                                    "rls.redis.partitions",
                                    Integer.toString(count),
                                    "rls.redis.key-prefix",
                                    "rls:" + count));
                    contexts.add(limiters);
                    contestants.add(Load.contestant(
                            count + " partitions", redis, limiters.ours(Policy.CLIENT), CLIENTS, IN_FLIGHT));
                }
                Limiter<?> peer = contexts.get(0).redisRateLimiter(Policy.CLIENT);
                contestants.add(Load.contestant(Contestant.REDIS_RATE_LIMITER, redis, peer, CLIENTS, IN_FLIGHT));
                Results results = run.rounds.runShort(Rounds.Jvm.ENGINE, contestants);
                run.report.table(
                        "Engine on three masters by partition count",
                        results,
                        Measure.RATE,
                        Measure.BATCH,
                        Measure.REDIS_CPU,
                        Measure.P99);
            } finally {
                contexts.forEach(Limiters::close);
            }
        }
    }
}
