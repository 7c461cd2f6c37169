package io.rls.benchmark;

import io.rls.limit.Decision;
import io.rls.testing.RedisServer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** One Redis as a shard of a large fleet sees it: many nodes, each with hardly anything to put in one call. */
record FleetRow(Run run) {
    private static final int NODES = 16;

    void measure() {
        List<Limiters> nodes = new ArrayList<>();
        try (RedisServer redis = RedisServer.start()) {
            try {
                while (nodes.size() < NODES) {
                    nodes.add(new Limiters(redis, run.options));
                }
                List<Contestant> contestants = List.of(
                        contestant("token_bucket", redis, nodes, Policy.CLIENT, 1),
                        contestant("token_bucket", redis, nodes, Policy.CLIENT, 4),
                        contestant("fixed_window", redis, nodes, Policy.FIXED, 1),
                        contestant("one shared token_bucket", redis, nodes, Policy.SHARED, 1),
                        contestant("one shared token_bucket", redis, nodes, Policy.SHARED, 16));
                run.report.table(
                        NODES + " nodes on one Redis",
                        run.rounds.runShort(Rounds.Jvm.ENGINE, contestants),
                        Measure.BATCH,
                        Measure.REDIS_CPU,
                        Measure.RATE,
                        Measure.P99);
            } finally {
                nodes.forEach(Limiters::close);
            }
        }
    }

    private static Contestant contestant(
            String name, RedisServer redis, List<Limiters> nodes, Policy policy, int inFlightEach) {
        List<Limiter<Decision>> each =
                nodes.stream().map(node -> node.ours(policy)).toList();
        AtomicInteger turn = new AtomicInteger();
        Limiter<Decision> first = each.get(0);
        Limiter<Decision> inTurn = new Limiter<>(
                client -> each.get(Math.floorMod(turn.getAndIncrement(), NODES))
                        .decide()
                        .apply(client),
                first.admitted(),
                first.remaining(),
                first.capacity(),
                first.refillPerSecond(),
                first.keysEach());
        int clients = policy.equals(Policy.SHARED) ? 1 : Load.CLIENTS;
        return Load.contestant(
                name + ", " + inFlightEach + " in flight a node", redis, inTurn, clients, NODES * inFlightEach);
    }
}
