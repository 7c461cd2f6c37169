package io.rls.demo;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import redis.embedded.core.ExecutableProvider;

/** The real Redis that the demo's jar carries, on a free port. It saves nothing. */
final class EmbeddedRedis {

    private static final Logger log = LoggerFactory.getLogger(EmbeddedRedis.class);

    private final int port = Loopback.freePort();
    private final ChildServer server;

    private EmbeddedRedis() throws IOException {
        Path folder = Files.createTempDirectory("rls-demo-redis-");
        File executable =
                ExecutableProvider.newJarResourceProvider(folder.toFile()).get();
        String settings = "port %s\nbind %s\nsave \"\"\n".formatted(port, Loopback.HOST);
        Files.writeString(folder.resolve("redis.conf"), settings);
        server = new ChildServer(folder, List.of(executable.getAbsolutePath(), "redis.conf"));
        try {
            server.awaitPort(port);
        } catch (IOException failed) {
            server.stop();
            throw failed;
        }
        log.info("No Redis is configured, so an embedded one runs at {}:{}", Loopback.HOST, port);
    }

    static EmbeddedRedis start() {
        try {
            return new EmbeddedRedis();
        } catch (IOException | RuntimeException e) {
            throw new IllegalStateException(
                    "The embedded Redis does not run here. Name another with --spring.data.redis.host=HOST,"
                            + " or do without with --rls.store=memory",
                    e);
        }
    }

    Map<String, Object> properties() {
        return Map.of("spring.data.redis.host", Loopback.HOST, "spring.data.redis.port", port);
    }

    void stop() {
        server.stop();
    }
}
