package io.rls.admin;

import static io.rls.admin.Reply.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.rls.testing.RedisServer;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class OutageTest {

    private static final JsonNode UNLIMITED = parse("{'limit':100,'remaining':100,'reset':0,'retry':0}");

    private static void awaitLimiting(RunningAdmin admin) {
        await().atMost(Duration.ofSeconds(30))
                .until(() -> !admin.limiting("biz", "", "ann").equals(UNLIMITED));
    }

    @Test
    void theServiceStartsWithoutRedisAnswersThroughOutagesAndRecovers() {
        try (RedisServer redis = RedisServer.start()) {
            redis.kill();
            try (RunningAdmin admin = RunningAdmin.on(
                    redis,
                    "rls.admin.redlimit-config=src/test/resources/redlimit.toml",
                    "rls.fail-policy=closed",
                    "rls.redis.timeout=500ms")) {
                assertThat(admin.limiting("biz", "", "ann")).isEqualTo(UNLIMITED);
                assertThat(admin.allow("biz", "{}").get("reason").asText()).isEqualTo("fail_closed");
                assertThat(admin.get("/actuator/health").json().get("status").asText())
                        .isEqualTo("UP");
                assertThat(admin.get("/v1/status").data().at("/redis/up").asBoolean(true))
                        .isFalse();
                assertThat(admin.get("/v1/rules/biz").data().get("cost").asInt())
                        .isEqualTo(10);
                admin.post("/v1/rules", RunningAdmin.rule("lost", 1, "")).assertRefused(500, "Redis");
                admin.post("/v1/rules/biz/usage", "{}").assertRefused(500, "Redis");
                admin.post("/redlist", "{'a':1000}").assertRefusedAsRedLimit(500, "Redis");

                redis.restart();
                awaitLimiting(admin);
                redis.freeze();
                assertThat(admin.limiting("biz", "", "bob")).isEqualTo(UNLIMITED);
                redis.thaw();
                awaitLimiting(admin);
                admin.get("/v1/rules/lost").assertRefused(404, "lost");
            }
        }
    }
}
