package io.rls.admin;

import static io.rls.admin.RunningAdmin.rule;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.rls.testing.AppProcess;
import io.rls.testing.RedisCluster;
import io.rls.testing.Upstream;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Two admin instances and two gateways, the built demo jar, on one Redis Cluster. */
class FleetOnClusterIT {

    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final String GATEWAY = """
            spring.cloud.gateway.server.webflux.routes:
              - {id: all, uri: "%s", predicates: [Path=/**]}
            rls:
              redis.timeout: 3s
              identity: {user-header: X-User, trusted-proxies: 127.0.0.1}
              rules:
                - {ruleId: own, match: /own/**, limit: 3, window: 1d, dims: [header:X-Team, route]}
                - {ruleId: disputed, match: /disputed/**, limit: %d, window: 1d}
            """;

    private static RedisCluster cluster;
    private static Upstream upstream;
    private static List<AppProcess> gateways;
    private static RunningAdmin first;
    private static RunningAdmin second;

    @BeforeAll
    static void start() {
        cluster = RedisCluster.start();
        upstream = Upstream.start();
        gateways = IntStream.of(1, 2)
                .mapToObj(limit -> AppProcess.launch(
                        AppProcess.jar("rls-gateway-demo"),
                        GATEWAY.formatted(upstream.uri(), limit),
                        cluster.properties()))
                .toList();
        first = RunningAdmin.on(cluster);
        second = RunningAdmin.on(cluster);
        gateways.forEach(AppProcess::awaitStarted);
    }

    @AfterAll
    static void stop() {
        gateways.forEach(AppProcess::close);
        first.close();
        second.close();
        upstream.close();
        cluster.close();
    }

    private static void awaitAtGateways(String path, Predicate<HttpResponse<String>> holds, String... headers) {
        await().atMost(PATIENCE).until(() -> gateways.stream().allMatch(each -> holds.test(each.get(path, headers))));
    }

    private static void awaitLimit(String path, String limit, String... headers) {
        awaitAtGateways(
                path,
                reply ->
                        reply.headers().firstValue("RateLimit-Limit").orElse("").equals(limit),
                headers);
    }

    @Test
    void allFourNodesTogetherAdmitExactlyTheLimit() {
        first.save("shared", 40, "");
        awaitLimit("/shared/x", "40", "X-User", "probe");
        await().atMost(PATIENCE).until(() -> second.get("/v1/rules/shared").status() == 200);
        long admitted = IntStream.range(0, 100)
                .parallel()
                .filter(i -> i % 4 < 2
                        ? gateways.get(i % 2).get("/shared/x", "X-User", "ann").statusCode() == 200
                        : (i % 2 == 0 ? first : second)
                                .allow("shared", "{'user_id':'ann'}")
                                .get("allowed")
                                .asBoolean())
                .count();
        assertThat(admitted).isEqualTo(40);
        await().atMost(PATIENCE)
                .until(() -> first.get("/v1/stats?ruleId=shared")
                                .data()
                                .at("/rules/0/denied")
                                .valueStream()
                                .mapToLong(JsonNode::asLong)
                                .sum()
                        == 60);

        second.send("DELETE", "/v1/rules/shared", "").data();
        awaitLimit("/shared/x", "", "X-User", "ann");
    }

    @Test
    void ofTwoAdminsThatReplaceOneRevisionOneWinsEverywhere() {
        String etag = first.post("/v1/rules", rule("raced", 1, "")).headers().get("ETag");
        CompletableFuture<Reply> other = CompletableFuture.supplyAsync(
                () -> second.send("PUT", "/v1/rules/raced", rule("raced", 22, ""), "If-Match", etag));
        int own = first.send("PUT", "/v1/rules/raced", rule("raced", 11, ""), "If-Match", etag)
                .status();
        assertThat(List.of(own, other.join().status())).containsExactlyInAnyOrder(200, 412);
        awaitLimit("/raced/x", own == 200 ? "11" : "22");
        assertThat(first.get("/v1/rules/raced/history").data())
                .isEqualTo(second.get("/v1/rules/raced/history").data())
                .hasSize(2);
    }

    @Test
    void explainNamesAGatewaysCounterWhereTheAddressStoodInAndResetClearsIt() {
        await().atMost(PATIENCE)
                .until(() -> first.get("/v1/rules/own").status() == 200
                        && second.get("/v1/rules/own").status() == 200);
        gateways.forEach(each -> each.get("/own/a%2520b", "X-Forwarded-For", "192.0.2.7"));
        JsonNode applied = first.post("/v1/explain", "{'method':'GET','path':'/own/a%2520b','dims':{'ip':'192.0.2.7'}}")
                .data()
                .at("/applied/0");
        assertThat(applied.get("remaining").asInt()).isOne();
        second.post("/v1/rules/own/reset", "{'dims':" + applied.get("dims") + "}")
                .data();
        assertThat(gateways.get(0)
                        .get("/own/a%2520b", "X-Forwarded-For", "192.0.2.7")
                        .headers()
                        .firstValue("RateLimit-Remaining"))
                .hasValue("2");
        second.send("DELETE", "/v1/rules/own", "").assertRefused(400, "gateway");
    }

    @Test
    void usageShowsARequestInFlightAtAGateway() {
        first.save("flight", 2, "'algo':'concurrency'");
        awaitLimit("/flight/x", "2", "X-User", "probe");
        CompletableFuture<?> slow =
                CompletableFuture.runAsync(() -> gateways.get(0).get("/flight/x?delayMs=3000", "X-User", "bob"));
        await().atMost(PATIENCE)
                .until(() -> first.post("/v1/rules/flight/usage", "{'dims':{'user_id':'bob'}}")
                                .data()
                                .get("remaining")
                                .asInt()
                        == 1);
        slow.join();
    }

    @Test
    void listsAndWeightsFromEitherAdminHoldAtBothGateways() {
        first.post("/v1/ip-lists/blacklist", "{'entries':['203.0.113.0/24']}").data();
        awaitAtGateways("/any", reply -> reply.statusCode() == 403, "X-Forwarded-For", "203.0.113.9");

        second.post("/redlist", "{'pest':600000}").result();
        awaitLimit("/any", "3", "X-User", "pest");
        JsonNode applied = second.post("/v1/explain", "{'method':'GET','path':'/any','dims':{'user_id':'pest'}}")
                .data()
                .at("/applied/0");
        assertThat(applied.get("ruleId").asText()).isEqualTo("-");
        assertThat(applied.get("remaining").asInt()).isLessThan(3);

        first.save("weighed", 1_000_000, "");
        first.post("/redrules", "{'scope':'weighed','rules':{'GET /weighed/x':[2000000,600000]}}")
                .result();
        awaitAtGateways("/weighed/x", reply -> reply.body().contains("cost_exceeds_limit"));
    }

    @Test
    void bothAdminsSeeEveryNodeAndWhereTheGatewaysDisagree() {
        for (RunningAdmin admin : List.of(first, second)) {
            await().atMost(PATIENCE).untilAsserted(() -> {
                JsonNode status = admin.get("/v1/status").data();
                assertThat(status.at("/redis/servers")).hasSize(3);
                assertThat(status.findValuesAsText("role"))
                        .containsExactlyInAnyOrder("admin", "admin", "gateway", "gateway");
                assertThat(status.at("/disagreements/0/ruleId").asText()).isEqualTo("disputed");
            });
        }
    }
}
