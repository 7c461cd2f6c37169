package io.rls.testing;

import static java.util.stream.Collectors.joining;

import io.lettuce.core.MigrateArgs;
import io.lettuce.core.cluster.SlotHash;
import io.lettuce.core.cluster.models.partitions.ClusterPartitionParser;
import io.lettuce.core.cluster.models.partitions.Partitions;
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import io.lettuce.core.codec.ByteArrayCodec;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A real Cluster of three masters with a third of the slots each. A dead shard leaves the others serving. */
public final class RedisCluster implements TestRedis {
    private static final int MASTERS = 3;
    private static final List<String> OPTIONS = List.of(
            "--cluster-enabled", "yes",
            "--cluster-require-full-coverage", "no",
            "--cluster-node-timeout", "2000",
            "--cluster-replica-validity-factor", "0",
            "--repl-ping-replica-period", "1");

    private final List<RedisServer> servers;

    private RedisCluster(int size, String... options) {
        servers = Stream.generate(() -> RedisServer.start(OPTIONS, options))
                .limit(size)
                .toList();
        assignSlots();
        meet();
        for (int i = MASTERS; i < size; i++) {
            RedisServer master = servers.get(i - MASTERS);
            servers.get(i).commands().configSet("masterauth", master.password());
            master.commands().configSet("masterauth", master.password());
            servers.get(i).commands().clusterReplicate(id(master));
        }
        for (RedisServer replica : servers.subList(MASTERS, size)) {
            // A replica that has received nothing yet does not stand for election.
            Wait.until(
                    "a replica syncs",
                    () -> replica.isSyncedReplica()
                            && !replica.info("slave_repl_offset").equals("0"));
            awaitEverywhere(
                    "a replica is known",
                    view -> view.getPartitionByNodeId(id(replica)).getSlaveOf() != null);
        }
        awaitHealthy();
    }

    public static RedisCluster start(String... options) {
        return new RedisCluster(MASTERS, options);
    }

    /** With one replica for each master. */
    public static RedisCluster startWithReplicas(String... options) {
        return new RedisCluster(2 * MASTERS, options);
    }

    private void assignSlots() {
        for (int i = 0; i < MASTERS; i++) {
            int[] slots = IntStream.range(i * SlotHash.SLOT_COUNT / MASTERS, (i + 1) * SlotHash.SLOT_COUNT / MASTERS)
                    .toArray();
            servers.get(i).commands().clusterAddSlots(slots);
            servers.get(i).commands().clusterSetConfigEpoch(i + 1);
        }
    }

    /** Introduces every pair, which is quicker than gossip. */
    private void meet() {
        for (int i = 0; i < servers.size(); i++) {
            for (RedisServer other : servers.subList(0, i)) {
                servers.get(i).commands().clusterMeet(Ports.HOST, other.port());
            }
        }
        List<String> ids = servers.stream().map(RedisCluster::id).toList();
        awaitEverywhere("the nodes meet", view -> ids.stream().allMatch(id -> view.getPartitionByNodeId(id) != null));
    }

    /** Waits until every server that answers says that all slots are served. */
    public void awaitHealthy() {
        Wait.until(
                "the cluster is healthy",
                () -> answering()
                        .map(server -> server.commands().clusterInfo())
                        .allMatch(
                                info -> info.contains("cluster_state:ok") && info.contains("cluster_slots_ok:16384")));
    }

    /** Masters and replicas, dead or alive. */
    public List<RedisServer> servers() {
        return servers;
    }

    /** The masters that answer. */
    @Override
    public List<RedisServer> masters() {
        return servers.stream().filter(RedisServer::isMaster).toList();
    }

    public static int slotOf(String key) {
        return SlotHash.getSlot(key);
    }

    public RedisServer masterOf(String key) {
        return masterOf(slotOf(key));
    }

    public RedisServer masterOf(int slot) {
        return server(view().getMasterBySlot(slot));
    }

