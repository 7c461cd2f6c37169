package io.rls.demo;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.rls.demo.nacos.NacosServer;
import io.rls.testing.AppProcess;
import io.rls.testing.RedisServer;
import io.rls.testing.Scratch;
import io.rls.testing.Upstream;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The built starter in projects that know nothing else of this build, on this JDK and on the one that is named. */
@EnabledIfSystemProperty(
        named = "consumers",
        matches = ".+",
        disabledReason = "it installs the starter in the local repository; ask with -Dconsumers=HOME_OF_ANOTHER_JDK")
class ConsumersIT {

    private static final Path CONSUMERS = Path.of("../consumers").toAbsolutePath();
    private static final Path THIS_JDK = Path.of(System.getProperty("java.home"));

    private static final String SETTINGS = """
            spring:
              jackson.property-naming-strategy: SNAKE_CASE
              cloud.gateway.server.webflux.routes:
                - {id: all, uri: "%s", predicates: ["Path=/api/**"]}
            management:
              endpoints.web.exposure.include: [health, metrics, rls]
              endpoint.health.show-details: always
            rls:
              redis.timeout: 10s
              headers: [classic, ietf-12, x]
              identity.trusted-proxies: [127.0.0.1]
              rules:
                - {ruleId: api, match: /api/a, limit: 2, window: 1h, dims: [ip, "header:X-Tier", "query:q", "cookie:c", host]}
                - {ruleId: places, match: /api/**, algo: concurrency, limit: 100, window: 1m}
                - {ruleId: export, match: none, limit: 12, window: 1h}
            """;

    private static RedisServer redis;
    private static Upstream upstream;

    @BeforeAll
    static void installTheStarter() {
        Path target = Path.of("../rls-gateway-starter/target").toAbsolutePath();
        Maven.run(
                CONSUMERS.resolve("boot-3.5"),
                "install:install-file",
                "-Dfile=" + target.resolve("rls-gateway-starter-0.1.0.jar"),
                "-DpomFile=" + target.resolve("published.pom"));
        redis = RedisServer.start();
        upstream = Upstream.start();
    }

    @AfterAll
    static void stop() {
        upstream.close();
        redis.close();
    }

    @ParameterizedTest
    @CsvSource({
        "boot-3.5, false",
        "boot-3.5, true",
        "boot-4.0, false",
        "boot-4.0, true",
        "boot-4.2, false",
        "boot-4.2, true"
    })
    void itLimitsThroughRedisAndLeavesTheApplicationAlone(String project, boolean actuator) throws IOException {
        Path jar = build(project, actuator ? "-Pactuator" : "-P!actuator");
        assertThat(libraries(jar))
                .anyMatch(name -> name.startsWith("rls-gateway-starter"))
                .noneMatch(name ->
                        name.matches("(embedded-redis|nacos|nimbus|spring-security-(core|web|config|oauth2)).*"));
        assertThat(libraries(jar).stream().anyMatch(name -> name.contains("actuator")))
                .isEqualTo(actuator);

        redis.commands().flushall();
        try (AppProcess first = launch(THIS_JDK, jar, Map.of());
                AppProcess second = launch(otherJdk(), jar, Map.of())) {
            first.awaitStarted();
            second.awaitStarted();
            assertThat(ask(first).headers().allValues("RateLimit-Remaining")).containsExactly("1");
            assertThat(ask(second).headers().allValues("RateLimit-Remaining")).containsExactly("0");
            assertThat(first.get("/own").body()).contains("\"units_left\":7");
            assertThat(second.get("/own").body()).contains("\"units_left\":2");
            for (AppProcess node : List.of(first, second)) {
                HttpResponse<String> denied = ask(node);
                assertThat(denied.statusCode()).as(node.log()).isEqualTo(429);
                assertThat(json(denied).path("reason").asText()).isEqualTo("token_bucket_no_tokens");
                if (actuator) {
                    assertActuatorShowsTheLimiter(node);
                }
                assertThat(node.log()).doesNotContain(" ERROR ", "NoSuchMethodError", "NoClassDefFoundError");
            }
        }
    }

