package io.rls.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.rls.limit.Decision;
import io.rls.store.StoreStatus;
import io.rls.store.redis.KeySpace;
import io.rls.testing.RedisCluster;
import io.rls.testing.RedisSentinel;
import io.rls.testing.RedisServer;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailoverTest {

    private static void awaitMaster(LiveNode node, RedisServer master, String after) {
        LiveNode.await(
                "the new master after " + after,
                () -> node.status().servers().stream()
                        .map(StoreStatus.Server::address)
                        .anyMatch(master.address()::equals));
        node.awaitLimiting(after);
    }

    @Test
    void limitingFollowsSentinelToTheReplicaOfADeadMaster() {
        try (RedisSentinel redis = RedisSentinel.start("--requirepass", "a-password");
                LiveNode node = new LiveNode(redis.properties());
                Traffic traffic = new Traffic(node)) {
            awaitMaster(node, redis.killMaster(), "a Sentinel failover");
            traffic.assertNoneChargedTwice(false);
        }
    }

    @Test
    void limitingLeavesAMasterThatSentinelHasReplacedWhileItStillTakesWrites() {
        try (RedisSentinel redis = RedisSentinel.start();
                LiveNode node = new LiveNode(redis.properties());
                Traffic traffic = new Traffic(node)) {
            awaitMaster(node, redis.failOver(), "a planned Sentinel failover");
            traffic.assertNoneChargedTwice(false);
        }
    }

    @Test
    void limitingFollowsAClusterFailoverPlannedOrNot() {
        try (RedisCluster redis = RedisCluster.startWithReplicas();
                LiveNode node = new LiveNode(redis.properties());
                Traffic traffic = new Traffic(node)) {
            List<RedisServer> masters = redis.masters();
            awaitMaster(node, redis.failOver(masters.get(1)), "a planned Cluster failover");
            masters.get(0).kill();
            node.awaitOutage("a dead Cluster master");
            awaitMaster(node, redis.failOver(masters.get(0)), "a Cluster failover");
            traffic.assertNoneChargedTwice(false);
        }
    }

    @Test
    void aDeadShardAffectsOnlyItsOwnCounters() {
        try (RedisCluster redis = RedisCluster.start();
                LiveNode node = new LiveNode(redis.properties(), "rls.redis.timeout=1s");
                Traffic traffic = new Traffic(node)) {
            RedisServer dead = redis.masters().get(0);
            dead.kill();
            node.awaitOutage("one shard down");
            assertThat(IntStream.range(0, 600)
                            .filter(n -> node.ask("open", "user" + n).degraded())
                            .count())
                    .isBetween(150L, 250L);
            dead.restart();
            redis.awaitHealthy();
            node.awaitLimiting("one shard down");
            traffic.assertNoneChargedTwice(false);
        }
    }

    @Test
    void slotsMoveUnderTrafficWithoutALostOrRepeatedCharge() {
        try (RedisCluster redis = RedisCluster.start();
                LiveNode node = new LiveNode(redis.properties(), "rls.redis.timeout=10s", "rls.redis.partitions=2");
                Traffic traffic = new Traffic(node)) {
            KeySpace keys = node.context.getBean(KeySpace.class);
            IntStream.range(0, 200).forEach(n -> node.ask("open", "user" + n));
            for (int partition = 0; partition < keys.partitions(); partition++) {
                RedisCluster.SlotMove move = redis.beginMove(keys.slotOf(partition), redis.masterOf(16_384 / 2));
                move.moveKeys(60);
                traffic.flow();
                List<Decision> again = IntStream.range(100 * partition, 100 * partition + 100)
                        .mapToObj(n -> node.send("open", "user" + n).toFuture())
                        .toList()
                        .stream()
                        .map(answer -> answer.join())
                        .toList();
                assertThat(again).allMatch(decision -> decision.allowed() && decision.remaining() == 0);
                move.finish();
                traffic.flow();
            }
            assertThat(traffic.assertAllAnswered()).noneMatch(Decision::degraded);
            traffic.assertNoneChargedTwice(true);
            assertThat(node.status().servers()).hasSize(1);
        }
    }
}
