package io.rls.admin.redlimit;

import static io.rls.admin.Reply.parse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.rls.admin.RunningAdmin;
import io.rls.testing.RedisCluster;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class RedLimitOnClusterTest {

    private static RedisCluster cluster;
    private static RunningAdmin admin;

    @BeforeAll
    static void start() {
        cluster = RedisCluster.start();
        admin = RunningAdmin.on(cluster, "rls.admin.redlimit-config=src/test/resources/redlimit.toml");
    }

    @AfterAll
    static void stop() {
        admin.close();
        cluster.close();
    }

    private static int remaining(String scope, String path, String id) {
        return admin.limiting(scope, path, id).get("remaining").asInt();
    }

    @Test
    void aScopeHasOneCounterAcrossPathsWhichTheAdminApiShares() {
        assertThat(admin.limiting("core", "GET /files", "ann"))
                .isEqualTo(parse("{'limit':100,'remaining':95,'reset':0,'retry':0}"));
        assertThat(remaining("core", "any text", "ann")).isEqualTo(88);
        assertThat(admin.allow("core", "{'user_id':'ann'}").get("remaining").asInt())
                .isEqualTo(87);
        assertThat(remaining("biz", "", "ann")).isEqualTo(90);
    }

    @Test
    void unknownScopesAndOtherAlgorithmsCountApartUnderTheDefault() {
        admin.save("bucket", 50, "");
        assertThat(remaining("one", "", "bob")).isEqualTo(9);
        assertThat(remaining("one", "", "bob")).isEqualTo(8);
        assertThat(remaining("", "", "bob")).isEqualTo(9);
        assertThat(remaining("bucket", "", "bob")).isEqualTo(9);
        assertThat(admin.limiting("core", "", "")).isEqualTo(parse("{'limit':0,'remaining':0,'reset':0,'retry':0}"));
    }

    @Test
    void aBurstDeniesWhileTheWindowHasRoomAndIsLogged(CapturedOutput output) {
        IntStream.range(0, 10).forEach(i -> admin.limiting("core", "GET /files", "eager"));
        JsonNode denied = admin.post("/limiting", "{'scope':'core','id':'eager','extra':1}", "x-request-id", "trace-7")
                .result();
        assertThat(denied.get("remaining").asInt()).isEqualTo(50);
        assertThat(denied.get("retry").asLong()).isBetween(500_000L, 600_000L);
        long expectedReset = (System.currentTimeMillis() + denied.get("retry").asLong()) / 1000;
        assertThat(denied.get("reset").asLong()).isBetween(expectedReset - 30, expectedReset + 1);
        await().until(() -> output.getOut().contains("trace-7"));
        String line = output.getOut()
                .lines()
                .filter(each -> each.contains("trace-7"))
                .findFirst()
                .orElseThrow();
        assertThat(parse(line).get("kv"))
                .isEqualTo(parse("{'scope':'core','path':'','id':'eager','count':50,'limited':true,'bursted':true}"));
    }

    @Test
    void aWeightThatCanNeverFitIsDenied() {
        assertThat(admin.limiting("core", "huge", "cat").get("retry").asLong()).isEqualTo(3_600_000);
    }

    @Test
    void aRedlistedIdKeepsItsCounterUnderTheFloorRule() {
        admin.limiting("core", "", "pest");
        admin.post("/redlist", "{'pest':600000}").result();
        assertThat(admin.get("/redlist").result().get("pest").asLong()).isGreaterThan(System.currentTimeMillis());
        assertThat(admin.limiting("core", "GET /files", "pest"))
                .isEqualTo(parse("{'limit':3,'remaining':1,'reset':0,'retry':0}"));
        admin.post("/redlist", "{'pest':0}").result();
        assertThat(remaining("core", "", "pest")).isEqualTo(97);
    }

    @Test
    void aTemporaryWeightBeatsTheFilesUntilItIsRemoved() {
        admin.post("/redrules", "{'scope':'biz','rules':{'GET /dear':[30,600000]}}")
                .result();
        assertThat(admin.get("/redrules").result().get("biz:GET /dear").get(0).asInt())
                .isEqualTo(30);
        assertThat(remaining("biz", "GET /dear", "dan")).isEqualTo(70);
        admin.post("/redrules", "{'scope':'biz','rules':{'GET /dear':[30,0]}}").result();
        assertThat(remaining("biz", "GET /dear", "dan")).isEqualTo(60);
    }

    @Test
    void aScopeChangesLiveAndADisabledOneLimitsNothing() {
        admin.save("live", 7, "'algo':'fixed_window'");
        assertThat(remaining("live", "", "eve")).isEqualTo(6);
        admin.save("live", 7, "'algo':'fixed_window','enabled':false");
        assertThat(remaining("live", "", "eve")).isEqualTo(7);
    }

    @Test
    void badInputGetsRedLimitsEnvelopeAndChangesNothing() {
        admin.post("/limiting", "{'scope':'core'}").assertRefusedAsRedLimit(400, "id is required");
        admin.get("/limiting").assertRefusedAsRedLimit(405, "POST");
        admin.post("/redlist", "{'good':1000000,'bad':-1}").assertRefusedAsRedLimit(400, "'bad'");
        admin.post("/redrules", "{'scope':'a','rules':{'p':[1]}}").assertRefusedAsRedLimit(400, "[weight, ttlMs]");
        String tooMany = IntStream.rangeClosed(0, 100_000)
                .mapToObj(i -> "'id" + i + "':600000")
                .collect(Collectors.joining(",", "{", "}"));
        admin.post("/redlist", tooMany).assertRefusedAsRedLimit(400, "100,000");
        assertThat(admin.get("/redlist").result()).isEmpty();
    }
}
