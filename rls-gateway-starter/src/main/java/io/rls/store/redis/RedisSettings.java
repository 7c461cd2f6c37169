package io.rls.store.redis;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.protocol.ProtocolVersion;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisNode;
import org.springframework.data.redis.connection.RedisPassword;
import org.springframework.data.redis.connection.RedisSentinelConfiguration;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/** Reads addresses, credentials and TLS from the application's connection factory, whose connections stay untouched. */
final class RedisSettings {

    enum Mode {
        STANDALONE,
        SENTINEL,
        CLUSTER
    }

    private final LettuceClientConfiguration client;
    private final @Nullable RedisSentinelConfiguration sentinel;
    private final RedisConfiguration server;
    private final Mode mode;
    private final List<Endpoint> seeds;

    RedisSettings(LettuceConnectionFactory factory) {
        client = factory.getClientConfiguration();
        sentinel = factory.getSentinelConfiguration();
        RedisClusterConfiguration cluster = factory.getClusterConfiguration();
        if (sentinel != null) {
            mode = Mode.SENTINEL;
            server = sentinel;
            seeds = endpoints(sentinel.getSentinels());
        } else if (cluster != null) {
            mode = Mode.CLUSTER;
            server = cluster;
            seeds = endpoints(cluster.getClusterNodes());
        } else {
            RedisStandaloneConfiguration standalone = factory.getStandaloneConfiguration();
            mode = Mode.STANDALONE;
            server = standalone;
            seeds = List.of(new Endpoint(standalone.getHostName(), standalone.getPort()));
        }
    }

    private static List<Endpoint> endpoints(Collection<RedisNode> nodes) {
        return nodes.stream()
                .map(node ->
                        new Endpoint(Objects.requireNonNull(node.getHost()), Objects.requireNonNull(node.getPort())))
                .toList();
    }

    Mode mode() {
        return mode;
    }

    /** The server, the sentinels or the configured Cluster nodes. */
    List<Endpoint> seeds() {
        return seeds;
    }

    String masterName() {
        return Objects.requireNonNull(
                Objects.requireNonNull(Objects.requireNonNull(sentinel).getMaster())
                        .getName());
    }

    /** Lettuce would queue without bound while disconnected, and replay a charge after a reconnect. */
    ClientOptions options(Duration connectTimeout) {
        ClientOptions.Builder options = ClientOptions.builder()
                .autoReconnect(false)
                .disconnectedBehavior(ClientOptions.DisconnectedBehavior.REJECT_COMMANDS)
                .protocolVersion(ProtocolVersion.RESP2)
                .timeoutOptions(TimeoutOptions.builder().timeoutCommands(false).build())
                .socketOptions(SocketOptions.builder()
                        .connectTimeout(connectTimeout)
                        .keepAlive(true)
                        .build());
        client.getClientOptions().ifPresent(own -> options.sslOptions(own.getSslOptions()));
        return options.build();
    }

    RedisURI serverUri(Endpoint endpoint, Duration timeout) {
        RedisURI.Builder uri =
                uri(endpoint, timeout).withDatabase(RedisConfiguration.getDatabaseOrElse(server, () -> 0));
        RedisConfiguration.WithAuthentication login = (RedisConfiguration.WithAuthentication) server;
        authenticate(uri, login.getUsername(), login.getPassword());
        client.getRedisCredentialsProviderFactory()
                .map(factory -> factory.createCredentialsProvider(server))
                .ifPresent(uri::withAuthentication);
        return uri.build();
    }

    RedisURI sentinelUri(Endpoint endpoint, Duration timeout) {
        RedisSentinelConfiguration sentinels = Objects.requireNonNull(sentinel);
        RedisURI.Builder uri = uri(endpoint, timeout);
        authenticate(uri, sentinels.getSentinelUsername(), sentinels.getSentinelPassword());
        return uri.build();
    }

    private RedisURI.Builder uri(Endpoint endpoint, Duration timeout) {
        RedisURI.Builder uri = RedisURI.Builder.redis(endpoint.host(), endpoint.port())
                .withTimeout(timeout)
                .withSsl(client.isUseSsl())
                .withStartTls(client.isStartTls())
                .withVerifyPeer(client.getVerifyMode());
        client.getClientName().ifPresent(uri::withClientName);
        return uri;
    }

    private static void authenticate(RedisURI.Builder uri, @Nullable String username, RedisPassword password) {
        if (password.isPresent() && username != null && !username.isEmpty()) {
            uri.withAuthentication(username, password.get());
        } else if (password.isPresent()) {
            uri.withPassword(password.get());
        }
    }
}