    public RedisServer replicaOf(RedisServer master) {
        Partitions view = view();
        String masterId = view.getPartition(Ports.HOST, master.port()).getNodeId();
        return view.stream()
                .filter(node -> masterId.equals(node.getSlaveOf()))
                .map(this::server)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException(master + " has no replica"));
    }

    /** Has the master's replica take over, and returns it once all agree. The master may be running or killed. */
    public RedisServer failOver(RedisServer master) {
        RedisServer replica = replicaOf(master);
        String replicaId = id(replica);
        replica.commands().clusterFailover(!master.isAnswering());
        awaitEverywhere(
                "the replica takes over",
                view -> !view.getPartitionByNodeId(replicaId).getSlots().isEmpty());
        return replica;
    }

    /** Moves a slot with its keys. */
    public void moveSlot(int slot, RedisServer target) {
        beginMove(slot, target).finish();
    }

    /** Marks a slot as migrating, so that its master answers ASK for keys it does not hold. */
    public SlotMove beginMove(int slot, RedisServer target) {
        RedisServer source = masterOf(slot);
        target.commands().clusterSetSlotImporting(slot, id(source));
        source.commands().clusterSetSlotMigrating(slot, id(target));
        return new SlotMove(slot, source, target);
    }

    /** A slot on its way to another master. */
    public final class SlotMove {
        private final int slot;
        private final RedisServer source;
        private final RedisServer target;

        private SlotMove(int slot, RedisServer source, RedisServer target) {
            this.slot = slot;
            this.source = source;
            this.target = target;
        }

        /** Moves up to so many keys, and says how many there were. */
        public int moveKeys(int count) {
            // Keys need not be text, and Lettuce lists a slot's keys by the connection's codec.
            try (var connection = RedisServer.CLIENT.connect(ByteArrayCodec.INSTANCE, source.uri())) {
                List<byte[]> keys = connection.sync().clusterGetKeysInSlot(slot, count);
                if (!keys.isEmpty()) {
                    MigrateArgs<byte[]> arguments = MigrateArgs.Builder.keys(keys);
                    if (!target.password().isEmpty()) {
                        arguments.auth(target.password());
                    }
                    connection.sync().migrate(Ports.HOST, target.port(), 0, 10_000, arguments);
                }
                return keys.size();
            }
        }

        /** Moves the keys that are left and hands the slot over. */
        public void finish() {
            Wait.until("the slot is empty", () -> moveKeys(10_000) == 0);
            String targetId = id(target);
            Stream.concat(Stream.of(target, source), masters().stream())
                    .distinct()
                    .forEach(master -> master.commands().clusterSetSlotNode(slot, targetId));
            awaitEverywhere(
                    "the slot has moved",
                    view -> view.getPartitionByNodeId(targetId).hasSlot(slot));
        }
    }

    private void awaitEverywhere(String what, Predicate<Partitions> holds) {
        Wait.until(what, () -> answering().map(RedisCluster::view).allMatch(holds));
    }

    private Stream<RedisServer> answering() {
        return servers.stream().filter(RedisServer::isAnswering);
    }

    private Partitions view() {
        return view(answering().findFirst().orElseThrow());
    }

    private static Partitions view(RedisServer server) {
        return ClusterPartitionParser.parse(server.commands().clusterNodes());
    }

    private static String id(RedisServer server) {
        return server.commands().clusterMyId();
    }

    private RedisServer server(RedisClusterNode node) {
        return servers.stream()
                .filter(server -> server.port() == node.getUri().getPort())
                .findFirst()
                .orElseThrow();
    }

    @Override
    public Map<String, String> properties() {
        String nodes = servers.stream().map(RedisServer::address).collect(joining(","));
        return servers.get(0).propertiesWith(Map.of("spring.data.redis.cluster.nodes", nodes));
    }

    @Override
    public void close() {
        servers.forEach(RedisServer::close);
    }
}