    private static void assertActuatorShowsTheLimiter(AppProcess node) throws IOException {
        assertThat(json(node.get("/actuator/rls")).findValuesAsText("ruleId")).contains("api", "export");
        assertThat(json(node.get("/actuator/health"))
                        .at("/components/rls/details/store/up")
                        .asBoolean())
                .isTrue();
        assertThat(json(node.get("/actuator/metrics/rls.decisions?tag=outcome:denied"))
                        .at("/measurements/0/value")
                        .asInt())
                .isEqualTo(1);
    }

    @Test
    void onBoot4ItFollowsNacosBothWays() throws Exception {
        Path jar = build("boot-4.0", "-Pnacos");
        try (NacosServer nacos = new NacosServer()) {
            publish(nacos, "own", 10);
            publish(nacos, "imported", 20);
            Map<String, String> properties = Map.of(
                    "spring.cloud.nacos.server-addr", nacos.address(),
                    "spring.cloud.nacos.username", NacosServer.USERNAME,
                    "spring.cloud.nacos.password", NacosServer.PASSWORD,
                    "spring.cloud.nacos.config.timeout", "20000",
                    "spring.config.import", "nacos:imported.yaml",
                    "rls.nacos.data-id", "own.yaml",
                    "rls.nacos.timeout-ms", "20000");
            try (AppProcess node = launch(otherJdk(), jar, properties).awaitStarted()) {
                assertThat(limits(node)).as(node.log()).containsExactly("10", "20");
                publish(nacos, "own", 11);
                publish(nacos, "imported", 21);
                await().atMost(Duration.ofMinutes(1))
                        .pollInterval(Duration.ofMillis(500))
                        .untilAsserted(() -> assertThat(limits(node)).containsExactly("11", "21"));
            }
        }
    }

    private static void publish(NacosServer nacos, String name, int limit) throws Exception {
        nacos.publish(
                "public",
                "DEFAULT_GROUP",
                name + ".yaml",
                "rls: {rules: [{ruleId: %s, match: /api/%s, limit: %s, window: 1s}]}".formatted(name, name, limit));
    }

    private static List<String> limits(AppProcess node) {
        return List.of("/api/own", "/api/imported").stream()
                .map(path ->
                        node.get(path).headers().firstValue("RateLimit-Limit").orElse("none"))
                .toList();
    }

    private static Path otherJdk() {
        Path home = Path.of(System.getProperty("consumers"));
        assertThat(home.resolve("bin")).as("-Dconsumers names a JDK's home").isDirectory();
        return home;
    }

    private static Path build(String project, String profile) {
        Maven.run(CONSUMERS.resolve(project), profile, "clean", "package");
        return CONSUMERS.resolve(project).resolve("target/gateway.jar");
    }

    private static List<String> libraries(Path jar) throws IOException {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            return zip.stream()
                    .map(ZipEntry::getName)
                    .map(name -> name.replace("BOOT-INF/lib/", ""))
                    .toList();
        }
    }

    private static AppProcess launch(Path jdk, Path jar, Map<String, String> more) {
        Path home = Scratch.folder("consumer");
        Path settings = Scratch.write(home.resolve("application.yml"), SETTINGS.formatted(upstream.uri()));
        Map<String, String> properties = new HashMap<>(redis.properties());
        properties.put("spring.config.location", "file:" + settings);
        properties.putAll(more);
        List<String> arguments = new ArrayList<>(AppProcess.QUICK_START);
        arguments.addAll(List.of("-Duser.home=" + home, "-jar", jar.toString()));
        return AppProcess.launch(jdk, arguments, properties);
    }

    private static HttpResponse<String> ask(AppProcess node) {
        return node.get("/api/a?q=1", "X-Tier", "gold", "Cookie", "c=1", "X-Forwarded-For", "203.0.113.7");
    }

    private static JsonNode json(HttpResponse<String> response) throws IOException {
        return new JsonMapper().readTree(response.body());
    }
}
