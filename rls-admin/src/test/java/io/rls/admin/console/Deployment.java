package io.rls.admin.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.rls.testing.AppProcess;
import io.rls.testing.RedisServer;
import io.rls.testing.Scratch;
import io.rls.testing.Upstream;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The built admin service and demo gateway on a real Redis. The admin service has 10,000 rules in a file. */
final class Deployment implements AutoCloseable {

    static final String TOKEN = "console-test-token";
    static final String GATEWAY_RULES = "rules: [{ruleId: from-gateway, match: /own/**, limit: 7, window: 1m}]";

    private static final String GATEWAY = """
            spring.cloud.gateway.server.webflux.routes:
              - {id: all, uri: "%s", predicates: [Path=/**]}
            """;

    final RedisServer redis = RedisServer.start();
    final Path gatewayRules = Scratch.write(Scratch.folder("console").resolve("rules.yml"), GATEWAY_RULES);
    final AppProcess admin;
    final AppProcess gateway;

    private final Upstream upstream = Upstream.start();

    Deployment() {
        String many = IntStream.range(0, 10_000)
                .mapToObj(i -> "- {ruleId: bulk-%d, match: /bulk/%d, limit: 10, window: 1s}\n".formatted(i, i))
                .collect(Collectors.joining());
        Map<String, String> properties = new HashMap<>(redis.properties());
        properties.put("rls.redis.timeout", "5s");
        properties.put("rls.rules-file", gatewayRules.toString());
        gateway = AppProcess.launch(AppProcess.jar("rls-gateway-demo"), GATEWAY.formatted(upstream.uri()), properties);
        properties.put(
                "rls.rules-file",
                Scratch.write(gatewayRules.resolveSibling("many.yml"), many).toString());
        properties.put("rls.admin.token", TOKEN);
        admin = AppProcess.start(AppProcess.jar("rls-admin"), properties);
        gateway.awaitStarted();
    }

    /** Calls the admin API as somebody else. The body is JSON with single quotes. */
    JsonNode call(String method, String path, String body) {
        HttpResponse<String> reply =
                admin.send(method, path, body.replace('\'', '"'), "Authorization", "Bearer " + TOKEN);
        assertThat(reply.statusCode()).as(reply.body()).isEqualTo(200);
        try {
            JsonNode json = new ObjectMapper().readTree(reply.body());
            return json.has("data") ? json.get("data") : json.get("result");
        } catch (JsonProcessingException e) {
            throw new AssertionError(e);
        }
    }

    JsonNode rule(String id) {
        return call("GET", "/v1/rules/" + id, "");
    }

    void save(String id, String fields) {
        call("PUT", "/v1/rules/" + id, "{'match':'/" + id + "','window':'1m'," + fields + "}");
    }

    @Override
    public void close() {
        gateway.close();
        admin.close();
        upstream.close();
        redis.close();
    }
}
