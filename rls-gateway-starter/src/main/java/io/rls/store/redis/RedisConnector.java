package io.rls.store.redis;

import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisConnectionException;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import io.rls.Internal;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Opens plain connections to masters, and keeps track of where the masters are. The connections never reconnect or
 * replay by themselves: their owners decide what is safe to send again.
 */
@Internal
public final class RedisConnector implements AutoCloseable {

    /** A cold JVM spends much of its first connection loading classes. */
    static final Duration FIRST_ATTEMPT = Duration.ofSeconds(5);

    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(2);
    private static final Duration DISCOVERY_TIMEOUT = Duration.ofSeconds(1);
    private static final long WATCH_MS = 250;

    /** A sentinel's old master goes on taking writes for seconds; a Cluster's redirects at once. */
    private static final int SENTINEL_WATCHES_A_POLL = 2;

    private static final int CLUSTER_WATCHES_A_POLL = 20;

    private final RedisSettings settings;
    private final KeySpace keys;
    private final Duration commandTimeout;
    private final IoLoop loop = new IoLoop();
    private final RedisClient client = RedisClient.create(loop.resources());
    private final Discovery discovery;
    private final ScheduledExecutorService control;
    private final AtomicLong stateEpoch = new AtomicLong();

    private volatile Topology topology = Topology.UNKNOWN;
    private volatile @Nullable String discoveryError;
    private volatile boolean doubted;
    private volatile Runnable onDiscovery = () -> {};
    private int watches;

    /** Blocks for the first look at the topology, and succeeds whether or not Redis is there. */
    public RedisConnector(LettuceConnectionFactory factory, KeySpace keys, Duration timeout) {
        this.settings = new RedisSettings(factory);
        this.keys = keys;
        this.commandTimeout = timeout.compareTo(CONNECT_TIMEOUT) > 0 ? timeout : CONNECT_TIMEOUT;
        client.setOptions(settings.options(CONNECT_TIMEOUT));
        discovery = new Discovery(client, settings);
        CustomizableThreadFactory threads = new CustomizableThreadFactory("rls-redis-control-");
        threads.setDaemon(true);
        // Two, so that a discovery that waits for a frozen server holds up no connection.
        control = Executors.newScheduledThreadPool(2, threads);
        discover(FIRST_ATTEMPT);
        if (settings.mode() != RedisSettings.Mode.STANDALONE) {
            var unused = control.scheduleWithFixedDelay(this::watch, WATCH_MS, WATCH_MS, TimeUnit.MILLISECONDS);
        }
    }

    private void watch() {
        int period = settings.mode() == RedisSettings.Mode.SENTINEL ? SENTINEL_WATCHES_A_POLL : CLUSTER_WATCHES_A_POLL;
        boolean doubt = doubted;
        if (++watches % period == 0 || doubt || discoveryError != null) {
            doubted = false;
            Topology before = topology;
            discover(DISCOVERY_TIMEOUT);
            if (doubt && before.equals(topology) && watches % 4 == 0) {
                discovery.askAnotherNext();
            }
        }
    }

    private void discover(Duration timeout) {
        try {
            Topology found = discovery.find(timeout);
            Endpoint stateMaster = topology.masterOf(keys.stateSlot());
            topology = found;
            discoveryError = null;
            if (!Objects.equals(stateMaster, found.masterOf(keys.stateSlot()))) {
                stateEpoch.incrementAndGet();
            }
        } catch (RuntimeException e) {
            discoveryError = Causes.describe(e);
        }
        onDiscovery.run();
    }

    /** Blocks, and throws a {@code RedisException} when the master of the shared state cannot be reached. */
    public StatefulRedisConnection<String, String> openState() {
        return openState(client::connect);
    }

    /** As {@link #openState()}, for Pub/Sub. */
    public StatefulRedisPubSubConnection<String, String> openStateSubscription() {
        return openState(client::connectPubSub);
    }

    private <C> C openState(Function<RedisURI, C> connect) {
        // Whoever opens a connection has just lost one, perhaps to a failover.
        doubt();
        Endpoint master = topology.masterOf(keys.stateSlot());
        if (master == null) {
            throw new RedisConnectionException(whyNoMaster());
        }
        return connect.apply(settings.serverUri(master, commandTimeout));
    }

    /** Changes when the shared state has moved to another master. */
    public long stateEpoch() {
        return stateEpoch.get();
    }

    /** Started off the I/O thread, since setting up TLS reads files. */
    CompletableFuture<StatefulRedisConnection<byte[], byte[]>> connect(Endpoint endpoint, boolean first) {
        Duration timeout = first ? FIRST_ATTEMPT : CONNECT_TIMEOUT;
        return CompletableFuture.supplyAsync(() -> settings.serverUri(endpoint, timeout), control)
                .thenComposeAsync(uri -> client.connectAsync(ByteArrayCodec.INSTANCE, uri), control);
    }

    /** Asks for a fresh look at the topology soon. */
    void doubt() {
        doubted = true;
    }

    void onDiscovery(Runnable listener) {
        onDiscovery = listener;
    }

    Topology topology() {
        return topology;
    }

    String whyNoMaster() {
        String error = discoveryError;
        return error == null ? "no Cluster node serves the slot" : "no master is known: " + error;
    }

    RedisSettings.Mode mode() {
        return settings.mode();
    }

    KeySpace keys() {
        return keys;
    }

    IoLoop loop() {
        return loop;
    }

    @Override
    public void close() {
        control.shutdownNow();
        client.shutdown(Duration.ZERO, Duration.ofSeconds(2));
        loop.close();
    }
}
