package io.rls.benchmark;

import static io.rls.benchmark.Contestant.BUCKET4J;
import static io.rls.benchmark.Contestant.OURS;
import static io.rls.benchmark.Contestant.REDIS_RATE_LIMITER;

import io.rls.testing.RedisCluster;
import io.rls.testing.RedisServer;
import io.rls.testing.TestRedis;
import java.util.List;

/** The engine beside both peers, on one Redis. */
record PeerRows(Run run) {

    void manyKeys() {
        Results results = compare("Engine, 10,000 keys", RedisServer.start(), Policy.CLIENT, Load.CLIENTS);
        Series cpu = results.of(OURS, Measure.REDIS_CPU).over(results.of(REDIS_RATE_LIMITER, Measure.REDIS_CPU));
        run.report.ratio("engine, 10,000 keys: decisions/s over the faster peer", overFasterPeer(results), "4", "8");
        run.report.ratio("Redis CPU a decision over RedisRateLimiter's", cpu, "0.2", "0.1");
        run.report.ratio("engine p99, ms", results.of(OURS, Measure.P99), "under 10", "");
    }

    void oneKey() {
        Results results = compare("Engine, one key", RedisServer.start(), Policy.SHARED, 1);
        run.report.ratio("engine, one key: over the faster peer", overFasterPeer(results), "12", "30");
    }

    void cluster() {
        Results results = compare("Engine on three masters, 10,000 keys", startCluster(), Policy.CLIENT, Load.CLIENTS);
        run.report.ratio(
                "engine on a Cluster: over RedisRateLimiter", results.rateOver(OURS, REDIS_RATE_LIMITER), "3", "6");
    }

    /** With Redis's own node timeout, not the short one of the tests. */
    static RedisCluster startCluster() {
        return RedisCluster.start("--cluster-node-timeout", "15000");
    }

    private Results compare(String title, TestRedis redis, Policy policy, int clients) {
        try (redis;
                Limiters limiters = new Limiters(redis, run.options)) {
            Results results = run.rounds.run(
                    Rounds.Jvm.ENGINE,
                    List.of(
                            Load.contestant(OURS, redis, limiters.ours(policy), clients, Load.IN_FLIGHT),
                            Load.contestant(
                                    REDIS_RATE_LIMITER,
                                    redis,
                                    limiters.redisRateLimiter(policy),
                                    clients,
                                    Load.IN_FLIGHT),
                            Load.contestant(BUCKET4J, redis, limiters.bucket4j(policy), clients, Load.IN_FLIGHT)));
            run.report.table(title + ", " + Load.IN_FLIGHT + " in flight", results, Measure.values());
            return results;
        }
    }

    private static Series overFasterPeer(Results results) {
        return results.rateOver(
                OURS, results.rateOver(BUCKET4J, REDIS_RATE_LIMITER).median() > 1 ? BUCKET4J : REDIS_RATE_LIMITER);
    }
}
