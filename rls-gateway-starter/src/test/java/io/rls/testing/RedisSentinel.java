package io.rls.testing;

import io.lettuce.core.RedisCommandExecutionException;
import io.lettuce.core.sentinel.api.StatefulRedisSentinelConnection;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;

/** A real master and its replica, watched by one Sentinel that takes a second's silence for death. */
public final class RedisSentinel implements TestRedis {
    public static final String MASTER_NAME = "rls";

    private final List<RedisServer> servers;
    private final RedisServer sentinel;
    private final StatefulRedisSentinelConnection<String, String> connection;

    private RedisSentinel(String... options) {
        RedisServer master = RedisServer.start(options);
        RedisServer replica = RedisServer.start(options);
        servers = List.of(master, replica);
        servers.forEach(server -> server.commands().configSet("masterauth", master.password()));
        replica.commands().replicaof(Ports.HOST, master.port());
        Wait.until("the replica syncs", replica::isSyncedReplica);
        String configuration = """
                sentinel monitor %1$s %2$s %3$d 1
                sentinel down-after-milliseconds %1$s 1000
                sentinel failover-timeout %1$s 3000
                """.formatted(MASTER_NAME, Ports.HOST, master.port());
        if (!master.password().isEmpty()) {
            configuration += "sentinel auth-pass %s \"%s\"\n".formatted(MASTER_NAME, master.password());
        }
        sentinel = RedisServer.startSentinel(configuration);
        connection = RedisServer.CLIENT.connectSentinel(sentinel.uri());
        Wait.until(
                "Sentinel knows the replica",
                () -> connection.sync().replicas(MASTER_NAME).stream()
                        .anyMatch(known -> "ok".equals(known.get("master-link-status"))));
    }

    /** The options go to the master and the replica. */
    public static RedisSentinel start(String... options) {
        return new RedisSentinel(options);
    }

    /** The server that Sentinel names as master now. */
    public RedisServer master() {
        int port = ((InetSocketAddress) connection.sync().getMasterAddrByName(MASTER_NAME)).getPort();
        return servers.get(servers.get(0).port() == port ? 0 : 1);
    }

    public RedisServer replica() {
        return servers.get(1 - servers.indexOf(master()));
    }

    public RedisServer sentinel() {
        return sentinel;
    }

    /** Promotes the replica and returns it. The old master runs on, and is demoted some seconds later. */
    public RedisServer failOver() {
        RedisServer replica = replica();
        Wait.until("Sentinel fails over", () -> master().equals(replica) || askForFailover());
        return awaitMaster(replica);
    }

    /** Kills the master, and returns the replica once Sentinel has noticed and promoted it. */
    public RedisServer killMaster() {
        RedisServer replica = replica();
        master().kill();
        return awaitMaster(replica);
    }

    private boolean askForFailover() {
        try {
            return connection.sync().failover(MASTER_NAME).equals("OK");
        } catch (RedisCommandExecutionException notReady) {
            return false;
        }
    }

    private RedisServer awaitMaster(RedisServer server) {
        Wait.until("the replica is promoted", () -> master().equals(server) && server.isMaster());
        return server;
    }

    @Override
    public List<RedisServer> masters() {
        return List.of(master());
    }

    @Override
    public Map<String, String> properties() {
        return servers.get(0)
                .propertiesWith(Map.of(
                        "spring.data.redis.sentinel.master",
                        MASTER_NAME,
                        "spring.data.redis.sentinel.nodes",
                        sentinel.address()));
    }

    @Override
    public void close() {
        connection.close();
        sentinel.close();
        servers.forEach(RedisServer::close);
    }
}
