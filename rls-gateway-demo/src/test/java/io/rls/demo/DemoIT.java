package io.rls.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.rls.testing.AppProcess;
import io.rls.testing.Ports;
import io.rls.testing.RedisServer;
import io.rls.testing.Upstream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The README's demo command needs the admin service's jar too, so DemoCommandIT in that later module runs it. */
class DemoIT {
    private static final Path JAR = AppProcess.jar("rls-gateway-demo");
    private static final String GATEWAY = """
            spring.cloud.gateway.server.webflux.routes:
              - {id: all, uri: "%s", predicates: ["Path=/**"]}
            rls:
              redis.timeout: 3s
              rules:
                - {ruleId: two, match: /two, limit: 2, window: 1h}
            """;

    @AutoClose
    private final Upstream upstream = Upstream.start();

    @Test
    void withAFileAndARedisItIsAnOrdinaryGatewayThatStaysReadyWithoutRedis() {
        try (RedisServer redis = RedisServer.start();
                AppProcess demo = start(redis.properties())) {
            assertThat(statuses(demo)).containsExactly(200, 200, 429);
            assertThat(redis.scriptCalls()).isPositive();
            assertThat(demo.process().handle().children()).isEmpty();
            assertThat(demo.log()).doesNotContain("curl");
            assertThat(demo.get("/actuator/prometheus").body()).contains("rls_decisions_total");
            assertThat(demo.get("/actuator/rls").body()).contains("\"two\"");

            redis.kill();
            assertThat(demo.get("/actuator/health").statusCode()).isEqualTo(200);
            assertThat(demo.get("/actuator/health/readiness").body()).contains("UP");
        }
    }

    @Test
    void withNoRedisConfiguredItRunsOneThatEndsEvenWhenTheGatewayIsKilled() {
        try (AppProcess demo = start(Map.of())) {
            int redisPort = embeddedRedisPort(demo);
            assertThat(statuses(demo)).containsExactly(200, 200, 429);
            assertThat(Ports.isOpen(redisPort)).isTrue();

            demo.process().handle().destroyForcibly();
            await().atMost(Duration.ofSeconds(30)).until(() -> !Ports.isOpen(redisPort));
        }
    }

    @Test
    void theMemoryStoreNeedsNoRedis() {
        try (AppProcess demo = start(Map.of("rls.store", "memory"))) {
            assertThat(statuses(demo)).containsExactly(200, 200, 429);
            assertThat(demo.process().handle().children()).isEmpty();
        }
    }

    @Test
    void aFailedStartLeavesNoRedisBehind() {
        try (AppProcess demo = AppProcess.launch(JAR, Map.of("rls.fail-policy", "sometimes"))) {
            assertThat(demo.awaitExit()).isNotZero();
            assertThat(demo.log()).contains("sometimes");
            assertThat(Ports.isOpen(embeddedRedisPort(demo))).isFalse();
        }
    }

    private AppProcess start(Map<String, String> properties) {
        return AppProcess.start(JAR, GATEWAY.formatted(upstream.uri()), properties);
    }

    private static List<Integer> statuses(AppProcess demo) {
        return Stream.generate(() -> demo.get("/two").statusCode()).limit(3).toList();
    }

    private static int embeddedRedisPort(AppProcess demo) {
        var logged = Pattern.compile("an embedded one runs at [\\d.]+:(\\d+)").matcher(demo.log());
        return Integer.parseInt(logged.results().findFirst().orElseThrow().group(1));
    }
}
